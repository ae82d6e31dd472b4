import { formatCount } from '../../lib/common/words';
import { type Usage, measureHandlers } from '../handlers';
import type { Case, TableRow } from '../harness/case';

/** The cold start of each step of the workflow, and what it asks of S3. These have no target. */
export const handlers: Case = async ({ rounds }) => {
  const all = await measureHandlers({ coldFiles: rounds, warmFiles: rounds });
  const steps = all.steps.map((step) => row(step.step, step, step.bundleBytes));
  return { timings: [], verdicts: [], details: [...steps, row('A whole file', all)] };
};

function row(step: string, { cold, warm }: Record<'cold' | 'warm', Usage>, bundleBytes?: number): TableRow {
  const bundle = bundleBytes === undefined ? '' : formatCount(Math.round(bundleBytes / 1000));
  return { Step: step, 'Bundle kB': bundle, ...columnsOf('Cold', cold), ...columnsOf('Warm', warm) };
}

function columnsOf(start: string, usage: Usage): TableRow {
  return {
    [`${start} ms`]: usage.milliseconds,
    [`${start} CPU ms`]: usage.cpuMilliseconds,
    [`${start} get/put/list/delete`]: [usage.gets, usage.puts, usage.lists, usage.deletes].join('/'),
    [`${start} kB up/down`]: [usage.bytesUp, usage.bytesDown].map((bytes) => Math.round(bytes / 1000)).join('/'),
  };
}
