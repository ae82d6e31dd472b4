/** A test's rows as a JSON file, and the dataset as it must be to read that file. */
import { inspect, types } from 'node:util';
import { UsageError } from '../common/errors';
import { quoted, suggestion } from '../common/words';
import { formatOfName } from '../intake/format';
import { typedSpelling } from '../plan/casts/typed-text';
import { type Column, type Dataset, sourceColumns } from '../spec/model';

const fieldName = (position: number): string => `c${position}`;

/** Keeps all that says how a value is read, and nothing that says how a file is laid out. */
export function asReaderOfRows(dataset: Dataset): Dataset {
  const { nulls, trueValues, falseValues, decimalMark, groupMark, trim, normalize, allowEmpty } = dataset.source;
  return {
    ...dataset,
    source: { format: 'json', nulls, trueValues, falseValues, decimalMark, groupMark, trim, normalize, allowEmpty },
    columns: sourceColumns(dataset).map((column, n) => ({ ...column, from: fieldName(n), position: undefined })),
  };
}

/**
 * @param place what the test calls the rows, for messages
 * @param advice what to add about a column that the dataset lacks
 */
export function rowsAsJson(rows: unknown, dataset: Dataset, place: string, advice?: string): string {
  if (!Array.isArray(rows)) throw new UsageError(`${place} is ${inspect(rows)}. Give an array of rows.`);
  const columns = sourceColumns(dataset);
  const records = Array.from(rows, (row: unknown, index) => {
    const at = `${place}[${index}]`;
    if (typeof row !== 'object' || row === null || Symbol.iterator in row)
      throw new UsageError(`${at} is ${inspect(row)}. Give an object with a value for each column, by name.`);
    const values = new Map<string, unknown>(Object.entries(row));
    for (const name of values.keys()) checkColumn(name, dataset, at, advice);
    const fields = columns.map(
      (column, n) => `"${fieldName(n)}":${valueAsJson(values.get(column.name), column, dataset, at)}`,
    );
    return `{${fields.join(',')}}`;
  });
  return `[${records.join(',\n')}]`;
}

function checkColumn(name: string, dataset: Dataset, at: string, advice?: string): void {
  const columns = sourceColumns(dataset);
  if (columns.some((column) => column.name === name)) return;
  if (dataset.columns.some((column) => column.name === name))
    throw new UsageError(`${at} has ${name}, which ${dataset.name} derives by SQL. Leave it out.`);
  const mapped = columns.find(({ from }) => from === name);
  const names = columns.map((column) => column.name);
  const fix = mapped ? `That is its name in files: write ${quoted(mapped.name)}.` : suggestion(name, names);
  throw new UsageError(`${at}: ${dataset.name} has no column ${quoted(name)}. ${advice ?? fix}`);
}

function valueAsJson(value: unknown, column: Column, dataset: Dataset, at: string): string {
  const refuse = (fix: string): never => {
    throw new UsageError(`${at}.${column.name} is ${inspect(value)}. ${fix}`);
  };
  if (value === null || value === undefined || (value === '' && !hasEmptyText(dataset))) return 'null';
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'bigint' || typeof value === 'boolean') return String(value);
  if (typeof value === 'number') {
    if (column.type === 'bigint' && Number.isInteger(value) && !Number.isSafeInteger(value))
      refuse('A number that large has lost digits. Write it as a bigint or as text.');
    return Number.isFinite(value) ? String(value) : `"${value}"`;
  }
  // A test runner's sandbox has a Date of its own.
  if (!types.isDate(value)) return refuse('Give text, a number, a bigint, a boolean, a Date or null.');
  if (Number.isNaN(value.getTime())) refuse('To test a value that does not fit, give its text.');
  const [iso, { datePrefix }] = [value.toISOString(), typedSpelling(column, dataset.source)];
  // A declared format can take a Z for a mere letter, and the time for a local one.
  if (column.type === 'timestamp') return `"${datePrefix}${iso.replace('Z', '+00:00')}"`;
  if (column.type !== 'date') return `"${iso}"`;
  if (!iso.endsWith('T00:00:00.000Z'))
    refuse(`Its day depends on the time zone. Give midnight in UTC, as new Date('${iso.slice(0, 10)}') does.`);
  return `"${datePrefix}${iso.slice(0, iso.indexOf('T'))}"`;
}

/** In CSV and workbooks an empty cell is NULL. */
function hasEmptyText({ source }: Dataset): boolean {
  const format = source.format ?? formatOfName(source.files ?? '');
  return format === 'json' || format === 'jsonl' || format === 'parquet';
}
