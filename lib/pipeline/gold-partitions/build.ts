/** The parts of a gold build that a `Scope` changes. */
import type { Partition, Session } from '../../engines/engine';
import type { AddFile } from '../../lake/delta/actions';
import { partitionOf, rowsInFiles } from '../../lake/delta/statistics';
import * as carried from '../../plan/carried-rows';
import { CARRIED } from '../../plan/relations';
import type { Judgement, PartitionedBuild } from '../../quality/judgement';
import type { GoldTable, Table } from '../../spec/model';
import { qualifiedName } from '../../spec/user-sql';
import type { PipelineContext } from '../context';
import type { Attempt, Rewrite } from '../decide';
import type { Batch } from '../journal';
import { deltaOf, publishedTable } from '../tables';
import { type Scope, idIn, sliceOf } from './scope';

type Lake = Pick<PipelineContext, 'store'>;

function attachFiles(
  { store }: Lake,
  session: Session,
  name: string,
  of: Table,
  files: readonly AddFile[],
): Promise<void> {
  const stored = publishedTable(of);
  return session.attach(name, stored.fields, deltaOf(store, stored).inputs(files));
}

export function attachDriver(lake: Lake, session: Session, { driver: { input }, inputFiles }: Scope): Promise<void> {
  return attachFiles(lake, session, qualifiedName(input), input, inputFiles);
}

/** Whether the query's result lies in the slices that were worked out for it, apart from it and maybe on another engine. */
export async function staysInScope(session: Session, table: GoldTable, { driver, slices }: Scope): Promise<boolean> {
  const found = await session.query(carried.resultSlicesSelect(table, driver));
  return found.every((row) => slices.has(sliceOf(driver, row)));
}

/** Makes `CARRIED` of the rows in these files. */
export async function carryOver(
  lake: Lake,
  session: Session,
  table: GoldTable,
  batch: Batch,
  files: readonly AddFile[],
): Promise<void> {
  await attachFiles(lake, session, carried.SPARED, table, files);
  await session.table(CARRIED, carried.carriedSelect(table, batch));
}

/** The attempt of a judged build, with what it replaces and what the next build must know of it. */
export async function withPartitions(
  lake: Lake,
  session: Session,
  table: GoldTable,
  attempt: Attempt,
  scope: Scope | string,
  { status }: Judgement,
): Promise<Attempt> {
  const build: PartitionedBuild =
    typeof scope === 'string' ? { byPartition: false, because: scope } : { byPartition: true };
  if (status !== 'published') return { ...attempt, notes: { build } };
  const incompletePartitions = (await session.query(carried.incompleteSelect(table))) as Partition[];
  const partial = typeof scope === 'string' ? undefined : await rewriteOf(lake, session, table, attempt, scope);
  return { ...attempt, rewrite: partial?.rewrite, notes: { build: partial?.build ?? build, incompletePartitions } };
}

/** Replaces the partitions whose judged rows differ from the stored ones. */
async function rewriteOf(
  lake: Lake,
  session: Session,
  table: GoldTable,
  { publication, base }: Attempt,
  { outdated }: Scope,
): Promise<{ rewrite: Rewrite; build: PartitionedBuild }> {
  await attachFiles(lake, session, carried.OUTDATED, table, outdated);
  await session.table(carried.CHANGED, carried.changedSelect(table));
  const found = await session.query(carried.changedPartitionsSelect(table));
  const changed = new Set(found.map((row) => idIn(table.partitionBy, row)));
  const idOf = (file: AddFile): string => idIn(table.partitionBy, partitionOf(file));
  const kept = base.files.filter((file) => !changed.has(idOf(file)));
  return {
    rewrite: {
      remove: base.files.filter((file) => changed.has(idOf(file))),
      select: carried.inChangedSelect(table, publication.rowsSelect()),
      surplus: -rowsInFiles(kept),
    },
    build: {
      byPartition: true,
      replaced: changed.size,
      kept: new Set(kept.map(idOf)).size,
    },
  };
}
