// A step that makes batches of its own notes each before it can be decided. The note stays until the batch has been
// reported, so whichever execution comes next reports what a dead one could not.
import { posix } from 'node:path';
import { mapConcurrently } from '../../lib/common/concurrency';
import { withOperations } from '../../lib/lake/per-store';
import type { Store } from '../../lib/lake/store';
import { getJson } from '../../lib/lake/store-operations';
import type { PipelineContext } from '../../lib/pipeline';
import { Journal, PENDING_FOLDER, type PendingBatch } from '../../lib/pipeline/journal';
import { rollForward } from '../../lib/pipeline/record';
import type { BatchStatus } from '../../lib/quality/judgement';
import { isSameTable } from '../../lib/spec/dependency-order';
import type { TableRef } from '../../lib/spec/model';

type Layer = TableRef['layer'];

/** No worker is still about to decide a batch that it put forward this long ago. */
const NEVER_DECIDED_AFTER_MS = 24 * 3_600_000;

export interface Unreported {
  readonly table: string;
  readonly batchId: string;
  readonly status: BatchStatus;
}

const folderOf = (layer: Layer): string => `${PENDING_FOLDER}unreported-${layer}/`;

/** The same pipeline, which notes each batch as it is marked as pending. */
export function noting(pipeline: PipelineContext, layer: Layer): PipelineContext {
  const { store } = pipeline;
  const putIfAbsent: Store['putIfAbsent'] = async (key, body) => {
    if (`${posix.dirname(key)}/` === PENDING_FOLDER)
      await store.putIfAbsent(key.replace(PENDING_FOLDER, folderOf(layer)), body);
    return store.putIfAbsent(key, body);
  };
  return { ...pipeline, store: withOperations(store, { putIfAbsent }) };
}

/** The oldest noted batches that have a verdict, each of them recorded. */
export async function unreported(pipeline: PipelineContext, layer: Layer, limit: number): Promise<Unreported[]> {
  const { store, model } = pipeline;
  const notes = await mapConcurrently(await store.list(folderOf(layer)), (key) => getJson<PendingBatch>(store, key));
  const found: Unreported[] = [];
  for (const { table, batchId, since } of notes.flatMap((note) => note ?? []).sort((a, b) => a.since - b.since)) {
    if (found.length === limit) break;
    const journal = new Journal(store, table, batchId);
    const isInSpec = [...model.datasets, ...model.gold].some((each) => isSameTable(each, table));
    const decision = isInSpec ? (await journal.standing()).decision : undefined;
    if (decision) {
      await rollForward(pipeline, journal);
      found.push({ table: table.name, batchId, status: decision.status });
    } else if (Date.now() - since > NEVER_DECIDED_AFTER_MS) {
      await markReported(store, layer, [batchId]);
    }
  }
  return found;
}

export async function markReported(store: Store, layer: Layer, batchIds: readonly string[]): Promise<void> {
  await mapConcurrently(batchIds, (batchId) => store.delete(`${folderOf(layer)}${batchId}.json`));
}
