import { mapConcurrently } from '../../common/concurrency';
import { AssayError } from '../../common/errors';
import type { Partition } from '../../engines/engine';
import type { DeltaTable } from './table';

/**
 * The partition of each file by which the commits after `from`, up to `to`, changed the table's rows. A compaction
 * changes none. Gives nothing if the log no longer tells, or if the table's columns or partitioning changed too.
 */
export async function changedPartitions(table: DeltaTable, from: number, to: number): Promise<Partition[] | undefined> {
  if (to < from) return undefined;
  const versions = Array.from({ length: to - from }, (_, offset) => from + 1 + offset);
  const entries = await mapConcurrently(versions, (version) => table.log.entry(version)).catch((error: unknown) => {
    if (error instanceof AssayError) return undefined;
    throw error;
  });
  const actions = entries?.flat();
  if (!actions || actions.some(({ metaData }) => metaData)) return undefined;
  const files: { dataChange?: boolean; partitionValues?: Partition }[] = actions.flatMap(
    ({ add, remove }) => add ?? remove ?? [],
  );
  const partitions = files.filter(({ dataChange }) => dataChange !== false).map((file) => file.partitionValues);
  return partitions.every((partition) => partition !== undefined) ? partitions : undefined;
}
