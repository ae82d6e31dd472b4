import { AssayError } from '../../common/errors';
import { CONFLICT, untilNoConflict } from '../../lake/conflicts';
import type { AddFile } from '../../lake/delta/actions';
import type { Snapshot } from '../../lake/delta/snapshot';
import { rowsInFiles } from '../../lake/delta/statistics';
import { STORED } from '../../plan/relations';
import { identifier } from '../../sql/quote';
import type { PipelineContext } from '../context';
import { deltaOf } from '../tables';
import type { Bin } from './bins';
import type { Layout } from './layout';
import { reasonToWait } from './unfinished';

export type Lake = Pick<PipelineContext, 'model' | 'store' | 'engine'>;

/**
 * Puts the rows of some files of `base` into fewer, by a commit that changes no row. Returns the new files, or nothing
 * if that would not help, or if a batch has rewritten one of the old ones or has to go first.
 */
export async function compact(lake: Lake, layout: Layout, base: Snapshot, bin: Bin): Promise<AddFile[] | undefined> {
  const delta = deltaOf(lake.store, layout.table);
  const add = await rewrite(lake, layout, base, bin);
  if (!add) return undefined;
  const isCommitted = await untilNoConflict(delta.location, async () => {
    // Other commits do not matter while they leave these files and their columns alone.
    const latest = await delta.writableSnapshot();
    const isStillTrue =
      latest.metadata?.schemaString === base.metadata?.schemaString && bin.every(({ path }) => latest.hasFile(path));
    if (!isStillTrue || (await reasonToWait(lake, layout, latest)) !== undefined) return false;
    const change = { operation: 'OPTIMIZE', add, remove: bin, marks: latest.upkeepMarks } as const;
    return (await delta.tryCommit(latest, change)) || CONFLICT;
  });
  if (!isCommitted) await delta.discard(add);
  return isCommitted ? add : undefined;
}

function rewrite({ store, engine }: Lake, layout: Layout, base: Snapshot, bin: Bin): Promise<AddFile[] | undefined> {
  const delta = deltaOf(store, layout.table);
  // The spec may name a column that the table gets only with its next batch.
  const columns = layout.order.filter((column) => base.fields.some(({ name }) => name === column));
  const order = columns.length > 0 ? columns.map(identifier).join(', ') : 'row_number() OVER ()';
  return engine.withSession(async (session) => {
    await session.attach(STORED, base.fields, delta.inputs(bin));
    const destination = delta.destination(base.metadata?.partitionColumns);
    const written = await session.write(`FROM ${STORED} ORDER BY ${order}`, base.fields, destination);
    const rows = written.reduce((sum, file) => sum + file.rows, 0);
    if (bin.every(({ stats }) => stats) && rows !== rowsInFiles(bin)) {
      const found = `Some files of ${delta.location} have ${rows} rows, and its log says ${rowsInFiles(bin)}.`;
      throw new AssayError(`${found} They were left as they are. Restore them from a backup.`);
    }
    return written.length < bin.length ? delta.stage(written) : undefined;
  });
}
