import { MAX_RULES, MAX_RULESET_LENGTH, parameter, printRuleset } from '../dqdl/print';
import { type RowRule, type Rule, type Table, judgesText, keepsOneRowPerKey } from '../spec/model';
import { columnsUsedBy, withInputs } from '../spec/user-sql';
import { columnsOf, failureSql, rowKind, tableKind } from './catalogue';
import { NotLasting, SPARK } from './dialects';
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
    ...table.rules.map((rule) => [rule.name, promiseOf(rule, table)] as const),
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
    if (extended.length <= MAX_RULES && Buffer.byteLength(printRuleset(extended)) <= MAX_RULESET_LENGTH)
      rules = extended;
    else omitted.push({ rule, reason: "It does not fit within Glue's limits on the size of a ruleset." });
  }
  return { ruleset: printRuleset(rules), omitted };
}

/** The rule's DQDL, if the published table is sure to keep it. */
function promiseOf(rule: Rule, table: Table): DqdlForm {
  if (rule.disabledBecause !== undefined) return { reason: rule.disabledBecause };
  const form = dqdlOf(rule);
  if ('reason' in form || form.length === 0) return form;
  const standing = rule.level === 'table' ? tableKind(rule.check).standing?.(rule.check) : undefined;
  if (standing === 'byGlue') return form;
  if (judgesText(rule)) return { reason: 'It judges the text of a file.' };
  if (rule.action === 'warn' || rule.action === 'mark') return { reason: 'What fails it is still published.' };
  if (rule.level === 'row')
    return letsMisfitsThrough(rule, table) ? { reason: 'A value that fails its type is published as NULL.' } : form;
  const publishesMisfits = table.rules.some(({ name, action }) => name.endsWith('.type') && /warn|mark/.test(action));
  if (standing === 'ofEachRow' && !publishesMisfits) return form;
  // Even the batch of a gold table has rows that are not published.
  return rule.scope === 'batch'
    ? { reason: 'It judges a batch. Add "scope: table" to promise it of the table.' }
    : form;
}

/** Such a row skips every other rule, so one that can pick or fail a NULL no longer holds for the table. */
function letsMisfitsThrough(rule: RowRule, table: Table): boolean {
  const canFailNull =
    rule.nullFails === true ||
    rule.checks.some(({ kind }) => ['required', 'sql', 'compare', 'dqdlRows'].includes(kind));
  const sensitive = [
    ...(canFailNull ? columnsOf(rule, table) : []),
    ...(rule.where === undefined ? [] : columnsUsedBy(rule.where, table.columns)),
  ];
  const typeRules = withInputs(sensitive, table).map(({ name }) => `${name}.type`);
  return table.rules.some(({ name, action }) => typeRules.includes(name) && (action === 'warn' || action === 'mark'));
}

/** DQDL with the same verdict as the rule on the same rows. */
export function dqdlOf(rule: Rule): DqdlForm {
  try {
    const context = dqdlContext(rule.where === undefined ? [] : [SPARK.expression(rule.where)]);
    return rule.level === 'table' ? tableKind(rule.check).dqdl(rule.check, context) : rowRuleDqdl(rule, context);
  } catch (error) {
    if (error instanceof NotLasting) return { reason: error.message };
    throw error;
  }
}

function rowRuleDqdl(rule: RowRule, context: DqdlContext): DqdlForm {
  const own = rule.checks.map((check) => rowKind(check).dqdl?.(check, context));
  const refusal = own.find((form) => form && 'reason' in form);
  if (refusal) return refusal;
  if (!rule.negate && !rule.nullFails && own.every((form) => form !== undefined))
    return own.flatMap((form) => ('reason' in form ? [] : form));
  const conditions = rule.checks.map((check) => rowKind(check).spark?.(check, SPARK));
  if (!conditions.every((condition) => condition !== undefined))
    return { reason: 'DQDL cannot say it with these options.' };
  return [context.noRowWhere(failureSql(rule, conditions))];
}

function dqdlContext(own: readonly string[]): DqdlContext {
  const all = (conditions: readonly string[]): string => [...own, ...conditions].join(' AND ');
  return {
    where: (...conditions) => (all(conditions) === '' ? '' : ` where ${parameter(all(conditions))}`),
    rows: own.length > 0 ? `(SELECT * FROM primary WHERE ${all([])})` : 'primary',
    noRowWhere: (condition) => `CustomSql ${parameter(`SELECT count(*) FROM primary WHERE ${all([condition])}`)} = 0`,
  };
}
