/**
 * Finds the files in which a published row may outrank an open one. A batch answers for its own published rows against
 * all open rows, and for its own open rows against all published rows. Every other pair is another batch's to compare.
 */
import type { Session } from '../engines/engine';
import type { AddFile } from '../lake/delta/actions';
import type { Snapshot } from '../lake/delta/snapshot';
import { endsBefore, mayHold } from '../lake/delta/statistics';
import { QUARANTINED, openKeysSelect } from '../plan/closing';
import { keySql } from '../plan/failures';
import { STORED } from '../plan/relations';
import { type Dataset, keyColumns } from '../spec/model';
import { stringLiteral } from '../sql/quote';
import type { PipelineContext } from './context';
import { type Batch, type Decision, isNewFile } from './journal';
import { filesInRange } from './stored-files';
import { deltaOf, publishedTable, quarantineTable } from './tables';

/** Leaves the published files among them attached as `STORED`, and returns those of quarantine. */
export async function attachRivals(
  { store }: Pick<PipelineContext, 'store'>,
  session: Session,
  dataset: Dataset,
  {
    batch,
    decision,
    published,
    open,
  }: { batch: Batch; decision: Decision; published: Snapshot; open: readonly AddFile[] },
): Promise<AddFile[]> {
  const [silver, quarantine] = [publishedTable(dataset), quarantineTable(dataset)];
  const attachPublished = (files: readonly AddFile[]): Promise<void> =>
    session.attach(STORED, silver.fields, deltaOf(store, silver).inputs(files));
  // The rows of a replay have the id of their file's batch, and those of a rebuild any.
  const origin = isNewFile(batch) ? batch.batchId : batch.revisit?.of;
  const own = ownFiles(decision, published, origin);
  await attachPublished(own);
  const ownKeys = `(SELECT ${keySql(dataset)} AS _key FROM ${STORED} WHERE ${origin === undefined ? 'true' : `_batch_id = ${stringLiteral(origin)}`})`;
  // The files that a new file's batch wrote hold only its own rows, which are compared below.
  const written = new Set(isNewFile(batch) ? decision.quarantineFiles.map(({ path }) => path) : []);
  const others = own.length > 0 ? open.filter(({ path }) => !written.has(path)) : [];
  const outrankable = await filesInRange(session, others, [{ name: '_key', type: 'string' }], ownKeys);

  const ownOpen =
    decision.quarantineFiles.length > 0 ? open.filter((file) => mayHold(file, '_quarantined_by', batch.batchId)) : [];
  if (ownOpen.length === 0) return outrankable;
  await session.attach(QUARANTINED, quarantine.fields, deltaOf(store, quarantine).inputs(ownOpen));
  const goesByArrival = dataset.latestBy === undefined && batch.revisit === undefined;
  const later = published.files.filter((file) => !goesByArrival || !endsBefore(file, '_arrived_at', batch.arrivedAt));
  const rivals = await filesInRange(session, later, keyColumns(dataset), `(${openKeysSelect(dataset, batch.batchId)})`);
  await attachPublished([...new Set([...own, ...rivals])]);
  return rivals.length > 0 ? [...outrankable, ...ownOpen] : outrankable;
}

/** The files that hold the rows which a batch published. A later merge or a compaction may have moved them. */
function ownFiles({ commit }: Decision, published: Snapshot, origin: string | undefined): AddFile[] {
  const paths = new Set(commit?.files.map(({ path }) => path));
  const inPlace = published.files.filter(({ path }) => paths.has(path));
  if (inPlace.length === paths.size) return inPlace;
  return published.files.filter((file) => origin === undefined || mayHold(file, '_batch_id', origin));
}
