import { mapConcurrently } from '../../common/concurrency';
import type { Snapshot } from '../../lake/delta/snapshot';
import { arrivedBefore } from '../../plan/trace';
import type { Dataset } from '../../spec/model';
import { qualifiedName } from '../../spec/user-sql';
import { assertCanFinish } from '../can-finish';
import type { PipelineContext } from '../context';
import { type Batch, type Decision, isNewFile } from '../journal';
import { contentMark } from '../marks';
import { journalOf } from '../receive';
import { rollForward } from '../record';
import { restoresOf, undoneBatches } from '../restore/undone';

/** A batch, retry, replay or earlier rebuild that made a version of a silver table. */
export interface Step extends Pick<Decision, 'judgedAt' | 'readVersions' | 'replay'> {
  readonly dataset: Dataset;
  readonly version: number;
  readonly batch: Batch;
  /** A later file has taken the place of its rows. */
  readonly isReplaced: boolean;
}

/** What made the table, oldest first, less what a restore has undone. Any step that was left unfinished is finished. */
export async function stepsOf(context: PipelineContext, dataset: Dataset, silver: Snapshot): Promise<Step[]> {
  const gone = undoneBatches(silver);
  for (const { made } of restoresOf(silver)) gone.add(silver.batchAt(made) ?? '');
  const standing = silver.batches.filter(({ batchId }) => !gone.has(batchId));
  const steps = await mapConcurrently(standing, async ({ batchId, version }) => {
    const journal = journalOf(context, { dataset: dataset.name, batchId });
    await assertCanFinish(context, journal);
    await rollForward(context, journal);
    const [batch, { judgedAt, readVersions, replay }] = await Promise.all([journal.batch(), journal.decision()]);
    return { dataset, version, batch, judgedAt, readVersions, replay };
  });
  const contents = new Map<string | undefined, Batch>();
  for (const { batch } of steps.filter((step) => isNewFile(step.batch))) {
    const mark = contentMark(dataset, batch.file);
    if (mark !== undefined && !arrivedBefore(batch, contents.get(mark) ?? batch)) contents.set(mark, batch);
  }
  // A table that a step did not read at the time was first read for it by the next rebuild.
  let rebuiltWith: Step['readVersions'];
  const latestFirst = steps.toReversed().map((step) => {
    const readVersions = { ...rebuiltWith, ...step.readVersions };
    if (step.batch.revisit?.kind === 'rebuild') rebuiltWith = readVersions;
    const current = contents.get(contentMark(dataset, step.batch.file));
    return { ...step, readVersions, isReplaced: current !== undefined && current !== step.batch };
  });
  return latestFirst.toReversed();
}

/**
 * Merges the steps of several datasets so that each sees its parents as it first did: an order must not become an orphan
 * because its product has left the catalogue since. A table that it has never read is seen as it is now.
 */
export function inOriginalOrder(histories: readonly (readonly Step[])[]): Step[] {
  const stacks = histories.map((steps) => steps.toReversed());
  const seenBy = (reader: Step, { dataset }: Step): number | undefined =>
    reader.dataset !== dataset && reader.dataset.reads.some(({ name }) => name === dataset.name)
      ? (reader.readVersions?.[qualifiedName(dataset)] ?? Infinity)
      : undefined;
  const ordered: Step[] = [];
  for (;;) {
    const heads = stacks.flatMap((steps) => steps.at(-1) ?? []);
    const ready = heads.filter((step) => heads.every((other) => other.version > (seenBy(step, other) ?? -1)));
    const unseen = (step: Step): boolean => heads.some((other) => step.version > (seenBy(other, step) ?? Infinity));
    // Datasets that refer to each other may allow no perfect order.
    const next = ready.find((step) => !unseen(step)) ?? ready[0] ?? heads[0];
    if (!next) return ordered;
    stacks.find((steps) => steps.at(-1) === next)?.pop();
    ordered.push(next);
  }
}
