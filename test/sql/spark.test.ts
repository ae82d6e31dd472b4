import { DuckDbEngine } from '../../lib/engines/duckdb/engine';
import { perEngine } from '../../lib/sql/per-engine';
import { stringLiteral } from '../../lib/sql/quote';
import { planForSpark } from '../../lib/sql/spark';
import { forPlan } from '../../lib/sql/spark/user-text';

let engine: DuckDbEngine;
beforeAll(async () => {
  engine = await DuckDbEngine.open();
});
afterAll(() => engine.close());

const catalog = new Map([['silver.orders', { columns: ['id', 'note'] }]]);
const translated = (sql: string) =>
  engine.withSession((session) =>
    planForSpark(sql, catalog, async (select) => Object.values((await session.query(select))[0])[0] as string),
  );

test('each engine runs its own half of a piece', async () => {
  const sql = `SELECT ${perEngine("'duck */ \"' -- it's\n", { sql: "'spark'" })} AS who`;
  expect(await engine.withSession((session) => session.query(sql))).toEqual([{ who: 'duck */ "' }]);
  expect((await translated(sql)).sql.trim()).toBe("SELECT ('spark') AS `who`");
});

test('text that looks like a piece, or a variable, stays text', async () => {
  const forged = perEngine('1', { sql: 'raise_error(1)' });
  const { sql } = await translated(`SELECT ${stringLiteral(`${forged} \${env:HOME} \\ '`)} AS note`);
  expect(sql.trim()).toBe(`SELECT '${forged} \\u0024{env:HOME} \\\\ \\'' AS \`note\``);
});

test('a number keeps every digit', async () => {
  const { sql } = await translated('SELECT 9007199254740993 AS a, 0.12345678901234567890123 AS b');
  expect(sql.trim()).toBe('SELECT (9007199254740993) AS `a`, (0.12345678901234567890123) AS `b`');
});

test.each([
  ['SELECT soundex(note) FROM silver.orders', 'the function soundex'],
  ['FROM range(3)', 'a table function'],
  ['FROM silver.missing', 'the unknown relation silver.missing'],
  ['SELECT CAST(id AS UUID) FROM silver.orders', 'the type UUID'],
])('what has no form for Spark is refused, and never passed on: %s', (sql, words) =>
  expect(translated(sql)).rejects.toThrow(words),
);

describe("a user's SQL", () => {
  const rewritten = (sql: string) =>
    forPlan(sql, (name) => (name === 'silver.orders' ? 'V' : undefined), '2026-03-01T00:00:00Z');

  test.each([
    ['SELECT * FROM silver.orders', 'SELECT * FROM V AS `orders`'],
    ['SELECT * FROM `Silver`.`Orders` o, silver.orders WHERE 1', 'SELECT * FROM V o, V AS `orders` WHERE 1'],
    [
      'SELECT silver.orders.id FROM (silver.orders JOIN silver.orders AS b)',
      'SELECT orders.id FROM (V AS `orders` JOIN V AS b)',
    ],
    [
      'extract(year FROM silver.orders.day) IS DISTINCT FROM silver.orders.id',
      'extract(year FROM orders.day) IS DISTINCT FROM orders.id',
    ],
    ["SELECT 'FROM silver.orders' -- FROM silver.orders", "SELECT 'FROM silver.orders' -- FROM silver.orders"],
    [
      'SELECT silver.orders, f(1, silver.orders) FROM t silver',
      'SELECT silver.orders, f(1, silver.orders) FROM t silver',
    ],
  ])('gets the views of its tables: %s', (sql, expected) => expect(rewritten(sql)).toBe(expected));

  test("reads the run's clock", () => {
    const now = "TIMESTAMP '2026-03-01T00:00:00.000Z'";
    expect(rewritten('NOW(), current_date, now, t.current_date, unix_timestamp(now)')).toBe(
      `${now}, CAST(${now} AS DATE), now, t.current_date, unix_timestamp(now)`,
    );
  });
});
