/** A value as the text that the spec's settings read back as that value. */
import { DAY_MS } from '../../../common/time';
import { isNumeric, isTemporal } from '../../../spec/column-type';
import { inZone } from '../../../spec/literals';
import type { Column, Dataset } from '../../../spec/model';
import { delimiterText, nullMarkers, numberMarks } from '../../../spec/source-values';
import { type DatePatternLetter, parseDatePattern } from '../../../sql';
import { dateText, instantOfLiteral, timestampText } from './grid';

export interface Spelling {
  text(value: string): string;
  /** Whether a file can say the value, which it cannot if that is a null marker or would be trimmed. */
  canHold(value: string): boolean;
  /** The nearest earlier value that the column's format can show. */
  readonly snap?: (value: string) => string;
  /** How far apart the times are that the column's format can show, up to a day. */
  readonly grainSeconds?: number;
}

export function spellingOf(column: Column, dataset: Dataset): Spelling {
  const { source } = dataset;
  const written = isTemporal(column.type)
    ? timeSpelling(column, dataset.timeZone)
    : { text: plainSpelling(column, dataset) };
  const { text } = written;
  const markers = new Set(nullMarkers(column, source));
  const barred = source.quote === '' ? delimiterText(source.delimiter ?? ',') : undefined;
  const isKept = (value: string): boolean =>
    column.type !== 'string' ||
    (value !== '' &&
      (source.trim === false || value.trim() === value) &&
      (barred === undefined || !value.includes(barred)));
  return { ...written, canHold: (value) => isKept(value) && (markers.size === 0 || !markers.has(text(value))) };
}

function plainSpelling(column: Column, { source }: Dataset): Spelling['text'] {
  if (column.type === 'boolean') {
    const [yes = true] = column.trueValues ?? source.trueValues ?? [];
    const [no = false] = column.falseValues ?? source.falseValues ?? [];
    return (value) => String(value === 'true' ? yes : no);
  }
  const hasComma = isNumeric(column.type) && numberMarks(column, source).decimalMark === ',';
  return hasComma ? (value) => value.replace('.', ',') : (value) => value;
}

const HOUR = 3_600_000;
const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const WEEKDAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');

const padded = (value: number, count: number): string => String(value).padStart(count, '0');
const named = (name = '', count: number): string => (count === 4 ? name : name.slice(0, 3));
const noOffset = (_time: Date, count: number): string => ['+00', '+0000', '+00:00'][count - 1] ?? '';

/** A time with an offset is written in UTC. */
const FIELDS: Readonly<Record<DatePatternLetter, (time: Date, count: number) => string>> = {
  y: (time, count) => (count === 2 ? padded(time.getUTCFullYear() % 100, 2) : padded(time.getUTCFullYear(), 4)),
  M: (time, count) => (count > 2 ? named(MONTHS[time.getUTCMonth()], count) : padded(time.getUTCMonth() + 1, count)),
  d: (time, count) => padded(time.getUTCDate(), count),
  D: (time, count) => padded(Math.floor((time.getTime() - Date.UTC(time.getUTCFullYear(), 0, 0)) / DAY_MS), count),
  E: (time, count) => named(WEEKDAYS[time.getUTCDay()], count),
  Q: (time) => String(Math.floor(time.getUTCMonth() / 3) + 1),
  H: (time, count) => padded(time.getUTCHours(), count),
  h: (time, count) => padded(time.getUTCHours() % 12 || 12, count),
  m: (time, count) => padded(time.getUTCMinutes(), count),
  s: (time, count) => padded(time.getUTCSeconds(), count),
  S: (_time, count) => '0'.repeat(count),
  a: (time) => (time.getUTCHours() < 12 ? 'AM' : 'PM'),
  X: () => 'Z',
  x: noOffset,
  Z: () => '+0000',
};

/** The zone's offset at an instant, or nothing near a change of its clocks, where a time can have two readings. */
function steadyOffsets(timeZone: string): (instant: number) => number | undefined {
  if (timeZone === 'UTC') return () => 0;
  const known = new Map<number, number | undefined>();
  const offsetAt = (hour: number): number => inZone(hour * HOUR, timeZone).getTime() - hour * HOUR;
  return (instant) => {
    const hour = Math.floor(instant / (4 * HOUR)) * 4;
    if (!known.has(hour)) known.set(hour, offsetAt(hour - 3) === offsetAt(hour + 7) ? offsetAt(hour) : undefined);
    return known.get(hour);
  };
}

/** ISO 8601, which is read beside any format, stands in for what the first format cannot show. */
function timeSpelling(column: Column, timeZone: string): Omit<Spelling, 'canHold'> {
  const isDate = column.type === 'date';
  const iso = (value: string): string => (isDate ? value : `${value.replace(' ', 'T')}Z`);
  const [format] = column.formats ?? [];
  if (format === undefined) {
    if (column.serial) return { text: (value) => serialOf(value, column) ?? iso(value) };
    return { text: timeZone === 'UTC' ? (value) => value : iso };
  }
  const parts = parseDatePattern(format);
  const has = (letters: string): boolean => parts.some((part) => 'letter' in part && letters.includes(part.letter));
  const offsetAt = steadyOffsets(isDate || has('XxZ') ? 'UTC' : timeZone);
  const grain = has('s') ? 1000 : has('m') ? 60_000 : has('Hh') ? HOUR : DAY_MS;
  const hasDay = has('dD');
  const cut = (wall: number): number => {
    if (hasDay) return Math.floor(wall / grain) * grain;
    const time = new Date(wall);
    return Date.UTC(time.getUTCFullYear(), has('M') ? time.getUTCMonth() : 0);
  };
  const firstYear = column.twoDigitYearsFrom ?? 2000;
  const hasShortYear = parts.some((part) => 'letter' in part && part.letter === 'y' && part.count === 2);
  return {
    grainSeconds: grain / 1000,
    text(value) {
      const instant = instantOfLiteral(value);
      const wall = instant + (offsetAt(instant) ?? NaN);
      const time = new Date(wall);
      const years = time.getUTCFullYear() - firstYear;
      if (cut(wall) !== wall || (hasShortYear && (years < 0 || years > 99))) return iso(value);
      return parts.map((part) => ('letter' in part ? FIELDS[part.letter](time, part.count) : part.literal)).join('');
    },
    snap(value) {
      const instant = instantOfLiteral(value);
      const offset = offsetAt(instant);
      if (offset === undefined) return value;
      const snapped = cut(instant + offset) - offset;
      return isDate ? dateText(snapped / DAY_MS) : timestampText(snapped / 1000);
    },
  };
}

/** A spreadsheet's serial is a fraction of a day, which cannot say every second, and has an odd start. */
function serialOf(value: string, { serial, type }: Column): string | undefined {
  const instant = instantOfLiteral(value);
  if (value < '1974' || value.length > 19) return undefined;
  if (serial === 'unixSeconds' || serial === 'unixMilliseconds')
    return type === 'date' ? undefined : String(serial === 'unixSeconds' ? instant / 1000 : instant);
  return type === 'date' ? String(instant / DAY_MS + (serial === 'excel1900' ? 25_569 : 24_107)) : undefined;
}
