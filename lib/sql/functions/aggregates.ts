import { toDouble } from '../duckdb/casts';
import { resized, scaleOf, sureDigits } from '../duckdb/decimals';
import { numeric } from '../duckdb/operators';
import { byType, cast, sqlList, typeSample, unknown, type Value } from '../duckdb/value';
import { type Call, contextual, custom, type Family, type Form, type Parameter, type Result } from './define';

function grouped(form: Form): Form {
  return { ...form, role: 'aggregate' };
}

function aggregate(parameters: readonly Parameter[], result: Result, name: string): Form {
  return grouped(contextual(parameters, result, (call, ...args) => call.applied(name, args.join(', '))));
}

/** With several arguments, rows count only if none of them is NULL. */
function count(call: Call): Value {
  const { args } = call;
  if (args.length === 1) return { sql: call.applied('count', sqlList(args)), kind: 'integer' };
  const complete = args.map(({ sql }) => `${sql} IS NOT NULL`).join(' AND ');
  return { sql: call.applied('count', `row(${sqlList(args)})`, complete), kind: 'integer' };
}

function sum(call: Call): Value {
  const value = numeric(call.arg(0));
  // DuckDB may compute an aggregate that is only asked for its type, so the sample is kept from being evaluated.
  const sample = call.applied('sum', `CASE WHEN FALSE THEN ${typeSample(value)} END`);
  return resized({ sql: call.applied('sum', value.sql), kind: value.kind, sample });
}

/** Spark rounds the mean of decimals to four more places than they have. DuckDB gives a double, rounded here alike. */
function mean(call: Call): Value {
  const average = call.applied('avg', numeric(call.arg(0)).sql);
  const total = sum(call);
  const decimal = `round(${sureDigits(average)}, ${scaleOf(total)} + 4)`;
  return { sql: byType(total, { decimal }, average), kind: 'double' };
}

function collected(call: Call, value: string): string {
  return `coalesce(${call.applied('list', value, `${value} IS NOT NULL`)}, [])`;
}

export const AGGREGATES: Family = {
  count: grouped(custom(1, Infinity, count)),
  count_if: grouped(contextual(['any'], 'bigint', (call, test) => call.applied('count', `nullif(${test}, FALSE)`))),
  sum: grouped(custom(1, 1, sum)),
  'avg mean': grouped(custom(1, 1, mean)),
  min: aggregate(['any'], 'first', 'min'),
  max: aggregate(['any'], 'first', 'max'),
  min_by: aggregate(['any', 'any'], 'first', 'arg_min_null'),
  max_by: aggregate(['any', 'any'], 'first', 'arg_max_null'),
  any_value: aggregate(['any'], 'first', 'first'),
  'bool_and every': aggregate(['any'], 'boolean', 'bool_and'),
  'bool_or any some': aggregate(['any'], 'boolean', 'bool_or'),
  'stddev stddev_samp std': aggregate(['double'], 'double', 'stddev_samp'),
  stddev_pop: aggregate(['double'], 'double', 'stddev_pop'),
  'variance var_samp': aggregate(['double'], 'double', 'var_samp'),
  var_pop: aggregate(['double'], 'double', 'var_pop'),
  covar_samp: aggregate(['double', 'double'], 'double', 'covar_samp'),
  covar_pop: aggregate(['double', 'double'], 'double', 'covar_pop'),
  corr: grouped(
    contextual(['double', 'double'], 'double', (call, x, y) => {
      return `nullif(${call.applied('corr', `${x}, ${y}`)}, ${cast("'NaN'", 'DOUBLE')})`;
    }),
  ),
  median: aggregate(['double'], 'double', 'median'),
  percentile: grouped(
    custom(2, 2, (call) => ({
      sql: call.applied('quantile_cont', `${toDouble(call.arg(0))}, ${call.fraction(1)}`),
      kind: 'double',
    })),
  ),
  'collect_list array_agg': grouped(contextual(['any'], 'array', collected)),
  collect_set: grouped(contextual(['any'], 'array', (call, value) => `list_distinct(${collected(call, value)})`)),
  grouping: grouped(custom(1, 1, ({ args }) => unknown(`grouping(${sqlList(args)})`))),
  grouping_id: grouped(custom(1, Infinity, ({ args }) => unknown(`grouping(${sqlList(args)})`))),
};
