// DuckDB divides decimals as doubles, so 0.30 / 0.10 is just under 3. Arithmetic that follows is done on the raw
// double, and only its result is cut to the 15 digits that a double is sure of. That mends every result that ends by then.
import { scaleOf } from './decimals';
import { byType, cast, type Quotient, typeSample, type Value } from './value';

const SURE_DIGITS = 15;
const MIN_PLACES = 6;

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

/**
 * Spark rounds a quotient at once, to places that follow from the divisor's precision, so 1.00 / 3 * 3 is 0.999999.
 * Only a literal's precision is known here. Dividing by a power of ten leaves nothing to round.
 */
export function firstQuotient(dividend: Value, divisor: Value, sql: string): Value {
  const model = decimalOrDouble(`coalesce(${typeSample(dividend)}, ${typeSample(divisor)})`);
  const digits = divisor.literal?.replace(/^-?0*/, '').replace('.', '');
  if (digits === undefined || /^0*1?0*$/.test(digits)) return quotientValue({ model, raw: sql });
  const steps = `pow(10, greatest(${MIN_PLACES}, coalesce(${scaleOf(dividend)}, 0) + ${digits.length + 1}))`;
  const rounded = `(round(${sureDigits(`${sql} * ${steps}`)}) / ${steps} + 0e0)`;
  return quotientValue({ model, raw: ifDecimal(model, rounded, sql) });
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
