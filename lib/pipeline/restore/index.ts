import { randomUUID } from 'node:crypto';
import { mapConcurrently } from '../../common/concurrency';
import { UsageError } from '../../common/errors';
import { idOf } from '../../common/identity';
import { CONFLICT, untilNoConflict } from '../../lake/conflicts';
import { logEntry } from '../../lake/delta/actions';
import { parseEntry } from '../../lake/delta/log';
import type { Snapshot } from '../../lake/delta/snapshot';
import { rowsInFiles } from '../../lake/delta/statistics';
import { NO_ROWS } from '../../quality/judgement';
import type { Dataset, Table } from '../../spec/model';
import { qualifiedName } from '../../spec/user-sql';
import { assertCanFinish, assertCanFinishPending } from '../can-finish';
import type { PipelineContext } from '../context';
import { putForward } from '../decide';
import { Journal, isNewFile } from '../journal';
import { REBUILD_MARK } from '../marks';
import { finishAbandoned, rollForward } from '../record';
import { deltaOf, publishedTable } from '../tables';
import { type Restoration, assertFilesAreThere, restoration } from './change';
import { stageRevision } from './quarantine';
import { restoreMark, restoresOf, undoneBatches } from './undone';
import { lastWithSameRows, versionAt } from './versions';

export type RestorePoint = { readonly version: number } | { readonly time: string };

export interface RestoreReport {
  readonly table: string;
  /** `unchanged` if the table has that version's rows already. */
  readonly status: 'restored' | 'unchanged';
  readonly restoredVersion: number;
  /** The version that the table has now. */
  readonly version: number;
  readonly rows: { readonly before: number; readonly after: number };
  /** The files whose rows it took out of silver, and which can be loaded again. */
  readonly undone: readonly string[];
  /** A restore of silver is a batch. If nothing changed, the earlier restore that gave the table its rows, if one did. */
  readonly batchId?: string;
}

/** Gives a silver or gold table the rows of an earlier version, by a new commit. */
export async function restore(context: PipelineContext, table: Table, point: RestorePoint): Promise<RestoreReport> {
  await assertCanFinishPending(context);
  // First, or a dead run's batch would be committed on top. A stopped restore's release or build of gold is among them.
  await finishAbandoned(context, 0);
  const { store } = context;
  const name = qualifiedName(table);
  const delta = deltaOf(store, publishedTable(table));
  const wanted = 'version' in point ? point.version : await versionAt(delta, table, point.time);
  return untilNoConflict(name, async () => {
    const base = await delta.writableSnapshot();
    if (wanted > base.version) {
      const latest = base.version < 0 ? 'It has not been created' : `Its latest is ${base.version}`;
      throw new UsageError(`${name} has no version ${wanted}. ${latest}.`);
    }
    // Their quarantine rows must be in place before they are revised, and so must those of a restore that stopped.
    if (table.layer === 'silver') await finishSince(context, table, base, wanted);
    const past = hasRowsOf(base, wanted) ? base : await delta.snapshotAt(await lastWithSameRows(delta, wanted));
    const rows = { before: rowsInFiles(base.files), after: rowsInFiles(past.files) };
    const report = { table: name, restoredVersion: wanted, rows, undone: [] };
    if (past === base) {
      // A restore that stopped after its commit may not have released the rows that waited for these.
      const isRestored = restoresOf(base)[0]?.made === base.dataVersion;
      const batchId = isRestored ? base.batchAt(base.dataVersion) : undefined;
      return { ...report, status: 'unchanged', version: base.version, batchId };
    }

    const change = restoration(table, base, past);
    const journal = new Journal(store, table, idOf('restore', randomUUID()));
    await journal.hold(change.add.map(({ path }) => path));
    try {
      await assertFilesAreThere(store, table, base, change, wanted);
    } catch (error) {
      await journal.release();
      throw error;
    }
    const done =
      table.layer === 'silver'
        ? await restoreSilver(context, table, journal, base, change, wanted)
        : (await delta.tryCommit(base, change)) && {};
    await journal.release();
    return done ? { ...report, status: 'restored', version: base.version + 1, ...done } : CONFLICT;
  });
}

function hasRowsOf(base: Snapshot, version: number): boolean {
  const [last] = restoresOf(base);
  return version >= base.dataVersion || (last?.made === base.dataVersion && last.restored === version);
}

async function finishSince(context: PipelineContext, dataset: Dataset, base: Snapshot, wanted: number): Promise<void> {
  for (const { batchId } of base.batches.filter(({ version }) => version >= wanted)) {
    const journal = new Journal(context.store, dataset, batchId);
    await assertCanFinish(context, journal);
    await rollForward(context, journal);
  }
}

/** It is decided and rolled forward as any batch is. Returns nothing if another writer was first. */
async function restoreSilver(
  context: PipelineContext,
  dataset: Dataset,
  journal: Journal,
  base: Snapshot,
  change: Restoration,
  wanted: number,
): Promise<Pick<RestoreReport, 'undone' | 'batchId'> | undefined> {
  const { store, runId, now } = context;
  const { batchId } = journal;
  const version = base.version + 1;
  // A replay waits for the batch of the rebuild mark, since until that is finished quarantine is behind the table.
  const marks = { ...change.marks, [restoreMark(version)]: wanted, [REBUILD_MARK]: version };
  const entry = logEntry(version, { ...change, batchId, marks });
  const restored = base.after([parseEntry(entry)]);
  const trace = { batchId, runId, file: qualifiedName(dataset), arrivedAt: now, ingestedAt: now };
  await journal.open({ ...trace, revisit: { kind: 'restore' }, checks: [], resends: [] });
  const outcome = await putForward(
    context,
    { journal, number: 0, readVersions: {} },
    {
      status: 'published',
      message: `Version ${wanted} was restored.`,
      rows: NO_ROWS,
      rules: [],
      // The files of a void attempt are discarded, and these are not its own.
      commit: { version, entry, files: [] },
      quarantineFiles: await stageRevision(context, dataset, restored, batchId),
    },
  );
  await (outcome === 'own' ? rollForward(context, journal) : journal.clearPending());
  if (outcome !== 'own') return undefined;
  const before = undoneBatches(base);
  const ids = [...undoneBatches(restored)].filter((id) => !before.has(id));
  const batches = await mapConcurrently(ids, (id) => new Journal(store, dataset, id).batch());
  return { batchId, undone: batches.filter(isNewFile).map(({ file }) => file) };
}
