import { roomyDecimal } from '../duckdb/decimals';
import { divide, numeric, remainder } from '../duckdb/operators';
import { cleaned, decimalOrDouble, ifDecimal, resigned } from '../duckdb/quotients';
import { byType, cast, once, type Quotient, typeSample, type Value } from '../duckdb/value';
import { custom, type Family, type Form, scalar } from './define';

const NOT_A_NUMBER = cast("'NaN'", 'DOUBLE');
const MAX_PLACES = 18;

/**
 * Spark rounds a double as it prints, so 1.005 gives 1.01 although the nearest double is a little less. Comparing with
 * the double nearest to the halfway point decides alike. From 2^52 steps up there is nothing left to round.
 */
function roundAsPrinted(number: string, places: number): string {
  const power = `1e${Math.abs(places)}`;
  const [toSteps, fromSteps] = places < 0 ? [`/ ${power}`, `* ${power}`] : [`* ${power}`, `/ ${power}`];
  const steps = `floor(abs(${number}) ${toSteps})`;
  const rounded = `(${steps} + if(abs(${number}) >= (${steps} + 0.5) ${fromSteps}, 1, 0))`;
  // Adding zero turns a negative zero into zero.
  return `CASE WHEN ${steps} < ${2 ** 52} THEN sign(${number}) * ${rounded} ${fromSteps} + 0e0 ELSE ${number} END`;
}

function roundDouble(number: string, places: number): string {
  return once(number, (operand) => roundAsPrinted(operand, places));
}

/** With its places known, a quotient of decimals can be a decimal again. It goes by way of text to gain no digits. */
function roundQuotient(quotient: Quotient, places: number): Value {
  const { model, raw } = quotient;
  const sample = decimalOrDouble(model, roomyDecimal(Math.max(places, 0)));
  const decimal = `cast_to_type(${cast(roundDouble(cleaned(quotient), places), 'VARCHAR')}, ${sample})`;
  const double = `cast_to_type(${roundDouble(raw, places)}, ${sample})`;
  return { sql: ifDecimal(model, decimal, double), kind: 'unknown', sample, resized: true };
}

function absolute(value: Value): Value {
  return resigned(value, (raw) => `abs(${raw})`) ?? { sql: `abs(${value.sql})`, kind: value.kind };
}

function round(value: Value, places: number): Value {
  if (value.quotient) return roundQuotient(value.quotient, places);
  if (value.kind === 'double') return { sql: roundDouble(value.sql, places), kind: 'double' };
  const exact = `round(${value.sql}, ${places})`;
  const double = `cast_to_type(${roundDouble(cast(value.sql, 'DOUBLE'), places)}, ${exact})`;
  return { sql: byType(value, { double }, exact), kind: value.kind, sample: `round(${typeSample(value)}, ${places})` };
}

/** Multiplying by 1.0 makes an integer a decimal, which DuckDB would otherwise pass through a double. */
function whole(name: string): Form {
  return scalar(['number'], 'bigint', (value) => `${name}(${value} * 1.0)`);
}

/** Outside a function's domain DuckDB fails, where Spark gives NULL or NaN. */
function partial(name: string, inside: (value: string) => string, outside: string): Form {
  return scalar(
    ['double'],
    'double',
    (value) => `CASE WHEN ${inside(value)} THEN ${name}(${value}) WHEN ${value} IS NOT NULL THEN ${outside} END`,
  );
}

function logarithm(name: string): Form {
  return partial(name, (value) => `${value} > 0`, 'NULL');
}

function total(name: string): Form {
  return scalar(['double'], 'double', name);
}

export const MATH: Family = {
  abs: custom(1, 1, (call) => absolute(numeric(call.arg(0)))),
  'sign signum': scalar(['double'], 'double', (x) => `if(isnan(${x}), ${x}, ${cast(`sign(${x})`, 'DOUBLE')})`),
  round: [
    custom(1, 1, (call) => round(numeric(call.arg(0)), 0)),
    custom(2, 2, (call) => round(numeric(call.arg(0)), call.integer(1, -MAX_PLACES, MAX_PLACES))),
  ],
  'ceil ceiling': whole('ceil'),
  floor: whole('floor'),
  mod: custom(2, 2, (call) => remainder(numeric(call.arg(0)), numeric(call.arg(1)))),
  pmod: custom(2, 2, (call) => {
    const divisor = numeric(call.arg(1));
    const { sql, kind } = remainder(numeric(call.arg(0)), divisor);
    return { sql: `CASE WHEN ${sql} < 0 THEN (${sql} + ${divisor.sql}) % ${divisor.sql} ELSE ${sql} END`, kind };
  }),
  try_divide: custom(2, 2, (call) => divide(numeric(call.arg(0)), numeric(call.arg(1)))),
  'pow power': scalar(['double', 'double'], 'double', 'pow'),
  sqrt: partial('sqrt', (value) => `${value} >= 0`, NOT_A_NUMBER),
  cbrt: total('cbrt'),
  exp: total('exp'),
  ln: logarithm('ln'),
  log: [
    logarithm('ln'),
    scalar(
      ['double', 'double'],
      'double',
      (base, x) => `CASE WHEN ${base} > 0 AND ${x} > 0 THEN ln(${x}) / ln(${base}) END`,
    ),
  ],
  log10: logarithm('log10'),
  log2: logarithm('log2'),
  pi: scalar([], 'double', 'pi'),
  e: scalar([], 'double', () => 'exp(1)'),
  degrees: total('degrees'),
  radians: total('radians'),
  sin: partial('sin', (value) => `isfinite(${value})`, NOT_A_NUMBER),
  cos: partial('cos', (value) => `isfinite(${value})`, NOT_A_NUMBER),
  tan: partial('tan', (value) => `isfinite(${value})`, NOT_A_NUMBER),
  asin: partial('asin', (value) => `abs(${value}) <= 1`, NOT_A_NUMBER),
  acos: partial('acos', (value) => `abs(${value}) <= 1`, NOT_A_NUMBER),
  atan: total('atan'),
  atan2: scalar(['double', 'double'], 'double', 'atan2'),
};
