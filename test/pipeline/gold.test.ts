import { join } from 'node:path';
import { TestLake, assay, contentsOf, counts, failuresOf, ruleOf } from '../support/lake';

const items = { columns: { id: 'int', shop: 'string', amount: 'decimal(8,2)' }, key: ['id'] };
const csv = (...rows: string[]) => `id,shop,amount\n${rows.join('\n')}\n`;
const totals = (more: object = {}) => ({
  sql: 'SELECT shop, sum(amount) AS total FROM silver.items GROUP BY shop ORDER BY shop DESC',
  columns: { shop: 'string', total: 'decimal(10,2)' },
  ...more,
});
const lakeWith = (gold: object) => TestLake.of(items, { gold });
const run = (lake: TestLake, ...rows: string[]) => lake.run(lake.file('items.csv', csv(...rows)));

test('tables are built in dependency order, once for all files, with just their declared columns', async () => {
  const grand = {
    sql: 'SELECT sum(total) AS total, count(*) AS shops FROM gold.totals',
    columns: { shops: 'int', total: 'double' },
  };
  const lake = lakeWith({ grand, totals: totals() });
  const { gold } = await lake.run(
    lake.file('a.csv', csv('1,a,1.25', '2,b,9')),
    lake.file('b.csv', csv('2,b,2', '3,b,3')),
  );
  expect(gold).toMatchObject([
    { table: 'totals', status: 'published', rows: counts({ read: 2, published: 2 }) },
    { table: 'grand' },
  ]);
  expect(await lake.query('SELECT * FROM gold.totals')).toEqual([
    { shop: 'b', total: '5.00' },
    { shop: 'a', total: '1.25' },
  ]);
  expect(await lake.query('SELECT * FROM gold.grand')).toEqual([{ shops: 2, total: 6.25 }]);
});

test('a table is rebuilt when its input or its definition changes, and only then', async () => {
  const lake = lakeWith({ totals: totals() });
  await run(lake, '1,a,1');
  const before = contentsOf(join(lake.lake, 'gold'));
  expect((await run(lake, '1,a,1')).gold).toEqual([]);
  expect(contentsOf(join(lake.lake, 'gold'))).toEqual(before);

  lake.setSpec({
    name: 'test',
    datasets: { items },
    gold: { totals: { sql: 'SELECT count(*) AS total FROM silver.items', columns: { total: 'int' } } },
  });
  expect((await run(lake, '1,a,1')).gold).toHaveLength(1);
  expect(await lake.query('SELECT * FROM gold.totals')).toEqual([{ total: 1 }]);
});

test('a table is not judged before any of its inputs has had a batch', async () => {
  const lake = lakeWith({ totals: totals({ rules: { some: { rowCount: { atLeast: 1 } } } }) });
  expect((await lake.run(lake.file('items.csv', 'wrong\n1\n'))).gold).toEqual([]);
});

test('a halted table keeps its last good version, does not undo silver, and recovers', async () => {
  const lake = lakeWith({ totals: totals({ rules: { positive: { column: 'total', above: 0, action: 'halt' } } }) });
  await run(lake, '1,a,5');
  expect(await run(lake, '2,a,-9')).toMatchObject({
    exitCode: 1,
    batches: [{ status: 'published' }],
    gold: [{ status: 'halted', rows: { held: 1 } }],
  });
  expect(await lake.column('SELECT total FROM gold.totals')).toEqual(['5.00']);
  expect(await lake.column('SELECT count(*) FROM silver.items')).toEqual(['2']);
  expect((await run(lake, '2,a,1')).exitCode).toBe(0);
  expect(await lake.column('SELECT total FROM gold.totals')).toEqual(['6.00']);
  expect(await lake.column("SELECT outcome FROM quality.results WHERE rule = 'positive' ORDER BY judged_at")).toEqual([
    'pass',
    'fail',
    'pass',
  ]);
});

test('failing rows are quarantined until the next build, and marked rows get _warnings', async () => {
  const rules = { positive: { column: 'total', above: 0 }, large: { column: 'total', above: 5, action: 'mark' } };
  const lake = lakeWith({ items: totals({ rules }) });
  await run(lake, '1,a,1', '2,b,-1');
  expect(await lake.query('SELECT * FROM gold.items')).toEqual([{ shop: 'a', total: '1.00', _warnings: ['large'] }]);
  expect(await lake.values('SELECT shop, total, _layer FROM quarantine.gold_items')).toEqual([['b', '-1.00', 'gold']]);
  await run(lake, '2,b,-2');
  expect(await lake.column('SELECT total FROM quarantine.gold_items')).toEqual(['-2.00']);
});

test('a value that overflows its declared type is never a silent NULL', async () => {
  const lake = lakeWith({ totals: totals({ columns: { shop: 'string', total: 'decimal(3,1)' } }) });
  const { gold } = await run(lake, '1,a,1.25', '2,b,100');
  expect(failuresOf(gold[0])).toEqual({ 'total.type': 1 });
  expect(ruleOf(gold[0], 'total.type').message).toContain('The row with shop "b": total "100.00" does not fit');
  expect(await lake.values('SELECT * FROM gold.totals')).toEqual([['a', '1.3']]);
});

test('a key that repeats halts the table', async () => {
  const pairs = {
    sql: 'SELECT shop, amount FROM silver.items',
    columns: { shop: 'string', amount: 'double' },
    key: ['shop', 'amount'],
  };
  const lake = lakeWith({ pairs });
  expect((await run(lake, '1,a,1', '2,a,2', '3,b,1')).exitCode).toBe(0);
  const { gold } = await run(lake, '4,a,2');
  expect([gold[0].status, failuresOf(gold[0])]).toEqual(['halted', { 'key.unique': 2 }]);
});

test('a query that fails on the data halts its table and no other', async () => {
  const failing = {
    sql: { duckdb: 'SELECT CAST(shop AS INTEGER) AS n FROM silver.items;', spark: 'SELECT 1 AS n' },
    columns: { n: 'int' },
  };
  const { gold, exitCode } = await run(lakeWith({ failing, totals: totals() }), '1,north,1');
  expect(gold).toMatchObject([
    { status: 'halted', message: expect.stringMatching(/^batch.query: .*north/) },
    { status: 'published' },
  ]);
  expect(exitCode).toBe(1);
});

test('all SQL is bound before any file is read, and each fault is listed in its place', async () => {
  const lake = TestLake.of(
    {
      columns: { ...items.columns, day: { type: 'date', sql: 'id + 1' } },
      filter: 'amount',
      rules: {
        off: { sql: 'shop + amount > 0', enabled: false },
        fine: { sql: 'id > 0' },
        literal: { sql: "id > 'abc'" },
      },
    },
    {
      gold: {
        misspelt: totals({ sql: 'SELECT shop, sum(amont) AS total FROM silver.items GROUP BY shop' }),
        unnamed: totals({ sql: 'SELECT shop, sum(amount) AS totl FROM silver.items GROUP BY shop' }),
      },
    },
  );
  const { exitCode, stderr } = await assay(
    'run',
    lake.specPath,
    lake.file('items.csv', csv('1,a,1')),
    '--lake',
    lake.lake,
  );
  expect(stderr.match(/^ {2}\S+(?=:)/gm)?.map((path) => path.trim())).toEqual([
    'datasets.items.columns.day.sql',
    'datasets.items.filter',
    'datasets.items.rules.off.sql',
    'datasets.items.rules.literal.sql',
    'gold.misspelt.sql',
    'gold.unnamed.columns.total',
    'gold.unnamed.sql',
  ]);
  expect(stderr).toMatch(/"amont" not found[^]*"amount"/);
  expect([exitCode, contentsOf(lake.lake)]).toEqual([2, {}]);
});

test.each([
  ['SELECT CAST(max(done - began) AS STRING) AS v FROM silver.items', /gold.g.sql.*\n.*\n.*datediff/],
  ['SELECT done - began AS v FROM silver.items', /gold.g.columns.v.*\n.*INTERVAL/],
  ["SELECT 'a' AS v FROM silver.items WHERE done > '01/02/2026'", /gold.g.sql.*\n.*"01\/02\/2026" cannot be read/],
])('a query that no row could survive is a spec error: %s', async (sql, message) => {
  const lake = TestLake.of(
    { columns: { began: 'timestamp', done: 'timestamp' } },
    { gold: { g: { sql, columns: { v: 'string' } } } },
  );
  expect(await assay('validate', lake.specPath)).toMatchObject({ exitCode: 2, stderr: expect.stringMatching(message) });
});
