import { AssayError } from '../common/errors';
import { foldedName } from '../common/words';
import type { Session } from '../engines/engine';
import { candidatesOf, nameInFile } from '../intake/column-names';
import { mayHold, mayOverlap } from '../lake/delta/statistics';
import type { Store } from '../lake/store';
import { type FormerPlace, type Moved, extraKeysSelect, latestRecordsSelect, recordsSelect } from '../plan/bronze-rows';
import { typedSpelling } from '../plan/casts/typed-text';
import { BRONZE, BRONZE_FILES, LATEST, RECORDS } from '../plan/relations';
import type { Field } from '../spec/column-type';
import { type Column, type Dataset, sourceColumns } from '../spec/model';
import type { PipelineContext } from './context';
import { type Journal, type StagedBronze, replayId } from './journal';
import { undoneBatchesOf } from './restore/undone';
import { bronzeTable, deltaOf, withStoredFields } from './tables';

/** For each column, what picks its text in a file: a name, or a position. */
export function sourcesOf(dataset: Dataset): Record<string, string | number> {
  const byPlace = dataset.source.header === false;
  return Object.fromEntries(
    sourceColumns(dataset).map((column, place) => [
      column.name,
      column.position ?? (byPlace ? place + 1 : nameInFile(column)),
    ]),
  );
}

/** The columns that the spec has gained, or finds elsewhere, since a batch was read. */
export function changedColumns(dataset: Dataset, { sources: before }: StagedBronze): Column[] {
  const sources = sourcesOf(dataset);
  return sourceColumns(dataset).filter(({ name }) => before[name] !== sources[name]);
}

export async function stagedBronzeOf(journal: Journal): Promise<StagedBronze> {
  const staged = await journal.stagedBronze();
  if (!staged) throw new AssayError(`The batch ${journal.batchId} has not been read into bronze yet.`);
  return staged;
}

/** How bronze has a batch. */
export interface StoredRecords {
  readonly staged: StagedBronze;
  /** The columns of `LATEST`, which include those that the spec no longer has. */
  readonly fields: readonly Field[];
  readonly moved: Moved;
}

/**
 * Makes a batch's records readable, repairs applied: as they are stored in `LATEST`, and under the columns that the spec
 * has now in `RECORDS`.
 *
 * @param lastRepair leaves out the repairs after this number
 */
export async function attachRecords(
  { store, original = store }: PipelineContext,
  session: Session,
  dataset: Dataset,
  journal: Journal,
  lastRepair?: number,
): Promise<StoredRecords> {
  const table = bronzeTable(dataset);
  const bronze = deltaOf(store, table);
  const [staged, { arrivedAt }, snapshot] = await Promise.all([
    stagedBronzeOf(journal),
    journal.batch(),
    bronze.snapshot(),
  ]);
  // A compacted file has ids of every kind, and only a span of arrivals.
  const arrival = { field: { name: '_arrived_at', type: 'timestamp' }, min: arrivedAt, max: arrivedAt } as const;
  const files = snapshot.files.filter(
    (file) => mayHold(file, '_batch_id', journal.batchId) && mayOverlap(file, arrival),
  );
  const fields = withStoredFields(table, snapshot);
  await session.attach(BRONZE_FILES, fields, bronze.inputs(files));
  const undone = await undoneRepairs(original, session, dataset, journal.batchId);
  await session.view(
    BRONZE,
    `FROM ${BRONZE_FILES}${undone.length > 0 ? ` WHERE coalesce(_repair, 0) NOT IN (${undone.join(', ')})` : ''}`,
  );
  const moved = await movedColumns(session, dataset, journal.batchId, staged);
  await session.view(LATEST, latestRecordsSelect(journal.batchId, lastRepair));
  await session.view(RECORDS, recordsSelect(LATEST, dataset, moved));
  return { staged, fields, moved };
}

/** The numbers of the batch's repairs whose replays a restore has undone. Bronze keeps them, and they count no more. */
async function undoneRepairs(store: Store, session: Session, dataset: Dataset, batchId: string): Promise<number[]> {
  const undone = await undoneBatchesOf(store, dataset);
  if (undone.size === 0) return [];
  const repairs = await session.query(
    `SELECT DISTINCT _repair FROM ${BRONZE_FILES} WHERE _repair IS NOT NULL ORDER BY _repair`,
  );
  return repairs.map(({ _repair }) => Number(_repair)).filter((number) => undone.has(replayId(batchId, number)));
}

/** A column that has a new source, which the file lacked, keeps the text that it was given. */
async function movedColumns(session: Session, dataset: Dataset, batchId: string, staged: StagedBronze): Promise<Moved> {
  const { sources: before, header } = staged;
  const fold = (source: string | number | undefined): unknown =>
    typeof source === 'string' ? foldedName(source) : source;
  const [sources, changed] = [sourcesOf(dataset), changedColumns(dataset, staged)];
  if (changed.length === 0) return new Map();
  const extraKeys = (await session.query(extraKeysSelect(batchId))).map(({ name }) => name as string);
  return new Map(
    changed.flatMap((column): [string, FormerPlace][] => {
      const { name } = column;
      const source = sources[name] ?? name;
      const wanted = typeof source === 'string' ? source : header?.columns[source - 1];
      const [[match] = []] = candidatesOf(wanted === undefined ? [] : [wanted], extraKeys);
      const extraKey = match === undefined ? undefined : extraKeys[match];
      if (extraKey !== undefined) return [[name, { extraKey, spelling: typedSpelling(column, dataset.source) }]];
      const former = Object.keys(before).find((other) => fold(before[other]) === fold(source));
      return former === undefined ? [] : [[name, { column: former }]];
    }),
  );
}
