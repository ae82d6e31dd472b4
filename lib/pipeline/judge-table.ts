import type { Session } from '../engines/engine';
import type { Publication } from '../plan/publication';
import { measuresSelect } from '../plan/table-measures';
import { tableKind } from '../rules/catalogue';
import type { BatchFacts } from '../rules/kind';
import type { RuleResult } from '../rules/result';
import type { TableRule } from '../spec/model';
import { errorOutcome, queryErrorOf } from './judge-rows';

/** Evaluates every table rule. The rules of one scope share a scan, unless one of them raises an error. */
export async function judgeTable(session: Session, publication: Publication, facts: BatchFacts): Promise<RuleResult[]> {
  const results: RuleResult[] = [];
  const judge = async (rules: readonly TableRule[]): Promise<void> => {
    const [measures = {}] = await session.query(measuresSelect(rules, publication, facts.now));
    rules.forEach(({ name, layer, action, check }, position) => {
      const verdict = tableKind(check).judge(check, measures[`measure_${position}`] as string | null, facts);
      results.push({ name, layer, action, ...verdict });
    });
  };
  const enabled = publication.table.rules
    .filter((rule) => rule.level === 'table')
    .filter((rule) => rule.disabledBecause === undefined);
  for (const scope of ['batch', 'table']) {
    const rules = enabled.filter((rule) => rule.scope === scope);
    if (rules.length === 0 || !(await queryErrorOf(() => judge(rules)))) continue;
    for (const rule of rules) {
      const error = await queryErrorOf(() => judge([rule]));
      if (error) results.push({ name: rule.name, layer: rule.layer, action: rule.action, ...errorOutcome(error) });
    }
  }
  return results;
}
