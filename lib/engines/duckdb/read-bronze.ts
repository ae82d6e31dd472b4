import { randomUUID } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { type Reading, type RecordSink, StagedRecords } from '../../intake/records';
import { bronzeFields } from '../../plan/schemas';
import { type Trace, traceSql } from '../../plan/trace';
import { type Dataset, sourceColumns } from '../../spec/model';
import { identifier, stringLiteral } from '../../sql/quote';
import type { LocalSession, WrittenFile } from '../engine';
import type { Loaded } from '../intake-of';
import { parquetRows } from './parquet-sql';

/** One file on its way into bronze. */
export interface Job {
  readonly session: LocalSession;
  readonly dataset: Dataset;
  readonly trace: Trace;
  /** Where it can, the reader gives the records this name in place of writing them. */
  readonly viewAs?: string;
}

/** The parts of a bronze row as SQL over `from`. */
export interface RecordSql {
  readonly from: string;
  readonly row: string;
  /** One for each source column. */
  readonly values: readonly string[];
  readonly extra?: string;
  readonly malformed?: string;
  readonly raw?: string;
}

function partSelect({ dataset, trace }: Job, records: RecordSql): string {
  const { from, row, values, extra = 'NULL', malformed = 'NULL', raw = 'NULL' } = records;
  const text = (value: string, name: string): string => `CAST(${value} AS VARCHAR) AS ${identifier(name)},`;
  const columns = sourceColumns(dataset).map(({ name }, place) => text(values[place] ?? 'NULL', name));
  return `SELECT ${columns.join(' ')} ${traceSql(trace)}, CAST(${row} AS BIGINT) AS _source_row,
    ${text(extra, '_extra')} ${text(malformed, '_malformed')} ${text(raw, '_raw')} CAST(NULL AS INTEGER) AS _repair
    FROM ${from}`;
}

export function bronzeSelect(job: Job, parts: readonly RecordSql[]): string {
  return parts.map((records) => partSelect(job, records)).join(' UNION ALL ');
}

export function writeBronze(job: Job, ...parts: RecordSql[]): Promise<WrittenFile[]> {
  const { session, dataset, trace } = job;
  return session.write(bronzeSelect(job, parts), bronzeFields(dataset), undefined, { trace, layer: 'bronze' });
}

/** Written files of bronze as a relation. */
export function writtenRows(files: readonly WrittenFile[]): string {
  return parquetRows(files.map(({ path }) => path));
}

/** A JSON object of the values that are not NULL, or NULL if there are none. Each value is SQL of the type JSON. */
export function extraSql(entries: readonly (readonly [name: string, json: string])[]): string | undefined {
  if (entries.length === 0) return undefined;
  const members = entries.map(([name, json]) => `${stringLiteral(`${JSON.stringify(name)}:`)} || ${json}`);
  return `'{' || nullif(concat_ws(',', ${members.join(', ')}), '') || '}'`;
}

/** Writes the records that a reader in lib/intake finds, by way of a scratch file. */
export async function loadStaged(job: Job, read: (sink: RecordSink) => Promise<Reading>): Promise<Loaded> {
  const staged = new StagedRecords(join(job.session.scratchDir, randomUUID()));
  const reading = await read(staged).finally(() => {
    staged.close();
  });
  const files = await writeBronze(job, stagedSql(job, staged));
  await rm(staged.path);
  return { reading, files };
}

export function stagedSql({ dataset }: Job, staged: StagedRecords): RecordSql {
  const longestBytes = Math.max(3 * staged.longest + 2, 1024 * 1024);
  return {
    from: `read_json(${stringLiteral(staged.path)}, format = 'newline_delimited', records = false, compression = 'uncompressed',
      hive_partitioning = false, columns = {fields: 'VARCHAR[]'}, maximum_object_size = ${longestBytes}) AS staged`,
    row: 'staged.fields[1]',
    extra: 'staged.fields[2]',
    malformed: 'staged.fields[3]',
    raw: 'staged.fields[4]',
    values: sourceColumns(dataset).map((_, place) => `staged.fields[${place + 5}]`),
  };
}
