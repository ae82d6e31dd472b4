/** SQL for the tests of single values. */
import { todayAt } from '../../dqdl/clock';
import { isNegation } from '../../dqdl/numbers';
import type { DqdlOperator } from '../../dqdl/tree';
import { type CastTarget, MILLISECONDS, type Moment, type ValueTest, formattedDate } from '../../dqdl/value-tests';
import { isNumeric, isTemporal, isWholeNumber } from '../../spec/column-type';
import { parseExpression } from '../../sql';
import { castTo, toBoolean, toDate, toDouble, toInteger, toText, toTimestamp } from '../../sql/duckdb/casts';
import type { Value } from '../../sql/duckdb/value';
import { perEngine } from '../../sql/per-engine';
import { identifier, stringLiteral } from '../../sql/quote';
import { sparkName } from '../../sql/spark/quote';
import type { DqdlColumn } from './scope';

/** True when the column's value passes. Anything else, NULL included, is a failure. */
export function passesSql(test: ValueTest, column: DqdlColumn, now: string): string {
  const name = identifier(column.name);
  const orNull = ({ operator, listsNull }: { operator: DqdlOperator; listsNull: boolean }, present: string): string =>
    `CASE WHEN ${name} IS NULL THEN ${String(isNegation(operator) !== listsNull)} ELSE ${present} END`;
  switch (test.on) {
    case 'presence':
      return `${name} IS NOT NULL`;
    case 'number':
      return orNull(test, compared(numberSql(column), test.operator, test.operands.map(doubleLiteral)));
    case 'length':
      return compared(`coalesce(length(${textSql(column)}), 0)`, test.operator, test.operands.map(doubleLiteral));
    case 'hoursOld': {
      const seconds = `${Math.floor(Date.parse(now) / 1000)} - floor(epoch(${timestampSql(column)}))`;
      return compared(`round((${seconds}) / 36) / 100`, test.operator, test.operands.map(doubleLiteral));
    }
    case 'date':
      return orNull(test, dateTest(test, column, now));
    case 'text':
      return orNull(test, `${isNegation(test.operator) ? 'NOT ' : ''}(${isListed(test, column)})`);
    case 'pattern': {
      const has = (pattern: string): string => `regexp_matches(${textSql(column)}, ${stringLiteral(pattern)})`;
      // Glue asks for a match that is not empty, so empty text fails every pattern.
      return [`${textSql(column)} <> ''`, ...test.all.map(has), ...test.none.map((none) => `NOT ${has(none)}`)].join(
        ' AND ',
      );
    }
    case 'type': {
      const fits = test.targets.map((target) => `(${castsTo(target, column)})`).join(' OR ');
      return `${isNegation(test.operator) ? 'NOT ' : ''}(${name} IS NOT NULL AND (${fits}))`;
    }
  }
}

/** The value as a double, which is NULL for text that is no number. */
export function numberSql(column: DqdlColumn): string {
  return column.type === 'date' ? 'CAST(NULL AS DOUBLE)' : sparkCast(toDouble(valueOf(column)), column, 'DOUBLE');
}

export function textSql(column: DqdlColumn): string {
  return column.written ?? printedSql(column);
}

function printedSql(column: DqdlColumn): string {
  return column.type === 'string' ? identifier(column.name) : sparkCast(toText(valueOf(column)), column, 'STRING');
}

/** DQDL means Spark's own cast, which DuckDB has to imitate. */
function sparkCast(imitation: string, { name }: DqdlColumn, ...types: string[]): string {
  return perEngine(imitation, { sql: types.reduce((value, type) => `CAST(${value} AS ${type})`, sparkName(name)) });
}

/** The instant that an operand stands for, in milliseconds since 1970. */
export function instantOf(moment: Moment, timeZone: string, now: string): number {
  if (moment.kind !== 'now') {
    return moment.kind === 'date' ? Date.parse(moment.text) : todayAt(moment.text, timeZone, Date.parse(now));
  }
  const { shift } = moment;
  return Date.parse(now) + (shift ? (shift.sign === '-' ? -1 : 1) * shift.by.amount * MILLISECONDS[shift.by.unit] : 0);
}

export function valueOf({ name, type }: DqdlColumn): Value {
  const sql = identifier(name);
  if (type === 'string') return { sql, kind: 'text' };
  if (type === 'boolean' || type === 'double' || type === 'date' || type === 'timestamp') return { sql, kind: type };
  return { sql, kind: isWholeNumber(type) ? 'integer' : 'decimal' };
}

/** The cast refuses the few forms that it cannot read as Spark does, and one such value must not stop the rule. */
function timestampSql(column: DqdlColumn): string {
  if (column.type === 'boolean') return 'CAST(NULL AS TIMESTAMP)';
  return sparkCast(`TRY(${toTimestamp(valueOf(column))})`, column, 'TIMESTAMP');
}

function doubleLiteral(value: number): string {
  return `CAST('${value}' AS DOUBLE)`;
}

function compared(value: string, operator: DqdlOperator, operands: readonly string[]): string {
  const [first, second] = operands;
  if (first === undefined) return String(isNegation(operator));
  if (second !== undefined && operator === 'between') return `(${value} > ${first} AND ${value} < ${second})`;
  if (second !== undefined && operator === 'not between') return `(${value} <= ${first} OR ${value} >= ${second})`;
  return `${value} ${operator} ${operator.endsWith('in') ? `(${operands.join(', ')})` : first}`;
}

/** Days are compared, unless the rule speaks of hours, minutes or a time of day. */
function dateTest(test: ValueTest & { on: 'date' }, column: DqdlColumn, now: string): string {
  const { operator, operands, timeZone } = test;
  const instants = operands.map((moment) => instantOf(moment, timeZone, now));
  const isFine = (moment: Moment): boolean =>
    moment.kind === 'now' ? (moment.shift?.by.unit ?? 'days') !== 'days' : moment.kind === 'time';
  if (operands.some(isFine)) return compared(`epoch_ms(${timestampSql(column)})`, operator, instants.map(String));
  const date = isTemporal(column.type)
    ? sparkCast(toDate(valueOf(column)), column, 'DATE')
    : sparkCast(toDate({ sql: textSql(column), kind: 'text' }), column, 'STRING', 'DATE');
  const days = instants.map((instant) => String(Math.floor(instant / MILLISECONDS.days)));
  return compared(`date_diff('day', DATE '1970-01-01', ${date})`, operator, days);
}

function isListed({ operands, listsBlank, ignoresCase }: ValueTest & { on: 'text' }, column: DqdlColumn): string {
  const folded = (text: string): string => (ignoresCase || column.type === 'boolean' ? `lower(${text})` : text);
  const list = operands.map((text) => folded(stringLiteral(text))).join(', ');
  const spellings = [...new Set([textSql(column), printedSql(column)])];
  const tests = [
    ...(operands.length > 0 ? spellings.map((text) => `${folded(text)} IN (${list})`) : []),
    ...(listsBlank ? [`regexp_full_match(${textSql(column)}, ' +')`] : []),
  ];
  return tests.join(' OR ') || 'false';
}

/** Whether Spark's cast of a value that is present gives one. */
function castsTo(target: CastTarget, column: DqdlColumn): string {
  const value = valueOf(column);
  if (target.name === 'date' && target.format !== undefined) {
    const date = parseExpression(formattedDate(sparkName(column.name), target.format));
    return `${perEngine(date.toDuckDb({ now: 'NULL' }), { sql: date.toSpark() })} IS NOT NULL`;
  }
  if (column.type === 'date') return String(target.name === 'date' || target.name === 'timestamp');
  if (target.name === 'decimal') {
    const { sql } = castTo(value, { kind: 'decimal', ...target }, false);
    return `${sparkCast(sql, column, `DECIMAL(${target.precision}, ${target.scale})`)} IS NOT NULL`;
  }
  if (isNumeric(column.type) || column.type === 'boolean') return String(target.name !== 'date');
  if (column.type === 'timestamp') return 'true';
  // What the cast refuses, a time alone or a named zone, is a timestamp to Spark.
  if (target.name === 'timestamp') {
    const sql = `CAST(${sparkName(column.name)} AS TIMESTAMP) IS NOT NULL`;
    return perEngine(`coalesce(TRY(${toTimestamp(value)} IS NOT NULL), true)`, { sql });
  }
  const casts = {
    boolean: toBoolean,
    date: toDate,
    double: toDouble,
    integer: (text: Value) => toInteger(text),
    long: (text: Value) => toInteger(text, 'BIGINT'),
  };
  return `${sparkCast(casts[target.name](value), column, target.name)} IS NOT NULL`;
}
