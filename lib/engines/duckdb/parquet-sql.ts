/** The SQL that reads and writes the Parquet files of tables. */
import { duckdbType } from '../../plan/duckdb-types';
import type { Field } from '../../spec/column-type';
import { identifier, stringLiteral } from '../../sql/quote';
import type { Partition } from '../engine';

export function textList(texts: readonly (string | null)[]): string {
  return `[${texts.map((text) => (text === null ? 'NULL' : stringLiteral(text))).join(', ')}]`;
}

/** The rows of Parquet files as they are, whatever their folders are called. */
export function parquetRows(paths: readonly string[]): string {
  return `read_parquet(${textList(paths)}, hive_partitioning = false)`;
}

/** Delta's timestamps are instants, so Parquet must mark them as adjusted to UTC. */
export function storedValue({ name, type }: Field): string {
  const typed = `CAST(${identifier(name)} AS ${duckdbType(type)})`;
  return `${type === 'timestamp' ? `make_timestamptz(epoch_us(${typed}))` : typed} AS ${identifier(name)}`;
}

/** Parquet files on this machine. */
export interface ParquetFiles {
  readonly paths: readonly string[];
  /** For each path, the values of the columns that its file may lack. */
  readonly partitions: readonly Partition[];
  /** They are known to hold every field, in its type. */
  readonly areExact: boolean;
}

/** The type of a field's column in a file, as DuckDB names it. */
export function parquetType({ type }: Field): string {
  return type === 'timestamp' ? 'TIMESTAMP WITH TIME ZONE' : duckdbType(type);
}

export function parquetSelect(
  fields: readonly Field[],
  { paths, partitions, areExact }: ParquetFiles,
  fileColumn?: string,
): string {
  const pathList = textList(paths);
  // DuckDB's own `file_index` would be hidden by a user's column of that name.
  const position = `list_position(${pathList}, __path)`;
  const values = fields.map(({ name, type }) => {
    const column = identifier(name);
    if (partitions.some((partition) => Object.hasOwn(partition, name))) {
      const logged = `${textList(partitions.map((partition) => partition[name] ?? null))}[${position}]`;
      return `coalesce(${column}, CAST(${logged} AS ${duckdbType(type)})) AS ${column}`;
    }
    return type === 'timestamp' ? `make_timestamp(epoch_us(${column})) AS ${column}` : column;
  });
  if (fileColumn) values.push(`${position} - 1 AS ${identifier(fileColumn)}`);
  const schema = fields.map((field) => {
    const name = stringLiteral(field.name);
    return `${name}: {name: ${name}, type: '${parquetType(field)}', default_value: NULL}`;
  });
  return `SELECT ${values.join(', ')} FROM read_parquet(${pathList}, filename = '__path',
    hive_partitioning = false${areExact ? '' : `, schema = MAP {${schema.join(', ')}}`})`;
}

export function emptySelect(fields: readonly Field[], fileColumn?: string): string {
  const all: readonly Field[] = fileColumn ? [...fields, { name: fileColumn, type: 'int' }] : fields;
  const nulls = all.map(({ name, type }) => `CAST(NULL AS ${duckdbType(type)}) AS ${identifier(name)}`);
  return `SELECT ${nulls.join(', ')} WHERE false`;
}
