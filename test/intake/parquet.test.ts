import type { SourceSpec } from '../../lib/spec/source';
import { parquetOf } from './parquet';
import { type Columns, invalid, useIntake } from './support';

const { read, withSession } = useIntake();

async function readSelect(select: string, columns: Columns, source?: SourceSpec, timeZone?: string) {
  return read('a.parquet', await withSession((session) => parquetOf(session, select)), columns, source, timeZone);
}

test('typed values are judged like text, and never coerced', async () => {
  const { values } = await readSelect(
    `SELECT 1.6::DOUBLE AS a, 2::DOUBLE AS b, 2 AS c, 12345678901234567.89 AS "D", 'NaN'::DOUBLE AS e, 1.1::FLOAT AS f,
      1.1::FLOAT AS g, 'é'::VARCHAR AS h, encode('é') AS i, 'infinity'::DATE AS j, NULL::INTEGER AS k`,
    {
      ...{ a: 'int', b: 'int', c: 'boolean', d: 'decimal(19,2)', e: 'double', f: 'double', g: 'decimal(3,2)' },
      ...{ h: 'string', i: 'string', j: 'date', k: 'int' },
    },
  );
  expect(values).toEqual([
    [invalid(), 2, invalid(), '12345678901234567.89', invalid(), Math.fround(1.1), '1.10', 'é', 'é', invalid(), null],
  ]);
});

test('a decimal of more than 38 digits is refused, not read as another number', async () => {
  const bytes = await withSession((session) => parquetOf(session, 'SELECT 1.25::DECIMAL(38,2) AS a'));
  expect((await read('wide.parquet', bytes, { a: 'double' })).values).toEqual([[1.25]]);
  // DuckDB cannot write one, so the scale and precision in the footer go from (2, 38) to (2, 39).
  const wider = Buffer.from(bytes.toString('latin1').replaceAll('\x15\x04\x15\x4c', '\x15\x04\x15\x4e'), 'latin1');
  expect((await read('wider.parquet', wider, { a: 'double' })).rejection).toMatch(/^file.limits: .*"a".*38 digits/);
});

test('typed values mean themselves whatever the spec says of text', async () => {
  const { values } = await readSelect(
    `SELECT 1.234 AS a, '1.234' AS b, true AS c, DATE '2026-03-04' AS d`,
    { a: 'double', b: 'double', c: 'boolean', d: { type: 'date', formats: ['yyyy-dd-MM'] } },
    { decimalMark: ',', groupMark: '.', trueValues: ['J'], falseValues: ['N'] },
  );
  expect(values).toEqual([[1.234, 1234, true, '2026-03-04']]);
});

test("only a timestamp that is no instant takes the spec's zone", async () => {
  const instant = `TIMESTAMPTZ '2026-01-15 12:00:00.5+00'`;
  const select = `SELECT ${instant} AS a, TIMESTAMP '2026-01-15 12:00:00' AS b, {t: ${instant}} AS s`;
  const columns = { a: 'timestamp', b: 'timestamp', c: { type: 'timestamp', from: 's.t' } };
  expect((await readSelect(select, columns, {}, 'Europe/Berlin')).values).toEqual([
    ['2026-01-15 12:00:00.5', '2026-01-15 11:00:00', '2026-01-15 12:00:00.5'],
  ]);
});

test('paths lead into structs, lists and maps, and the rest is kept', async () => {
  const select = `SELECT {"Home ""A"", (x)": {city: 'Oslo', zip: 1.50}} AS who, [{n: [7, 8]}] AS items,
    MAP {'k': {v: 5}} AS tags, [1, 2] AS whole, 9 AS file_row_number`;
  const columns = {
    city: { type: 'string', from: 'who.home "a", (x).city' },
    second: { type: 'int', from: 'items[0].n[1]' },
    beyond: { type: 'int', from: 'items[3].n[0]' },
    tag: { type: 'int', from: 'tags.k.v' },
    whole: 'string',
  };
  const { values, bronze, check } = await readSelect(select, columns);
  expect(values).toEqual([['Oslo', 8, null, 5, '[1,2]']]);
  expect(bronze[0]?._source_row).toBe('1');
  expect(JSON.parse(bronze[0]?._extra as string)).toEqual({
    'who.Home "A", (x).zip': '1.50',
    items: [{ n: [7, 8] }],
    tags: { k: { v: 5 } },
    file_row_number: '9',
  });
  expect(check('file.drift')?.message).toMatch(/columns ".*zip" and "file_row_number"\./);
});

test('rows are numbered in file order across row groups', async () => {
  const { bronze } = await readSelect('SELECT range + 1 AS n FROM range(10000)', { n: 'int' });
  expect(bronze.filter((row) => row.n === row._source_row)).toHaveLength(10000);
});

test('a missing column, an ambiguous one and no rows are refused', async () => {
  expect((await readSelect('SELECT 1 AS idd', { id: 'int' })).rejection).toMatch(/^file.header: .*from: "idd"/);
  expect((await readSelect('SELECT 1 AS id WHERE false', { id: 'int' })).rejection).toMatch(/^file.notEmpty/);
  const twice = await withSession((session) => parquetOf(session, 'SELECT 1 AS key_a, 2 AS "KEY_B"'));
  const clashing = Buffer.from(twice.toString('latin1').replaceAll('KEY_B', 'KEY_A'), 'latin1');
  expect((await read('a.parquet', clashing, { key_a: 'int' })).rejection).toMatch(/"key_a" and "KEY_A"/);
});

test('a damaged footer is a refusal, not a fault', async () => {
  const file = await withSession((session) => parquetOf(session, 'SELECT 1 AS id'));
  const { rejection } = await read('a.parquet', file.fill(0xff, file.length - 60, file.length - 8), { id: 'int' });
  expect(rejection).toMatch(/^file.complete: The Parquet file is damaged/);
});
