import type { Column, RowCheck, RowRule, Rule, Table, TableCheck } from '../spec/model';
import { sqlInWords } from '../spec/user-sql';
import { sql } from './custom-checks';
import type { RowKind, TableKind } from './kind';
import { references, unique } from './relation-checks';
import { required, type, wellFormed } from './shape-checks';
import { failedRows, fresh, rowCount } from './table-checks';
import { length, matches, oneOf, range } from './value-checks';

const ROW_KINDS: { readonly [Kind in RowCheck['kind']]: RowKind<Kind> } = {
  wellFormed,
  type,
  required,
  range,
  oneOf,
  matches,
  length,
  unique,
  references,
  sql,
};

const TABLE_KINDS: { readonly [Kind in TableCheck['kind']]: TableKind<Kind> } = { fresh, rowCount, failedRows };

export function rowKind<Kind extends RowCheck['kind']>(check: { readonly kind: Kind }): RowKind<Kind> {
  return ROW_KINDS[check.kind];
}

export function tableKind<Kind extends TableCheck['kind']>(check: { readonly kind: Kind }): TableKind<Kind> {
  return TABLE_KINDS[check.kind];
}

/** What the rule demands, as a clause: `quantity must be above 0`. */
export function expectationOf(rule: Rule): string {
  const demands =
    rule.level === 'table'
      ? tableKind(rule.check).expectation(rule.check)
      : rule.checks.map((check) => rowKind(check).expectation(check)).join(', and ');
  return rule.where === undefined ? demands : `where ${sqlInWords(rule.where)}, ${demands}`;
}

/** The columns that a row rule looks at. */
export function columnsOf(rule: RowRule, table: Table): Column[] {
  return [...new Set(rule.checks.flatMap((check) => rowKind(check).columns(check, table)))];
}
