/** Numbers, dates and times as whole numbers of a unit, so that limits are exact. */
import { decimalShape, isWholeNumber } from '../../../spec/column-type';
import type { Column } from '../../../spec/model';

export const DAY_SECONDS = 86_400;

export interface Span {
  readonly low: bigint;
  readonly high: bigint;
}

export interface Grid extends Span {
  /** The units in 1, or for dates and times in a day. */
  readonly one: bigint;
  /** The last unit at or below a literal, and the first at or above it. */
  around(literal: string): Span;
  text(units: bigint): string;
}

/** @param places the decimal places of a double */
export function gridOf({ type }: Column, places = 2): Grid {
  if (type === 'date') return timeGrid(DAY_SECONDS);
  if (type === 'timestamp') return timeGrid(1);
  if (isWholeNumber(type)) return numberGrid(0, 2n ** (type === 'int' ? 31n : 63n) - 1n);
  const { precision, scale } = decimalShape(type) ?? { precision: 30 + places, scale: places };
  return numberGrid(scale, 10n ** BigInt(precision) - 1n);
}

function numberGrid(scale: number, high: bigint): Grid {
  return {
    low: -high,
    high,
    one: 10n ** BigInt(scale),
    around(literal) {
      const [whole = '', fraction = ''] = literal.split('.');
      const cut = BigInt(whole + fraction.padEnd(scale, '0').slice(0, scale));
      if (!/[1-9]/.test(fraction.slice(scale))) return { low: cut, high: cut };
      return literal.startsWith('-') ? { low: cut - 1n, high: cut } : { low: cut, high: cut + 1n };
    },
    text(units) {
      if (scale === 0) return String(units);
      const digits = String(units < 0n ? -units : units).padStart(scale + 1, '0');
      return `${units < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
    },
  };
}

/** Milliseconds since 1970 of a date, or of a timestamp in UTC. */
export function instantOfLiteral(literal: string): number {
  return Date.parse(literal.length > 10 ? `${literal.slice(0, 23).replace(' ', 'T')}Z` : literal);
}

const TWO_DIGITS = Array.from({ length: 60 }, (_, n) => String(n).padStart(2, '0'));
const DAYS = new Map<number, string>();

/** The date of a day since 1970. `toISOString` is too slow to call for every row. */
export function dateText(day: number): string {
  let text = DAYS.get(day);
  if (text === undefined) {
    if (DAYS.size > 100_000) DAYS.clear();
    DAYS.set(day, (text = new Date(day * DAY_SECONDS * 1000).toISOString().slice(0, 10)));
  }
  return text;
}

export function timestampText(seconds: number): string {
  const day = Math.floor(seconds / DAY_SECONDS);
  const time = seconds - day * DAY_SECONDS;
  const hours = TWO_DIGITS[Math.floor(time / 3600)] ?? '';
  return `${dateText(day)} ${hours}:${TWO_DIGITS[Math.floor(time / 60) % 60] ?? ''}:${TWO_DIGITS[time % 60] ?? ''}`;
}

function timeGrid(unitSeconds: number): Grid {
  const around = (literal: string): Span => {
    const units = instantOfLiteral(literal) / 1000 / unitSeconds;
    return { low: BigInt(Math.floor(units)), high: BigInt(Math.ceil(units)) };
  };
  return {
    low: around('1000-01-01').low,
    high: around('9999-12-31').low,
    one: BigInt(DAY_SECONDS / unitSeconds),
    around,
    text: (units) => (unitSeconds === 1 ? timestampText(Number(units)) : dateText(Number(units))),
  };
}

export const least = (a: bigint, b: bigint): bigint => (a < b ? a : b);
export const greatest = (a: bigint, b: bigint): bigint => (a > b ? a : b);

export function overlap(a: Span, b: Span): Span | undefined {
  const [low, high] = [greatest(a.low, b.low), least(a.high, b.high)];
  return low <= high ? { low, high } : undefined;
}
