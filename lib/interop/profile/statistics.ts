/** Every figure is exact, and comes from a column's different texts with their counts. */
import type { Row } from '../../common/json';
import type { LocalSession } from '../../engines/engine';
import { textCast, unmarked } from '../../plan/casts';
import { type ColumnType, isNumeric, isTemporal, isWholeNumber } from '../../spec/column-type';
import type { Column, Dataset } from '../../spec/model';
import { nullMarkers } from '../../spec/source-values';
import type { Census } from './census';
import type { ColumnProfile, InvalidValue, PatternCount, Quantiles } from './types';

export type Statistics = Omit<ColumnProfile, 'name' | 'header' | 'type' | 'reading' | 'notes'>;

const PERCENTS = [1, 5, 25, 50, 75, 95, 99];
const BINS = 20;
/** A longer value is cut, so that no cell of megabytes reaches the page. */
const LONGEST_VALUE = 200;

export interface Measuring {
  readonly session: LocalSession;
  readonly dataset: Dataset;
  readonly rows: number;
  readonly top: number;
}

export async function statisticsOf(column: Column, census: Census, measuring: Measuring): Promise<Statistics> {
  const { session, dataset, rows, top } = measuring;
  const { type } = column;
  const cast = textCast(column, dataset);
  const texts = `(SELECT * FROM ${census.table} WHERE ${unmarked('text', column, dataset)} IS NOT NULL)`;
  const values = type === 'string' ? `(SELECT text AS value, n FROM ${texts})` : `${census.table}_values`;
  if (type !== 'string')
    await session.execute(
      `CREATE OR REPLACE TABLE ${values} AS SELECT ${cast.value('text')} AS value, CAST(sum(n) AS BIGINT) AS n FROM ${texts} GROUP BY 1`,
    );

  const size = sizeSql(type);
  const [found = {}] =
    await session.query(`SELECT sum(n) AS filled, sum(n) FILTER (value IS NOT NULL) AS valid, count(value) AS different,
    ${shown('min(value)', type)} AS minimum, ${shown('max(value)', type)} AS maximum, min(${size}) AS low, max(${size}) AS high,
    fsum(${size} * n) / valid AS mean FROM ${values}`);
  const [filled, valid, distinct] = [Number(found.filled), Number(found.valid), Number(found.different)];
  const counts = { nulls: rows - filled, invalid: filled - valid, distinct };
  if (column.sensitive) return { sensitive: true, ...counts, commonest: [], patterns: [], invalidValues: [] };

  const commonest = await session.query(`SELECT ${shown('value', type)} AS shown, n
    FROM (SELECT * FROM ${values} WHERE value IS NOT NULL ORDER BY n DESC, value LIMIT ${top}) ORDER BY n DESC, value`);
  const isOrdered = valid > 0 && (isNumeric(type) || isTemporal(type));
  return {
    ...counts,
    ...(valid > 0 && { minimum: found.minimum as string, maximum: found.maximum as string }),
    ...(isOrdered && (await spreadOf(session, values, type, found))),
    ...(valid > 0 &&
      type === 'string' && {
        length: { minimum: Number(found.low), maximum: Number(found.high), mean: Number(found.mean) },
      }),
    commonest: commonest.map((row) => ({ value: row.shown as string, count: Number(row.n) })),
    patterns: patternsOf(census, nullMarkers(column, dataset.source)).slice(0, top),
    invalidValues: counts.invalid > 0 ? await invalidValues(texts, column, measuring) : [],
  };
}

/** The number by which a value is placed on an axis. */
function sizeSql(type: ColumnType): string {
  return type === 'string' ? 'length(value)' : isTemporal(type) ? 'epoch(value)' : 'CAST(value AS DOUBLE)';
}

function shown(value: string, type: ColumnType): string {
  if (type === 'string')
    return `if(length(${value}) > ${LONGEST_VALUE}, left(${value}, ${LONGEST_VALUE}) || '…', ${value})`;
  const text = `CAST(${value} AS VARCHAR)`;
  return type === 'timestamp' ? `replace(${text}, ' ', 'T') || 'Z'` : text;
}

async function spreadOf(
  session: LocalSession,
  values: string,
  type: ColumnType,
  found: Row,
): Promise<Partial<Statistics>> {
  const [valid, low, high, mean] = [found.valid, found.low, found.high, found.mean].map(Number) as [
    number,
    number,
    number,
    number,
  ];
  const double = (number: number): string => `CAST('${number}' AS DOUBLE)`;
  const size = sizeSql(type);
  // Whole numbers and days get no more bins than they have values, or some bins could never be filled.
  const step = isWholeNumber(type) ? 1 : type === 'date' ? 86_400 : 0;
  const bins = low === high ? 1 : step > 0 ? Math.min(BINS, (high - low) / step + 1) : BINS;
  const width = high / bins - low / bins + step / bins || 1;
  const bin = `least(floor((size - ${double(low)}) / ${double(width)}), ${bins - 1})`;
  const ranks = PERCENTS.map((percent) => Math.ceil((percent * valid) / 100));
  // Each row is a bin, or else a value that holds one of the ranks.
  const rows = await session.query(`
    SELECT bin, ${shown('ranked', type)} AS value, max(upto) AS upto, sum(n) AS n, fsum(n * pow(size - ${double(mean)}, 2)) AS squares
    FROM (SELECT *, ${bin} AS bin, if(${ranks.map((rank) => `${rank} BETWEEN upto - n + 1 AND upto`).join(' OR ')}, value, NULL) AS ranked
      FROM (SELECT *, ${size} AS size, CAST(sum(n) OVER (ORDER BY value ROWS UNBOUNDED PRECEDING) AS BIGINT) AS upto
        FROM ${values} WHERE value IS NOT NULL))
    GROUP BY bin, ranked ORDER BY 3`);
  const total = (some: readonly Row[], key: string): number => some.reduce((sum, row) => sum + Number(row[key]), 0);
  const valueAt = (rank = 0): unknown => rows.find(({ value, upto }) => value !== null && Number(upto) >= rank)?.value;
  const standardDeviation = Math.sqrt(total(rows, 'squares') / (valid - 1));
  return {
    ...(isNumeric(type) && Number.isFinite(mean) && { mean }),
    ...(isNumeric(type) && Number.isFinite(standardDeviation) && { standardDeviation }),
    quantiles: Object.fromEntries(PERCENTS.map((percent, at) => [`p${percent}`, valueAt(ranks[at])])) as Quantiles,
    histogram: Array.from({ length: bins }, (_, at) =>
      total(
        rows.filter((row) => row.bin === at),
        'n',
      ),
    ),
  };
}

function patternsOf({ spellings }: Census, markers: readonly string[]): PatternCount[] {
  const patterns = new Map<string, PatternCount>();
  for (const { pattern, word, rows, least } of spellings) {
    if (word !== undefined && markers.includes(word)) continue;
    const known = patterns.get(pattern);
    patterns.set(pattern, { pattern, count: rows + (known?.count ?? 0), example: known?.example ?? least });
  }
  return [...patterns.values()].sort((a, b) => b.count - a.count);
}

async function invalidValues(
  texts: string,
  column: Column,
  { session, dataset, top }: Measuring,
): Promise<InvalidValue[]> {
  const cast = textCast(column, dataset);
  const rows = await session.query(`SELECT ${shown('text', 'string')} AS shown, n, ${cast.complaint('text')} AS reason
    FROM (SELECT * FROM ${texts} WHERE ${cast.value('text')} IS NULL ORDER BY n DESC, text LIMIT ${top}) ORDER BY n DESC, text`);
  return rows.map((row) => ({ value: row.shown as string, count: Number(row.n), reason: row.reason as string }));
}
