import type { Arithmetic, Comparison } from '../syntax/tree';
import { toBoolean, toDate, toDouble, toInteger, toText, toTimestamp } from './casts';
import { resized } from './decimals';
import {
  firstQuotient,
  ifDecimal,
  magnitudeOf,
  quotientValue,
  rawOf,
  resigned,
  settled,
  sharedModel,
  sureDigits,
} from './quotients';
import { byType, cast, type Kind, typeSample, unknown, type Value } from './value';

const NUMBERS: readonly Kind[] = ['integer', 'decimal', 'double'];
const SMALL_LITERAL = /^\(?-?\d{1,9}\)?$/;
const PLAIN_MOMENT = /^\d{4}-\d\d-\d\d(?: \d\d:\d\d:\d\d)?$/;

/** Spark reads text as a double in arithmetic. DuckDB refuses a text column there, so only known text needs this. */
export function numeric(value: Value): Value {
  return value.kind === 'text' ? { sql: toDouble(value), kind: 'double' } : value;
}

function numberKind(left: Value, right: Value): Kind {
  const kinds = [left.kind, right.kind];
  if (!kinds.every((kind) => NUMBERS.includes(kind))) return 'unknown';
  return NUMBERS.findLast((kind) => kinds.includes(kind)) ?? 'unknown';
}

function factor(value: Value): string {
  return value.factors ?? (value.kind === 'integer' ? value : resized(value)).sql;
}

function multiply(left: Value, right: Value): Value {
  const interval = [left, right].find(({ kind }) => kind === 'interval');
  const plain = `(${left.sql} * ${right.sql})`;
  if (interval) return { sql: plain, kind: 'interval', span: interval.span === 'months' ? 'months' : 'time' };
  const model = sharedModel([left, right]);
  if (model !== undefined) {
    const mayCancel = [left, right].some(({ quotient }) => quotient?.magnitude !== undefined);
    const magnitude = mayCancel ? `(${magnitudeOf(left)} * ${magnitudeOf(right)})` : undefined;
    return quotientValue({ model, raw: `(${rawOf(left)} * ${rawOf(right)})`, magnitude });
  }
  if (left.kind === 'double' || right.kind === 'double') return { sql: plain, kind: 'double' };
  const kind = numberKind(left, right);
  if (kind === 'integer') return { sql: plain, kind };
  const factors = `(${factor(left)} * ${factor(right)})`;
  return { ...resized({ sql: factors, kind, sample: `(${typeSample(left)} * ${typeSample(right)})` }), factors };
}

export function divide(left: Value, right: Value): Value {
  const sql = `(${left.sql} / nullif(${right.sql}, 0))`;
  if (left.kind === 'interval') return { sql, kind: 'interval', span: 'time' };
  const model = sharedModel([left, right]);
  if (model !== undefined) {
    const divisor = `nullif(${settled(right)}, 0)`;
    const magnitude = left.quotient?.magnitude && `(${left.quotient.magnitude} / abs(${cast(divisor, 'DOUBLE')}))`;
    return quotientValue({ model, raw: `(${rawOf(left)} / ${divisor})`, magnitude });
  }
  if (left.kind === 'double' || right.kind === 'double' || numberKind(left, right) === 'integer') {
    return { sql, kind: 'double' };
  }
  return firstQuotient(left, right, sql);
}

export function remainder(left: Value, right: Value): Value {
  const model = sharedModel([left, right]);
  if (model === undefined) return { sql: `(${left.sql} % nullif(${right.sql}, 0))`, kind: numberKind(left, right) };
  const [dividend, divisor] = [settled(left), `nullif(${settled(right)}, 0)`];
  // As doubles, 0.3 % 0.1 is nearly 0.1.
  const exact = `(${dividend} - ${divisor} * trunc(${sureDigits(`${dividend} / ${divisor}`)}))`;
  return quotientValue({
    model,
    raw: ifDecimal(model, exact, `(${dividend} % ${divisor})`),
    magnitude: magnitudeOf(left),
  });
}

function shifted(moment: Value, operator: '+' | '-', interval: Value): Value {
  if (moment.kind === 'text') {
    const asTimestamp = shifted({ sql: toTimestamp(moment), kind: 'timestamp' }, operator, interval);
    return { sql: toText(asTimestamp), kind: 'text' };
  }
  const sql = `(${moment.sql} ${operator} ${interval.sql})`;
  if (moment.kind === 'interval')
    return { sql, kind: 'interval', span: moment.span === interval.span ? moment.span : 'time' };
  if (moment.kind === 'timestamp') return { sql, kind: 'timestamp' };
  if (interval.span === 'time') return { sql, kind: moment.kind === 'date' ? 'timestamp' : 'unknown' };
  const sample = typeSample(moment);
  return { sql: `cast_to_type(${sql}, ${sample})`, kind: moment.kind, sample };
}

function add(left: Value, operator: '+' | '-', right: Value): Value {
  if (right.kind === 'interval') return shifted(left, operator, right);
  if (left.kind === 'interval' && operator === '+') return shifted(right, operator, left);
  const [first, second] = [numeric(left), numeric(right)];
  const model = sharedModel([first, second]);
  if (model !== undefined) {
    const magnitude = `(${magnitudeOf(first)} + ${magnitudeOf(second)})`;
    return quotientValue({ model, raw: `(${rawOf(first)} ${operator} ${rawOf(second)})`, magnitude });
  }
  const kind = first.kind === 'date' && second.kind === 'integer' ? 'date' : numberKind(first, second);
  const sample = `(${typeSample(first)} ${operator} ${typeSample(second)})`;
  return { sql: `(${first.sql} ${operator} ${second.sql})`, kind, sample, difference: operator === '-' };
}

export function arithmetic(left: Value, operator: Arithmetic, right: Value): Value {
  switch (operator) {
    case '+':
    case '-':
      return add(left, operator, right);
    case '*':
      return multiply(numeric(left), numeric(right));
    case '/':
      return divide(numeric(left), numeric(right));
    case '%':
      return remainder(numeric(left), numeric(right));
    case 'DIV': {
      // DuckDB's // truncates only integers, so the remainder is taken off first.
      const multiple = `(${left.sql} - ${remainder(left, right).sql})`;
      return { sql: cast(`${multiple} // nullif(${right.sql}, 0)`, 'BIGINT'), kind: 'integer' };
    }
    case '||':
      return { sql: `(${toText(left)} || ${toText(right)})`, kind: 'text' };
    case '^':
      return { sql: `xor(${left.sql}, ${right.sql})`, kind: 'integer' };
    case '&':
    case '|':
      return { sql: `(${left.sql} ${operator} ${right.sql})`, kind: 'integer' };
  }
}

type Test = (text: string, other: string) => string;

/** Compares text with a value of a known type by casting the text, as Spark does. */
function compareText(text: Value, other: Value, test: Test): string {
  switch (other.kind) {
    case 'integer':
      return test(toInteger(text, SMALL_LITERAL.test(other.sql) ? 'INTEGER' : 'BIGINT'), other.sql);
    case 'decimal':
    case 'double':
      return test(toDouble(text), other.sql);
    case 'date':
      return test(toDate(text), other.sql);
    case 'timestamp':
      return test(toTimestamp(text), other.sql);
    case 'boolean':
      return test(toBoolean(text), other.sql);
    default:
      return test(text.sql, other.sql);
  }
}

/** Compares a column with a literal that DuckDB might convert differently, such as '1.5' or a time with an offset. */
function compareLiteral(literal: Value, column: Value, test: Test): string {
  const plain = test(literal.sql, column.sql);
  const as = (kind: Kind, type: string): Value => ({ sql: cast(column.sql, type), kind });
  if (literal.kind !== 'text') {
    const text = compareText(as('text', 'VARCHAR'), literal, (cell, number) => test(number, cell));
    return byType(column, { text }, plain);
  }
  const text = literal.literal ?? '';
  if (PLAIN_MOMENT.test(text) || !/^\s*(?:\d{4}(?:-\d|$)|[+-]?\d*\.\d+\s*$)/.test(text)) return plain;
  const branches = {
    integer: compareText(literal, as('integer', 'BIGINT'), test),
    decimal: compareText(literal, as('double', 'DOUBLE'), test),
    date: compareText(literal, as('date', 'DATE'), test),
    timestamp: compareText(literal, as('timestamp', 'TIMESTAMP'), test),
  };
  return byType(column, branches, plain);
}

export function compare(left: Value, operator: Comparison, right: Value): Value {
  const symbol = operator === '<=>' ? 'IS NOT DISTINCT FROM' : operator;
  const forward: Test = (first, second) => `(${first} ${symbol} ${second})`;
  const backward: Test = (first, second) => forward(second, first);
  // DuckDB refuses to order a text column against a number, but would round the text to test equality.
  const equality = ['=', '<>', '<=>'].includes(operator);
  const oneWay = (first: Value, second: Value, test: Test): string | undefined => {
    if (second.kind !== 'unknown') return first.kind === 'text' ? compareText(first, second, test) : undefined;
    return first.literal !== undefined && (first.kind === 'text' || equality)
      ? compareLiteral(first, second, test)
      : undefined;
  };
  const sql = oneWay(left, right, forward) ?? oneWay(right, left, backward) ?? forward(left.sql, right.sql);
  return { sql, kind: 'boolean' };
}

export function negate(value: Value): Value {
  const { sql, kind, span } = numeric(value);
  return resigned(value, (raw) => `(- ${raw})`) ?? { sql: `(- ${sql})`, kind, span };
}

/** Spark counts from 0 in `list[i]`, and gives NULL outside the list. */
export function element(list: Value, index: Value): Value {
  return unknown(`list_extract(${list.sql}, CASE WHEN ${index.sql} >= 0 THEN ${index.sql} + 1 END)`);
}
