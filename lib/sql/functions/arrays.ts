import { cast, failure, sqlList, unknown } from '../duckdb/value';
import { SqlError } from '../error';
import { stringLiteral } from '../quote';
import { contextual, custom, type Family, scalar } from './define';
import { joined } from './text';

function sorted(list: string, ascending: boolean): string {
  return `list_sort(${list}, ${ascending ? "'ASC', 'NULLS FIRST'" : "'DESC', 'NULLS LAST'"})`;
}

export const ARRAYS: Family = {
  array: custom(0, Infinity, ({ args }) => ({ sql: `list_value(${sqlList(args)})`, kind: 'array' })),
  // Outside ANSI mode, Spark gives -1 for NULL.
  'size cardinality': scalar(['any'], 'int', (list) => `coalesce(array_length(${list}), -1)`),
  array_size: scalar(['any'], 'int', 'array_length'),
  array_contains: scalar(['any', 'any'], 'boolean', (list, item) => {
    return `(list_contains(${list}, ${item}) OR nullif(list_count(${list}) < array_length(${list}), TRUE))`;
  }),
  element_at: scalar(['any', 'int'], 'unknown', (list, index) => {
    return `list_extract(${list}, if(${index} = 0 AND ${list} IS NOT NULL, ${failure('element_at counts from 1.', 'INTEGER')}, ${index}))`;
  }),
  array_join: contextual(['any', 'any'], 'text', (call, list) => {
    const text = joined(cast(list, 'VARCHAR[]'), stringLiteral(call.text(1)));
    return `CASE WHEN ${list} IS NOT NULL THEN coalesce(${text}, '') END`;
  }),
  array_min: scalar(['any'], 'unknown', 'list_min'),
  array_max: scalar(['any'], 'unknown', 'list_max'),
  sort_array: [
    scalar(['any'], 'array', (list) => sorted(list, true)),
    contextual(['any', 'any'], 'array', (call, list) => sorted(list, call.flag(1))),
  ],
  array_sort: scalar(['any'], 'array', (list) => `list_sort(${list}, 'ASC', 'NULLS LAST')`),
  // DuckDB's list_distinct drops NULL and loses the order. The outer lambda names the list, so it is worked out once.
  array_distinct: scalar(['any'], 'array', (list) => {
    const firsts = 'list_filter(__list, lambda __item, __at: list_position(__list, __item) = __at)';
    return `list_extract(list_transform(list_value(${list}), lambda __list: ${firsts}), 1)`;
  }),
  explode: custom(1, 1, (call) => {
    if (call.scope.generator === call.node) return unknown(`unnest(${call.arg(0).sql})`);
    throw new SqlError('explode cannot be used here', call.node.at, 'Use it once, as a whole column of a SELECT.');
  }),
};
