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

/** One file on its way into bronze. */
export interface Job {
  readonly session: LocalSession;
  readonly dataset: Dataset;
  readonly trace: Trace;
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

export function writeBronze({ session, dataset, trace }: Job, records: RecordSql): Promise<WrittenFile[]> {
  const { from, row, values, extra = 'NULL', malformed = 'NULL', raw = 'NULL' } = records;
  const columns = sourceColumns(dataset).map(({ name }, place) => `${values[place] ?? 'NULL'} AS ${identifier(name)},`);
  return session.write(
    `SELECT ${columns.join(' ')} ${traceSql(trace)}, ${row} AS _source_row,
      ${extra} AS _extra, ${malformed} AS _malformed, ${raw} AS _raw, NULL AS _repair
    FROM ${from}`,
    bronzeFields(dataset),
  );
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
  const longestBytes = Math.max(3 * staged.longest + 2, 1024 * 1024);
  const files = await writeBronze(job, {
    from: `read_json(${stringLiteral(staged.path)}, format = 'newline_delimited', records = false, compression = 'uncompressed',
      hive_partitioning = false, columns = {fields: 'VARCHAR[]'}, maximum_object_size = ${longestBytes}) AS staged`,
    row: 'staged.fields[1]',
    extra: 'staged.fields[2]',
    malformed: 'staged.fields[3]',
    raw: 'staged.fields[4]',
    values: sourceColumns(job.dataset).map((_, place) => `staged.fields[${place + 5}]`),
  });
  await rm(staged.path);
  return { reading, files };
}
