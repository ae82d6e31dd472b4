import { finishAbandoned, recordBatch } from '../lib/pipeline';
import { type BatchState, step } from './support/step';

/** Brings quarantine and the quality tables in line with the verdict, here and for batches whose run died. */
export const handler = step<BatchState, BatchState>(async (pipeline, state) => {
  const { report } = await recordBatch(pipeline, state.receipt);
  await finishAbandoned(pipeline);
  return { ...state, outcome: { status: report.status, rows: report.rows } };
});
