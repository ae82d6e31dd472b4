import { standaloneRules } from '../../../dqdl/constants';
import { parsePastedDqdl } from '../../../dqdl/parse';
import { printRule } from '../../../dqdl/print-tree';
import type { RuleSpec } from '../../../spec/rule-types';
import { DraftTable, noReferences } from '../draft-table';
import { Names } from '../names';
import { NotCarried, orNotCarried } from '../not-carried';
import type { LeftBehind } from '../types';
import { dqdlRuleName, translateDqdl } from './translate';

export interface DqdlTarget {
  /** The dataset's columns. The ruleset may name each by `name` or by `from`. */
  readonly columns: readonly { readonly name: string; readonly from?: string; readonly type?: string }[];
  /** By default a rule on rows quarantines, and any other halts. */
  readonly action?: 'warn';
  /** The names of rules that the dataset has already. */
  readonly taken?: readonly string[];
}

/**
 * A `dqdl` rule for each rule of a ruleset, on a dataset whose columns are settled.
 *
 * @throws UsageError if the text is not DQDL
 */
export function rulesFromDqdl(
  text: string,
  { columns, action, taken }: DqdlTarget,
): { rules: Record<string, RuleSpec>; leftBehind: LeftBehind[] } {
  const declared = columns.map(({ name, from, type = 'string' }) => [name, { type, from }] as const);
  const scope = DraftTable.of('The dataset', Object.fromEntries(declared)).scope();
  const names = new Names('rule', taken);
  const rules: Record<string, RuleSpec> = {};
  const leftBehind: LeftBehind[] = [];
  for (const [place, rule] of standaloneRules(parsePastedDqdl(text)).entries()) {
    const own = orNotCarried(() => translateDqdl(rule, { scope, reference: noReferences, differs: () => undefined }));
    if (own instanceof NotCarried)
      leftBehind.push({ where: `Rules[${place}]`, what: printRule(rule), why: own.message });
    else rules[names.take(dqdlRuleName(own))] = { dqdl: printRule(own), ...(action && { action }) };
  }
  return { rules, leftBehind };
}
