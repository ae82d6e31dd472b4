import { parseExpression } from '../../lib/sql';
import { type Cell, Database, NOW } from './duckdb';

let database: Database;
beforeAll(async () => {
  database = await Database.open();
});
afterAll(() => database.close());

function plain(cell: Cell | undefined): unknown {
  if (Array.isArray(cell)) return cell.map(plain);
  return typeof cell === 'object' && cell !== null ? Object.values(cell)[0] : cell;
}

async function rowsOf(sql: string): Promise<unknown[][]> {
  return (await database.run(sql)).rows.map((row) => row.map(plain));
}

async function valueOf(expression: string): Promise<unknown> {
  return (await rowsOf(`SELECT ${expression} FROM silver.samples WHERE id = 1`))[0]?.[0];
}

describe("where DuckDB's own meaning differs, Spark's is kept", () => {
  test.each<[string, unknown]>([
    ['i / 0', null],
    ['x / 0', null],
    ['i % 0', null],
    ['i DIV 0', null],
    ['-7 DIV 2', '-3'],
    ['7.5 DIV 2', '3'],
    ['floor(0.30 / 0.10)', '3'],
    ['CAST(1.5 AS INT)', '1'],
    ['CAST(price AS INT)', '19'],
    ["CAST('-1.9' AS INT)", '-1'],
    ["CAST('1e3' AS INT)", null],
    ["CAST('9e-9' AS DECIMAL(10,2))", '0'],
    ['CAST(1e10 AS STRING)', '1.0E10'],
    ['CAST(tiny AS STRING)', '0.15'],
    ["CAST('2026-03-01T23:30:00-05:00' AS TIMESTAMP)", '2026-03-02 04:30:00'],
    ["CAST('infinity' AS DATE)", null],
    ['round(x, 2)', '1.01'],
    ['round(-2.5D)', '-3'],
    ['sqrt(-1)', 'NaN'],
    ['ln(0)', null],
    ['log(100) > 4', true],
    ['floor(big)', '9007199254740993'],
    ['2 ^ 3', '1'],
    ["concat('a', NULL)", null],
    ["concat_ws('-', 'a', NULL, 'b')", 'a-b'],
    ["coalesce(i, 'none')", '7'],
    ["substring('Spark', 0, 2)", 'Sp'],
    ["substring('Spark', -7, 3)", 'S'],
    ["substring('Spark', 2, -1)", ''],
    ["left('Spark', -1)", ''],
    ["trim(' a\u00a0 ')", 'a\u00a0'],
    ["upper('straße')", 'STRASSE'],
    [String.raw`"a\tb"`, 'a\tb'],
    [String.raw`'5%' LIKE '5\%'`, true],
    [String.raw`'50' LIKE '5\%'`, false],
    [String.raw`'a1' RLIKE '\\d'`, true],
    [String.raw`'a1' RLIKE '\d'`, false],
    [String.raw`regexp_replace('a1b2', '([0-9])', '<$1>')`, 'a<1>b<2>'],
    ["split('a,b', ',')[0]", 'a'],
    ['dayofweek(d)', '1'],
    ['d + INTERVAL 1 MONTH', '2026-04-01'],
    ['d + length(s)', '2026-03-12'],
    ["datediff(d, '2026-02-27')", '2'],
    ["t = '2026-03-01T02:00:00+02:00'", true],
    ["to_date('07/03/99', 'dd/MM/yy')", '2099-03-07'],
    ["to_date('7/3/2026', 'dd/MM/yyyy')", null],
    ["to_utc_timestamp('2025-10-26 02:30:00', 'Europe/Paris')", '2025-10-26 00:30:00'],
    ["timestampdiff(MONTH, '2026-01-31 10:00:00', t)", '0'],
    ['now() - interval 8 hours', '2026-03-07 04:30:00'],
    ['current_date', '2026-03-07'],
  ])('%s is %p', async (expression, expected) => {
    expect(await valueOf(expression)).toEqual(expected);
  });

  test('NULLs sort first going up and last going down', async () => {
    const order = async (direction: string): Promise<unknown[]> =>
      (await rowsOf(`SELECT customer FROM silver.customers ORDER BY 1 ${direction}`)).flat();
    expect(await order('')).toEqual([null, '1', '2', '3']);
    expect(await order('DESC')).toEqual(['3', '2', '1', null]);
  });

  test('plain and cast columns keep their names', async () => {
    const { columns } = await database.run('SELECT o.status, CAST(day AS STRING), price AS `a.b` FROM silver.orders o');
    expect(columns).toEqual(['status', 'day', 'a.b']);
  });
});

describe('decimals stay exact', () => {
  test('in a sum of products beyond 18 digits', async () => {
    expect(await rowsOf('SELECT sum(quantity * price * (1 - discount)) FROM silver.orders')).toEqual([
      ['150197999984980234.483'],
    ]);
  });

  test('when a sum meets a finer decimal', async () => {
    const fine = 'SELECT price * discount AS amount FROM silver.orders WHERE id = 1';
    expect(await rowsOf(`SELECT coalesce((${fine}), sum(price)) FROM silver.orders`)).toEqual([['2.9985']]);
    expect(await rowsOf(`${fine} UNION ALL SELECT sum(price) FROM silver.orders`)).toContainEqual(['2.9985']);
  });
});

describe("where Spark's value cannot be given, the query fails", () => {
  test.each([
    ['2147483647 * i', /Overflow/],
    ['CAST(big AS INT)', /out of range/],
    ["CAST('08:30' AS TIMESTAMP)", /time with no date/],
    ["timestamp('2026-03-07 08:09:10 Europe/Paris')", /named zone/],
    ["length(split(s, ' '))", /array cannot be used as text/],
    ["string(t - timestamp '2026-01-01')", /interval cannot be cast/],
  ])('%s', async (expression, message) => {
    await expect(valueOf(expression)).rejects.toThrow(message);
  });
});

test.each([
  "concat('took ', t - d)",
  'double(t - d)',
  'year(t - d)',
  'hour(t - d)',
  'CAST(INTERVAL 2 DAYS AS INT)',
  'CAST(took AS BIGINT)',
])('%s is refused before any row meets it', async (expression) => {
  const sql = `SELECT ${expression} FROM (SELECT *, t - d AS took FROM silver.samples) WHERE id < 0`;
  await expect(rowsOf(sql)).rejects.toThrow(/Could not convert string 'An interval cannot be cast .*' to INT32/);
});

test('the SQL for arithmetic after a division grows in step with its length', () => {
  const size = (steps: number): number =>
    parseExpression(`a / b${' * c + d / e'.repeat(steps)}`).toDuckDb({ now: NOW }).length;
  expect(size(20)).toBeLessThan(2.1 * size(10));
});

test('IN with a subquery is NULL for a NULL value, so that a rule passes it', async () => {
  expect(await valueOf('nullif(i, 7) IN (SELECT id FROM silver.orders)')).toBeNull();
});

test('quotes in text and names never end them early', async () => {
  const { columns, rows } = await database.run(String.raw`SELECT '\'); SELECT 1; -- \0"' AS ${"`a'); --`"}`);
  expect({ columns, rows }).toEqual({ columns: ["a'); --"], rows: [['\'); SELECT 1; -- \0"']] });
});

test('an expression that ends in a comment can be pasted into a SELECT', async () => {
  const sql = parseExpression('i > 0 OR flag -- either will do').toDuckDb({ now: NOW });
  const { rows } = await database.runNative(`SELECT (${sql}) IS FALSE FROM silver.samples WHERE id = 2`);
  expect(rows).toEqual([[true]]);
});
