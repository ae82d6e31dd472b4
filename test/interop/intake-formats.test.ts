import { readdirSync, readFileSync } from 'node:fs';
import type { ColumnSpec } from '../../lib/spec/types';
import { datasetOf, invalid, useIntake } from '../intake/support';
import { dataPath } from './support/data';

const { readPath } = useIntake(() => [dataPath('csv')]);
const json = <Value>(...path: string[]) => JSON.parse(readFileSync(dataPath('csv', ...path), 'utf8')) as Value;
const namesIn = (folder: string, ending: string) =>
  readdirSync(dataPath('csv', folder)).flatMap((name) => (name.endsWith(ending) ? name.slice(0, -ending.length) : []));
const columnsOf = (columns: readonly ColumnSpec[]) => Object.fromEntries(columns.map((column, n) => [`c${n}`, column]));

test.each(namesIn('csv-spectrum', '.csv'))('csv-spectrum: %s', async (name) => {
  const expected = json<Record<string, string>[]>('csv-spectrum', `${name}.json`);
  const columns = columnsOf(Object.keys(expected[0]!).map((from) => ({ type: 'string', from })));
  const { values } = await readPath(dataPath('csv/csv-spectrum', `${name}.csv`), datasetOf(columns));
  // An empty cell is NULL.
  expect(values).toEqual(expected.map((row) => Object.values(row).map((value) => value || null)));
});

describe('workbooks', () => {
  type Expected = string | number | boolean | null | { datetime?: string; invalid_date?: string };
  const sheets = namesIn('xlsx', '.xlsx').flatMap((book) =>
    json<{ sheets: { name: string; rows: Expected[][] }[] }>('xlsx', `${book}.expected.json`).sheets.map((sheet) => ({
      book,
      ...sheet,
    })),
  );
  const path = (book: string) => dataPath('csv/xlsx', `${book}.xlsx`);
  const TYPES = ['string', 'double', 'boolean', 'timestamp'];

  /** Every column is read as each type, and a cell is compared in the type that openpyxl gave it. */
  test.each(sheets)('$book: $name', async ({ book, name, rows }) => {
    const filled = rows.filter((row) => row.some((cell) => cell !== null));
    const columns = (filled[0] ?? [null]).flatMap((_, place) => TYPES.map((type) => ({ type, position: place + 1 })));
    const source = { sheet: name, header: false, trim: false, allowEmpty: true };
    const { values, rejection } = await readPath(path(book), datasetOf(columnsOf(columns), source));
    const typeOf = (cell: Expected) =>
      ({ string: 0, number: 1, boolean: 2, object: cell ? 3 : 0 })[typeof cell as 'string'];
    const valueOf = (cell: Expected) =>
      typeof cell === 'object' && cell
        ? (cell.datetime?.replace('T', ' ').replace(/(\.\d+?)0+$/, '$1') ?? invalid())
        : cell;
    expect([rejection, values.length]).toEqual([undefined, filled.length]);
    expect(filled.map((row, line) => row.map((cell, place) => values[line]![4 * place + typeOf(cell)]))).toEqual(
      filled.map((row) => row.map(valueOf)),
    );
  });

  test.each(['two_blank_rows', 'occupied_row_and_blank_row', 'two_occupied_rows'])(
    'the header of %s',
    async (sheet) => {
      expect(
        (await readPath(path('skipping'), datasetOf({ var1: 'string', var2: 'string' }, { sheet }))).values,
      ).toEqual([
        ['v2,1', 'v2,2'],
        ['v4,1', 'v4,2'],
      ]);
    },
  );

  test('a header of two rows, one that is alone, and one with a name twice', async () => {
    const clippy = datasetOf({ death: 'date', weight: 'double' }, { sheet: 'two-row-header', skipAfterHeader: 1 });
    expect((await readPath(path('clippy'), clippy)).values).toEqual([['2007-01-01', 0.9]]);
    const var2 = (book: string, sheet?: string) => readPath(path(book), datasetOf({ var2: 'string' }, { sheet }));
    expect((await var2('empty-sheets', 'header_only')).rejection).toMatch(/^file.notEmpty/);
    expect((await var2('unnamed-duplicated-columns')).rejection).toMatch(/ambiguous/);
  });
});

describe('Parquet', () => {
  interface Expected {
    rows: number;
    columns: { name: string; type: string; nulls: number }[];
    first_rows: Record<string, unknown>[];
    epoch_microseconds?: (string | null)[];
  }
  const files = json<Record<string, Expected>>('parquet', 'expected.json');
  const SIMPLE = { INTEGER: 'int', FLOAT: 'double', VARCHAR: 'string', BLOB: 'string' } as Record<string, string>;
  const isNested = (type: string) => /^(STRUCT|MAP)|\]$/.test(type);
  const readAll = (name: string) => {
    const columns = files[name]!.columns.map(({ name: from, type }) => ({
      from,
      type: isNested(type) ? 'string' : (SIMPLE[type] ?? type.toLowerCase()),
    }));
    return readPath(dataPath('csv/parquet', name), datasetOf(columnsOf(columns), { trim: false }));
  };

  /** The expected values write a map as a list of keys and values, where JSON has an object. */
  const withObjects = (value: unknown, type: string): unknown =>
    JSON.parse(JSON.stringify(value), (_, node) => {
      const isMap = Array.isArray(node) && (node.length > 0 ? node.every((item) => item?.key !== undefined) : false);
      return isMap && type.includes('MAP') ? Object.fromEntries(node.map(({ key, value }) => [key, value])) : node;
    });
  const withoutEmpties = (value: unknown) => JSON.stringify(value).replaceAll('{}', '[]');

  test.each(Object.entries(files))('%s', async (name, { rows, columns, first_rows }) => {
    const { values } = await readAll(name);
    expect(values).toHaveLength(rows);
    columns.forEach(({ name: column, type, nulls }, place) => {
      const found = values.map((row) => row[place]);
      const [first, expected] = [found.slice(0, first_rows.length), first_rows.map((row) => row[column])];
      expect(found.filter((value) => value === null)).toHaveLength(nulls);
      if (isNested(type)) {
        expect(withoutEmpties(first.map((text) => JSON.parse(String(text))))).toBe(
          withoutEmpties(withObjects(expected, type)),
        );
      } else {
        expect(first).toEqual(expected);
      }
    });
  });

  test('the year 290000 fails its type instead of becoming another', async () => {
    expect((await readAll('int96_from_spark.parquet')).values[5]).toEqual([invalid()]);
  });

  test("delta encodings give the origin's own CSV", async () => {
    const name = 'delta_encoding_optional_column';
    const dataset = datasetOf(
      columnsOf(files[`${name}.parquet`]!.columns.map(({ name: from }) => ({ from, type: 'string' }))),
    );
    const fromParquet = await readPath(dataPath('csv/parquet', `${name}.parquet`), dataset);
    const fromCsv = await readPath(dataPath('csv/parquet', `${name}_expect.csv`), dataset);
    expect([fromParquet.values.length, fromParquet.values]).toEqual([100, fromCsv.values]);
  });
});
