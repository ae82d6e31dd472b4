/**
 * Proves that a query can be run a slice at a time. A slice is the rows of the result that agree in some columns. It
 * can be computed alone if those columns follow from the partition of one input, and if rows of that input which lead
 * to different slices never meet. What cannot be proved counts as a meeting.
 */
import { translate } from '../duckdb/expression';
import { Findings } from '../duckdb/scope';
import { type Catalog, outputsNamed } from '../flow/names';
import { expression } from '../syntax/expression';
import { readWhole, statement } from '../syntax/statement';
import type { Expression } from '../syntax/tree';
import { follows } from './keys';
import { queryRows } from './query';
import type { Meeting, Rows } from './rows';

export interface Slicing {
  /** The columns of the result that tell slices apart, each with DuckDB's SQL for it over the input's partition columns. */
  readonly columns: readonly { readonly name: string; readonly sql: string }[];
  /** Where there are none: the part of the query that lets partitions meet, if that is why. */
  readonly obstacle?: string;
}

/**
 * @param input the `id` of a table of the catalog, with its partition columns
 * @param wanted the columns of the result to slice by, as far as that is sound
 */
export function slicingOf(
  sql: string,
  catalog: Catalog,
  input: { readonly id: string; readonly partitionBy: readonly string[] },
  wanted: readonly string[],
): Slicing {
  const stored = (name: string): Rows | undefined => {
    const table = catalog(name);
    const isDriven = table?.id === input.id;
    const keyOf = (column: string): Expression | undefined =>
      isDriven && input.partitionBy.includes(column) ? readWhole(`\`${column}\``, expression)[0] : undefined;
    return table && { outputs: table.columns.map((column) => ({ name: column, key: keyOf(column) })), isDriven };
  };
  const meetings: Meeting[] = [];
  const result = queryRows(readWhole(sql, statement)[0], { stored, ctes: new Map(), meetings });
  const candidates = wanted.flatMap((name) => {
    const [{ key } = { key: undefined }] = outputsNamed(result, [name]);
    return key ? [{ name, key, obstacle: meetings.find(({ keys }) => !follows(key, keys)) }] : [];
  });
  const columns = candidates.flatMap(({ name, key, obstacle }) => (obstacle ? [] : [{ name, sql: duckdbSql(key) }]));
  const obstacle = candidates[0]?.obstacle ?? meetings.find(({ keys }) => !keys.some(Boolean));
  return columns.length > 0 ? { columns } : { columns, obstacle: obstacle?.what };
}

function duckdbSql(key: Expression): string {
  return translate(key, { now: 'NULL', findings: new Findings(), depth: 0, inSubquery: false, ctes: new Set() }).sql;
}
