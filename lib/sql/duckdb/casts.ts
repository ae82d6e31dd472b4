// Spark's casts outside ANSI mode. DuckDB's own are laxer on text, and round where Spark truncates.
import type { DataType } from '../syntax/tree';
import { type Branches, byType, cast, failure, intervalMicroseconds, once, unlessInterval, type Value } from './value';

const BLANKS = String.raw`[\x00-\x20]*`;
const DECIMAL = String.raw`[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?`;
const DAY = String.raw`\d{4}-\d\d?-\d\d?`;
const HOUR = String.raw`(?:[01]?\d|2[0-3])`;
const ZONE = String.raw`(?:Z|[+-]\d\d(?::?\d\d)?| UTC)`;

function text(value: Value): string {
  return value.kind === 'text' ? value.sql : cast(value.sql, 'VARCHAR');
}

/** As `byType`, but an interval that has no branch is refused. */
function converted(value: Value, use: string, branches: Branches, otherwise: string): string {
  const sql = byType(value, branches, otherwise);
  return branches.interval === undefined ? unlessInterval(value, sql, use) : sql;
}

/** The text without its padding if it follows the grammar, or else NULL. `tail` may follow and is dropped. */
function matching(sql: string, grammar: string, tail = ''): string {
  return `nullif(regexp_extract(${sql}, '^${BLANKS}(${grammar})${tail}${BLANKS}$', 1), '')`;
}

/** As Java prints a double: with an exponent below 0.001 and from ten million up. */
function doubleText(number: string): string {
  const printed = cast(number, 'VARCHAR');
  const digits = String.raw`trim(regexp_replace(${printed}, 'e.*|[-.]', '', 'g'), '0')`;
  const mantissa = String.raw`regexp_replace(regexp_replace(${digits}, '^\d', '\0.'), '\.$', '.0')`;
  const exponent = cast(`split_part(printf('%.16e', ${number}), 'e', 2)`, 'INTEGER');
  return [
    `CASE WHEN ${number} = 0 OR abs(${number}) >= 1e-3 AND abs(${number}) < 1e7 THEN ${printed}`,
    `WHEN NOT isfinite(${number}) THEN replace(replace(${printed}, 'inf', 'Infinity'), 'nan', 'NaN')`,
    `ELSE if(${number} < 0, '-', '') || ${mantissa} || 'E' || ${exponent} END`,
  ].join(' ');
}

export function toText(value: Value): string {
  return converted(
    value,
    'text',
    {
      double: once(cast(value.sql, 'DOUBLE'), doubleText),
      // DuckDB leaves out the leading zero when all the digits are fractional.
      decimal: String.raw`regexp_replace(${text(value)}, '^(-?)\.', '\10.')`,
      array: failure('An array cannot be used as text. Use array_join or size.', 'VARCHAR'),
    },
    text(value),
  );
}

/** `strict` is TRY_CAST, which refuses text with a fraction and gives NULL on overflow. */
export function toInteger(value: Value, type = 'INTEGER', strict = false): string {
  const narrowed = (sql: string): string => `${strict ? 'TRY_CAST' : 'CAST'}(${sql} AS ${type})`;
  const wholePart = (sql: string): string => String.raw`regexp_replace(${sql}, '^([+-]?)(\d*).*', '\10\2')`;
  const grammar = strict ? String.raw`[+-]?\d+` : String.raw`[+-]?(?:\d+\.?\d*|\.\d*)`;
  return converted(
    value,
    'a number',
    {
      text: `TRY_CAST(${wholePart(matching(text(value), grammar))} AS ${type})`,
      double: narrowed(`trunc(${cast(value.sql, 'DOUBLE')})`),
      decimal: narrowed(value.kind === 'decimal' ? `trunc(${value.sql})` : wholePart(text(value))),
      timestamp: narrowed(`floor(epoch(${cast(value.sql, 'TIMESTAMP')}))`),
      ...(value.difference && { interval: narrowed(`${intervalMicroseconds(value)} // 1000000`) }),
    },
    narrowed(value.sql),
  );
}

export function toDouble(value: Value): string {
  if (value.kind === 'double') return value.sql;
  const grammar = `${DECIMAL}|(?i:[+-]?inf(?:inity)?|nan)`;
  return converted(
    value,
    'a number',
    {
      text: `TRY_CAST(${matching(text(value), grammar, '[dDfF]?')} AS DOUBLE)`,
      timestamp: `epoch(${cast(value.sql, 'TIMESTAMP')})`,
    },
    cast(value.sql, 'DOUBLE'),
  );
}

/** DuckDB rounds 9e-9 up to 0.01, so what is far too small is set to zero first. */
export function decimalFromText(sql: string, precision: number, scale: number): string {
  const digits = `CASE WHEN abs(TRY_CAST(${sql} AS DOUBLE)) < 1e-${scale + 1} THEN '0' ELSE ${sql} END`;
  return `TRY_CAST(${digits} AS DECIMAL(${precision}, ${scale}))`;
}

function toDecimal(value: Value, precision: number, scale: number): string {
  const type = `DECIMAL(${precision}, ${scale})`;
  const fromText = (sql: string): string => decimalFromText(sql, precision, scale);
  return converted(
    value,
    'a number',
    // Spark rounds a double as it prints, so 1.005 gives 1.01.
    {
      text: fromText(matching(text(value), DECIMAL)),
      double: fromText(text(value)),
      timestamp: `TRY_CAST(epoch_us(${cast(value.sql, 'TIMESTAMP')}) * 0.000001 AS ${type})`,
      ...(value.difference && { interval: `TRY_CAST(${intervalMicroseconds(value)} * 0.000001 AS ${type})` }),
    },
    `TRY_CAST(${value.sql} AS ${type})`,
  );
}

export function toBoolean(value: Value): string {
  const word = `lower(${matching(text(value), String.raw`\w+`)})`;
  const fromText = [
    `CASE WHEN ${word} IN ('t', 'true', 'y', 'yes', '1') THEN TRUE`,
    `WHEN ${word} IN ('f', 'false', 'n', 'no', '0') THEN FALSE END`,
  ].join(' ');
  return converted(value, 'a boolean', { text: fromText }, cast(value.sql, 'BOOLEAN'));
}

/** A year, a month or a day as text, as the date on which it starts. */
function firstDay(sql: string): string {
  const period = matching(sql, String.raw`\d{4}(?:-\d\d?){0,2}`);
  return `TRY_CAST(regexp_extract(${period} || '-1-1', '^${DAY}') AS DATE)`;
}

export function toDate(value: Value): string {
  if (value.kind === 'date') return value.sql;
  const withoutTime = String.raw`regexp_replace(${text(value)}, '(${DAY})[ T](?s:.*)', '\1')`;
  return converted(value, 'a date', { text: firstDay(withoutTime) }, cast(value.sql, 'DATE'));
}

/** Only text with an offset goes through TIMESTAMPTZ: that cast carries a named zone over to the rows that follow. */
function timestampFromText(sql: string): string {
  const toSeconds = String.raw`${DAY}[ T]${HOUR}:\d\d?:\d\d?`;
  const zoned = matching(sql, String.raw`${toSeconds}(?:\.\d+)?${ZONE}`);
  const local = matching(sql, String.raw`${toSeconds}(?:\.\d+)?|${DAY}[ T]${HOUR}(?::\d\d?)?`);
  const padded = String.raw`regexp_extract(${local} || ':00:00', '^[^:]+:\d+:[\d.]+')`;
  const otherForm = String.raw`'^${BLANKS}(?:T?\d\d?:\d|${toSeconds}(?:\.\d*)?(?:\.$|\s*[A-Z+-]))'`;
  const refusal = failure(
    'A time with no date, or with a named zone, cannot be cast. Use to_timestamp with a pattern.',
    'TIMESTAMP',
  );
  return [
    `coalesce(TRY_CAST(${padded} AS TIMESTAMP), ${cast(`TRY_CAST(${zoned} AS TIMESTAMPTZ)`, 'TIMESTAMP')},`,
    `${firstDay(sql)}, CASE WHEN ${zoned} IS NULL AND regexp_matches(${sql}, ${otherForm}) THEN ${refusal} END)`,
  ].join(' ');
}

export function toTimestamp(value: Value): string {
  if (value.kind === 'timestamp') return value.sql;
  const fromSeconds = `make_timestamp(${cast(`trunc(${cast(value.sql, 'DOUBLE')} * 1e6)`, 'BIGINT')})`;
  return converted(
    value,
    'a timestamp',
    {
      text: timestampFromText(text(value)),
      integer: `make_timestamp(${cast(value.sql, 'BIGINT')} * 1000000)`,
      decimal: `make_timestamp(${cast(`trunc(${cast(value.sql, 'DECIMAL(30, 10)')} * 1000000)`, 'BIGINT')})`,
      double: fromSeconds,
    },
    cast(value.sql, 'TIMESTAMP'),
  );
}

const SIMPLE_CASTS = { text: toText, boolean: toBoolean, double: toDouble, date: toDate, timestamp: toTimestamp };

export function castTo(value: Value, type: DataType, strict: boolean): Value {
  const { kind } = type;
  if (kind === 'integer') return { sql: toInteger(value, type.name, strict), kind };
  if (kind === 'decimal') return { sql: toDecimal(value, type.precision, type.scale), kind };
  return { sql: SIMPLE_CASTS[kind](value), kind };
}
