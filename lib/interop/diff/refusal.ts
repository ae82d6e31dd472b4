import { Snapshot } from '../../lake/delta/snapshot';
import { changedMetadata, damageBy } from '../../pipeline/create-tables';
import { type LakeTable, publishedTable } from '../../pipeline/tables';
import type { Table } from '../../spec/model';
import { type Effects, type TableChange, sentences } from './change';

const ANY_FILE = { path: 'rows.parquet', partitionValues: {}, size: 1, modificationTime: 0, dataChange: true };

export const GOLD_IS_REBUILT = 'The next run builds the table again, whole. If that is halted, it stays as it was.';
export const GOLD_AFTER_DEPLOY = 'The table is built once the deploy is complete.';

/**
 * The change as the lake takes it. The pipeline's own guard is asked whether a table that `before` has filled would
 * refuse `altered`, and if so the change is breaking and needs a rebuild.
 *
 * @param purpose what a rebuild then does, as words that follow "to"
 */
export function unlessRefused(
  before: Table,
  altered: Partial<LakeTable>,
  change: TableChange,
  purpose: string,
): TableChange {
  const table = publishedTable(before);
  const filled = Snapshot.ABSENT.after([[{ metaData: changedMetadata(table, Snapshot.ABSENT) }, { add: ANY_FILE }]]);
  const damage = damageBy({ ...table, ...altered }, filled);
  if (damage.length === 0) return change;
  const effects: Effects = {
    stored: sentences('Once the table has rows, every run is refused and changes nothing:', ...damage),
    readers: change.effects.readers,
    files: change.effects.files,
    stack: 'The deploy fails, and changes nothing, until the table is rebuilt.',
  };
  return { ...change, level: 'breaking', effects, step: { action: 'rebuild', required: true, purpose } };
}
