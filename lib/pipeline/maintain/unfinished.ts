/** What upkeep must leave to the batches that are not finished. */
import { mapConcurrently } from '../../common/concurrency';
import { DAY_MS } from '../../common/time';
import type { AddFile } from '../../lake/delta/actions';
import type { Snapshot } from '../../lake/delta/snapshot';
import type { Store } from '../../lake/store';
import { getJson } from '../../lake/store-operations';
import { isSameTable } from '../../spec/dependency-order';
import { latestInputs } from '../inputs';
import { HOLDS_FOLDER, type Hold, Journal, PENDING_FOLDER } from '../journal';
import { inputMark } from '../marks';
import type { Lake } from './compact';
import type { Layout } from './layout';

/** A younger batch has little to lose by being judged again, and an older one has died. */
const AT_WORK_MS = { from: 60_000, to: DAY_MS };

/** Why a commit to the table had better wait, if it had: it would make a batch or a build start again. */
export async function reasonToWait(lake: Lake, { published }: Layout, snapshot: Snapshot): Promise<string | undefined> {
  if (published?.layer === 'gold') {
    const inputs = await latestInputs(lake, published);
    const isStale = inputs.some((input) => input.snapshot.dataVersion !== snapshot.marks.get(inputMark(input.table)));
    return isStale ? 'It is due to be built again.' : undefined;
  }
  const isAtWork = (published ? await holdsIn(lake.store, HOLDS_FOLDER) : []).some(({ table, since }) => {
    const age = Date.now() - since;
    return published && isSameTable(table, published) && age >= AT_WORK_MS.from && age < AT_WORK_MS.to;
  });
  return isAtWork ? 'A batch is at work on it.' : undefined;
}

/**
 * The paths, in whichever table, that an unfinished batch may still read or commit, however long ago it stopped.
 * An attempt that is still open is completed, so what it publishes is in the next snapshot.
 */
export async function heldPaths(store: Store): Promise<Set<string>> {
  const holds = [...(await holdsIn(store, HOLDS_FOLDER)), ...(await holdsIn(store, PENDING_FOLDER))];
  const paths = await mapConcurrently(holds, async ({ table, batchId, since, paths: restoring }) => {
    const journal = new Journal(store, table, batchId);
    if ((await journal.finishedBy()) !== undefined) {
      await journal.clearPending();
      return [];
    }
    const [staged, { decision }] = await Promise.all([journal.stagedBronze(), journal.standing()]);
    const files: readonly (readonly AddFile[] | undefined)[] = [
      staged?.files,
      decision?.commit?.files,
      decision?.quarantineFiles,
      decision?.repairFiles,
    ];
    if (Date.now() - since > AT_WORK_MS.to) {
      // By now the restore has committed them, or it never will.
      if (restoring) await journal.release();
      else if (!decision && (await startsAfresh(journal))) await journal.clearPending();
    }
    return [...files.flatMap((some) => some?.map(({ path }) => path) ?? []), ...(restoring ?? [])];
  });
  return new Set(paths.flat());
}

/** Whether a rerun makes a new batch in the place of this one, whose marker every run would then read for ever. */
async function startsAfresh(journal: Journal): Promise<boolean> {
  if (journal.table.layer === 'gold') return true;
  const { revisit } = await journal.batch();
  return revisit?.kind === 'rebuild' || revisit?.kind === 'restore';
}

async function holdsIn(store: Store, folder: string): Promise<Hold[]> {
  const holds = await mapConcurrently(await store.list(folder), (key) => getJson<Hold>(store, key));
  return holds.flatMap((hold) => hold ?? []);
}
