import { mapConcurrently } from '../../common/concurrency';
import { UsageError } from '../../common/errors';
import type { Action } from '../../lake/delta/actions';
import type { DeltaTable } from '../../lake/delta/table';
import type { Table } from '../../spec/model';
import { qualifiedName } from '../../spec/user-sql';
import type { PipelineContext } from '../context';
import { Journal } from '../journal';
import { deltaOf, publishedTable } from '../tables';
import { restoresOf, undoneBatches } from './undone';

export interface TableVersion {
  readonly version: number;
  /** When it was committed, by the real clock. Another tool may have left that out. */
  readonly at?: string;
  /** Delta's name for the commit, such as `MERGE` or `OPTIMIZE`. */
  readonly operation?: string;
  readonly batchId?: string;
  /** `file`, `replay`, `retry`, `rebuild` or `restore`, for a batch of silver. */
  readonly kind?: string;
  readonly file?: string;
  /** The version that it restored. */
  readonly restored?: number;
  /** A restore has undone its batch. */
  readonly undone: boolean;
}

/** A table's latest versions, the newest first. */
export async function tableVersions(
  { store }: Pick<PipelineContext, 'store'>,
  table: Table,
  limit: number,
): Promise<TableVersion[]> {
  const delta = deltaOf(store, publishedTable(table));
  const versions = (await delta.log.versions()).reverse().slice(0, limit);
  const latest = await delta.snapshot();
  const [undone, restores] = [undoneBatches(latest), restoresOf(latest)];
  return mapConcurrently(versions, async (version) => {
    const { timestamp, operation } = await commitInfoOf(delta, version);
    const batchId = latest.batchAt(version);
    const batch =
      batchId !== undefined && table.layer === 'silver' && (await new Journal(store, table, batchId).batch());
    return {
      version,
      at: timestamp === undefined ? undefined : new Date(timestamp).toISOString(),
      operation,
      batchId,
      ...(batch && { kind: batch.revisit?.kind ?? 'file' }),
      ...(batch && (!batch.revisit || batch.revisit.of !== undefined) && { file: batch.file }),
      restored: restores.find(({ made }) => made === version)?.restored,
      undone: undone.has(batchId ?? ''),
    };
  });
}

/** The version that the table had at an ISO instant. */
export async function versionAt(delta: DeltaTable, table: Table, instant: string): Promise<number> {
  const versions = await delta.log.versions();
  let [low, high] = [0, versions.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    const { timestamp = Infinity } = await commitInfoOf(delta, versions[middle] ?? 0);
    if (timestamp <= Date.parse(instant)) low = middle + 1;
    else high = middle;
  }
  const version = versions[low - 1];
  if (version !== undefined) return version;
  throw new UsageError(
    `${qualifiedName(table)} has no version as old as ${instant}. "assay history" lists its versions.`,
  );
}

/** The last version with the same rows, whose files are the likeliest to be there still. */
export async function lastWithSameRows(delta: DeltaTable, version: number): Promise<number> {
  const next = await delta.log.entry(version + 1);
  const changesNoRow = next.every(({ add, remove, metaData }) => !metaData && (add ?? remove)?.dataChange !== true);
  const isCompaction = changesNoRow && next.some(({ commitInfo }) => commitInfo?.operation === 'OPTIMIZE');
  return isCompaction ? lastWithSameRows(delta, version + 1) : version;
}

async function commitInfoOf(delta: DeltaTable, version: number): Promise<NonNullable<Action['commitInfo']>> {
  return (await delta.log.entry(version)).find(({ commitInfo }) => commitInfo)?.commitInfo ?? {};
}
