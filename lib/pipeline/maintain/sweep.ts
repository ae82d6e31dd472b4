/** Deletes the files that a table no longer needs. */
import { DAY_MS } from '../../common/time';
import { checkpointsIn, isEntry, versionIn } from '../../lake/delta/log-files';
import type { Snapshot } from '../../lake/delta/snapshot';
import type { DeltaTable } from '../../lake/delta/table';
import { DRAFT } from '../../lake/folder-store';
import type { Store, StoredFile } from '../../lake/store';
import { getJson } from '../../lake/store-operations';
import { heldPaths } from './unfinished';

const OF_SPARK = /^spark-[^/]+\//;
/** Delta's own rule is that a name which starts with `_` or `.` is not data. */
const DATA_FILE = /^([^_./][^/]*\/)*[^_./][^/]*\.parquet$/;

/**
 * However short the retention, a file that was never committed gets this long to be. Spark's are given again to a step
 * that is redriven, which Step Functions allows for 14 days.
 */
const TO_COMMIT_MS = { own: DAY_MS, ofSpark: 15 * DAY_MS };

/** So that an old version is never further than this from a checkpoint. */
const LASTING_CHECKPOINT_EVERY = 1000;

/** The last sweep of a table: when it began, and the time of removal before which it deletes a file. */
interface Sweep {
  readonly at: number;
  readonly cutoff: number;
}

/**
 * The files to delete. A sweep is announced before it reads the holds, and a restore holds its files before it looks
 * for a sweep, so at least one of them sees the other.
 */
export async function beginSweep(store: Store, delta: DeltaTable, retentionMs: number): Promise<StoredFile[]> {
  const at = Date.now();
  const sweep: Sweep = { at, cutoff: at - retentionMs };
  const stored = await store.walk(`${delta.folder}/`);
  const drafts = stored.filter(({ key, writtenAt }) => DRAFT.test(key) && writtenAt < at - TO_COMMIT_MS.own);
  const neverHeld = [...oldCheckpoints(stored, delta, sweep), ...drafts];
  if (expired(stored, delta, await delta.snapshot(), sweep).length === 0) return neverHeld;

  const cutoff = Math.max(sweep.cutoff, await sweptBefore(store, delta));
  await store.put(sweepKey(delta), JSON.stringify({ at, cutoff } satisfies Sweep));
  const held = new Set([...(await heldPaths(store))].map((path) => delta.fileKey({ path })));
  // A batch that has finished meanwhile holds nothing, and has its files in this snapshot.
  const files = expired(stored, delta, await delta.writableSnapshot(), sweep);
  return [...files.filter(({ key }) => !held.has(key)), ...neverHeld];
}

/** A sweep that may still be running deletes the files that were removed before this time. */
export async function sweptBefore(store: Store, delta: DeltaTable): Promise<number> {
  const last = await getJson<Sweep>(store, sweepKey(delta));
  return last && Date.now() - last.at < DAY_MS ? last.cutoff : -Infinity;
}

function expired(
  stored: readonly StoredFile[],
  delta: DeltaTable,
  snapshot: Snapshot,
  { at, cutoff }: Sweep,
): StoredFile[] {
  const live = new Set(snapshot.files.map((file) => delta.fileKey(file)));
  const removals = new Map(
    [...snapshot.tombstones.values()].map((each) => [delta.fileKey(each), each.deletionTimestamp]),
  );
  return stored.filter(({ key, writtenAt }) => {
    const path = key.slice(delta.folder.length + 1);
    if (live.has(key) || !(OF_SPARK.test(path) || DATA_FILE.test(path))) return false;
    const removedAt = removals.get(key);
    if (removedAt !== undefined) return removedAt < cutoff;
    return writtenAt < Math.min(cutoff, at - (OF_SPARK.test(path) ? TO_COMMIT_MS.ofSpark : TO_COMMIT_MS.own));
  });
}

/** Each holds the whole table, so together they would outgrow it. The first may be all that a cleaned log starts from. */
function oldCheckpoints(stored: readonly StoredFile[], delta: DeltaTable, { at, cutoff }: Sweep): StoredFile[] {
  const log = stored.filter(({ key }) => key.startsWith(delta.log.folder));
  const entries = new Set(log.filter(({ key }) => isEntry(key)).map(({ key }) => versionIn(key)));
  const checkpoints = checkpointsIn(log.map(({ key }) => key));
  const eraOf = (version: number): number => Math.floor(version / LASTING_CHECKPOINT_EVERY);
  const spare = checkpoints.flatMap(({ version, keys }, position) => {
    const earlier = checkpoints[position + 1]?.version;
    // The one before the newest stays too, in case that is damaged.
    if (position < 2 || earlier === undefined || eraOf(earlier) !== eraOf(version)) return [];
    for (let needed = earlier + 1; needed <= version; needed++) if (!entries.has(needed)) return [];
    return keys;
  });
  const keys = new Set(spare);
  return log.filter(({ key, writtenAt }) => keys.has(key) && writtenAt < Math.min(cutoff, at - DAY_MS));
}

function sweepKey({ folder }: DeltaTable): string {
  return `control/swept/${folder}.json`;
}
