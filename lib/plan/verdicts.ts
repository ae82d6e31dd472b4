/** How the judged rows hold their verdicts and their fate. */
import type { Column, RowRule, Table } from '../spec/model';
import type { RuleAction } from '../spec/rule-types';
import { withInputs } from '../spec/user-sql';
import { stringLiteral } from '../sql/quote';

/** What becomes of a row unless the batch is halted. */
export const FATES = ['filtered', 'quarantined', 'dropped', 'passed'] as const;
export type Fate = (typeof FATES)[number];

/** The value for a row that the table's filter kept, and NULL for any other. */
export function ifKept(table: Table, value: string): string {
  return table.layer === 'silver' && table.filter !== undefined ? `CASE WHEN __kept THEN ${value} END` : value;
}

/**
 * A list that is NULL for a row that failed nothing, so that such a row takes no room for its verdicts. It has an item
 * for each enabled rule, true if the row failed it, and then the row's own verdict for each rule that fails a group.
 */
export const FAULTS = '__faults';

export function hasFate(fate: Fate): string {
  return `__fate = ${FATES.indexOf(fate)}`;
}

export function enabledRowRules(table: Table): RowRule[] {
  return table.rules.filter((rule) => rule.level === 'row').filter((rule) => rule.disabledBecause === undefined);
}

/** The rules that keep a failing row out of its table. */
export function barringRules(table: Table): RowRule[] {
  return enabledRowRules(table).filter(({ action }) => action !== 'warn' && action !== 'mark');
}

export function groupRules(table: Table): RowRule[] {
  return enabledRowRules(table).filter(({ failsGroup }) => failsGroup);
}

export function withAction(table: Table, action: RuleAction): RowRule[] {
  return enabledRowRules(table).filter((rule) => rule.action === action);
}

/** True when the row failed the rule, and otherwise false or NULL. */
export function failedSql(rule: RowRule, table: Table): string {
  return `${FAULTS}[${enabledRowRules(table).indexOf(rule) + 1}]`;
}

/** The same, but for a rule that fails a whole group only when the row itself is at fault. */
export function atFaultSql(rule: RowRule, table: Table): string {
  if (!rule.failsGroup) return failedSql(rule, table);
  return `${FAULTS}[${enabledRowRules(table).length + groupRules(table).indexOf(rule) + 1}]`;
}

export function failedAny(rules: readonly RowRule[], table: Table): string {
  return anyOf(rules.map((rule) => failedSql(rule, table)));
}

/** A list with an item for each of the rules that the row failed. */
export function listOfFailed(rules: readonly RowRule[], table: Table, item: (rule: RowRule) => string): string {
  const items = rules.map((rule) => `CASE WHEN ${failedSql(rule, table)} THEN ${item(rule)} END`);
  return `list_filter(CAST([${items.join(', ')}] AS VARCHAR[]), lambda item: item IS NOT NULL)`;
}

/** The value of `_warnings`, which is NULL for a row that failed no `mark` rule. */
export function warningsSql(table: Table): string {
  const marking = withAction(table, 'mark');
  const names = listOfFailed(marking, table, ({ name }) => stringLiteral(name));
  return `CASE WHEN ${failedAny(marking, table)} THEN ${names} END`;
}

/** True when any of the columns is NULL because a value did not fit, or its record was malformed. */
export function judgedMisfit(columns: readonly Column[], table: Table): string {
  const involved = withInputs(columns, table).map(({ name }) => name);
  const isToBlame = ({ checks: [check] }: RowRule): boolean =>
    (check?.kind === 'wellFormed' && columns.length > 0) ||
    (check?.kind === 'type' && involved.includes(check.column.name));
  const blamed = enabledRowRules(table).filter(isToBlame);
  return anyOf(blamed.map((rule) => atFaultSql(rule, table)));
}

function anyOf(verdicts: readonly string[]): string {
  return verdicts.length > 0 ? `coalesce(${verdicts.join(' OR ')}, false)` : 'false';
}
