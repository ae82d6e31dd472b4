import { type PipelineContext, buildGold } from '../../lib/pipeline';
import { takeTurn } from './gold-rounds';
import type { GoldState } from './step';
import { noting, unreported } from './unreported';

/** More than a template has room for gold tables, and far less than a state can hold. */
const MAX_BUILDS = 300;
const WAIT_SECONDS = { first: 2, growth: 1.5, longest: 60 };

/** Builds the stale gold tables or asks to wait, and lists the builds that are still to be reported. */
export async function goldStep(pipeline: PipelineContext, { goldWait }: Partial<GoldState>): Promise<GoldState> {
  const nothing = { gold: [], goldVerdict: 'unchanged', goldWait: undefined } as const;
  if (pipeline.model.gold.length === 0) return nothing;
  const { store, runId, spark } = pipeline;
  const build = (): Promise<unknown> => buildGold(noting(pipeline, 'gold'));
  const { served, after } = await takeTurn(store, runId, goldWait?.after, build, spark);
  if (!served) {
    const { first, growth, longest } = WAIT_SECONDS;
    const seconds = goldWait ? Math.min(Math.ceil(goldWait.seconds * growth), longest) : first;
    return { gold: [], goldVerdict: 'waiting', goldWait: { after, seconds } };
  }
  const builds = await unreported(pipeline, 'gold', MAX_BUILDS);
  if (builds.length === 0) return nothing;
  return {
    gold: builds.map(({ table, batchId, status }) => ({ table, buildId: batchId, status })),
    goldVerdict: builds.some(({ status }) => status === 'halted') ? 'halted' : 'published',
    goldWait: undefined,
  };
}
