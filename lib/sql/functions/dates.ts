import { castTo, toDate, toTimestamp } from '../duckdb/casts';
import { byType, cast, intervalMicroseconds, type Value } from '../duckdb/value';
import { parsed } from './date-text';
import { type Call, contextual, custom, type Family, type Form, scalar } from './define';

/** The value of each key of a table whose keys list synonyms with spaces between them. */
export function bySynonym<Entry>(table: Readonly<Record<string, Entry>>): Record<string, Entry> {
  return Object.fromEntries(
    Object.entries(table).flatMap(([names, entry]) => names.split(' ').map((name) => [name, entry])),
  );
}

function datePart(template: (date: string) => string): (value: Value) => Value {
  return (value) => ({ sql: cast(template(toDate(value)), 'INTEGER'), kind: 'integer' });
}

function timePart(name: string): (value: Value) => Value {
  return (value) => ({ sql: cast(`${name}(${toTimestamp(value)})`, 'INTEGER'), kind: 'integer' });
}

const PARTS = {
  year: datePart((date) => `year(${date})`),
  weekYear: datePart((date) => `isoyear(${date})`),
  quarter: datePart((date) => `quarter(${date})`),
  month: datePart((date) => `month(${date})`),
  week: datePart((date) => `week(${date})`),
  day: datePart((date) => `day(${date})`),
  dayFromSunday: datePart((date) => `dayofweek(${date}) + 1`),
  dayFromMonday: datePart((date) => `isodow(${date})`),
  dayOfYear: datePart((date) => `dayofyear(${date})`),
  hour: timePart('hour'),
  minute: timePart('minute'),
};

/** A field that an interval has too. `ofMicroseconds` takes it from the interval's whole length. */
function orInterval(
  ofMoment: (value: Value) => Value,
  ofMicroseconds: (length: string) => string,
): (value: Value) => Value {
  return (value) => {
    const { sql, kind } = ofMoment({ ...value, intervalHandled: true });
    const field = (length: string): string =>
      cast(ofMicroseconds(length), kind === 'integer' ? 'INTEGER' : 'DECIMAL(8, 6)');
    // DuckDB gives a number of days for the difference of two dates.
    const ofDates = value.difference && { integer: field(`(${cast(value.sql, 'BIGINT')} * 86400000000)`) };
    return { sql: byType(value, { interval: field(intervalMicroseconds(value)), ...ofDates }, sql), kind };
  };
}

function exactSecond(value: Value): Value {
  return { sql: cast(`microsecond(${toTimestamp(value)}) * 0.000001`, 'DECIMAL(8, 6)'), kind: 'decimal' };
}

const FIELDS = bySynonym({
  'year y years yr yrs': PARTS.year,
  yearofweek: PARTS.weekYear,
  'quarter qtr': PARTS.quarter,
  'month mon mons months': PARTS.month,
  'week w weeks': PARTS.week,
  'day d days': orInterval(PARTS.day, (length) => `${length} // 86400000000`),
  'dayofweek dow': PARTS.dayFromSunday,
  'dayofweek_iso dow_iso': PARTS.dayFromMonday,
  doy: PARTS.dayOfYear,
  'hour h hours hr hrs': orInterval(PARTS.hour, (length) => `${length} // 3600000000 % 24`),
  'minute m min mins minutes': orInterval(PARTS.minute, (length) => `${length} // 60000000 % 60`),
  'second s sec seconds secs': orInterval(exactSecond, (length) => `${length} % 60000000 * 0.000001`),
});

export const DATE_UNITS = bySynonym({
  'year yyyy yy': 'year',
  quarter: 'quarter',
  'month mm mon': 'month',
  week: 'week',
});

const WEEKDAYS = bySynonym({
  'monday mon mo': 1,
  'tuesday tue tu': 2,
  'wednesday wed we': 3,
  'thursday thu th': 4,
  'friday fri fr': 5,
  'saturday sat sa': 6,
  'sunday sun su': 7,
});

/** How to add each unit, given SQL for a count. */
const STEPS: Record<string, (count: string) => string> = {
  year: (count) => `to_years(${count})`,
  quarter: (count) => `to_months(3 * ${count})`,
  month: (count) => `to_months(${count})`,
  week: (count) => `to_weeks(${count})`,
  day: (count) => `to_days(${count})`,
  hour: (count) => `to_hours(${count})`,
  minute: (count) => `to_minutes(${count})`,
  second: (count) => `to_seconds(${count})`,
  millisecond: (count) => `to_milliseconds(${count})`,
  microsecond: (count) => `to_microseconds(${count})`,
};

const MONTHS_IN: Partial<Record<string, number>> = { year: 12, quarter: 3, month: 1 };

function part(extract: (value: Value) => Value): Form {
  return custom(1, 1, (call) => extract(call.arg(0)));
}

/** Whole units from start to end. Java counts a month only once the day of the month is reached, even in a short one. */
function elapsed(call: Call, _: string, start: string, end: string): string {
  const unit = call.choice(0, Object.fromEntries(Object.keys(STEPS).map((name) => [name, name])));
  const months = MONTHS_IN[unit];
  if (months === undefined) return `date_sub('${unit}', ${start}, ${end})`;
  const reached = `(${start} + to_days(date_sub('day', ${start}, ${end})))`;
  const packed = (moment: string): string => `((year(${moment}) * 12 + month(${moment})) * 32 + day(${moment}))`;
  return `(${packed(reached)} - ${packed(start)}) // ${months * 32}`;
}

/** Whole months if the days of the month agree or both are the last; otherwise the rest counts in 31sts. */
function monthsBetween(end: string, start: string): string {
  const months = `((year(${end}) - year(${start})) * 12 + month(${end}) - month(${start}))`;
  const isLast = (moment: string): string => `day(${moment}) = day(last_day(${moment}))`;
  const seconds = (moment: string): string => `floor(epoch(${moment}) - epoch(date_trunc('month', ${moment})))`;
  return [
    `CASE WHEN day(${end}) = day(${start}) OR ${isLast(end)} AND ${isLast(start)} THEN ${months}`,
    `ELSE round(${months} + (${seconds(end)} - ${seconds(start)}) / (31 * 86400), 8) END`,
  ].join(' ');
}

/** Spark ignores the pattern when the value is a date or a timestamp already. */
export function parsedTimestamp(call: Call, text: string): string {
  const value = call.arg(0);
  const asItIs = cast(value.sql, 'TIMESTAMP');
  return byType(value, { date: asItIs, timestamp: asItIs }, parsed(text, call));
}

function makeDate(year: string, month: string, day: string): string {
  return `TRY_CAST(printf('%04d-%d-%d', ${year}, ${month}, ${day}) AS DATE)`;
}

const ADD_UNITS = contextual(['any', 'int', 'timestamp'], 'timestamp', (call, _, count, moment) => {
  return `(${moment} + ${call.choice(0, STEPS)(count)})`;
});
const COUNT_UNITS = contextual(['any', 'timestamp', 'timestamp'], 'bigint', elapsed);

export const DATES: Family = {
  'current_date curdate': contextual([], 'date', (call) => cast(call.now(), 'DATE')),
  to_date: [
    scalar(['date'], 'date', (date) => date),
    contextual(['text', 'any'], 'date', (call, text) => cast(parsedTimestamp(call, text), 'DATE')),
  ],
  make_date: scalar(['int', 'int', 'int'], 'date', makeDate),
  make_timestamp: contextual(
    ['int', 'int', 'int', 'int', 'int', 'any'],
    'timestamp',
    (call, year, month, day, hour, minute) => {
      const second = castTo(call.arg(5), { kind: 'decimal', precision: 16, scale: 6 }, false).sql;
      // Spark reads second 60 as the start of the next minute.
      const valid = `${hour} BETWEEN 0 AND 23 AND ${minute} BETWEEN 0 AND 59 AND ${second} BETWEEN 0 AND 60`;
      const time = `to_hours(${hour}) + to_minutes(${minute}) + to_microseconds(${cast(`${second} * 1000000`, 'BIGINT')})`;
      return `CASE WHEN ${valid} THEN ${makeDate(year, month, day)} + ${time} END`;
    },
  ),
  year: part(PARTS.year),
  quarter: part(PARTS.quarter),
  month: part(PARTS.month),
  weekofyear: part(PARTS.week),
  'day dayofmonth': part(PARTS.day),
  dayofweek: part(PARTS.dayFromSunday),
  weekday: part(datePart((date) => `isodow(${date}) - 1`)),
  dayofyear: part(PARTS.dayOfYear),
  hour: part(PARTS.hour),
  minute: part(PARTS.minute),
  second: part(timePart('second')),
  'extract date_part datepart': custom(2, 2, (call) => call.choice(0, FIELDS)(call.arg(1))),
  'date_add dateadd': [scalar(['date', 'int'], 'date', (date, days) => `(${date} + ${days})`), ADD_UNITS],
  date_sub: scalar(['date', 'int'], 'date', (date, days) => `(${date} - ${days})`),
  timestampadd: ADD_UNITS,
  add_months: scalar(['date', 'int'], 'date', (date, months) => cast(`${date} + to_months(${months})`, 'DATE')),
  'datediff date_diff': [scalar(['date', 'date'], 'int', (end, start) => `${end} - ${start}`), COUNT_UNITS],
  timestampdiff: COUNT_UNITS,
  months_between: scalar(['timestamp', 'timestamp'], 'double', monthsBetween),
  last_day: scalar(['date'], 'date', 'last_day'),
  next_day: contextual(['date', 'any'], 'date', (call, date) => {
    return `(${date} + ${cast(`(${call.choice(1, WEEKDAYS)} + 6 - isodow(${date})) % 7 + 1`, 'INTEGER')})`;
  }),
  trunc: contextual(['date', 'any'], 'date', (call, date) => {
    return cast(`date_trunc('${call.choice(1, DATE_UNITS)}', ${date})`, 'DATE');
  }),
  unix_date: scalar(['date'], 'int', (date) => `${date} - DATE '1970-01-01'`),
  date_from_unix_date: scalar(['int'], 'date', (days) => `(DATE '1970-01-01' + ${days})`),
};
