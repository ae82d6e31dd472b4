import { formatCount } from '../../lib/common/words';
import { assayRun } from '../harness/assay';
import { type Case, ratio, verdict } from '../harness/case';
import { race } from '../harness/race';

/** The main workload, and ten times its rows. */
export const memory: Case = async (bench) => {
  const { orders, rows } = bench;
  const usual = await orders.assay(3, await orders.judged(rows));
  const file = await orders.write(bench.scratch, { rows: 10 * rows });
  const large = assayRun(`assay run, ${formatCount(file.rows)} rows`, 1, { lake: await orders.emptyLake(), file });
  const timings = await race([usual, large], bench);
  const peaks = timings.map(({ name, peakMegabytes }) =>
    verdict(`Peak memory of ${name}`, peakMegabytes, 'MB', ['under', 2000]),
  );
  return { timings, verdicts: [...peaks, ratio(timings[1], timings[0], 'at most', 12)] };
};
