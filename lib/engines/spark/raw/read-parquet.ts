import { randomUUID } from 'node:crypto';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { quoted } from '../../../common/words';
import { LIMITS } from '../../../intake/limits';
import { ThousandsWatch } from '../../../intake/thousands';
import { sourceColumns } from '../../../spec/model';
import { sparkName, sparkString } from '../../../sql/spark/quote';
import type { ParquetField } from '../../duckdb/read-parquet-fields';
import { holdsText, type ParquetLayout, TOO_LONG, valueSql, withParquet } from '../../duckdb/read-parquet-layout';
import { QueryError } from '../../engine';
import type { Loaded } from '../../intake-of';
import { type Job, NotForSpark, writeBronze } from './job';
import { watchNumbers } from './number-shapes';
import { NOT_TEXT, readerOf } from './parquet-values';
import type { RawBytes } from './raw-bytes';
import { memberSql, objectSql } from './text-sql';

const SOURCE = '__raw_parquet';
const MOST_FOOTER_BYTES = 256 * 1024 * 1024;
/** A footer ends with its length and the format's mark. */
const TAIL_BYTES = 8;

export async function loadParquet(job: Job, raw: RawBytes): Promise<Loaded> {
  const { local } = job.session;
  return withParquet({ ...job, session: local }, await withFooter(raw, local.scratchDir), async (layout) => {
    try {
      return await load(job, raw, layout);
    } catch (error) {
      if (!(error instanceof QueryError) || error.detail().includes(TOO_LONG)) throw error;
      const reason = error.detail().includes(NOT_TEXT)
        ? 'a string in it is not UTF-8'
        : 'it is damaged, or written in a way that Spark does not know';
      throw new NotForSpark(reason, 'Write it again');
    }
  });
}

/** A file on this machine with the same size and footer. Of a remote file the rest is a hole, which takes no room. */
async function withFooter(raw: RawBytes, scratchDir: string): Promise<string> {
  if (!raw.file.bytesAt || raw.size < 2 * TAIL_BYTES) return raw.file.localPath(scratchDir);
  const tail = await raw.stored(raw.size - TAIL_BYTES, TAIL_BYTES);
  const claimed = tail.toString('latin1', 4) === 'PAR1' ? tail.readUInt32LE() : 0;
  const length = TAIL_BYTES + (claimed + TAIL_BYTES > raw.size ? 0 : claimed);
  if (length > MOST_FOOTER_BYTES) throw new NotForSpark('its footer is too long', 'Write larger row groups');
  const path = join(scratchDir, randomUUID());
  const file = await open(path, 'wx');
  try {
    await file.write('PAR1');
    await file.write(await raw.stored(raw.size - length, length), 0, length, raw.size - length);
  } finally {
    await file.close();
  }
  return path;
}

async function load(job: Job, raw: RawBytes, { fields, found, extras, reading }: ParquetLayout): Promise<Loaded> {
  const { session, dataset } = job;
  const wanted = new Set([...found.flatMap((field) => field ?? []), ...extras.map(([, field]) => field)]);
  const paths = new Map<ParquetField, string>();
  const schema = schemaFor(fields, 'parquet', wanted, paths);
  const inSpark = (field: ParquetField): ParquetField => ({ ...field, sql: paths.get(field) ?? refuse(field) });
  const text = (field: ParquetField): string => (readerOf(field) ?? refuse(field)).text(field.sql);
  const values = sourceColumns(dataset).map((column, place) => {
    const field = found[place];
    return field ? valueSql(inSpark(field), column, dataset, { text, literal: sparkString }) : 'NULL';
  });
  const texts = [...values, ...extras.map(([, field]) => text(inSpark(field)))];
  const extra = objectSql(extras.map(([name], n) => memberSql(name, `v${values.length + n}`)));

  const source = {
    format: 'parquet',
    paths: [await raw.sparkPath()],
    schema,
    withMetadata: true,
    mayBeDamaged: true,
  } as const;
  session.attachSource(SOURCE, source, [], raw.size);
  const own = values.map((_, place) => `v${place}`);
  const length = [...own, 'extra'].map((name) => `coalesce(length(${name}), 0)`);
  const files = await writeBronze(job, {
    from: `(SELECT *, CAST(${extra} AS STRING) AS extra FROM (SELECT __metadata.row_index + 1 AS position,
      ${texts.map((sql, n) => `CAST(${sql} AS STRING) AS v${n}`).join(', ')} FROM ${SOURCE} AS parquet))`,
    reads: [SOURCE],
    row: `if(${sumOf(length)} > ${LIMITS.recordCharacters}, raise_error('${TOO_LONG}'), position)`,
    values: own,
    extra: 'extra',
  });
  const watch = new ThousandsWatch(dataset);
  await watchNumbers(session, files, watch, { isText: (place) => holdsText(found[place]) });
  watch.finish();
  return { reading, files };
}

/** The schema of the `wanted` values that Spark can reach, through structs. It adds the SQL of each to `paths`. */
function schemaFor(
  fields: readonly ParquetField[],
  parent: string,
  wanted: ReadonlySet<ParquetField>,
  paths: Map<ParquetField, string>,
): string {
  const names = fields.map(({ name }) => name.toLowerCase());
  const members = fields.flatMap((field, place) => {
    const name = names[place] ?? '';
    // Spark ignores letter case, and has columns of its own.
    if (names.indexOf(name) !== names.lastIndexOf(name) || /^(_?_metadata|_tmp_metadata_row_index|)$/.test(name))
      return [];
    const path = `${parent}.${sparkName(field.name)}`;
    const type = wanted.has(field) ? readerOf(field)?.type : undefined;
    if (type) paths.set(field, path);
    const within = field.shape === 'struct' ? schemaFor(field.children, path, wanted, paths) : '';
    return (type ?? within) ? `${sparkName(field.name)} ${type ?? `STRUCT<${within}>`}` : [];
  });
  return members.join(', ');
}

function refuse(field: ParquetField): never {
  const subject = field.name === '' ? 'a column' : `the field ${quoted(field.name)}`;
  if (field.shape !== 'value') throw new NotForSpark(`${subject} is nested`, 'Flatten it or write it as JSON text');
  if (!readerOf(field)) throw new NotForSpark(`${subject} has the type ${field.type}`, 'Write it as text');
  throw new NotForSpark(
    `${subject} is within a list or map, or its name is not unique`,
    'Give it a field and a name of its own',
  );
}

/** Spark's planner takes stack for each level of an expression. */
function sumOf(terms: readonly string[]): string {
  const half = terms.length >> 1;
  return half === 0 ? (terms[0] ?? '0') : `(${sumOf(terms.slice(0, half))} + ${sumOf(terms.slice(half))})`;
}
