/** The fast path: DuckDB reads a clean CSV file in place, while a survey of its bytes proves that it is clean. */
import { stat } from 'node:fs/promises';
import { type CsvFile, thousandsWatchOf } from '../../intake/csv/open-csv';
import { startsClean, surveyIfClean } from '../../intake/csv/survey';
import { columnFindings } from '../../intake/grid-layout';
import { stringLiteral } from '../../sql/quote';
import { QueryError, type WrittenFile } from '../engine';
import { discard, type Loaded, rowsIn } from '../intake-of';
import { literalPath } from './literal-path';
import { extraSql, type Job, writeBronze } from './read-bronze';
import { watchBronze } from './read-number-shapes';

/** Numbering rows as they stream takes one thread. From this size on, it pays to load a table on all threads first. */
const PARALLEL_FROM_BYTES = 16 * 1024 * 1024;

/** DuckDB's buffers for each column outgrow its memory on very wide files. */
const MOST_COLUMNS = 1000;

const TABLE = '__csv_records';

/** Nothing if the file is not clean, and must be read record by record. */
export async function loadIfClean(job: Job, file: CsvFile): Promise<Loaded | undefined> {
  if (!startsClean(file, job.dataset) || file.layout.width > MOST_COLUMNS) return undefined;
  const [surveying, copying] = await Promise.allSettled([
    surveyIfClean(file, job.dataset),
    copyUnlessRefused(job, file, true),
  ]);
  if (surveying.status === 'rejected') throw surveying.reason;
  if (copying.status === 'rejected') throw copying.reason;
  const survey = surveying.value;
  // Threads guess where records start, and DuckDB gives up when line ends within quotes mislead them.
  const files = copying.value ?? (survey?.spansLines ? await copyUnlessRefused(job, file, false) : undefined);
  if (!files) return undefined;
  if (survey?.records !== rowsIn(files)) {
    await discard(files);
    return undefined;
  }
  await watchBronze(job.session, files, thousandsWatchOf(file, job.dataset), () => true);
  const { records } = survey;
  const columns = columnFindings(file.layout, await filledUnnamed(job, file, files));
  return { reading: { format: file.description, columns, records, skipped: [] }, files };
}

function copyUnlessRefused(job: Job, file: CsvFile, parallel: boolean): Promise<WrittenFile[] | undefined> {
  return copy(job, file, parallel).catch((error: unknown) => {
    if (error instanceof QueryError) return undefined;
    throw error;
  });
}

async function copy(job: Job, { text, dialect, layout }: CsvFile, parallel: boolean): Promise<WrittenFile[]> {
  const { session } = job;
  const columns = Array.from({ length: layout.width }, (_, position) => `c${position}: 'VARCHAR'`);

  const csv = `read_csv(${stringLiteral(await literalPath(text.path, session.scratchDir))}, auto_detect = false,
    header = ${String(layout.header !== undefined)}, delim = ${stringLiteral(dialect.delimiter)}, quote = '"', escape = '"',
    strict_mode = true, compression = 'uncompressed', hive_partitioning = false, parallel = ${String(parallel)},
    columns = {${columns.join(', ')}})`;
  const value = (position: number | undefined): string => (position === undefined ? 'NULL' : `csv.c${position}`);
  const values = layout.positions.map(value);
  const extra = extraSql(
    layout.extras.map(({ name, position, named }) => {
      const text = named ? value(position) : `if(trim(csv.c${position}, ' ') = '', NULL, csv.c${position})`;
      return [name, `to_json(${text})`];
    }),
  );
  if (!parallel || (await stat(text.path)).size < PARALLEL_FROM_BYTES) {
    return writeBronze(job, { from: `${csv} WITH ORDINALITY AS csv`, row: 'csv.ordinality', values, extra });
  }
  await session.execute(`CREATE OR REPLACE TABLE ${TABLE} AS FROM ${csv}`);
  try {
    return await writeBronze(job, { from: `${TABLE} AS csv`, row: 'csv.rowid + 1', values, extra });
  } finally {
    await session.execute(`DROP TABLE ${TABLE}`);
  }
}

async function filledUnnamed({ session }: Job, { layout }: CsvFile, files: readonly WrittenFile[]): Promise<string[]> {
  const unnamed = layout.extras.filter(({ named }) => !named).map(({ name }) => name);
  if (unnamed.length === 0 || files.length === 0) return [];
  const paths = files.map(({ path }) => stringLiteral(path)).join(', ');
  const rows = await session.query(
    `SELECT DISTINCT unnest(json_keys(_extra)) AS name FROM read_parquet([${paths}], hive_partitioning = false)`,
  );
  return unnamed.filter((name) => rows.some((row) => row.name === name));
}
