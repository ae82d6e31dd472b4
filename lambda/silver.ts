import { loadSilver } from '../lib/pipeline';
import { type BatchState, step } from './support/step';

/** Judges the batch's rows, and publishes those that pass. */
export const handler = step<BatchState, BatchState>(async (pipeline, state) => ({
  ...state,
  receipt: await loadSilver(pipeline, state.receipt),
}));
