import { quoted } from '../../common/words';
import { cast } from '../duckdb/value';
import { SqlError } from '../error';
import { formatted, patternArgument } from './date-text';
import { bySynonym, DATE_UNITS, parsedTimestamp } from './dates';
import { type Call, contextual, type Family, type Form, scalar } from './define';

const OFFSET = /^(?:UTC|GMT)?([+-])(0?\d|1[0-7])(?::([0-5]\d))?$/;
const UNITS = {
  ...DATE_UNITS,
  ...bySynonym({ 'day dd': 'day', hour: 'hour', minute: 'minute', second: 'second', millisecond: 'millisecond' }),
};

function isRegion(zone: string): boolean {
  try {
    new Intl.DateTimeFormat('en', { timeZone: zone });
  } catch {
    return false;
  }
  // Intl ignores case and knows abbreviations; Java does neither in the same way.
  return /^(?:UTC|GMT|[A-Z][\w-]+(?:\/[A-Z][\w+-]+)+)$/.test(zone);
}

/** The offset of a zone written as one, such as `+05:30`. Any other literal must be a region. */
function fixedOffset(call: Call): string | undefined {
  const zone = call.arg(1).literal;
  if (zone === undefined) return undefined;
  const [, sign, hours, minutes = 0] = OFFSET.exec(zone) ?? [];
  if (sign !== undefined) return `to_minutes(${sign}${Number(hours) * 60 + Number(minutes)})`;
  if (isRegion(zone)) return undefined;
  throw new SqlError(`${quoted(zone)} is not a time zone`, call.at(1), 'Write one like Europe/Paris, UTC or +05:30.');
}

function localTime(utc: string, zone: string): string {
  return `timezone(${zone}, timezone('UTC', ${utc}))`;
}

/** When the clocks go back a local time happens twice. Java takes the first and DuckDB the second. */
function utcTime(local: string, zone: string): string {
  const convert = (moment: string): string => `timezone('UTC', timezone(${zone}, ${moment}))`;
  const byEarlierOffset = `(${convert(`${local} - INTERVAL 24 HOURS`)} + INTERVAL 24 HOURS)`;
  return `if(${localTime(byEarlierOffset, zone)} = ${local}, ${byEarlierOffset}, ${convert(local)})`;
}

function zoneShift(sign: '+' | '-', byRegion: (moment: string, zone: string) => string): Form {
  return contextual(['timestamp', 'any'], 'timestamp', (call, moment, zone) => {
    const offset = fixedOffset(call);
    return offset === undefined ? byRegion(moment, zone) : `(${moment} ${sign} ${offset})`;
  });
}

function fromEpoch(count: string, microseconds: number): string {
  return `make_timestamp(${count} * ${microseconds})`;
}

/** Rounds down, also before 1970. */
function sinceEpoch(unit: string, microseconds: number): Form {
  return scalar(['timestamp'], 'bigint', (moment) => `epoch_us(date_trunc('${unit}', ${moment})) // ${microseconds}`);
}

function seconds(moment: string): string {
  return `epoch_us(${moment}) // 1000000`;
}

const UNIX_SECONDS = [
  contextual(['text'], 'bigint', (call, text) => seconds(parsedTimestamp(call.withText('yyyy-MM-dd HH:mm:ss'), text))),
  contextual(['text', 'any'], 'bigint', (call, text) => seconds(parsedTimestamp(call, text))),
];

export const TIMES: Family = {
  'current_timestamp now': contextual([], 'timestamp', (call) => call.now()),
  'to_timestamp try_to_timestamp': [
    scalar(['timestamp'], 'timestamp', (moment) => moment),
    contextual(['text', 'any'], 'timestamp', parsedTimestamp),
  ],
  date_format: contextual(['timestamp', 'any'], 'text', (call, moment) => formatted(moment, patternArgument(call, 1))),
  date_trunc: contextual(['any', 'timestamp'], 'timestamp', (call, _, moment) => {
    return cast(`date_trunc('${call.choice(0, UNITS)}', ${moment})`, 'TIMESTAMP');
  }),
  from_utc_timestamp: zoneShift('+', localTime),
  to_utc_timestamp: zoneShift('-', utcTime),
  unix_timestamp: [contextual([], 'bigint', (call) => seconds(call.now())), ...UNIX_SECONDS],
  to_unix_timestamp: UNIX_SECONDS,
  from_unixtime: [
    scalar(['bigint'], 'text', (count) => `strftime(${fromEpoch(count, 1_000_000)}, '%Y-%m-%d %H:%M:%S')`),
    contextual(['bigint', 'any'], 'text', (call, count) =>
      formatted(fromEpoch(count, 1_000_000), patternArgument(call, 1)),
    ),
  ],
  unix_seconds: sinceEpoch('second', 1_000_000),
  unix_millis: sinceEpoch('millisecond', 1000),
  unix_micros: scalar(['timestamp'], 'bigint', 'epoch_us'),
  timestamp_seconds: scalar(['timestamp'], 'timestamp', (moment) => moment),
  timestamp_millis: scalar(['bigint'], 'timestamp', (count) => fromEpoch(count, 1000)),
  timestamp_micros: scalar(['bigint'], 'timestamp', 'make_timestamp'),
};
