/** Every spelling of a date or time is rewritten as ISO 8601 text, which one strict reader then judges. */
import type { Column } from '../../spec/model';
import type { SerialKind } from '../../spec/source';
import { type DatePatternLetter, type DatePatternPart, parseDatePattern } from '../../sql/date-pattern';
import { stringLiteral, verbatim } from '../../sql/quote';
import { binding, captured, firstOf, fits, replaced } from './sql';

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const DAYS = 'monday tuesday wednesday thursday friday saturday sunday'.split(' ');
const short = (names: readonly string[]): string[] => names.map((name) => name.slice(0, 3));
const anyOf = (names: readonly string[]): string => `(?i:${names.join('|')})`;
const MONTH_NAME = anyOf([...MONTHS, 'sept', ...short(MONTHS)]);
const OFFSET = String.raw`[+-]\d\d(?::?\d\d)?`;

type Field = 'year' | 'month' | 'day' | 'dayOfYear' | 'hour' | 'minute' | 'second' | 'fraction' | 'half' | 'zone';

const FIELDS: Partial<Record<DatePatternLetter, Field>> = {
  y: 'year',
  M: 'month',
  d: 'day',
  D: 'dayOfYear',
  H: 'hour',
  h: 'hour',
  m: 'minute',
  s: 'second',
  S: 'fraction',
  a: 'half',
  X: 'zone',
  x: 'zone',
  Z: 'zone',
};

function partPattern(part: DatePatternPart): string {
  if ('literal' in part) return verbatim(part.literal).replaceAll(' ', String.raw`\pZ`);
  const { letter, count } = part;
  if (letter === 'y') return count === 2 ? String.raw`\d\d` : String.raw`\d{4}`;
  if (letter === 'M' && count > 2) return anyOf(count === 3 ? short(MONTHS) : MONTHS);
  if (letter === 'E') return anyOf(count < 4 ? short(DAYS) : DAYS);
  if (letter === 'D') return String.raw`\d{${count},3}`;
  if (letter === 'S') return String.raw`\d{1,${count}}`;
  if (letter === 'a') return '(?i:[ap]m)';
  return FIELDS[letter] === 'zone' ? `(?:Z|${OFFSET})` : String.raw`\d{${count},2}`;
}

/** The ISO text of what `pattern` captures as `fields`, or NULL if the text does not match. */
function rewritten(text: string, pattern: string, fields: readonly Field[], twoDigitYearsFrom?: number): string {
  return binding('parts', captured(text, pattern, fields), (parts) => {
    // Every expression costs time to plan, so an empty group is made harmless by padding and not by a test.
    const field = (name: Field, absent: string): string =>
      fields.includes(name) ? `${parts}."${name}"` : `'${absent}'`;
    let year = `nullif(${parts}."year", '')`;
    if (twoDigitYearsFrom !== undefined) {
      year = `(${twoDigitYearsFrom} + (TRY_CAST(${year} AS INTEGER) + ${100 - (twoDigitYearsFrom % 100)}) % 100)`;
    }
    const named = `list_position([${short(MONTHS).map(stringLiteral).join(', ')}], lower(left(${field('month', '1')}, 3)))`;
    const date = fields.includes('dayOfYear')
      ? dayOfYear(year, `TRY_CAST(${field('dayOfYear', '1')} AS INTEGER)`)
      : `${year} || '-' || coalesce(CAST(${named} AS VARCHAR), ${field('month', '1')}) || '-' || ${field('day', '1')}`;
    const hours = `'0' || ${field('hour', '')}`;
    const half = field('half', '');
    const onClock = `list_position([12, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11], TRY_CAST(${hours} AS INTEGER)) - 1`;
    const ofHalf = `CAST(${onClock} + if(lower(${half}) = 'pm', 12, 0) AS VARCHAR)`;
    const ofDay = `right(${hours}, 2)`;
    const hour = fields.includes('half') ? firstOf([[`${half} = ''`, ofDay]], ofHalf) : ofDay;
    const [minute, second] = (['minute', 'second'] as const).map((name) => `lpad(${field(name, '0')}, 2, '0')`);
    const time = `${hour} || ':' || ${minute} || ':' || ${second} || '.' || ${field('fraction', '')} || '0'`;
    return `${date} || ' ' || ${time} || ${replaced(field('zone', ''), '^(?:UTC|GMT|z)$', 'Z')}`;
  });
}

function dayOfYear(year: string, day: string): string {
  const date = `(TRY_CAST(${year} || '-01-01' AS DATE) + (${day} - 1))`;
  return firstOf([[`year(${date}) = TRY_CAST(${year} AS INTEGER)`, `CAST(${date} AS VARCHAR)`]]);
}

export interface DeclaredFormat {
  /** Whether the text has this format's shape. */
  matches(text: string): string;
  /** The text as ISO 8601. */
  iso(text: string): string;
  /** For a format of plain numbers with no zone, a quicker way to its local timestamp. */
  readonly local?: (text: string) => string;
}

const STRPTIME: Partial<Record<DatePatternLetter, string>> = { y: '%Y', M: '%m', d: '%d', H: '%H', m: '%M', s: '%S' };

export function declaredFormat(format: string, column: Column): DeclaredFormat {
  const parts = parseDatePattern(format);
  const fieldOf = (part: DatePatternPart): Field | undefined => ('letter' in part ? FIELDS[part.letter] : undefined);
  const fields = parts.flatMap((part) => fieldOf(part) ?? []);
  const pattern = parts.map((part) => (fieldOf(part) ? `(${partPattern(part)})` : partPattern(part))).join('');
  const hasShortYear = parts.some((part) => 'letter' in part && part.letter === 'y' && part.count === 2);
  const codes = parts.map((part, position) => {
    if ('literal' in part) return /^[ /.:T-]+$/.test(part.literal) ? part.literal : undefined;
    const isDelimited = part.count > 1 || !('letter' in (parts[position + 1] ?? {}));
    return isDelimited && !hasShortYear && (part.letter === 'y' || part.count < 3) ? STRPTIME[part.letter] : undefined;
  });
  return {
    matches: (text) => fits(text, pattern),
    iso: (text) => rewritten(text, pattern, fields, hasShortYear ? (column.twoDigitYearsFrom ?? 2000) : undefined),
    local: codes.includes(undefined) ? undefined : (text) => `try_strptime(${text}, ${stringLiteral(codes.join(''))})`,
  };
}

/** Whether a declared format puts the day between the year and the month, and so reads ISO text in another way. */
export function contradictsIso(column: Column): boolean {
  return (column.formats ?? []).some((format) => /^y+-d+-M{1,2}(?!M)/.test(format.replaceAll("'", '')));
}

const TIME = String.raw`(?:(?:,?\pZ+|[Tt])(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?\pZ?((?i:[ap]m))?\pZ?([Zz]|UTC|GMT|${OFFSET})?)?`;
const TIME_FIELDS: readonly Field[] = ['hour', 'minute', 'second', 'fraction', 'half', 'zone'];
const DAY = String.raw`(\d\d?)(?:st|nd|rd|th)?`;

/** The spellings that have one reading, each with the rewriting that puts its year first. */
const YEAR_FIRST: readonly (readonly [string, string])[] = [
  [String.raw`^${anyOf([...DAYS, ...short(DAYS)])},?\pZ`, ''],
  [String.raw`^${DAY}[\pZ./-]*(${MONTH_NAME})[\pZ.,/-]*(\d{4})`, String.raw`\3-\2-\1`],
  [String.raw`^(${MONTH_NAME})[\pZ./-]+${DAY}[\pZ,/-]+(\d{4})`, String.raw`\3-\1-\2`],
  [String.raw`^(\d{4})[年년] ?(\d\d?)[月월] ?(\d\d?)[日일]`, String.raw`\1-\2-\3`],
  [String.raw`^((?:19|20)\d\d)(\d\d)(\d\d)$`, String.raw`\1-\2-\3`],
  [String.raw`^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)`, String.raw`\1-\2-\3T\4:\5:\6`],
];

/** The ISO text of a spelling that needs no format, such as `2026/3/14` or `14 Mar 2026 2:30 PM`. */
export function unambiguousAsIso(text: string): string {
  const yearFirst = YEAR_FIRST.reduce((sql, [pattern, replacement]) => replaced(sql, pattern, replacement), text);
  const date = String.raw`(\d{4})[./-](\d\d?|${MONTH_NAME})[./-](\d\d?)`;
  return rewritten(yearFirst, date + TIME, ['year', 'month', 'day', ...TIME_FIELDS]);
}

export const SERIAL = String.raw`-?\d{1,15}(?:\.\d{1,20})?`;

/** The ISO text of a serial number. Spreadsheets keep time to the millisecond, and count a 29 February 1900. */
export function serialAsIso(text: string, kind: SerialKind): string {
  const number = `TRY_CAST(${text} AS DECIMAL(38, 12))`;
  const since = (epoch: string, microseconds: string): string =>
    `try(strftime(TIMESTAMP '${epoch}' + to_microseconds(CAST(${microseconds} AS BIGINT)), '%Y-%m-%d %H:%M:%S.%f'))`;
  const days = `round(${number} * 86400000) * 1000`;
  if (kind === 'excel1904') return firstOf([[`${number} >= 0`, since('1904-01-01', days)]]);
  if (kind !== 'excel1900') return `${since('1970-01-01', `${number} * ${kind === 'unixSeconds' ? 1e6 : 1e3}`)} || 'Z'`;
  return firstOf([
    [`${number} >= 61`, since('1899-12-30', days)],
    [`${number} >= 1 AND ${number} < 60`, since('1899-12-31', days)],
  ]);
}
