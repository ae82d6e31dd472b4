import { buildGold } from '../lib/pipeline';
import { type BatchState, type GoldState, step } from './support/step';

/** Builds the gold tables that are stale. */
export const handler = step<BatchState, GoldState>(async (pipeline, state) => {
  const reports = await buildGold(pipeline);
  return { ...state, gold: reports.map(({ table, buildId, status }) => ({ table, buildId, status })) };
});
