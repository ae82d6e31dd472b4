import { counted, listed } from '../../common/words';
import { isTemporal, isWholeNumber } from '../../spec/column-type';
import type { ColumnProfile } from '../profile';
import type { Key } from './keys';
import { type Sample, canIdentify, sqlList, sqlName, titleOf } from './sample';
import { isIdentifier, naming } from './vocabulary';

const MOST_CANDIDATES = 8;
/** Most combinations repeat within this many rows, which spares them a count of all. */
const TRIAL_ROWS = 20_000;
/** Where chance would give this many repeats, there are none once in a hundred samples. */
const TELLING_REPEATS = 4.6;

const isOrdinal = naming('line linenumber lineno seq seqno sequence sequential position pos version revision');
const isPeriod = naming('year quarter month week day hour period');

/**
 * Two or three columns that are unique together, where chance would have had them repeat or one numbers the rows of
 * another. With `around`, that column is one of them.
 */
export async function compositeKey(sample: Sample, around?: ColumnProfile): Promise<Key | undefined> {
  const parts = sample.columns.filter((column, position) => isPart(sample, column, position)).slice(0, MOST_CANDIDATES);
  const combinations = [...choices(parts, 2), ...choices(parts, 3)].filter(
    (columns) =>
      (!around || columns.includes(around)) &&
      columns.reduce((product, { distinct }) => product * distinct, 1) >= sample.rows,
  );
  const repeats = combinations.map((columns) => `count(*) - count(DISTINCT (${sqlList(columns)}))`);
  const inTrial = await sample.measure(repeats, `(SELECT * FROM ${sample.table} LIMIT ${TRIAL_ROWS})`);
  const unique: ColumnProfile[][] = [];
  const found: Key[] = [];
  for (const [position, columns] of combinations.entries()) {
    if (inTrial[position] !== 0 || unique.some((smaller) => smaller.every((part) => columns.includes(part)))) continue;
    if (sample.rows > TRIAL_ROWS && (await sample.measure(repeats.slice(position, position + 1)))[0] !== 0) continue;
    unique.push(columns);
    const key = await judged(sample, columns);
    if (key && key.doubt === undefined) return key;
    if (key) found.push(key);
  }
  return around ? undefined : found[0];
}

function isPart(sample: Sample, column: ColumnProfile, position: number): boolean {
  if (sample.valuesIn(column) < sample.rows || column.distinct === sample.rows) return false;
  if (canIdentify(column) && isIdentifier(titleOf(column))) return true;
  if (isWholeNumber(column.type)) return isOrdinal(column.name) || (position < 4 && isPeriod(column.name));
  // The dimensions of a table come before its measures.
  return position < 4 && (isTemporal(column.type) || (column.type === 'string' && 2 * column.distinct <= sample.rows));
}

async function judged(sample: Sample, columns: readonly ColumnProfile[]): Promise<Key | undefined> {
  const names = columns.map(({ name }) => name);
  const facts = `${listed(names)} together have a value of their own in each of ${counted(sample.rows, 'row')}`;
  const key = { columns, repeatsInFile: 0 };
  const ordinal = columns.find(({ name, type }) => isWholeNumber(type) && isOrdinal(name));
  if (ordinal && names.some((name) => name !== ordinal.name && isIdentifier(name)))
    return { ...key, evidence: `${facts}, and ${ordinal.name} is named as a numbering.` };
  if (columns.some(({ distinct }) => distinct === 1)) return undefined;
  const expected = await repeatsByChance(sample, columns);
  const isLeading = columns.every((column) => sample.columns.indexOf(column) < columns.length);
  if (expected >= TELLING_REPEATS)
    return { ...key, evidence: `${facts}, where chance would give about ${counted(Math.round(expected), 'repeat')}.` };
  if (!isLeading || !names.every(isIdentifier)) return undefined;
  return { ...key, evidence: `${facts}, and are the first columns.`, doubt: 'That could be chance.' };
}

/** The pairs of rows that would agree in all the columns, if each column's values were shuffled. */
async function repeatsByChance(sample: Sample, columns: readonly ColumnProfile[]): Promise<number> {
  const pairs = (sample.rows * (sample.rows - 1)) / 2;
  let expected = pairs;
  for (const column of columns) {
    const groups = `(SELECT CAST(count(*) AS DOUBLE) AS n FROM ${sample.table} GROUP BY ${sqlName(column)})`;
    const [agreeing = 0] = await sample.measure(['sum(n * (n - 1) / 2)'], groups);
    expected *= agreeing / pairs;
  }
  return expected;
}

function choices<Item>(items: readonly Item[], count: number): Item[][] {
  if (count === 0) return [[]];
  return items.flatMap((item, at) => choices(items.slice(at + 1), count - 1).map((rest) => [item, ...rest]));
}
