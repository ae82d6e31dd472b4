/** Reads files with no spec into one table, with the types that a Glue crawler would give its columns. */
import { printable } from '../common/words';
import { literalPath } from '../engines/duckdb/literal-path';
import { parquetFields } from '../engines/duckdb/read-parquet-fields';
import type { LocalSession } from '../engines/engine';
import { uniqueNames } from '../intake/column-names';
import { checkDelivery } from '../intake/delivery-checks';
import { formatOfName } from '../intake/format';
import { duckdbType } from '../plan/duckdb-types';
import type { DqdlColumn, DqdlTable } from '../rules/dqdl/scope';
import type { RuleResult } from '../rules/result';
import { type ColumnType, type Field, parseColumnType } from '../spec/column-type';
import { nullMarkers } from '../spec/source-values';
import { identifier, stringLiteral } from '../sql/quote';
import type { FoundFile } from '../pipeline/find-files';

export const POSITION = '__assay_position';

export interface InferredTable extends DqdlTable {
  readonly rowCount: number;
  /** The records that could not be split into columns, and so are not among the rows. */
  readonly malformed?: { readonly count: number; readonly first: string };
}

/** A file that intake would reject. */
export class UnreadableFile extends Error {}

interface StagedFile {
  readonly view: string;
  readonly records: number;
  /** By the column's name in lower case: its name in the file, and the type that the file states. */
  readonly columns: ReadonlyMap<string, { readonly name: string; readonly type?: ColumnType }>;
  /** Whether quotes mark a value as text, as in JSON. */
  readonly quotesText: boolean;
  /** What an empty cell is in a text column. */
  readonly blank: "''" | 'NULL';
}

const BRONZE_FIELDS: readonly Field[] = [
  { name: '_source_row', type: 'bigint' },
  { name: '_extra', type: 'string' },
  { name: '_malformed', type: 'string' },
];

/** A leading zero or plus, or more digits than the type holds, marks an identifier such as a postcode. */
const SPELLINGS = {
  bigint: String.raw`-?(?:0|[1-9]\d*)`,
  double: String.raw`-?(?:0|[1-9]\d{0,14}|(?:0|[1-9]\d*)?\.\d+(?:[eE][+-]?\d+)?|[1-9][eE][+-]\d+)`,
  /** Alone, `1E5` may be a code. Beside a number with a point it is a number. */
  bareExponent: String.raw`-?[1-9]\d*[eE]\d{1,2}`,
  boolean: '(?i:true|false)',
};

const PARQUET_TYPES: readonly (readonly [RegExp, ColumnType])[] = [
  [/^(?:U?TINYINT|U?SMALLINT|INTEGER)$/, 'int'],
  [/^UINTEGER$/, 'bigint'],
  [/^UBIGINT$/, 'decimal(20,0)'],
  [/^FLOAT$/, 'double'],
  [/^TIMESTAMP/, 'timestamp'],
];

/** Makes or replaces `table` in the session. With `blanksAsText`, an empty CSV cell of text is not NULL. */
export async function inferTable(
  session: LocalSession,
  table: string,
  files: readonly FoundFile[],
  blanksAsText: boolean,
): Promise<InferredTable> {
  const staged: StagedFile[] = [];
  for (const file of files) staged.push(await stage(session, `${table}_${staged.length}`, file, blanksAsText));
  const keys = [...new Set(staged.flatMap(({ columns }) => [...columns.keys()]))];
  if (keys.length === 0) throw new UnreadableFile('There are no columns to judge.');
  const cells = `${table}_cells`;
  await session.execute(
    `CREATE TABLE ${cells} AS ${cellsSelect(staged, keys, nullMarkers({}, files[0]?.dataset.source ?? {}))}`,
  );

  const guesses = keys.map((_, place) => `${typeGuessSql(place)} AS t${place}`);
  const [found = {}] = await session.query(`SELECT count(*) - count(malformed) AS rows, count(malformed) AS malformed,
    min_by(malformed, ${POSITION}) AS first, ${guesses.join(', ')} FROM ${cells}`);
  const unique = uniqueNames();
  const columns = keys.map((key, place): DqdlColumn => {
    const stated = staged.flatMap((file) => file.columns.get(key) ?? []);
    const [only, ...others] = new Set(stated.map(({ type }) => type));
    const type = (others.length === 0 ? only : undefined) ?? (found[`t${place}`] as ColumnType);
    const name = stated[0]?.name ?? key;
    const isRespelt = only === undefined && (type === 'double' || type === 'boolean');
    return {
      name: name + unique(name.toLowerCase()).slice(name.toLowerCase().length),
      type,
      ...(isRespelt && { written: `__written_${place}` }),
    };
  });
  const values = columns.flatMap(({ name, type, written }, place) => [
    `${type === 'string' ? `coalesce(c${place}, blank)` : typedSql(`c${place}`, type)} AS ${identifier(name)}`,
    ...(written === undefined ? [] : [`c${place} AS ${written}`]),
  ]);
  await session.execute(`CREATE OR REPLACE TABLE ${table} AS SELECT ${POSITION}, ${values.join(', ')}
    FROM ${cells} WHERE malformed IS NULL; DROP TABLE ${cells}`);
  const count = Number(found.malformed);
  return {
    columns,
    rows: () => `SELECT * FROM ${table}`,
    rowCount: Number(found.rows),
    ...(count > 0 && { malformed: { count, first: found.first as string } }),
  };
}

async function stage(session: LocalSession, view: string, file: FoundFile, blanksAsText: boolean): Promise<StagedFile> {
  const { dataset, name, path } = file;
  refuseIfRejected(file, checkDelivery(file, dataset));
  const time = new Date().toISOString();
  const trace = { batchId: view, runId: view, file: name, arrivedAt: time, ingestedAt: time };
  const { checks, files, header } = await session.readRecords(file, dataset, trace);
  refuseIfRejected(file, checks);
  await session.attach(
    view,
    BRONZE_FIELDS,
    files.map((written) => ({ size: written.size, localPath: () => Promise.resolve(written.path) })),
  );

  const format = dataset.source.format ?? formatOfName(name);
  const types = format === 'parquet' ? await parquetTypes(session, path) : [];
  // SQL cannot tell "id" from "ID", so the later of them gets a number.
  const [uniqueKey, uniqueName] = [uniqueNames(), uniqueNames()];
  const columns = (header?.columns ?? []).map(
    (own, place) => [uniqueKey(own.toLowerCase()), { name: uniqueName(own), type: types[place] }] as const,
  );
  return {
    view,
    records: files.reduce((records, { rows }) => records + rows, 0),
    columns: new Map(columns),
    quotesText: format === 'json' || format === 'jsonl',
    blank: blanksAsText && (format === 'csv' || format === 'tsv') ? "''" : 'NULL',
  };
}

function refuseIfRejected({ name }: FoundFile, checks: readonly RuleResult[]): void {
  const failed = checks.find(({ action, outcome }) => action === 'reject' && outcome === 'fail');
  if (failed)
    throw new UnreadableFile(`${printable(name)}: ${failed.message.replace(/\bsource\.(?=\w)/g, '--source ')}`);
}

async function parquetTypes(session: LocalSession, path: string): Promise<ColumnType[]> {
  const fields = await parquetFields(session, stringLiteral(await literalPath(path, session.scratchDir)));
  return fields.map(
    ({ type }) =>
      PARQUET_TYPES.find(([pattern]) => pattern.test(type))?.[1] ?? parseColumnType(type.toLowerCase()) ?? 'string',
  );
}

/** The text of each column as `cN`, and as `qN` whether the file marked it as text. Rows are numbered through the files. */
function cellsSelect(staged: readonly StagedFile[], keys: readonly string[], nulls: readonly string[]): string {
  let earlier = 0;
  const selects = staged.map(({ view, records, columns, quotesText, blank }) => {
    const names = keys.map((key) => columns.get(key)?.name);
    const pointers = names
      .map((name = '') => stringLiteral(`/${name.replaceAll('~', '~0').replaceAll('/', '~1')}`))
      .join(', ');
    const cells = names.flatMap((name, place) => {
      const text = name === undefined ? 'CAST(NULL AS VARCHAR)' : `texts[${place + 1}]`;
      const value =
        nulls.length > 0 ? `CASE WHEN ${text} NOT IN (${nulls.map(stringLiteral).join(', ')}) THEN ${text} END` : text;
      return [`${value} AS c${place}`, `${quotesText ? `types[${place + 1}] = 'VARCHAR'` : 'false'} AS q${place}`];
    });
    const position = `_source_row + ${earlier} AS ${POSITION}`;
    earlier += records;
    return `SELECT ${position}, _malformed AS malformed, CAST(${blank} AS VARCHAR) AS blank, ${cells.join(', ')} FROM (
      SELECT *, json_extract_string(_extra, [${pointers}]) AS texts, json_type(_extra, [${pointers}]) AS types FROM ${view})`;
  });
  return selects.join(' UNION ALL ');
}

function typeGuessSql(place: number): string {
  const [text, isQuoted] = [`c${place}`, `q${place}`];
  const allAre = (...types: (keyof typeof SPELLINGS)[]): string =>
    `bool_and(regexp_full_match(${text}, ' *(?:${types.map((type) => SPELLINGS[type]).join('|')}) *'))`;
  return `CASE WHEN bool_or(${isQuoted} AND ${text} IS NOT NULL) THEN 'string'
    WHEN ${allAre('bigint')} AND count(TRY_CAST(${text} AS BIGINT)) = count(${text}) THEN 'bigint'
    WHEN ${allAre('double')} OR (${allAre('double', 'bareExponent')} AND bool_or(contains(${text}, '.'))) THEN 'double'
    WHEN ${allAre('boolean')} THEN 'boolean' ELSE 'string' END`;
}

function typedSql(text: string, type: ColumnType): string {
  return `TRY_CAST(trim(${text}) AS ${duckdbType(type)})`;
}
