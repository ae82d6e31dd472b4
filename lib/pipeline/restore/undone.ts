/** Which of a table's versions its rows still come from. */
import type { Snapshot } from '../../lake/delta/snapshot';
import type { Store } from '../../lake/store';
import type { Table } from '../../spec/model';
import { deltaOf, publishedTable } from '../tables';

const RESTORE_MARK = 'assay/restore/';

/** In silver: the mark of the restore that made a version. Its number is the version that was restored. */
export function restoreMark(version: number): string {
  return `${RESTORE_MARK}${version}`;
}

/** The table's restores, the latest first. */
export function restoresOf({ marks }: Snapshot): { made: number; restored: number }[] {
  const restores = [...marks].filter(([name]) => name.startsWith(RESTORE_MARK));
  return restores
    .map(([name, restored]) => ({ made: Number(name.slice(RESTORE_MARK.length)), restored }))
    .sort((a, b) => b.made - a.made);
}

/** The batches that a restore has undone, and no later one has brought back. */
export function undoneBatches(silver: Snapshot): Set<string> {
  const gaps: { made: number; restored: number }[] = [];
  for (const restore of restoresOf(silver)) if (restore.made <= (gaps.at(-1)?.restored ?? Infinity)) gaps.push(restore);
  if (gaps.length === 0) return new Set();
  const undone = silver.batches.filter(({ version }) =>
    gaps.some((gap) => gap.restored < version && version < gap.made),
  );
  return new Set(undone.map(({ batchId }) => batchId));
}

/** The same, as the table stands now. */
export async function undoneBatchesOf(store: Store, table: Table): Promise<Set<string>> {
  return undoneBatches(await deltaOf(store, publishedTable(table)).snapshot());
}
