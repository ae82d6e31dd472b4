// DuckDB divides decimals as doubles, so 0.30 / 0.10 is just under 3. Arithmetic that follows is done on the raw
// double, and only its result is cut to the 15 digits that a double is sure of. That mends every result that ends by then.
import { byType, cast, type Quotient, typeSample, type Value } from './value';

const SURE_DIGITS = 15;

export function sureDigits(double: string): string {
  return cast(`printf('%.${SURE_DIGITS}g', ${double})`, 'DOUBLE');
}

/** One SQL where Spark holds a decimal, and the other where it holds a double. */
export function ifDecimal(model: string, decimal: string, double: string): string {
  return byType({ sql: model, kind: 'unknown' }, { decimal }, double);
}

/** A sample of the decimal type where the model is a decimal, and else of a double. */
export function decimalOrDouble(model: string, type = 'DECIMAL(1,0)'): string {
  return `struct_extract(row(0::${type}, 0e0), ${ifDecimal(model, '1', '2')})`;
}

export function cleaned({ raw, magnitude }: Quotient): string {
  if (magnitude === undefined) return sureDigits(raw);
  const places = cast(`${SURE_DIGITS - 1} - floor(log10(greatest(${magnitude}, 1e-99)))`, 'INTEGER');
  // Adding zero turns a negative zero into zero.
  return `(round(${raw}, ${places}) + 0e0)`;
}

export function quotientValue(quotient: Quotient): Value {
  const { model, raw } = quotient;
  return { sql: ifDecimal(model, cleaned(quotient), raw), kind: 'double', sample: raw, quotient };
}

export function rawOf(value: Value): string {
  return value.quotient?.raw ?? value.sql;
}

/** SQL that needs no magnitude beside it: raw, unless digits may have cancelled. */
export function settled(value: Value): string {
  return value.quotient?.magnitude === undefined ? rawOf(value) : value.sql;
}

export function magnitudeOf(value: Value): string {
  return value.quotient?.magnitude ?? `abs(${cast(rawOf(value), 'DOUBLE')})`;
}

/** The model of what is worked out from these values, if one is a quotient and the result may be a decimal too. */
export function sharedModel(values: readonly Value[]): string | undefined {
  const mayBeExact = ({ quotient, kind }: Value): boolean =>
    quotient !== undefined || ['integer', 'decimal', 'unknown'].includes(kind);
  if (!values.some(({ quotient }) => quotient) || !values.every(mayBeExact)) return undefined;
  return `coalesce(${values.map((value) => value.quotient?.model ?? typeSample(value)).join(', ')})`;
}

/** A quotient after a change of sign. */
export function resigned({ quotient }: Value, write: (sql: string) => string): Value | undefined {
  return quotient && quotientValue({ ...quotient, raw: write(quotient.raw) });
}
