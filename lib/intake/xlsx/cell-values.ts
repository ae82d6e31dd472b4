/** A sheet stores dates and times as numbers, and only the cell's format tells them apart. */
import type { Cell } from '../grid';

export type NumberStyle =
  { readonly shows: 'date' | 'time' | 'duration' } | { readonly shows: 'number'; readonly width?: number };

const DAY = 86_400_000;
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$/;

/** The formats that ECMA-376 builds in have an id and no code. Those from 27 on are East Asian and Thai. */
function builtInStyle(id: number): NumberStyle {
  const within = (...ranges: [number, number][]): boolean => ranges.some(([from, to]) => id >= from && id <= to);
  if (id === 46 || id === 79) return { shows: 'duration' };
  if (within([18, 21], [32, 33], [45, 47], [75, 76], [78, 80])) return { shows: 'time' };
  return { shows: within([14, 22], [27, 36], [50, 58], [71, 81]) ? 'date' : 'number' };
}

export function numberStyle(id: number, code: string | undefined): NumberStyle {
  if (code === undefined) return builtInStyle(id);
  if (/^00+$/.test(code)) return { shows: 'number', width: code.length };
  const symbols = code.replace(/"[^"]*"|[\\_*].|general/gi, '');
  if (/\[(h+|m+|s+)\]/i.test(symbols)) return { shows: 'duration' };
  const letters = symbols.replace(/\[[^\]]*\]/g, '');
  if (/[yd]|mmm/i.test(letters)) return { shows: 'date' };
  if (/[hs]/i.test(letters)) return { shows: 'time' };
  return { shows: /m/i.test(letters) ? 'date' : 'number' };
}

export function numberCell(stored: string, style: NumberStyle, date1904: boolean): Cell {
  const value = Number(stored);
  if (!NUMBER.test(stored) || !Number.isFinite(value)) return stored;
  const moment = style.shows === 'number' ? undefined : momentOf(value, style.shows, date1904);
  if (moment !== undefined) return moment;
  // Writers other than Excel store every digit of a long whole number, which a double would round.
  const text = /^-?\d+$/.test(stored) ? stored : shortest(value);
  return { kind: 'number', text, width: style.shows === 'number' ? style.width : undefined };
}

/** Past 15 digits the exponent stays, since the digits that it stands for were lost when the cell was typed. */
function shortest(value: number): string {
  return Math.abs(value) > Number.MAX_SAFE_INTEGER ? value.toExponential() : String(value);
}

function momentOf(serial: number, shows: 'date' | 'time' | 'duration', date1904: boolean): Cell | undefined {
  const milliseconds = Math.round(serial * DAY);
  if (serial < 0 || serial > 2_958_465.99999) return undefined;
  const days = Math.floor(milliseconds / DAY);
  const clock = new Date(milliseconds % DAY).toISOString().slice(11, 23).replace('.000', '');
  if (shows === 'duration') return String(days * 24 + Number(clock.slice(0, 2))).padStart(2, '0') + clock.slice(2);
  if (days === 0 && (shows === 'time' || !date1904)) return clock;
  // The 1900 system counts a 29 February 1900. It is written as the sheet shows it, and fails as a date.
  const epoch = date1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, days < 60 ? 31 : 30);
  const date = days === 60 && !date1904 ? '1900-02-29' : new Date(epoch + days * DAY).toISOString().slice(0, -14);
  return { kind: 'date', text: clock === '00:00:00' ? date : `${date} ${clock}` };
}

/** A workbook writes the characters that XML forbids as `_x000D_`. */
export function unescaped(text: string): string {
  if (!text.includes('_x')) return text;
  const decoded = text.replace(/_x([0-9a-fA-F]{4})_/g, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  return /\p{Cs}/u.test(decoded) ? text : decoded;
}
