/** Parquet values in Spark's SQL, spelt as `textSql` spells them on DuckDB. */
import { DOUBLE_AS_TEXT } from '../../../sql/spark/casts';
import { sparkString } from '../../../sql/spark/quote';
import type { ParquetField } from '../../duckdb/read-parquet-fields';
import { isNotUtf8 } from './text-sql';

/** The type that Spark reads a field as, and its value as text. */
interface Reader {
  readonly type: string;
  readonly text: (value: string) => string;
}

const SECONDS_PER_DAY = 86_400;
const [LAST_INT, LAST_BIGINT] = ['2147483647', '9223372036854775807'];
const PLAIN_TYPES = new Map(
  Object.entries({
    ...{ BOOLEAN: 'BOOLEAN', TINYINT: 'INT', SMALLINT: 'INT', INTEGER: 'INT', BIGINT: 'BIGINT' },
    ...{ UTINYINT: 'INT', USMALLINT: 'INT', UINTEGER: 'BIGINT', UBIGINT: 'DECIMAL(20,0)' },
  }),
);

/** Nothing for a field that Spark cannot read. Times are read as numbers, of which Spark knows more than of times. */
export function readerOf({ type, storage, isInstant }: ParquetField): Reader | undefined {
  const plain = PLAIN_TYPES.get(type);
  const digits = /MILLIS\b(?!=)|MilliSeconds/.test(storage) ? 3 : storage.includes('NanoSeconds') ? 9 : 6;
  if (type === '"NULL"') return { type: 'INT', text: () => 'CAST(NULL AS STRING)' };
  if (plain) return { type: plain, text: (value) => `CAST(${value} AS STRING)` };
  if (type === 'VARCHAR' || type === 'JSON') return { type: 'STRING', text: checkedText };
  if (type === 'BLOB') return { type: 'BINARY', text: bytesText };
  if (type === 'UUID') return { type: 'BINARY', text: uuidText };
  if (type.startsWith('DECIMAL')) return { type, text: (value) => decimalText(value, type) };
  if (/^(FLOAT|DOUBLE)$/.test(type) && !storage.startsWith('FIXED'))
    return { type, text: (value) => floatText(value, type) };
  if (type === 'DATE') return { type: 'INT', text: (value) => ifFinite(value, LAST_INT, dateText(value)) };
  if (storage.startsWith('INT96'))
    return { type: 'TIMESTAMP', text: (value) => `${timestampText(`unix_micros(${value})`, 6)} || 'Z'` };
  if (type.startsWith('TIMESTAMP')) {
    // DuckDB has no instant finer than a microsecond.
    const isCut = digits === 9 && type !== 'TIMESTAMP_NS';
    const text = (value: string): string =>
      isCut ? timestampText(`(${value} DIV 1000)`, 6) : timestampText(value, digits);
    return {
      type: 'BIGINT',
      text: (value) => ifFinite(value, LAST_BIGINT, `${text(value)} || '${isInstant ? 'Z' : ''}'`),
    };
  }
  if (type === 'TIME' || type === 'TIME_NS' || (type === 'TIME WITH TIME ZONE' && digits < 9)) {
    const zone = type.endsWith('ZONE') ? '+00' : '';
    return { type: digits === 3 ? 'INT' : 'BIGINT', text: (value) => `${timeText(value, digits)} || '${zone}'` };
  }
  return undefined;
}

/** What SQL raises for a string that is not UTF-8. */
export const NOT_TEXT = 'assay: not UTF-8';

function checkedText(value: string): string {
  return `if(${isNotUtf8(value)}, raise_error('${NOT_TEXT}'), ${value})`;
}

function bytesText(value: string): string {
  const text = `CAST(${value} AS STRING)`;
  const byte = `b -> if(b BETWEEN '20' AND '7E' AND b NOT IN ('22', '27', '5C'), CAST(unhex(b) AS STRING), concat(${sparkString('\\x')}, b))`;
  return `if(${isNotUtf8(text)}, array_join(transform(regexp_extract_all(hex(${value}), '(..)'), ${byte}), ''), ${text})`;
}

function uuidText(value: string): string {
  return `regexp_replace(lower(hex(${value})), '(.{8})(.{4})(.{4})(.{4})(.{12})', '$1-$2-$3-$4-$5')`;
}

function decimalText(value: string, type: string): string {
  // A plain cast would write a small number with an exponent.
  const text = `try_cast(${value} AS STRING)`;
  return /\((\d+),\1\)/.test(type) ? `replace(${text}, '0.', '.')` : text;
}

/** Before version 19, Java's own text is not always the shortest. That of Jackson, which Spark ships, has at least two digits. */
function floatText(value: string, type: string): string {
  const shortest = `reflect('com.fasterxml.jackson.core.io.NumberOutput', 'toString', ${value}, true)`;
  const oneDigit = `format_string('%.0E', ${value})`;
  const isTiny = `${value} != 0 AND abs(${value}) < ${type === 'FLOAT' ? '1E-42D' : '1E-321D'}`;
  const java = `CASE WHEN ${isTiny} AND CAST(${oneDigit} AS ${type}) = ${value} THEN ${oneDigit} WHEN ${value} IS NOT NULL THEN ${shortest} END`;
  return `transform(array(${java}), ${DOUBLE_AS_TEXT})[0]`;
}

function ifFinite(value: string, last: string, text: string): string {
  return `CASE ${value} WHEN ${last} THEN 'infinity' WHEN -${last} THEN '-infinity' ELSE ${text} END`;
}

function dateText(days: string): string {
  const date = `date_from_unix_date(CAST(${days} AS INT))`;
  const spelt = (year: string, era: string): string =>
    `format_string('%04d-%02d-%02d${era}', ${year}, month(${date}), day(${date}))`;
  return `CASE WHEN year(${date}) < 1 THEN ${spelt(`1 - year(${date})`, ' (BC)')}
    WHEN year(${date}) > 9999 THEN ${spelt(`year(${date})`, '')} ELSE CAST(${date} AS STRING) END`;
}

/** `ticks` are seconds with `digits` decimal places. */
function timestampText(ticks: string, digits: number): string {
  const day = SECONDS_PER_DAY * 10 ** digits;
  const days = `(${ticks} DIV ${day} - if(${ticks} % ${day} < 0, 1, 0))`;
  return `concat(${dateText(days)}, ' ', ${timeText(`pmod(${ticks}, ${day})`, digits)})`;
}

function timeText(ticks: string, digits: number): string {
  const second = 10 ** digits;
  const padded = (number: string, length: number): string => `lpad(CAST(${number} AS STRING), ${length}, '0')`;
  const parts = [`${ticks} DIV ${3600 * second}`, `${ticks} DIV ${60 * second} % 60`, `${ticks} DIV ${second} % 60`];
  const fraction = `if(${ticks} % ${second} = 0, '', concat('.', trim(TRAILING '0' FROM ${padded(`${ticks} % ${second}`, digits)})))`;
  return `concat(${parts.map((part) => padded(part, 2)).join(", ':', ")}, ${fraction})`;
}
