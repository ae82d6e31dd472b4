/** Reads files with no spec into one table, with the types that a Glue crawler would give its columns. */
import { printable } from '../common/words';
import type { LocalSession } from '../engines/engine';
import { asInputs } from '../engines/files';
import { uniqueNames } from '../intake/column-names';
import { formatOfName } from '../intake/format';
import { plainTypeSql, statedType } from '../interop/profile/plain-type';
import { fieldsOfParquet, Rejected, stageFile, withSourceFlags } from '../interop/profile/stage';
import { duckdbType } from '../plan/duckdb-types';
import type { DqdlColumn, DqdlTable } from '../rules/dqdl/scope';
import type { ColumnType, Field } from '../spec/column-type';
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
  const { files, header } = await stageFile(session, file, view).catch((error: unknown) => {
    throw error instanceof Rejected
      ? new UnreadableFile(`${printable(name)}: ${withSourceFlags(error.message)}`)
      : error;
  });
  await session.attach(view, BRONZE_FIELDS, asInputs(files));

  const format = dataset.source.format ?? formatOfName(name);
  const types = format === 'parquet' ? (await fieldsOfParquet(session, path)).map(({ type }) => statedType(type)) : [];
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
  return `CASE WHEN bool_or(q${place} AND c${place} IS NOT NULL) THEN 'string' ELSE ${plainTypeSql(`c${place}`)} END`;
}

function typedSql(text: string, type: ColumnType): string {
  return `TRY_CAST(trim(${text}) AS ${duckdbType(type)})`;
}
