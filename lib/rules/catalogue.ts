import type { RowCheck, TableCheck } from '../spec/checks';
import { type Column, type RowRule, type Rule, type Table, columnsIn } from '../spec/model';
import { sqlInWords } from '../spec/user-sql';
import { failedRows, hasColumns } from './batch-checks';
import { reconcile, sameRows } from './cross-table-checks';
import { custom, sql } from './custom-checks';
import { covers, drift, mostCommon } from './distribution-checks';
import { dqdl, dqdlRows } from './dqdl';
import type { RowKind, TableKind } from './kind';
import { measure } from './measure-check';
import { references, unique } from './relation-checks';
import { followsTrend, noOutlier, ordered } from './sequence-checks';
import { parsesAs, required, type, wellFormed } from './shape-checks';
import { format, length, matches, notBlank } from './text-checks';
import { extreme, fresh, noGaps } from './time-checks';
import { compare, notInFuture, oneOf, range } from './value-checks';

const ROW_KINDS: { readonly [Kind in RowCheck['kind']]: RowKind<Kind> } = {
  wellFormed,
  type,
  required,
  parsesAs,
  range,
  compare,
  oneOf,
  notInFuture,
  matches,
  length,
  notBlank,
  format,
  unique,
  references,
  ordered,
  noOutlier,
  followsTrend,
  sql,
  dqdlRows,
};

const TABLE_KINDS: { readonly [Kind in TableCheck['kind']]: TableKind<Kind> } = {
  measure,
  extreme,
  fresh,
  noGaps,
  covers,
  mostCommon,
  drift,
  sameRows,
  reconcile,
  hasColumns,
  failedRows,
  custom,
  dqdl,
};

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
      ? [tableKind(rule.check).demand(rule.check)]
      : rule.checks.map((check) => rowKind(check).demand(check));
  const negates = rule.level === 'row' && rule.negate === true;
  const clauses = demands.map(([subject, predicate]) => `${subject} must ${negates ? 'not ' : ''}${predicate}`);
  const where = rule.where === undefined ? '' : `where ${sqlInWords(rule.where)}, `;
  return where + clauses.join(negates ? ', or ' : ', and ');
}

/** The columns that a row rule looks at. */
export function columnsOf(rule: RowRule, table: Table): Column[] {
  const columns = rule.checks.flatMap((check) => rowKind(check).columns(check, columnsIn(rule.layer, table)));
  return columns.filter(({ name }, position) => columns.findIndex((other) => other.name === name) === position);
}

/** Whether a rule needs the table's stored rows, beyond what loading does. */
export function readsStored(rule: Rule, table: Table): boolean {
  if (rule.disabledBecause !== undefined || rule.layer === 'bronze') return false;
  return rule.level === 'table'
    ? rule.scope === 'table'
    : rule.checks.some((check) => rowKind(check).readsStored?.(check, table));
}

/** SQL that is true for a row that fails the rule, given the SQL of each of its checks. */
export function failureSql({ checks, negate, nullFails }: RowRule, conditions: readonly string[]): string {
  const holds =
    conditions.length === 1 ? conditions.join('') : conditions.map((condition) => `(${condition})`).join(' AND ');
  // A spec's own condition comes in brackets already.
  const whole = checks.length === 1 && checks[0]?.kind === 'sql' ? holds : `(${holds})`;
  const fails = negate ? whole : `NOT ${whole}`;
  return nullFails ? `coalesce(${fails}, true)` : fails;
}
