import { CONFLICT, untilNoConflict } from '../conflicts';
import type { AddFile } from './actions';
import type { DeltaTable } from './table';

/**
 * Adds a batch's staged files to a table unless the batch is there already, and says whether this call added them.
 * Each of `highMarks` is raised to its value if it is lower.
 */
export function appendOnce(
  table: DeltaTable,
  batchId: string,
  add: readonly AddFile[],
  highMarks: Readonly<Record<string, number>> = {},
): Promise<boolean> {
  return untilNoConflict(table.location, async () => {
    const base = await table.writableSnapshot();
    if (base.hasBatch(batchId)) return false;
    const raised = Object.entries(highMarks).filter(([name, value]) => value > (base.marks.get(name) ?? -Infinity));
    const change = { operation: 'WRITE', batchId, add, marks: Object.fromEntries(raised) } as const;
    return (await table.tryCommit(base, change)) || CONFLICT;
  });
}
