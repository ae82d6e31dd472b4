/** The SQL that writes a table's files on Spark, and that reads back what the Delta log says of each. */
import { fileURLToPath } from 'node:url';
import type { Row } from '../../common/json';
import type { Field } from '../../spec/column-type';
import { sparkName } from '../../sql/spark/quote';
import type { ColumnStatistics, Partition, WrittenFile } from '../engine';
import { shownStatistics } from '../shown-statistics';
import { sparkType } from './types';

/** Spark leaves out of a file the column that it splits by, so it is given one of its own. No spec can have this name. */
export const SPLIT_COLUMN = 'assay-part';

/** The log keeps less of a text than this. */
const BOUND_LENGTH = 64;

export function storedSelect(sql: string, fields: readonly Field[], partitionBy: readonly string[]): string {
  const values = fields.map(({ name, type }) => `CAST(${sparkName(name)} AS ${sparkType(type)}) AS ${sparkName(name)}`);
  const rows = `SELECT ${values.join(', ')} FROM (${sql})`;
  if (partitionBy.length === 0) return rows;
  const split = `md5(to_json(struct(${partitionBy.map(sparkName).join(', ')})))`;
  // Without the hint, each task would write a small file for every partition.
  return `SELECT /*+ REBALANCE(${sparkName(SPLIT_COLUMN)}) */ *, ${split} AS ${sparkName(SPLIT_COLUMN)} FROM (${rows})`;
}

/** A row for each file of the view, which has `__metadata`. */
export function statisticsSelect(view: string, fields: readonly Field[]): string {
  const columns = fields.flatMap(({ name, type }, n) => {
    if (type === 'array<string>') return [];
    const bound = (end: string): string => `try_cast(${end}(${sparkName(name)}) AS STRING)`;
    return [
      `count(*) - count(${sparkName(name)}) AS nulls_${n}`,
      `${bound('min')} AS min_${n}`,
      `left(${bound('max')}, ${BOUND_LENGTH}) AS max_${n}`,
    ];
  });
  return `SELECT __metadata.file_path AS path, max(__metadata.file_size) AS size, count(*) AS rows, ${columns.join(', ')}
    FROM ${view} GROUP BY 1 ORDER BY 1`;
}

export interface Writing {
  readonly fields: readonly Field[];
  readonly partitionBy: readonly string[];
  /** The folder that Spark made within the destination, if it wrote there. */
  readonly inPlace?: string;
  readonly conceals: boolean;
}

export function writtenFile(row: Row, { fields, partitionBy, inPlace, conceals }: Writing): WrittenFile {
  const text = (name: string): string | undefined => (row[name] ?? undefined) as string | undefined;
  const columns = fields.map((field, n): ColumnStatistics => {
    const zone = field.type === 'timestamp' ? '+00' : '';
    const [min, max] = [text(`min_${n}`), text(`max_${n}`)].map((bound) => bound?.concat(zone));
    const nulls = text(`nulls_${n}`);
    return shownStatistics({ field, nulls: nulls === undefined ? undefined : Number(nulls), min, max }, conceals);
  });
  const partition: Partition = Object.fromEntries(
    partitionBy.map((name) => [name, text(`min_${fields.findIndex((field) => field.name === name)}`) ?? null]),
  );
  const uri = text('path') ?? '';
  const place =
    inPlace === undefined
      ? { path: fileURLToPath(uri) }
      : { path: uri.slice(uri.lastIndexOf(inPlace.slice(inPlace.lastIndexOf('/'))) + 1), isInPlace: true };
  return { ...place, partition, size: Number(row.size), rows: Number(row.rows), columns };
}
