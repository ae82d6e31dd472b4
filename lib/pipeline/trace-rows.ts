/** Leads rows back to the records of their files. It writes nothing. */
import { UsageError } from '../common/errors';
import type { JsonValue, Row } from '../common/json';
import { isoInstant } from '../common/time';
import { QueryError, type LocalSession } from '../engines/engine';
import { mayHold } from '../lake/delta/statistics';
import { storedValueSql } from '../plan/stored-value';
import { TRACE_COLUMNS } from '../plan/typed-rows';
import { Mask } from '../quality/masking';
import { type Dataset, sourceColumns } from '../spec/model';
import { SqlError, scanNativeSql } from '../sql';
import { identifier } from '../sql/quote';
import type { PipelineContext } from './context';
import { BATCHES_TABLE, bronzeTable, deltaOf, publishedTable, quarantineTable } from './tables';

export interface RowSearch {
  /** DuckDB SQL over one row. */
  readonly condition: string;
  /** Without it, silver is searched, and every record of bronze with its text read as the columns' types. */
  readonly layer?: 'bronze' | 'silver' | 'quarantine';
  readonly limit: number;
  readonly includeSensitive?: boolean;
}

/** One record of one file, and what became of it. Times are ISO instants. */
export interface TracedRecord {
  readonly file: string;
  /** Its position among the file's records, from 1. */
  readonly row: number;
  readonly batchId: string;
  readonly arrivedAt: string;
  readonly sha256?: string;
  /** For a file from S3, its bucket, key and version. */
  readonly objectVersion?: string;
  /** Absent while the batch is not recorded yet. */
  readonly batchStatus?: string;
  /** A record that is only in `bronze` was dropped, replaced by a later one, or held with its batch. */
  readonly state: 'silver' | 'quarantine' | 'bronze';
  /** Its text as the file had it. */
  readonly received: Row;
  /** Its text after each repair, the current one last. */
  readonly repairs: readonly Row[];
  /** Each time that it was quarantined, the earliest first. */
  readonly quarantine: readonly QuarantineStay[];
}

export interface QuarantineStay {
  readonly at: string;
  readonly reasons: readonly string[];
  /** Absent while it is open. */
  readonly closedAt?: string;
  readonly closedBecause?: string;
}

export interface TracedRows {
  readonly dataset: string;
  /** How many records match, of which the latest are given. */
  readonly matches: number;
  readonly records: readonly TracedRecord[];
}

const FOUND = '__found';
const RECORD = '_batch_id, _source_row';

export function traceRows(context: PipelineContext, dataset: Dataset, search: RowSearch): Promise<TracedRows> {
  const mask = search.includeSensitive ? undefined : new Mask(context.model, dataset);
  return context.engine.withSession(async (session) => {
    if (mask?.isNeeded) session.conceal();
    await attachLayers(context, session, dataset);
    await findRecords(session, dataset, search);
    const found = await session.query(`FROM ${FOUND} ORDER BY _arrived_at DESC, ${RECORD}`);
    const rowsIn = async (layer: string, columns: string, order: string): Promise<Row[]> => {
      const select = `SELECT ${columns} FROM ${layer}.${identifier(dataset.name)} SEMI JOIN ${FOUND} USING (${RECORD})`;
      return (await session.query(`${select} ORDER BY ${order}`)).map((row) => mask?.row(row) ?? row);
    };
    const layers = {
      bronze: await rowsIn('bronze', '*', '_repair NULLS FIRST'),
      silver: await rowsIn('silver', RECORD, RECORD),
      quarantine: await rowsIn('quarantine', '*', '_closed_at NULLS LAST, _quarantined_at'),
      batches: await session.query(`FROM quality.batches WHERE batch_id IN (SELECT _batch_id FROM ${FOUND})`),
    };
    const records = found.map((record) => tracedRecord(record, layers, dataset));
    return { dataset: dataset.name, matches: Number(found[0]?.matches ?? 0), records };
  });
}

async function attachLayers({ store }: PipelineContext, session: LocalSession, dataset: Dataset): Promise<void> {
  for (const table of [bronzeTable(dataset), publishedTable(dataset), quarantineTable(dataset), BATCHES_TABLE]) {
    const delta = deltaOf(store, table);
    const { files } = await delta.snapshot();
    const own = files.filter((file) => table !== BATCHES_TABLE || mayHold(file, 'dataset', dataset.name));
    await session.attach(`${table.database}.${table.name}`, table.fields, delta.inputs(own));
  }
}

async function findRecords(
  session: LocalSession,
  dataset: Dataset,
  { condition, layer, limit }: RowSearch,
): Promise<void> {
  const name = identifier(dataset.name);
  const typed = sourceColumns(dataset).map(
    (column) => `${storedValueSql(column, dataset)} AS ${identifier(column.name)}`,
  );
  const everywhere = `(FROM silver.${name} UNION ALL BY NAME SELECT ${typed.join(', ')}, ${TRACE_COLUMNS} FROM bronze.${name})`;
  try {
    scanNativeSql(condition);
    // The line break ends a trailing comment.
    await session.execute(`CREATE TABLE ${FOUND} AS SELECT *, count(*) OVER () AS matches
      FROM (SELECT DISTINCT ${RECORD}, _source_file, _arrived_at FROM ${layer ? `${layer}.${name}` : everywhere} AS ${name} WHERE (${condition}\n))
      ORDER BY _arrived_at DESC, ${RECORD} LIMIT ${limit}`);
  } catch (error) {
    if (!(error instanceof QueryError || error instanceof SqlError)) throw error;
    const hint = layer === 'bronze' || layer === 'quarantine' ? ` In ${layer} every column is text.` : '';
    throw new UsageError(
      `The condition cannot be run. ${error.message}\nWrite what would follow WHERE, such as "id = 7".${hint}`,
    );
  }
}

function tracedRecord(
  { _batch_id: batchId, _source_row: position, _source_file: file, _arrived_at: arrivedAt }: Row,
  layers: Readonly<Record<'bronze' | 'silver' | 'quarantine' | 'batches', readonly Row[]>>,
  dataset: Dataset,
): TracedRecord {
  const isOwn = (row: Row): boolean => row._batch_id === batchId && row._source_row === position;
  const batch = layers.batches.find((row) => row.batch_id === batchId);
  const [received = {}, ...repairs] = layers.bronze.filter(isOwn).map((row) => textOf(row, dataset));
  const quarantine = layers.quarantine.filter(isOwn).map((row) => ({
    at: instant(row._quarantined_at),
    reasons: row._reasons as string[],
    closedAt: row._closed_at === null ? undefined : instant(row._closed_at),
    closedBecause: text(row._closed_because),
  }));
  const isOpen = quarantine.some(({ closedAt }) => closedAt === undefined);
  return {
    file: file as string,
    row: Number(position),
    batchId: batchId as string,
    arrivedAt: instant(arrivedAt),
    sha256: text(batch?.sha256),
    objectVersion: text(batch?.object_version),
    batchStatus: text(batch?.status),
    state: layers.silver.some(isOwn) ? 'silver' : isOpen ? 'quarantine' : 'bronze',
    received,
    repairs,
    quarantine,
  };
}

function textOf(row: Row, dataset: Dataset): Row {
  const declared = row._malformed === null ? sourceColumns(dataset).map(({ name }) => name) : [];
  const others = ['_extra', '_malformed', '_raw'].filter((name) => row[name] !== null);
  return Object.fromEntries([...declared, ...others].map((name) => [name, row[name] ?? null]));
}

function text(value: JsonValue | undefined): string | undefined {
  return typeof value === 'string' ? value : undefined;
}

function instant(value: JsonValue | undefined): string {
  return isoInstant(text(value) ?? '');
}
