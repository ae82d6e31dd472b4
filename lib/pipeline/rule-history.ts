import type { Mask } from '../quality/masking';
import { Seal, isSealed } from '../quality/masking/seal';
import type { RuleResult } from '../rules/result';
import type { PastResult } from '../spec/custom-check';
import type { Table } from '../spec/model';
import type { PipelineContext } from './context';
import { pastResults } from './past-results';
import { deltaOf, publishedTable } from './tables';

/** What the rules of a table that look back can see, and what is kept for them. */
export interface RuleHistory {
  /** The rule's earlier results, newest first. */
  of(rule: string): readonly PastResult[];
  /** The result as it may be stored: masked, with the numbers that its rule will need again sealed. */
  storable(result: RuleResult, groups?: string): RuleResult;
}

export async function ruleHistory(
  context: Pick<PipelineContext, 'store' | 'engine'>,
  table: Table,
  batchId: string,
  mask: Mask,
): Promise<RuleHistory> {
  const past = await pastResults(context, table, batchId);
  const needsSeal = past.size > 0 && (mask.isNeeded || [...past.values()].flat().some(isSealed));
  // The table's id is random, and is in its own log but in no quality table.
  const secret = needsSeal ? (await deltaOf(context.store, publishedTable(table)).snapshot()).metadata?.id : undefined;
  const seal = secret === undefined ? undefined : new Seal(secret);
  return {
    of: (rule) => (past.get(rule) ?? []).flatMap((result) => (seal ? seal.open(result) : result) ?? []),
    storable(result, groups) {
      const masked = mask.result(result, groups);
      const isWhole = masked.measure === result.measure && masked.metrics === result.metrics;
      return isWhole || !seal || !past.has(result.name) ? masked : { ...masked, metrics: seal.close(result) };
    },
  };
}
