/** The SQL that writes a table's files on Spark. */
import type { Field } from '../../spec/column-type';
import { sparkName } from '../../sql/spark/quote';
import { sparkType } from './types';

/** Spark leaves out of a file the column that it splits by, so it is given one of its own. No spec can have this name. */
export const SPLIT_COLUMN = 'assay-part';

export function storedSelect(sql: string, fields: readonly Field[], partitionBy: readonly string[]): string {
  const values = fields.map(({ name, type }) => `CAST(${sparkName(name)} AS ${sparkType(type)}) AS ${sparkName(name)}`);
  const rows = `SELECT ${values.join(', ')} FROM (${sql})`;
  if (partitionBy.length === 0) return rows;
  const split = `md5(to_json(struct(${partitionBy.map(sparkName).join(', ')})))`;
  // Without the hint, each task would write a small file for every partition.
  return `SELECT /*+ REBALANCE(${sparkName(SPLIT_COLUMN)}) */ *, ${split} AS ${sparkName(SPLIT_COLUMN)} FROM (${rows})`;
}
