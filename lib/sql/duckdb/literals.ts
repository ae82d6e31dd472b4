import { quoted } from '../../common/words';
import { type Position, SqlError, unsupported } from '../error';
import { stringLiteral } from '../quote';
import { toDate, toTimestamp } from './casts';
import { cast, type Value } from './value';

const INTEGER_SUFFIXES: Partial<Record<string, string>> = { L: 'BIGINT', S: 'SMALLINT', Y: 'TINYINT' };
const MAX_DIGITS = 38;
const CALENDAR = /^(\d{4})(?:-(\d\d?)(?:-(\d\d?)(?:[ T]([01]?\d|2[0-3])(?::[0-5]?\d(?::[0-5]?\d(?:\D.*)?)?)?)?)?)?$/;

export function textValue(text: string): Value {
  return { sql: stringLiteral(text), kind: 'text', literal: text };
}

export function numberValue(text: string, at: Position): Value {
  const [, literal = '', suffix = ''] = /^(.*?)([A-Z]*)$/.exec(text.toUpperCase()) ?? [];
  const sql = literal.startsWith('-') ? `(${literal})` : literal;
  const whole = /^-?\d+$/.test(literal);
  const integerType = INTEGER_SUFFIXES[suffix];
  if (suffix === 'D' || (suffix === '' && literal.includes('E'))) {
    return { sql: cast(stringLiteral(literal), 'DOUBLE'), kind: 'double', literal };
  }
  const digits = literal.replace(/\D/g, '').length;
  if (suffix === 'F' || literal.includes('E') || (integerType !== undefined && !whole) || digits > MAX_DIGITS) {
    throw unsupported(`The number ${quoted(text)}`, at, 'Write 12, 12L, 1.5 (a decimal) or 1.5D (a double).');
  }
  if (integerType !== undefined) return { sql: cast(literal, integerType), kind: 'integer', literal };
  if (!whole) return { sql, kind: 'decimal', literal };
  if (suffix === '' && BigInt.asIntN(64, BigInt(literal)) === BigInt(literal)) return { sql, kind: 'integer', literal };
  return { sql: cast(literal, `DECIMAL(${digits}, 0)`), kind: 'decimal', literal };
}

export function calendarValue(kind: 'date' | 'timestamp', text: string, at: Position): Value {
  const [, year, month = 1, day = 1] = CALENDAR.exec(text.trim()) ?? [];
  const date = new Date(0);
  date.setUTCFullYear(Number(year), Number(month) - 1, Number(day));
  if (date.getUTCMonth() !== Number(month) - 1) {
    const example = kind === 'date' ? "DATE '2026-03-01'" : "TIMESTAMP '2026-03-01 08:30:00'";
    throw new SqlError(`${quoted(text)} is not a ${kind}`, at, `Write it like ${example}.`);
  }
  return { sql: cast((kind === 'date' ? toDate : toTimestamp)(textValue(text)), kind.toUpperCase()), kind };
}

export function intervalValue(parts: readonly { amount: string; unit: string }[], at: Position): Value {
  const all = (...units: string[]): boolean => parts.every(({ unit }) => units.includes(unit));
  const span = all('year', 'month') ? 'months' : all('week', 'day') ? 'days' : 'time';
  if (span !== 'months' && parts.some(({ unit }) => unit === 'year' || unit === 'month')) {
    throw new SqlError('An interval cannot mix months or years with smaller units', at, 'Add two intervals in turn.');
  }
  const text = parts.map(({ amount, unit }) => `${amount} ${unit}`).join(' ');
  return { sql: cast(stringLiteral(text), 'INTERVAL'), kind: 'interval', span };
}
