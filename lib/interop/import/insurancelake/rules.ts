/** InsuranceLake's dq-rules: DQDL by stage and by action. */
import { UsageError } from '../../../common/errors';
import { suggestion } from '../../../common/words';
import { standaloneRules } from '../../../dqdl/constants';
import { simpleRulesOf } from '../../../dqdl/meaning';
import { parsePastedDqdl } from '../../../dqdl/parse';
import { printRule } from '../../../dqdl/print-tree';
import type { DqdlRule } from '../../../dqdl/tree';
import type { RuleAction } from '../../../spec/rule-types';
import { isMap } from '../../draft/notes';
import { removesRows } from '../dqdl/import';
import { type DqdlContext, dqdlRuleName, translateDqdl } from '../dqdl/translate';
import type { DraftTable } from '../draft-table';
import type { Ledger, Origin, Translation } from '../ledger';
import { NotCarried } from '../not-carried';
import type { Step } from './step';
import { STAGES } from './workflow';

export interface StagedRule {
  readonly stage: (typeof STAGES)[number];
  readonly action: RuleAction;
  readonly rule: DqdlRule;
  readonly origin: Origin;
}

const ACTIONS = new Map<string, RuleAction>([
  ['warn_rules', 'warn'],
  ['quarantine_rules', 'quarantine'],
  ['halt_rules', 'halt'],
]);

const ONLY_WARNS =
  'A rule that no single row fails cannot quarantine one, in InsuranceLake either, so here it warns. Make it halt if it should stop a file.';

/** The rules of the file that are valid DQDL. The others are listed. */
export function readRules(document: unknown, { ledger, origin }: Step): StagedRule[] {
  const { convert_single_quotes: convertsQuotes = true, ...stages } = isMap(document) ? document : {};
  const ignored = (where: string, value: unknown, why: string): void => {
    if (isMap(value)) for (const [key, inner] of Object.entries(value)) ignored(`${where}.${key}`, inner, why);
    else if (Array.isArray(value))
      for (const [place, inner] of value.entries()) ignored(`${where}[${place}]`, inner, why);
    else ledger.leave(origin(where, value), why);
  };
  const found: StagedRule[] = [];
  for (const [key, lists] of Object.entries(stages)) {
    const stage = STAGES.find((known) => known === key);
    if (!stage || !isMap(lists)) {
      const fix = stage
        ? 'Put the rules under "warn_rules", "quarantine_rules" or "halt_rules".'
        : suggestion(key, STAGES);
      ignored(key, lists, `InsuranceLake does not run what stands here. ${fix}`);
      continue;
    }
    for (const [list, texts] of Object.entries(lists)) {
      const action = ACTIONS.get(list);
      if (!action)
        ignored(
          `${stage}.${list}`,
          texts,
          `InsuranceLake does not run this list. ${suggestion(list, [...ACTIONS.keys()])}`,
        );
      for (const [place, text] of action ? [texts].flat().entries() : []) {
        const part = origin(`${stage}.${list}[${place}]`, text);
        ledger.attempt(part, () => {
          found.push(
            ...parsed(text, Boolean(convertsQuotes)).map((rule) => ({
              stage,
              action: action ?? 'warn',
              rule,
              origin: part,
            })),
          );
        });
      }
    }
  }
  return found;
}

function parsed(text: unknown, convertsQuotes: boolean): DqdlRule[] {
  if (typeof text !== 'string') throw new NotCarried('A rule is a text in DQDL. Correct it in the source.');
  try {
    return standaloneRules(parsePastedDqdl(convertsQuotes ? text.replaceAll("'", '"') : text));
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    const hint = convertsQuotes && text.includes("'") && (text.includes('"') || /CustomSql|where/.test(text));
    const advice = hint
      ? ' InsuranceLake makes every single quote a double one, unless "convert_single_quotes" is false.'
      : '';
    throw new NotCarried(`It is not valid DQDL. ${error.message}${advice}`);
  }
}

export function addRules(
  rules: readonly StagedRule[],
  ledger: Ledger,
  table: DraftTable,
  { scope, reference }: Omit<DqdlContext, 'differs'>,
): void {
  for (const { action, rule, origin } of rules) {
    const translate: Translation = (differs) => {
      // Of `(ColumnExists "a") and (IsComplete "a")`, one side can still quarantine.
      const parts = action === 'quarantine' && rule.kind === 'and' && !removesRows(rule) ? rule.operands : [rule];
      return parts.map((part) => {
        const onlyWarns = action === 'quarantine' && !removesRows(part);
        if (onlyWarns) differs(ONLY_WARNS);
        const dqdl = printRule(translateDqdl(part, { scope, reference, differs }));
        return { dqdl, action: onlyWarns ? 'warn' : action, ...(scope.isBronze && { layer: 'bronze' }) };
      });
    };
    const onMisfit = action === 'halt' && !testsEachValue(rule) ? 'warn' : undefined;
    ledger.addRule(origin, table, dqdlRuleName(rule), translate, onMisfit);
  }
}

/** Whether one value of the wrong sort fails the rule. SQL takes such a value for NULL, and a share may allow it. */
function testsEachValue(rule: DqdlRule): boolean {
  return simpleRulesOf(rule).some(
    ({ type, threshold, where }) =>
      ['ColumnValues', 'DataFreshness'].includes(type) && threshold === undefined && where === undefined,
  );
}
