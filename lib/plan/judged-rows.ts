import { rowKind } from '../rules/catalogue';
import type { RowContext } from '../rules/kind';
import type { RowRule, Table } from '../spec/model';
import type { RuleAction } from '../spec/rule-types';
import { identifier, stringLiteral } from '../sql/quote';
import { JUDGED, REMAINING, TYPED } from './relations';
import { TRACE_COLUMNS, type TypedRows } from './typed-rows';
import { expressionSql } from './user-sql';

/** What becomes of a row unless the batch is halted. */
export const FATES = ['filtered', 'quarantined', 'dropped', 'passed'] as const;
export type Fate = (typeof FATES)[number];

export function hasFate(fate: Fate): string {
  return `__fate = ${FATES.indexOf(fate)}`;
}

export function enabledRowRules(table: Table): RowRule[] {
  return table.rules.filter((rule) => rule.level === 'row').filter((rule) => rule.disabledBecause === undefined);
}

/** The column that is true when the row failed the rule, false when it passed, and NULL when it did not apply. */
export function verdictColumn(rule: RowRule, table: Table): string {
  return `__failed_${table.rules.indexOf(rule)}`;
}

export function failedAny(rules: readonly RowRule[], table: Table): string {
  return `coalesce(${rules.map((rule) => verdictColumn(rule, table)).join(' OR ') || 'false'}, false)`;
}

/** A list with an item for each of the rules that the row failed. */
export function listOfFailed(rules: readonly RowRule[], table: Table, item: (rule: RowRule) => string): string {
  const items = rules.map((rule) => `CASE WHEN ${verdictColumn(rule, table)} THEN ${item(rule)} END`);
  return `list_filter(CAST([${items.join(', ')}] AS VARCHAR[]), lambda item: item IS NOT NULL)`;
}

/** The value of `_warnings`, which is NULL for a row that failed no `mark` rule. */
export function warningsSql(table: Table): string {
  const marking = withAction(table, 'mark');
  const names = listOfFailed(marking, table, ({ name }) => stringLiteral(name));
  return `CASE WHEN ${failedAny(marking, table)} THEN ${names} END`;
}

/** Where a computed value that did not fit is kept, as it has no text in bronze. */
export function misfitColumn(position: number): string {
  return `__misfit_${position}`;
}

/** All row rules in one scan of the typed rows. */
export function judgedSelect(typed: TypedRows): string {
  const { table } = typed;
  const columns = table.columns.flatMap((column, position) => {
    const misfit = `CASE WHEN ${typed.misfit(column)} THEN CAST(${typed.input(column)} AS VARCHAR) END`;
    return [identifier(column.name), ...(column.sql === undefined ? [] : [`${misfit} AS ${misfitColumn(position)}`])];
  });
  const verdicts = enabledRowRules(table).map((rule) => `${verdictSql(rule, typed)} AS ${verdictColumn(rule, table)}`);
  const fate = `CASE WHEN NOT __kept THEN ${FATES.indexOf('filtered')}
    WHEN ${failedAny(withAction(table, 'quarantine'), table)} THEN ${FATES.indexOf('quarantined')}
    WHEN ${failedAny(withAction(table, 'drop'), table)} THEN ${FATES.indexOf('dropped')}
    ELSE ${FATES.indexOf('passed')} END`;
  return `SELECT *, CAST(${fate} AS TINYINT) AS __fate FROM (
    SELECT ${[...columns, TRACE_COLUMNS, '__kept', ...verdicts].join(', ')} FROM ${TYPED} AS ${identifier(table.name)})`;
}

/** One row: the count of each fate under its name, and of each rule's rows as `checked_N` and `failed_N`. */
export function tallySelect(table: Table): string {
  const counts = [
    ...FATES.map((fate) => `count(*) FILTER (WHERE ${hasFate(fate)}) AS ${fate}`),
    ...enabledRowRules(table).flatMap((rule, position) => {
      const verdict = verdictColumn(rule, table);
      return [`count(${verdict}) AS checked_${position}`, `coalesce(count_if(${verdict}), 0) AS failed_${position}`];
    }),
  ];
  return `SELECT ${counts.join(', ')} FROM ${JUDGED}`;
}

function withAction(table: Table, action: RuleAction): RowRule[] {
  return enabledRowRules(table).filter((rule) => rule.action === action);
}

function verdictSql(rule: RowRule, typed: TypedRows): string {
  const { table, now } = typed;
  if (typed.without.has(rule.name)) return 'CAST(NULL AS BOOLEAN)';
  const alias = identifier(table.name);
  const context: RowContext = {
    table,
    batchRows: `(SELECT * FROM ${TYPED} WHERE __kept) AS ${alias}`,
    storedRows: `${REMAINING} AS ${alias}`,
    applies: rule.where === undefined ? 'true' : expressionSql(rule.where, now),
    condition: (sql) => expressionSql(sql, now),
    misfit: (column) => typed.misfit(column),
  };
  const failures = rule.checks.map((check) => {
    const kind = rowKind(check);
    // A value that did not fit fails its type rule and no other.
    const exempt = check.kind === 'type' ? 'false' : typed.unreadable(kind.columns(check, table));
    return `(NOT ${exempt} AND (${kind.failure(check, context)}))`;
  });
  const applies = [
    '__kept',
    ...(rule.checks.some(({ kind }) => kind === 'wellFormed') ? [] : ['_malformed IS NULL']),
    ...(rule.where === undefined ? [] : [`NOT ${typed.unreadableIn(rule.where)}`, context.applies]),
  ];
  return `CASE WHEN ${applies.join(' AND ')} THEN coalesce(${failures.join(' OR ')}, false) END`;
}
