import { join } from 'node:path';
import { formatCount } from '../../lib/common/words';
import type { BatchReport } from '../../lib/quality/judgement';
import { type Lake, assayRun, copyLake, load, queryNumber } from '../harness/assay';
import { type Case, ratio } from '../harness/case';
import { race } from '../harness/race';

const KEYS = 10_000;

/** New values for the highest keys of a table with twice the rows of the main workload. */
export const merge: Case = async (bench) => {
  const { orders, scratch } = bench;
  const rows = Math.max(2 * bench.rows, 2 * KEYS);
  const empty = await orders.emptyLake();
  const full = copyLake(empty, join(scratch, 'lake'));
  const stored = (await load(full, await orders.write(scratch, { rows }))).rows.published;
  const file = await orders.write(scratch, { rows: KEYS, firstId: rows - KEYS + 1, seed: 2 });

  const assertUpdated = async (batch: BatchReport, lake: Lake): Promise<void> => {
    const added = (await queryNumber(lake, 'SELECT count(*) FROM silver.orders')) - stored;
    // Only the keys whose first row was bad are new to the table.
    if (added < 0 || added > 0.05 * KEYS) throw new Error(`The merge changed the table's size by ${added} rows.`);
    const merged = await queryNumber(lake, `SELECT count(*) FROM silver.orders WHERE _batch_id = '${batch.batchId}'`);
    if (merged !== batch.rows.published)
      throw new Error(`The merge published ${batch.rows.published} rows, and the table has ${merged} of them.`);
  };
  const timings = await race(
    [
      assayRun(`${formatCount(KEYS)} keys into ${formatCount(rows)} rows`, 5, {
        lake: full,
        file,
        verify: assertUpdated,
      }),
      assayRun(`${formatCount(KEYS)} keys into an empty table`, 5, { lake: empty, file }),
    ],
    bench,
  );
  return { timings, verdicts: [ratio(...timings, 'at most', 3)] };
};
