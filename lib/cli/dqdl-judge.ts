/** Judges one table by a whole ruleset. */
import { standaloneRules, withoutConstants } from '../dqdl/constants';
import { printRule } from '../dqdl/print-tree';
import type { DqdlLabels, DqdlRuleset } from '../dqdl/tree';
import { QueryError, type Session } from '../engines/engine';
import { errorOutcome } from '../pipeline/judge-rows';
import { planAnalyzer } from '../rules/dqdl/analyzers';
import { type DqdlPlan, planRule } from '../rules/dqdl/plan';
import type { DqdlFacts, DqdlScope, Finding } from '../rules/dqdl/scope';
import { measuredIn, measuredSelect } from '../rules/dqdl/tally';

export interface RulesetJudgement {
  /** The share of the rules that passed, among those that were not skipped. */
  readonly score: number | null;
  readonly rules: readonly (Omit<Finding, 'metrics'> & { readonly rule: string; readonly labels?: DqdlLabels })[];
  readonly analyzers: readonly { readonly analyzer: string; readonly message: string; readonly measure?: number }[];
}

export async function judgeRuleset(
  session: Session,
  ruleset: DqdlRuleset,
  scope: DqdlScope,
  facts: DqdlFacts,
): Promise<RulesetJudgement & { readonly metrics: Readonly<Record<string, number>> }> {
  const metrics: Record<string, number> = {};
  const judge = async (plan: DqdlPlan): Promise<Omit<Finding, 'metrics'>> => {
    const { metrics: own, ...finding } = await run(session, plan, facts);
    Object.assign(metrics, own);
    return finding;
  };
  const rules: RulesetJudgement['rules'][number][] = [];
  for (const rule of standaloneRules(ruleset)) {
    const labels = { ...ruleset.defaultLabels, ...rule.labels };
    const finding = await judge(planRule(rule, scope));
    rules.push({
      rule: printRule({ ...rule, labels: {} }),
      ...finding,
      ...(Object.keys(labels).length > 0 && { labels }),
    });
  }
  const analyzers: RulesetJudgement['analyzers'][number][] = [];
  for (const { type, parameters } of ruleset.analyzers) {
    for (const { text, plan } of planAnalyzer(
      { type, parameters: withoutConstants(parameters, ruleset.constants) },
      scope,
    )) {
      const { message, measure } = await judge(plan);
      analyzers.push({ analyzer: text, message, measure });
    }
  }
  const judged = rules.filter(({ outcome }) => outcome !== 'skipped');
  const passed = rules.filter(({ outcome }) => outcome === 'pass');
  return { score: judged.length > 0 ? passed.length / judged.length : null, rules, analyzers, metrics };
}

async function run(session: Session, plan: DqdlPlan, facts: DqdlFacts): Promise<Finding> {
  try {
    return plan.judge(measuredIn(await session.query(measuredSelect(plan.measure))), facts);
  } catch (error) {
    if (error instanceof QueryError) return errorOutcome(error);
    throw error;
  }
}
