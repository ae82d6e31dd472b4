import type { Session } from '../engines/engine';
import { CONFLICT, untilNoConflict } from '../lake/conflicts';
import type { AddFile } from '../lake/delta/actions';
import { appendOnce } from '../lake/delta/append';
import type { Snapshot } from '../lake/delta/snapshot';
import { countsOf, mayHold } from '../lake/delta/statistics';
import * as closing from '../plan/closing';
import { FILE_COLUMN, STORED } from '../plan/relations';
import type { Table } from '../spec/model';
import { qualifiedName } from '../spec/user-sql';
import type { PipelineContext } from './context';
import { type Batch, type Decision, Journal } from './journal';
import { currentBatchId } from './marks';
import { deltaOf, publishedTable, quarantineTable } from './tables';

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
  const { store, engine, now } = context;
  const quarantine = deltaOf(store, quarantineTable(table));
  if (decision.quarantineFiles.length > 0) await appendOnce(quarantine, batch.batchId, decision.quarantineFiles);

  await untilNoConflict(quarantine.location, async () => {
    const base = await quarantine.writableSnapshot();
    const open = base.files.filter((file) => countsOf(file).nullCount?._closed_at !== 0);
    if (open.length === 0) return true;
    const published = await deltaOf(store, publishedTable(table)).snapshot();
    const grounds = await groundsFor(context, table, batch, decision, published, open);
    if (grounds.length === 0) return true;

    return engine.withSession(async (session) => {
      await session.attach(closing.QUARANTINED, base.fields, quarantine.inputs(open), FILE_COLUMN);
      await attachRivals(context, session, table, decision, published);
      await session.execute(`CREATE TABLE ${closing.CLOSING} AS ${closing.closingSelect(grounds)}`);
      const touched = await session.query(`SELECT DISTINCT ${FILE_COLUMN} AS file FROM ${closing.CLOSING}`);
      const remove = open.filter((_file, position) => touched.some(({ file }) => file === position));
      if (remove.length === 0) return true;
      const add = await quarantine.stage(await session.write(closing.closedSelect(now), base.fields));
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

async function groundsFor(
  { store }: PipelineContext,
  table: Table,
  batch: Batch,
  decision: Decision,
  published: Snapshot,
  open: readonly AddFile[],
): Promise<closing.ClosingGround[]> {
  const currentId = currentBatchId(table, batch.file, published);
  if (table.layer === 'gold') {
    const kept = [
      ...(currentId === undefined ? [] : [currentId]),
      ...(decision.status === 'halted' ? [batch.batchId] : []),
    ];
    return [closing.rebuilt(kept)];
  }
  const grounds: closing.ClosingGround[] = [];
  if (open.some((file) => mayHold(file, '_batch_halted', true))) grounds.push(closing.sentAgain(batch, batch.resends));
  if (currentId !== undefined && (table.load === 'snapshot' || table.load === 'replaceFile')) {
    grounds.push(closing.replacedBy(await new Journal(store, table, currentId).batch(), table.load));
  }
  if (rivalFiles(table, decision, published).length > 0) grounds.push(closing.outrankedByPublishedRow(table));
  return grounds;
}

function attachRivals(
  { store }: PipelineContext,
  session: Session,
  table: Table,
  decision: Decision,
  published: Snapshot,
): Promise<void> {
  const target = publishedTable(table);
  return session.attach(STORED, target.fields, deltaOf(store, target).inputs(rivalFiles(table, decision, published)));
}

/** The published files that could outrank an open row. Older open rows have met all but the batch's own. */
function rivalFiles(table: Table, { quarantineFiles, commit }: Decision, published: Snapshot): readonly AddFile[] {
  if (table.layer === 'gold' || table.key.length === 0) return [];
  const isLatest = commit?.version === published.version;
  return quarantineFiles.length === 0 && isLatest ? commit.files : published.files;
}
