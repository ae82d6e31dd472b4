/** The SQL that sorts rows into the files of their partitions. DuckDB's own folder names cannot spell every value. */
import { identifier } from '../../sql/quote';

/** The rows to write. */
export const UNSPLIT = '__unsplit';
/** A row for each of their partitions. */
export const PARTITIONS = '__partitions';

/** DuckDB leaves the columns that it splits by out of the files, so it is given two of its own. */
export const SPLIT_BY = 'PARTITION_BY (__partition, __piece)';

/** DuckDB cannot split both by value and by size, so a count of rows stands in for the size. */
const ROWS_PER_FILE = 1_000_000;

export function partitionsSelect(partitionBy: readonly string[]): string {
  const values = partitionBy.map((name, n) => `${identifier(name)} AS __value_${n}`);
  return `SELECT row_number() OVER () AS __partition, * FROM (
    SELECT ${values.join(', ')}, min(__row) AS __first, max(__row) - min(__row) + 1 AS __span,
      (count(*) - 1) // ${ROWS_PER_FILE} + 1 AS __pieces
    FROM ${UNSPLIT} GROUP BY ALL)`;
}

/** Each partition's number as `__partition`, and its values as the log spells them. */
export function partitionValuesSelect(partitionBy: readonly string[]): string {
  const texts = partitionBy.map((name, n) => `CAST(__value_${n} AS VARCHAR) AS ${identifier(name)}`);
  return `SELECT __partition, ${texts.join(', ')} FROM ${PARTITIONS}`;
}

/** Unsorted, the rows of more partitions than DuckDB keeps open would be strewn over many small files. */
export function splitSelect(partitionBy: readonly string[]): string {
  const same = partitionBy.map((name, n) => `${identifier(name)} IS NOT DISTINCT FROM __value_${n}`);
  return `SELECT u.* EXCLUDE (__row), __partition, (__row - __first) * __pieces // __span AS __piece
    FROM ${UNSPLIT} AS u JOIN ${PARTITIONS} ON ${same.join(' AND ')} ORDER BY __partition, __row`;
}

/** The `__partition` of a written file. */
export function partitionNumber(path: string): string {
  return /__partition=(\d+)[\\/][^\\/]+[\\/][^\\/]+$/.exec(path)?.[1] ?? '';
}
