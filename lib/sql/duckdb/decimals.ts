import { typeSample, type Value } from './value';

const WHOLE_DIGITS = 24;
const MAX_SCALE = 38 - WHOLE_DIGITS;

/** A value of each type that `resized` can give, after the value's own: BIGINT, then a decimal for each scale. */
const TARGETS = ['0::BIGINT', ...Array.from({ length: MAX_SCALE + 1 }, (_, scale) => `0::${roomyDecimal(scale)}`)].join(
  ',',
);

/** The type that `resized` gives to a decimal with these places. */
export function roomyDecimal(scale: number): string {
  return `DECIMAL(${WHOLE_DIGITS + Math.min(scale, MAX_SCALE)},${scale})`;
}

/** SQL for a decimal's number of places, which is NULL for any other type. */
export function scaleOf(value: Value): string {
  return String.raw`TRY_CAST(regexp_extract(typeof(${typeSample(value)}), ',(\d+)\)$', 1) AS INTEGER)`;
}

/**
 * A decimal with 24 whole digits, a 128-bit integer or an untyped NULL as a BIGINT, and anything else as it is.
 *
 * DuckDB's own widths go wrong at both ends. It keeps a product of small decimals in 18 digits and fails beyond them.
 * It gives sums and large products 38, and then silently drops decimal places from whatever meets them in a CASE,
 * a coalesce or a UNION. The type is picked from a row of candidates while the query is planned; the row is never built.
 */
export function resized(value: Value): Value {
  if (value.resized === true || value.kind === 'double') return value;
  const sample = typeSample(value);
  const scale = scaleOf(value);
  const choice = `CASE WHEN typeof(${sample}) IN ('HUGEINT', '"NULL"') THEN 2 WHEN ${scale} <= ${MAX_SCALE} THEN ${scale} + 3 ELSE 1 END`;
  const sql = `cast_to_type(${value.sql}, struct_extract(row(${sample}, ${TARGETS}), ${choice}))`;
  return { sql, kind: value.kind, sample, resized: true };
}
