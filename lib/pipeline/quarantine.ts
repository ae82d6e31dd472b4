import type { Session } from '../engines/engine';
import { CONFLICT, untilNoConflict } from '../lake/conflicts';
import type { AddFile } from '../lake/delta/actions';
import { appendOnce } from '../lake/delta/append';
import type { Snapshot } from '../lake/delta/snapshot';
import { countsOf, mayHold } from '../lake/delta/statistics';
import * as closing from '../plan/closing';
import { FILE_COLUMN } from '../plan/relations';
import { REVISED_FILES_SELECT, REVISION, UNREVISED_ROWS_SELECT } from '../plan/revision';
import type { Table } from '../spec/model';
import { qualifiedName } from '../spec/user-sql';
import { withTableSession } from './choose-engine';
import type { PipelineContext } from './context';
import { type Batch, type Decision, Journal, isNewFile } from './journal';
import { currentBatchId } from './marks';
import { laterNamesake } from './namesakes';
import { attachRivals } from './rivals';
import { bronzeTable, deltaOf, publishedTable, quarantineTable } from './tables';

export function hasOpenRows(file: AddFile): boolean {
  return countsOf(file).nullCount?._closed_at !== 0;
}

/** Makes some of the files of a table's quarantine readable as `QUARANTINED`, and returns them. */
export async function attachQuarantine(
  { store }: Pick<PipelineContext, 'store'>,
  session: Session,
  table: Table,
  isWanted: (file: AddFile) => boolean = () => true,
): Promise<AddFile[]> {
  const quarantine = deltaOf(store, quarantineTable(table));
  const files = (await quarantine.snapshot()).files.filter(isWanted);
  await session.attach(closing.QUARANTINED, quarantineTable(table).fields, quarantine.inputs(files), FILE_COLUMN);
  return files;
}

/**
 * Adds a decided batch's failing rows, then closes the open rows that the published table has overtaken.
 * Each batch commits before it looks, so of two that run at once, at least one sees the other.
 */
export async function updateQuarantine(
  context: PipelineContext,
  table: Table,
  batch: Batch,
  decision: Decision,
): Promise<void> {
  const { store, now } = context;
  const quarantine = deltaOf(store, quarantineTable(table));
  const { quarantineFiles, repairFiles = [] } = decision;
  if (table.layer === 'silver' && repairFiles.length > 0)
    await appendOnce(deltaOf(store, bronzeTable(table)), batch.batchId, repairFiles);
  if (quarantineFiles.length > 0) {
    await (isNewFile(batch)
      ? appendOnce(quarantine, batch.batchId, quarantineFiles)
      : revise(context, table, batch, quarantineFiles));
  }

  await untilNoConflict(quarantine.location, async () => {
    const base = await quarantine.writableSnapshot();
    const open = base.files.filter(hasOpenRows);
    if (open.length === 0) return true;
    const published = await deltaOf(store, publishedTable(table)).snapshot();
    const grounds = await groundsFor(context, table, batch, decision, published, open);
    const isKeyed = table.layer === 'silver' && table.key.length > 0;
    if (grounds.length === 0 && !isKeyed) return true;

    return withTableSession(context, table, async (session) => {
      const all = [...grounds];
      if (isKeyed) {
        const outrankable = await attachRivals(context, session, table, { batch, decision, published, open });
        all.push({ ...closing.outrankedByPublishedRow(table), files: outrankable });
      }
      const files = [...new Set(all.flatMap((ground) => ground.files))];
      if (files.length === 0) return true;
      await session.attach(closing.QUARANTINED, base.fields, quarantine.inputs(files), FILE_COLUMN);
      await session.table(closing.CLOSING, closing.closingSelect(all));
      const remove = await filesAt(session, `SELECT DISTINCT ${FILE_COLUMN} AS file FROM ${closing.CLOSING}`, files);
      if (remove.length === 0) return true;
      const add = await quarantine.stage(
        await session.write(closing.closedSelect(batch.batchId, now), base.fields, quarantine.destination(), {
          layer: 'quarantine',
        }),
      );
      const readVersions = { [qualifiedName(table)]: published.version };
      if (
        await quarantine.tryCommit(base, { operation: 'UPDATE', onAccountOf: batch.batchId, readVersions, add, remove })
      )
        return true;
      await quarantine.discard(add);
      return CONFLICT;
    });
  });
}

/** Commits a revision in place of the rows that it has copies of, so that no reader sees a record open twice. */
async function revise(
  context: PipelineContext,
  table: Table,
  { batchId, revisit }: Batch,
  revision: readonly AddFile[],
): Promise<void> {
  const quarantine = deltaOf(context.store, quarantineTable(table));
  await untilNoConflict(quarantine.location, async () => {
    const base = await quarantine.writableSnapshot();
    if (base.hasBatch(batchId)) return true;
    const files = base.files.filter((file) => revisit?.kind !== 'replay' || mayHold(file, '_batch_id', revisit.of));
    return withTableSession(context, table, async (session) => {
      await session.attach(closing.QUARANTINED, base.fields, quarantine.inputs(files), FILE_COLUMN);
      await session.attach(REVISION, base.fields, quarantine.inputs(revision));
      const remove = await filesAt(session, REVISED_FILES_SELECT, files);
      const kept = await quarantine.stage(
        await session.write(UNREVISED_ROWS_SELECT, base.fields, quarantine.destination(), { layer: 'quarantine' }),
      );
      if (await quarantine.tryCommit(base, { operation: 'UPDATE', batchId, add: [...kept, ...revision], remove }))
        return true;
      await quarantine.discard(kept);
      return CONFLICT;
    });
  });
}

/** The files at the positions that a SELECT gives as `file`. */
async function filesAt(session: Session, select: string, files: readonly AddFile[]): Promise<AddFile[]> {
  const positions = new Set((await session.query(select)).map(({ file }) => Number(file)));
  return files.filter((_file, position) => positions.has(position));
}

/** A ground for closing, with the open files in which it may hold. */
type Ground = closing.ClosingGround & { readonly files: readonly AddFile[] };

/** The grounds that need no look at the published rows. */
async function groundsFor(
  context: PipelineContext,
  table: Table,
  batch: Batch,
  decision: Decision,
  published: Snapshot,
  open: readonly AddFile[],
): Promise<Ground[]> {
  const currentId = currentBatchId(table, batch.file, published);
  if (table.layer === 'gold') {
    const kept = [
      ...(currentId === undefined ? [] : [currentId]),
      ...(decision.status === 'halted' ? [batch.batchId] : []),
    ];
    return [{ ...closing.rebuilt(kept), files: open }];
  }
  const grounds: Ground[] = [];
  if (isNewFile(batch)) {
    const files = open.filter((file) => mayHold(file, '_batch_halted', true));
    grounds.push({ ...closing.sentAgain(batch, batch.resends, batch.revisit !== undefined), files });
    const correction = decision.status === 'halted' && files.length > 0 && (await laterNamesake(context, table, batch));
    if (correction) grounds.push({ ...closing.sentAgain(correction, [], false), files });
  }
  if (currentId !== undefined && (table.load === 'snapshot' || table.load === 'replaceFile')) {
    const current = await new Journal(context.store, table, currentId).batch();
    const files = open.filter((file) => table.load === 'snapshot' || mayHold(file, '_source_file', current.file));
    grounds.push({ ...closing.replacedBy(current, table.load), files });
  }
  return grounds.filter(({ files }) => files.length > 0);
}
