import type { Row } from '../common/json';
import { mayHold } from '../lake/delta/statistics';
import { tableKind } from '../rules/catalogue';
import { identityOf } from '../rules/identity';
import type { PastResult } from '../spec/custom-check';
import type { Table } from '../spec/model';
import { stringLiteral } from '../sql/quote';
import type { PipelineContext } from './context';
import { enabledTableRules } from './judge-table';
import { undoneBatchesOf } from './restore/undone';
import { RESULTS_TABLE, deltaOf } from './tables';

const LONGEST_HISTORY = 1000;
const HISTORY = '__history';

/** The earlier results, newest first, of each of the table's rules that looks back, by its name. */
export async function pastResults(
  { store, engine }: Pick<PipelineContext, 'store' | 'engine'>,
  table: Table,
  batchId: string,
): Promise<Map<string, PastResult[]>> {
  const rules = enabledTableRules(table).filter(({ check }) => tableKind(check).readsHistory?.(check));
  if (rules.length === 0) return new Map();
  const results = deltaOf(store, RESULTS_TABLE);
  const recorded = await results.snapshot();
  const files = recorded.files.filter((file) => mayHold(file, 'dataset', table.name));
  const series = rules.map(
    (rule) => `(rule = ${stringLiteral(rule.name)} AND series = ${stringLiteral(identityOf(rule).series ?? '')})`,
  );
  const select = `
    FROM (SELECT rule, batch_id, epoch_ms(judged_at) AS instant, outcome, status = 'published' AS published, measure, metrics,
      rank() OVER (PARTITION BY rule ORDER BY judged_at DESC) AS age
    FROM ${HISTORY}
    WHERE dataset = ${stringLiteral(table.name)} AND batch_id <> ${stringLiteral(batchId)} AND (${series.join(' OR ')})
      AND (measure IS NOT NULL OR metrics IS NOT NULL OR outcome <> 'skipped'))
    WHERE age <= ${LONGEST_HISTORY}`;
  // Results are small whatever the table's size, so they are read here even when Spark judges the batch.
  const rows = await engine.withSession(async (session) => {
    await session.attach(HISTORY, RESULTS_TABLE.fields, results.inputs(files));
    return session.query(select);
  });
  // Batches with one clock time are in the order of their commits.
  const turnOf = (row: Row): number => recorded.versionOf(row.batch_id as string) ?? 0;
  rows.sort((a, b) => Number(a.age) - Number(b.age) || turnOf(b) - turnOf(a));
  const undone = await undoneBatchesOf(store, table);
  return new Map(
    rules.map(({ name }) => [
      name,
      rows
        .filter(({ rule }) => rule === name)
        .slice(0, LONGEST_HISTORY)
        .map((row) => ({
          at: new Date(Number(row.instant)).toISOString(),
          outcome: row.outcome as PastResult['outcome'],
          published: row.published === true && !undone.has(row.batch_id as string),
          measure: typeof row.measure === 'number' ? row.measure : undefined,
          metrics: JSON.parse((row.metrics as string | null) ?? '{}') as PastResult['metrics'],
        })),
    ]),
  );
}
