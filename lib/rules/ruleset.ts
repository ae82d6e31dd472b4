import { MAX_RULES, MAX_RULESET_LENGTH, parameter, printRuleset } from '../dqdl/print';
import { type Rule, type Table, keepsOneRowPerKey } from '../spec/model';
import { lastingSparkSql } from '../spec/user-sql';
import { rowKind, tableKind } from './catalogue';
import { NOT_LASTING } from './custom-checks';
import type { DqdlContext, DqdlForm } from './kind';

export interface TableRuleset {
  /** DQDL that holds for the table whenever Assay has published it. */
  readonly ruleset: string;
  /** The rules that it leaves out. */
  readonly omitted: readonly { readonly rule: string; readonly reason: string }[];
}

/** What a silver or gold table promises, for Glue Data Quality to check. */
export function tableRuleset(table: Table): TableRuleset {
  const key = table.key.map(parameter).join(' ');
  const forms: (readonly [string, DqdlForm])[] = [
    ...(keepsOneRowPerKey(table) ? [['key', [`IsPrimaryKey ${key}`]] as const] : []),
    ...table.rules.map((rule) => [rule.name, dqdlOf(rule, table)] as const),
    ...table.columns.map(({ name }) => [`${name}.exists`, [`ColumnExists ${parameter(name)}`]] as const),
  ];
  let rules: string[] = [];
  const omitted: { rule: string; reason: string }[] = [];
  for (const [rule, form] of forms) {
    if ('reason' in form) {
      omitted.push({ rule, reason: form.reason });
      continue;
    }
    const extended = [...new Set([...rules, ...form])];
    if (extended.length <= MAX_RULES && printRuleset(extended).length <= MAX_RULESET_LENGTH) rules = extended;
    else omitted.push({ rule, reason: "It does not fit within Glue's limits on the size of a ruleset." });
  }
  return { ruleset: printRuleset(rules), omitted };
}

function dqdlOf(rule: Rule, table: Table): DqdlForm {
  if (rule.disabledBecause !== undefined) return { reason: rule.disabledBecause };
  const where = rule.where === undefined ? undefined : lastingSparkSql(rule.where);
  if (rule.where !== undefined && where === undefined) return { reason: NOT_LASTING };
  const context = dqdlContext(where === undefined ? [] : [`(${where})`]);
  const forms =
    rule.level === 'table'
      ? [tableKind(rule.check).dqdl(rule.check, context)]
      : rule.checks.map((check) => rowKind(check).dqdl(check, context));
  const stated = forms.flatMap((form) => ('reason' in form ? [] : form));
  if (stated.length === 0) return forms[0] ?? [];
  if (rule.action === 'warn' || rule.action === 'mark') return { reason: 'What fails it is still published.' };
  const judgesBatch = rule.level === 'table' && rule.scope === 'batch';
  // A gold table is one batch, but the rule also counted the rows that were kept out of it.
  return judgesBatch ? { reason: `It judges a batch, not ${table.name} as published.` } : stated;
}

function dqdlContext(own: readonly string[]): DqdlContext {
  return {
    where: (...conditions) =>
      own.length + conditions.length > 0 ? ` where ${parameter([...own, ...conditions].join(' AND '))}` : '',
    noRowWhere: (condition) =>
      `CustomSql ${parameter(`SELECT count(*) FROM primary WHERE ${[...own, condition].join(' AND ')}`)} = 0`,
  };
}
