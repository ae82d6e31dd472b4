import { randomUUID } from 'node:crypto';
import { idOf } from '../../common/identity';
import { quoted } from '../../common/words';
import { CONFLICT, untilNoConflict } from '../../lake/conflicts';
import type { Snapshot } from '../../lake/delta/snapshot';
import type { Dataset } from '../../spec/model';
import { qualifiedName } from '../../spec/user-sql';
import { assertCanFinishPending } from '../can-finish';
import { type PipelineContext, tableOf } from '../context';
import { createLakeTables } from '../create-tables';
import { versionsOf } from '../inputs';
import type { Batch } from '../journal';
import { finishAbandoned } from '../record';
import { deltaOf, lakeTables, publishedTable } from '../tables';
import { Shadow } from './shadow';
import { type Step, inOriginalOrder, stepsOf } from './steps';
import { type Sizes, swapIn } from './swap';

export type RebuildReport = { readonly dataset: string } & (
  | { readonly status: 'published'; readonly batchId: string; readonly before: Sizes; readonly after: Sizes }
  | { readonly status: 'halted'; readonly message: string }
);

/**
 * Makes the silver tables of these datasets again from bronze, by the spec as it is now. The work is done aside, and
 * each table is replaced by one commit. A batch that would be halted stops it before that.
 */
export async function rebuild(
  context: PipelineContext,
  datasets: readonly Dataset[],
  onStep?: (step: Step, position: number, total: number) => void,
): Promise<RebuildReport[]> {
  const { store, model, engine } = context;
  await assertCanFinishPending(context);
  const folders = (await withBatches(context, datasets)).map((dataset) => publishedTable(dataset).folder);
  await createLakeTables(
    store,
    lakeTables(model).filter(({ folder }) => !folders.includes(folder)),
  );
  // One that was stopped may have left a release or a build of gold unfinished.
  await finishAbandoned(context, 0);

  const waiting = new Set(await withBatches(context, datasets));
  const needed = new Set(waiting);
  for (const { reads } of needed) for (const { name } of reads) needed.add(tableOf(model, { layer: 'silver', name }));
  const reports: RebuildReport[] = [];
  return engine.withSession(async ({ scratchDir }) => {
    const shadow = await Shadow.create(context, scratchDir);
    return untilNoConflict('the tables to rebuild', async () => {
      // Children are read first, so that no step names a version of its parent that is not among the steps.
      const bases = new Map<Dataset, Snapshot>();
      for (const dataset of model.datasets.toReversed().filter((one) => needed.has(one)))
        bases.set(dataset, await silverOf(context, dataset));
      const halt = await catchUp(context, shadow, [...bases].toReversed(), onStep);
      if (halt) return [...reports, halt];
      const readVersions = versionsOf([...bases].map(([table, snapshot]) => ({ table, snapshot })));
      for (const [dataset, base] of [...bases].toReversed().filter(([one]) => waiting.has(one))) {
        const batch = batchOf(context, dataset);
        const sizes = await swapIn(context, shadow, dataset, { batch, base, readVersions });
        if (!sizes) return CONFLICT;
        waiting.delete(dataset);
        reports.push({ dataset: dataset.name, status: 'published', batchId: batch.batchId, ...sizes });
      }
      return reports;
    });
  });
}

/** Takes the shadow through every step up to these versions. Returns the first halt, if there is one. */
async function catchUp(
  context: PipelineContext,
  shadow: Shadow,
  bases: readonly (readonly [Dataset, Snapshot])[],
  onStep: Parameters<typeof rebuild>[2],
): Promise<RebuildReport | undefined> {
  const histories: Step[][] = [];
  for (const [dataset, base] of bases) {
    await shadow.assertFollows(dataset, base);
    histories.push(await stepsOf(context, dataset, base));
  }
  const steps = inOriginalOrder(histories);
  for (const [position, step] of steps.entries()) {
    onStep?.(step, position, steps.length);
    const why = await shadow.take(step);
    if (why === undefined) continue;
    return {
      dataset: step.dataset.name,
      status: 'halted',
      message: `${quoted(step.batch.file, 200)} is halted by ${why}`,
    };
  }
  for (const [dataset, base] of bases) {
    const why = base.hasBatches ? await shadow.complete(dataset, batchOf(context, dataset)) : undefined;
    if (why !== undefined) return { dataset: dataset.name, status: 'halted', message: `The table is halted by ${why}` };
  }
  return undefined;
}

async function withBatches(context: PipelineContext, datasets: readonly Dataset[]): Promise<Dataset[]> {
  const loaded: Dataset[] = [];
  for (const dataset of datasets) if ((await silverOf(context, dataset)).hasBatches) loaded.push(dataset);
  return loaded;
}

function silverOf({ store }: PipelineContext, dataset: Dataset): Promise<Snapshot> {
  return deltaOf(store, publishedTable(dataset)).writableSnapshot();
}

function batchOf({ runId, now }: PipelineContext, dataset: Dataset): Batch {
  return {
    batchId: idOf('rebuild', randomUUID()),
    revisit: { kind: 'rebuild' },
    ...{ runId, file: qualifiedName(dataset), arrivedAt: now, ingestedAt: now, checks: [], resends: [] },
  };
}
