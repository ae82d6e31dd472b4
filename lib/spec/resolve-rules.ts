import { listed } from '../common/words';
import { readRowLimit } from './literals';
import type { Check, RowCheck, Rule, TableCheck, TableRef } from './model';
import { checkName } from './names';
import type { Place } from './problems';
import { type RuleScope, resolveChecks } from './resolve-checks';
import type { RuleSpec } from './rule-types';

/** The rules that a table's spec names, and the tables that the enabled ones read. */
export function resolveRules(
  specs: Readonly<Record<string, RuleSpec>>,
  scope: RuleScope,
  environment: string | undefined,
  place: Place,
): { rules: Rule[]; reads: TableRef[] } {
  const rules: Rule[] = [];
  const reads: TableRef[] = [];
  for (const [name, spec] of Object.entries(specs)) {
    const rulePlace = place.at(name);
    const checks = resolveChecks(spec, scope, rulePlace);
    checkName('rule', name, rulePlace);
    const ruleReads = [
      ...(spec.sql === undefined ? [] : scope.checkCondition(spec.sql, rulePlace.at('sql'))),
      ...(spec.where === undefined ? [] : scope.checkCondition(spec.where, rulePlace.at('where'))),
      ...checks.flatMap((check) => (check.kind === 'references' ? [check.parent] : [])),
    ];
    const common = {
      name,
      layer: scope.columns.table.layer,
      implicit: false,
      description: spec.description,
      where: spec.where,
      disabledBecause: whyDisabled(spec, environment, rulePlace),
    };
    const tableCheck = checks.find(isTableCheck);
    if (tableCheck) {
      checkTableRule(spec, checks, rulePlace);
      rules.push({
        ...common,
        level: 'table',
        check: tableCheck,
        action: spec.action ?? 'halt',
        scope: spec.scope ?? 'batch',
      });
    } else if (checks.length > 0) {
      if (spec.scope) rulePlace.at('scope').report(spec.scope, 'Only a table rule has a scope.', 'Remove it.');
      const haltAbove =
        spec.haltAbove === undefined ? undefined : readRowLimit(spec.haltAbove, rulePlace.at('haltAbove'));
      // With a limit, "halt" can only mean above it, and the rows below it need somewhere to go.
      const action = spec.action === undefined || (spec.action === 'halt' && haltAbove) ? 'quarantine' : spec.action;
      rules.push({ ...common, level: 'row', checks: checks as RowCheck[], action, haltAbove });
    }
    if (common.disabledBecause === undefined) reads.push(...ruleReads);
  }
  return { rules, reads };
}

function isTableCheck(check: Check): check is TableCheck {
  return check.kind === 'fresh' || check.kind === 'rowCount' || check.kind === 'failedRows';
}

function whyDisabled(
  { enabled, environments }: RuleSpec,
  environment: string | undefined,
  place: Place,
): string | undefined {
  if (environments?.length === 0) {
    place.at('environments').report([], 'The rule could never run.', 'Name an environment, or write "enabled: false".');
  }
  if (enabled === false) return 'The rule is disabled.';
  if (!environments || (environment !== undefined && environments.includes(environment))) return undefined;
  return `The rule is enabled only in ${listed(environments)}.`;
}

function checkTableRule({ action, haltAbove }: RuleSpec, checks: readonly Check[], place: Place): void {
  if (checks.length > 1) {
    place.report(undefined, 'A check of the whole table cannot share its rule.', 'Give each check a rule of its own.');
  }
  if (action !== undefined && action !== 'warn' && action !== 'halt') {
    place.at('action').report(action, `A table rule blames no row, so it cannot ${action} one.`, 'Use warn or halt.');
  }
  if (haltAbove !== undefined) {
    place.at('haltAbove').report(haltAbove, 'A table rule has no failing rows to count.', 'Use "action: halt".');
  }
}
