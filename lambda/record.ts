import { finishAbandoned, recordBatch } from '../lib/pipeline';
import { NeedsSpark } from './support/glue-host';
import { type BatchState, step } from './support/step';

/** No execution lasts longer. */
const EXECUTION_MS = 24 * 3_600_000;

/** Brings quarantine and the quality tables in line with the verdict, here and for batches whose run died. */
export const handler = step<BatchState, BatchState>(async (pipeline, state) => {
  const { report } = await recordBatch(pipeline, state.receipt);
  await finishAbandoned(pipeline).catch((error: unknown) => {
    if (!(error instanceof NeedsSpark)) throw error;
    // A batch of that size may be slow and not abandoned, and its own execution has a job at work on it.
    return finishAbandoned(pipeline, EXECUTION_MS);
  });
  return { ...state, outcome: { status: report.status, rows: report.rows } };
});
