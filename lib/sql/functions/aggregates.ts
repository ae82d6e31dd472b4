import { toDouble } from '../duckdb/casts';
import { resized, scaleOf } from '../duckdb/decimals';
import { numeric } from '../duckdb/operators';
import { decimalOrDouble, ifDecimal, magnitudeOf, quotientValue, sureDigits } from '../duckdb/quotients';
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

/** DuckDB may compute an aggregate that is only asked for its type, so the sample is kept from being evaluated. */
function sumSample(call: Call, sample: string): string {
  return call.applied('sum', `CASE WHEN FALSE THEN ${sample} END`);
}

/** `fsum` and `favg` make up for rounding as they add, so the sure digits last over any number of rows. */
function ofQuotients(call: Call, name: 'sum' | 'avg'): Value | undefined {
  const value = call.arg(0);
  if (!value.quotient) return undefined;
  const model = sumSample(call, value.quotient.model);
  const term = call.node.distinct === true ? value.sql : value.quotient.raw;
  const raw = ifDecimal(model, call.applied(`f${name}`, term), call.applied(name, term));
  return quotientValue({ model, raw, magnitude: call.applied(name, magnitudeOf(value)) });
}

function extreme(name: string): Form {
  return grouped(
    custom(1, 1, (call) => {
      const { sql: argument, kind, quotient } = call.arg(0);
      const sql = call.applied(name, argument);
      return { sql, kind, quotient: quotient && { model: sumSample(call, quotient.model), raw: sql } };
    }),
  );
}

function sum(call: Call): Value {
  const value = numeric(call.arg(0));
  const sample = sumSample(call, typeSample(value));
  return resized({ sql: call.applied('sum', value.sql), kind: value.kind, sample });
}

/** Spark rounds the mean of decimals to four more places than they have. DuckDB gives a double, rounded here alike. */
function mean(call: Call): Value {
  const average = call.applied('avg', numeric(call.arg(0)).sql);
  const total = sum(call);
  const decimal = `round(${sureDigits(average)}, ${scaleOf(total)} + 4)`;
  const sql = byType(total, { decimal }, average);
  if (total.kind === 'integer' || total.kind === 'double') return { sql, kind: 'double' };
  return { sql, kind: 'double', sample: average, quotient: { model: decimalOrDouble(typeSample(total)), raw: sql } };
}

function collected(call: Call, value: string): string {
  return `coalesce(${call.applied('list', value, `${value} IS NOT NULL`)}, [])`;
}

export const AGGREGATES: Family = {
  count: grouped(custom(1, Infinity, count)),
  count_if: grouped(contextual(['any'], 'bigint', (call, test) => call.applied('count', `nullif(${test}, FALSE)`))),
  sum: grouped(custom(1, 1, (call) => ofQuotients(call, 'sum') ?? sum(call))),
  'avg mean': grouped(custom(1, 1, (call) => ofQuotients(call, 'avg') ?? mean(call))),
  min: extreme('min'),
  max: extreme('max'),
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
