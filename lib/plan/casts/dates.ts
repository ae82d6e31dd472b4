import { listed, quoted } from '../../common/words';
import type { Column } from '../../spec/model';
import { stringLiteral } from '../../sql/quote';
import { contradictsIso, declaredFormat, SERIAL, serialAsIso, unambiguousAsIso } from './date-spellings';
import { type Arm, binding, firstOf, fits, type Reader, replaced } from './sql';

const YEAR = String.raw`(?:[1-9]\d{3}|0[1-9]\d\d|00[1-9]\d|000[1-9])`;
const ZONE = String.raw`(?:Z|[+-](?:(?:0\d|1[0-7])(?::?[0-5]\d)?|18(?::?00)?))`;
export const ISO_DATE = String.raw`${YEAR}-\d\d-\d\d`;
const LOOSE_DATE = String.raw`${YEAR}-\d\d?-\d\d?`;
export const CLOCK = String.raw`(?:[01]\d|2[0-3]):\d\d:\d\d(?:\.\d{1,6})?`;
const ISO = String.raw`${ISO_DATE}(?:[ T]\d\d:\d\d(?::\d\d(?:[.,]\d+)?)?${ZONE}?)?`;
const NUMERIC_DATE = String.raw`\d\d?[./-]\d\d?[./-]`;
const [UP_TO_TWELVE, PAST_TWELVE] = ['(?:0?[1-9]|1[0-2])', String.raw`(?:1[3-9]|2\d|3[01])`];

/** How ISO text becomes a value of one of the two types. */
interface Target {
  /** The arms for the usual ISO spellings. */
  common(text: string): Arm[];
  /** Reads `yyyy-M-d H:mm:ss.S`, with or without a zone. */
  fromIso(iso: string): string;
  fromLocal(timestamp: string): string;
}

export function dateReader(column: Column, timeZone: string): Reader {
  const target = column.type === 'date' ? DATE : timestampTarget(column, timeZone);
  const formats = (column.formats ?? []).map((format) => declaredFormat(format, column));

  /** A format with a time says that a date column is to ignore it. */
  const fromDeclared = (iso: string): string =>
    column.type === 'date'
      ? DATE.fromIso(replaced(iso, String.raw` (?:[01]?\d|2[0-3]):[0-5]\d:[0-5]\d\..*`, ' 0:00:00.0'))
      : target.fromIso(iso);

  /** The ISO text of a value that fits no declared format. */
  const undeclared = (text: string): string => {
    const arms: Arm[] = column.serial ? [[fits(text, SERIAL), serialAsIso(text, column.serial)]] : [];
    if (formats.length === 0) return firstOf(arms, unambiguousAsIso(text));
    const iso = contradictsIso(column) ? `\\+${ISO}` : ISO;
    return firstOf([...arms, [fits(text, iso), unambiguousAsIso(`ltrim(${text}, '+')`)]]);
  };

  const value = (text: string): string => {
    const declared = formats.map((format) => {
      const read = fromDeclared(format.iso(text));
      const { local } = format;
      const quick = local && target.fromLocal(`nullif(greatest(${local(text)}, ${YEAR_ZERO}), ${YEAR_ZERO})`);
      return firstOf([[format.matches(text), quick ? `coalesce(${quick}, ${read})` : read]]);
    });
    const common = contradictsIso(column) ? [] : target.common(text);
    const rest = firstOf([...common, [`${text} IS NULL`, 'NULL']], target.fromIso(undeclared(text)));
    return declared.length > 0 ? `coalesce(${[...declared, rest].join(', ')})` : rest;
  };

  const asIso = (text: string): string =>
    `coalesce(${[...formats.map((f) => f.iso(text)), undeclared(text)].join(', ')})`;
  const declaredFormats = listed(
    (column.formats ?? []).map((format) => quoted(format)),
    'or',
  );
  return {
    value,
    complaints: (text) => (formats.length > 0 ? [] : undeclaredSpellings(text, column)),
    explain: (text) => binding('iso', asIso(text), (iso) => firstOf(misfits(iso, column, timeZone))),
    otherwise:
      formats.length > 0
        ? `is not a ${column.type} in the format ${declaredFormats}: add its spelling to the column's formats`
        : `is not a ${column.type} in a known spelling: if it is one, set formats on the column`,
  };
}

/** `try_strptime` accepts the year 0000, which no other spelling does. */
const YEAR_ZERO = `TIMESTAMP '0000-12-31 23:59:59'`;

const DATE: Target = {
  common: (text) => [[fits(text, `${ISO_DATE}(?:[ T]00:00:00(?:\\.0{1,6})?)?`), `TRY_CAST(${text} AS DATE)`]],
  fromIso: (iso) =>
    `TRY_CAST(regexp_extract(${iso}, ${stringLiteral(String.raw`^(${LOOSE_DATE}) 0?0:00:00\.0+${ZONE}?$`)}, 1) AS DATE)`,
  fromLocal: (timestamp) => `CAST(${timestamp} AS DATE)`,
};

function timestampTarget(column: Column, timeZone: string): Target {
  const fromLocal = (local: string): string => inUtc(local, timeZone, column.repeatedHour);
  const zoneless = (text: string): string => fromLocal(`TRY_CAST(${text} AS TIMESTAMP)`);
  const zoned = (text: string): string => `make_timestamp(epoch_us(TRY_CAST(${text} AS TIMESTAMPTZ)))`;
  const loose = String.raw`${LOOSE_DATE} (?:[01]?\d|2[0-3]):\d\d:\d\d\.\d{1,6}`;
  const beyondMicroseconds = String.raw`(\.\d{6})${column.round ? '\\d' : '0'}+($|\D)`;
  return {
    common: (text) => [
      [fits(text, `${ISO_DATE}(?:[ T]${CLOCK})?`), zoneless(text)],
      [fits(text, `${ISO_DATE}[ T]${CLOCK}Z`), `TRY_CAST(${text} AS TIMESTAMP)`],
      [fits(text, `${ISO_DATE}[ T]${CLOCK}${ZONE}`), zoned(text)],
    ],
    fromIso: (iso) =>
      binding('iso', replaced(iso, beyondMicroseconds, String.raw`\1\2`), (text) =>
        firstOf([
          [fits(text, loose), zoneless(text)],
          [fits(text, loose + ZONE), zoned(text)],
        ]),
      ),
    fromLocal,
  };
}

/**
 * A local time in UTC. It is tried with the zone's offset of a day before and of a day after: when clocks go forward
 * neither gives the local time back, and when they go back both do.
 */
function inUtc(local: string, timeZone: string, repeatedHour: Column['repeatedHour']): string {
  if (timeZone === 'UTC') return local;
  const zone = stringLiteral(timeZone);
  return binding('local', local, (time) => {
    const withOffsetOf = (days: number): string =>
      `make_timestamp(epoch_us(timezone(${zone}, ${time} + to_days(${days})))) - to_days(${days})`;
    return binding('utc', `[${withOffsetOf(-1)}, ${withOffsetOf(1)}]`, (utc) => {
      const [earlier, later] = [`${utc}[1]`, `${utc}[2]`];
      const holds = (instant: string): string => `timezone(${zone}, make_timestamptz(epoch_us(${instant}))) = ${time}`;
      const twice = repeatedHour === undefined ? 'NULL' : { earlier, later }[repeatedHour];
      return firstOf([
        [`${earlier} = ${later}`, earlier],
        [holds(earlier), firstOf([[holds(later), twice]], earlier)],
        [holds(later), later],
      ]);
    });
  });
}

/** Complaints, as SQL, about a value whose spelling was understood. */
function misfits(iso: string, column: Column, timeZone: string): Arm[] {
  const lenient = timestampTarget({ ...column, round: true }, 'UTC').fromIso(iso);
  const arms: Arm[] = [
    [`${iso} IS NULL`, ''],
    [`${lenient} IS NULL`, `is not a real ${column.type === 'date' ? 'date' : 'date and time'}`],
  ];
  if (column.type === 'date') {
    arms.push([
      'true',
      'has a time of day: declare the column as timestamp, or give a format with the time to drop it',
    ]);
  } else {
    const local = `TRY_CAST(${iso} AS TIMESTAMP)`;
    if (!column.round) {
      const finer = String.raw`regexp_matches(${iso}, '\.\d{6}0*[1-9]')`;
      arms.push([finer, 'is finer than a microsecond: set round: true on the column to cut it']);
    }
    arms.push(
      [`${inUtc(local, timeZone, 'later')} IS NULL`, `does not exist in ${timeZone}, where clocks went forward`],
      ['true', `occurs twice in ${timeZone}, where clocks went back: set repeatedHour on the column`],
    );
  }
  return arms.map(([condition, words]) => [condition, words ? stringLiteral(words) : 'NULL']);
}

function undeclaredSpellings(text: string, { type, serial }: Column): Arm[] {
  const time = type === 'date' ? '' : ' H:mm';
  const arms = ['/', '.', '-'].flatMap((mark): Arm[] => {
    const [dayFirst, monthFirst] = ['d/M/yyyy', 'M/d/yyyy'].map((date) => `["${date.replaceAll('/', mark)}${time}"]`);
    const advice = `set formats on the column, such as ${dayFirst} for day first or ${monthFirst} for month first`;
    const spelt = (first: string, second: string): string =>
      fits(text, String.raw`${first}[${mark}]${second}[${mark}]\d{4}\b.*`);
    const needs = 'is in a spelling that needs its order declared: set formats';
    return [
      [spelt(PAST_TWELVE, UP_TO_TWELVE), `${needs}: ${dayFirst} on the column if all have the day first`],
      [spelt(UP_TO_TWELVE, PAST_TWELVE), `${needs}: ${monthFirst} on the column if all have the month first`],
      [spelt(String.raw`\d\d?`, String.raw`\d\d?`), `is in a spelling with two readings: ${advice}`],
    ];
  });
  arms.push([
    fits(text, String.raw`(?:${NUMERIC_DATE}|\d\d?\W?\pL{3,9}\W?)\d\d\b.*`),
    'has a year of two digits: set formats on the column, such as ["d/M/yy"], and twoDigitYearsFrom',
  ]);
  if (serial) return arms;
  return [
    ...arms,
    [
      fits(text, String.raw`\d{1,5}(?:\.\d+)?`),
      "may be a spreadsheet's serial number: set serial: excel1900 on the column",
    ],
    [
      fits(text, String.raw`\d{9,13}(?:\.\d+)?`),
      'may be a Unix time: set serial: unixSeconds or unixMilliseconds on the column',
    ],
  ];
}
