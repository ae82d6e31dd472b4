/** The commit that gives a table the rows of an earlier version. */
import { UsageError } from '../../common/errors';
import { counted } from '../../common/words';
import { type Change, batchMark } from '../../lake/delta/actions';
import { RETENTION_PROPERTY } from '../../lake/delta/retention';
import { type Snapshot, isUpkeepMark } from '../../lake/delta/snapshot';
import type { Store } from '../../lake/store';
import type { Table } from '../../spec/model';
import { qualifiedName } from '../../spec/user-sql';
import { changedMetadata, damageBy } from '../create-tables';
import { sweptBefore } from '../maintain/sweep';
import { isContentMark } from '../marks';
import { deltaOf, publishedTable } from '../tables';

export type Restoration = Change & Required<Pick<Change, 'add'>>;

export function restoration(table: Table, base: Snapshot, past: Snapshot): Restoration {
  const target = publishedTable(table);
  const damage = damageBy(target, past);
  if (damage.length > 0) {
    const fix = 'Give the spec that the version was made with. "assay rebuild" can then bring it up to this one.';
    const lines = [
      `Version ${past.version} does not fit the spec, so nothing was changed:`,
      ...damage.map((line) => `  ${line}`),
    ];
    throw new UsageError([...lines, fix].join('\n'));
  }
  const former = (table.layer === 'silver' ? changedMetadata(target, past) : undefined) ?? past.metadata;
  const retention = { [RETENTION_PROPERTY]: base.metadata?.configuration[RETENTION_PROPERTY] };
  // A batch keeps its mark, so that a step of it which is tried again finds its work done.
  const goesBack = (name: string): boolean =>
    table.layer === 'gold' ? !name.startsWith(batchMark('')) && !isUpkeepMark(name) : isContentMark(name);
  const marks = [...base.marks.keys()].filter(goesBack).map((name) => [name, past.marks.get(name) ?? -1] as const);
  return {
    operation: 'RESTORE',
    metadata: former && { ...former, configuration: { ...former.configuration, ...retention } },
    add: past.files.filter(({ path }) => !base.hasFile(path)),
    remove: base.files.filter(({ path }) => !past.hasFile(path)),
    marks: Object.fromEntries(marks.filter(([name, value]) => base.marks.get(name) !== value)),
  };
}

/** The files must be on hold by now, or a sweep could take them after this. */
export async function assertFilesAreThere(
  store: Store,
  table: Table,
  base: Snapshot,
  { add }: Restoration,
  version: number,
): Promise<void> {
  const delta = deltaOf(store, publishedTable(table));
  const cutoff = await sweptBefore(store, delta);
  const stored = new Set((await store.walk(`${delta.folder}/`)).map(({ key }) => key));
  const gone = add.filter(
    (file) => !stored.has(delta.fileKey(file)) || (base.tombstones.get(file.path)?.deletionTimestamp ?? 0) < cutoff,
  );
  if (!gone[0]) return;
  throw new UsageError(
    `Version ${version} of ${qualifiedName(table)} needs ${counted(gone.length, 'file')} that maintenance has deleted ` +
      `or is deleting, such as ${store.locate(delta.fileKey(gone[0]))}. Nothing was changed. Choose a later version, ` +
      'or bring the files back from a backup and try again a day after the last maintenance.',
  );
}
