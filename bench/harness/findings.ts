/** What a run found, in a form that every tool can give, so that only equal work is compared. */
import { formatCount } from '../../lib/common/words';
import type { BatchReport } from '../../lib/quality/judgement';

/** A row rule's failing rows or a table rule's measure, by its name, and any further counts. */
export type Findings = Readonly<Record<string, number>>;

/** The spec's own rules. The built-in ones have a dot. */
export function ruleFindings({ rules }: BatchReport): Findings {
  const own = rules.filter(({ name }) => !name.includes('.'));
  return Object.fromEntries(own.map(({ name, failedRows, measure }) => [name, failedRows ?? Number(measure)]));
}

export function assertAgrees(who: string, found: Partial<Record<string, unknown>>, expected: Findings): void {
  const differences = Object.entries(expected).flatMap(([name, wanted]) => {
    const value = found[name];
    // A mean depends a little on the order of its additions.
    const slack = Number.isInteger(wanted) ? 0 : 1e-7 * Math.abs(wanted);
    if (typeof value === 'number' && Math.abs(value - wanted) <= slack) return [];
    return `${name} is ${value === undefined ? 'missing' : JSON.stringify(value)}, not ${wanted}`;
  });
  if (differences.length > 0)
    throw new Error(`${who} disagrees with Assay's load, so no times are compared: ${differences.join('; ')}.`);
}

/** The batch in the output of `assay run --json`, which must be published with every row accounted for. */
export function publishedBatch(stdout: string, rows: number): BatchReport {
  const [batch] = (JSON.parse(stdout) as { batches: BatchReport[] }).batches;
  if (batch?.status !== 'published') throw new Error(`The file was not published: ${batch?.message ?? stdout}`);
  const { read, published, quarantined, superseded } = batch.rows;
  // No workload has more than a few bad rows in a hundred.
  if (read !== rows || published + quarantined + superseded !== rows || published < 0.95 * rows)
    throw new Error(`The ${formatCount(rows)} rows of ${batch.file} came out as ${JSON.stringify(batch.rows)}.`);
  return batch;
}
