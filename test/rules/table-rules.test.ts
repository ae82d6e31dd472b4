import { TestLake, failuresOf, ruleOf } from '../support/lake';

const asWarnings = (rules: Record<string, object>) =>
  Object.fromEntries(Object.entries(rules).map(([name, rule]) => [name, { action: 'warn', ...rule }]));

describe('measures', () => {
  const columns = { v: 'decimal(6,2)', w: 'int' };
  const CONTENT = 'v,w\n2,1\n4,3\n4,2\n4,5\n5,4\n5,6\n7,8\n9,7\n,1\nx,1\n';
  // From Python's statistics module.
  const EXPECTED = {
    nullCount: 1,
    nullShare: 0.1,
    distinctCount: 5,
    distinctShare: 0.625,
    duplicateShare: 0.375,
    sum: 40,
    mean: 5,
    minimum: 2,
    maximum: 9,
    median: 4.5,
    standardDeviation: 2,
    variance: 4,
    entropy: 1.4941751382893085,
    quantile: 7.6,
    correlation: 0.8455943246644705,
  };
  const settings: Record<string, object> = { quantile: { at: 0.9 }, correlation: { with: 'w' } };
  const rules = asWarnings(
    Object.fromEntries(
      Object.keys(EXPECTED).map((name) => [name, { column: 'v', [name]: { atLeast: 0, ...settings[name] } }]),
    ),
  );

  test('have their textbook values', async () => {
    const batch = await TestLake.of({ columns, rules }).load(CONTENT);
    for (const [name, value] of Object.entries(EXPECTED))
      expect([name, ruleOf(batch, name).measure]).toEqual([name, expect.closeTo(value, 9)]);
  });

  test('of no rows are 0 for counts and sums, and otherwise skipped', async () => {
    const batch = await TestLake.of({ source: { allowEmpty: true }, columns, rules }).load('v,w\n');
    const judged = Object.keys(EXPECTED).filter((name) => ruleOf(batch, name).outcome !== 'skipped');
    expect(judged.map((name) => [name, ruleOf(batch, name).measure])).toEqual([
      ['nullCount', 0],
      ['distinctCount', 0],
      ['sum', 0],
    ]);
  });

  test('are compared exactly', async () => {
    const batch = await TestLake.of({
      columns: { v: 'decimal(20,2)', w: 'decimal(2,1)' },
      rules: asWarnings({
        at_limit: { column: 'v', sum: { atMost: '123456789012345678.03' } },
        one_cent_over: { column: 'v', sum: { atMost: '123456789012345678.02' } },
        mean: { column: 'w', mean: { equals: 0.2 } },
        third: { column: 'v', nullShare: { atMost: '33.33333333333333333%' } },
        near: { column: 'w', sum: { equals: 0.5, tolerance: '20%' } },
        not_near: { column: 'w', sum: { equals: 0.5, tolerance: 0.09 } },
      }),
    }).load('v,w\n123456789012345678.01,0.1\n0.02,0.2\n,0.3\n');
    expect(failuresOf(batch)).toEqual({ one_cent_over: true, third: true, not_near: true });
    expect(ruleOf(batch, 'one_cent_over').message).toBe(
      'The sum of v is 123456789012345678.03, but it must be at most 123456789012345678.02.',
    );
  });
});

const columns = { day: 'date', shop: 'string', n: 'int' };
const ROWS =
  'day,shop,n\n2026-01-01,a,1\n2026-01-02,a,\n2026-01-05,a,2\n2026-01-01,b,5\n2026-01-02,b,5\n2026-01-03,,7\n';

test.each<[object, string, number | undefined, string]>([
  [
    { column: 'n', nullShare: { atMost: '33%' }, groupBy: ['shop'] },
    'fail',
    1,
    '1 of 3 groups do not have the share of NULLs in n at most 33%: shop "a" has 0.333333.',
  ],
  [{ column: 'n', mean: { atLeast: 1.5 }, groupBy: ['shop'] }, 'pass', 0, '3 groups have the mean of n at least 1.5.'],
  [{ column: 'n', sum: { equals: 8, tolerance: '25%' }, groupBy: ['shop'] }, 'fail', 1, 'shop "a" has 3.'],
  [{ rowCount: { atLeast: 2 }, groupBy: ['shop'] }, 'fail', 1, 'shop NULL has 1'],
  [{ rowCount: { atLeast: 2 }, groupBy: ['shop'], where: 'n > 99' }, 'skipped', undefined, 'no groups'],
  [{ column: 'day', noGaps: 'day' }, 'fail', 1, '1 of 5 days have no row: between 2026-01-03 and 2026-01-05.'],
  [{ column: 'day', noGaps: 'day', groupBy: ['shop'] }, 'fail', 2, 'shop "a" between 2026-01-02 and 2026-01-05'],
  [{ column: 'day', noGaps: 'week' }, 'pass', 0, '2 weeks'],
  [{ column: 'day', freshWithin: '2d', groupBy: ['shop'] }, 'fail', 1, 'shop "b" ends at "2026-01-02"'],
  [{ column: 'shop', covers: ['a', 'b', "c'"] }, 'fail', 1, `1 of 3 expected values of shop are missing: "c'".`],
  [{ column: 'shop', covers: ['a', 'b'], groupBy: ['day'] }, 'fail', 3, '"a" for day "2026-01-03"'],
  [{ column: 'n', mostCommon: [5] }, 'pass', undefined, 'The most common n is "5".'],
  [{ column: 'shop', mostCommon: ['b'] }, 'fail', undefined, 'The most common shop is "a", but it must be "b".'],
  [{ column: 'n', mostCommon: [2, 7], groupBy: ['shop'] }, 'fail', 1, 'shop "b" has "5"'],
  [{ column: 'shop', drift: { atMost: 0.1, baseline: { a: 1, b: 1 } } }, 'pass', undefined, 'is 0.1 from'],
  [{ column: 'shop', drift: { atMost: '39%', baseline: { a: 0.6, c: 0.4 } } }, 'fail', undefined, 'is 0.4 from'],
  [
    { column: 'n', drift: { atMost: 0.5, baseline: { 1: 1, 2: 1 } } },
    'fail',
    undefined,
    'is 0.6 from its baseline, above the limit of 0.5. They differ most at "2"',
  ],
  [
    { column: 'n', drift: { atMost: 0.5, baseline: { 1: 1, 5: 1 } }, groupBy: ['shop'] },
    'fail',
    1,
    '1 of 3 groups have drifted by more than 0.5: shop NULL by 1.0.',
  ],
  [{ column: 'n', drift: { atMost: 0.5 }, groupBy: ['shop'] }, 'skipped', undefined, 'no groups'],
  [{ column: 'n', drift: { atMost: 0.5 } }, 'skipped', undefined, 'no n to compare yet'],
  [
    { column: 'day', maximum: { atLeast: '2026-01-05' } },
    'pass',
    undefined,
    'The latest day is 2026-01-05, which is at least 2026-01-05.',
  ],
  [{ column: 'day', minimum: { below: '2026-01-03' }, groupBy: ['shop'] }, 'fail', 1, 'shop NULL has 2026-01-03'],
  [{ hasColumns: ['SHOP', 'day'] }, 'pass', undefined, 'has the 2 columns'],
  [
    { hasColumns: { names: ['shop', 'day', 'city'], exactly: true, inOrder: true } },
    'fail',
    undefined,
    'lacks "city", and also has "n", and has the order "day" and "shop"',
  ],
  [{ columnCount: { equals: 3 } }, 'pass', undefined, 'columns is 3'],
  [
    { query: { sql: 'WITH t AS (SELECT n FROM batch) SELECT max(n) - min(n) FROM t', below: 4 }, where: "shop <> 'c'" },
    'fail',
    undefined,
    'is 4, but it must be below 4',
  ],
  [{ query: { sql: 'SELECT max(n) FROM batch WHERE n > 99', equals: 0 } }, 'skipped', undefined, 'no value'],
  [{ query: { sql: 'SELECT n FROM batch', equals: 0 } }, 'error', undefined, 'must return one number'],
])('%j', async (rule, outcome, failedRows, message) => {
  const batch = await TestLake.of({ columns, rules: { r: rule } }).load(ROWS, 'items.csv', '--now', '2026-01-05');
  const result = ruleOf(batch, 'r');
  expect([result.outcome, result.failedRows, result.message]).toEqual([
    outcome,
    failedRows,
    expect.stringContaining(message),
  ]);
  expect(batch.status).toBe(outcome === 'fail' || outcome === 'error' ? 'halted' : 'published');
});

test.each([
  [1, 'published'],
  ['33%', 'halted'],
])('haltAbove %s on one failing group of three: %s', async (haltAbove, status) => {
  const batch = await TestLake.of({
    columns,
    rules: { r: { rowCount: { atLeast: 2 }, groupBy: ['shop'], haltAbove } },
  }).load(ROWS);
  expect([batch.status, ruleOf(batch, 'r').outcome]).toEqual([status, 'fail']);
});

test('a value that failed its type neither picks nor groups its row as NULL', async () => {
  const lake = TestLake.of({
    columns: { ...columns, year: { type: 'int', sql: 'year(day)' } },
    rules: {
      picked: { rowCount: { equals: 0 }, where: 'day IS NULL' },
      grouped: { rowCount: { atLeast: 2 }, groupBy: ['year'] },
      queried: { query: { sql: 'SELECT count(*) FROM batch WHERE day IS NULL', equals: 0 } },
      derived: { column: 'year', nullCount: { equals: 0 } },
      all: { query: { sql: "SELECT count(*) FROM batch WHERE shop <> 'day'", equals: 3 } },
    },
  });
  expect(failuresOf(await lake.load('day,shop,n\n2026-01-01,a,1\n2026-01-01,a,1\nbad,a,1\n'))).toEqual({
    'day.type': 1,
  });
});

test('a message never rounds a miss into a hit', async () => {
  const batch = await TestLake.of({
    columns: { x: 'double' },
    rules: { r: { column: 'x', sum: { equals: 0.3 } } },
  }).load('x\n0.1\n0.2\n');
  expect(ruleOf(batch, 'r').message).toBe('The sum of x is 0.30000000000000004, but it must be exactly 0.3.');
});

test("gaps are in days of the spec's zone, and in hours that a clock change does not disturb", async () => {
  const rules = asWarnings({
    days: { column: 'seen', noGaps: 'day' },
    hours: { column: 'seen', noGaps: 'hour', where: "seen > '2026-03-29'" },
  });
  const lake = TestLake.of({ columns: { seen: 'timestamp' }, rules }, { timeZone: 'Europe/Berlin' });
  expect(failuresOf(await lake.load('seen\n2026-03-28 00:30:00\n2026-03-29 01:30:00\n2026-03-29 03:30:00\n'))).toEqual(
    {},
  );
});

test('drift is measured against the rows that a snapshot replaces', async () => {
  const lake = TestLake.of({
    columns: { v: 'string' },
    load: 'snapshot',
    rules: { r: { column: 'v', drift: { atMost: 0.25 } } },
  });
  await lake.load('v\na\na\na\nb\n');
  expect(ruleOf(await lake.load('v\na\nb\n'), 'r')).toMatchObject({ outcome: 'pass', measure: 0.25 });
  expect(ruleOf(await lake.load('v\nb\n'), 'r')).toMatchObject({ outcome: 'fail', measure: 0.5 });
});

describe('across tables', () => {
  const ledger = { source: { files: 'ledger*' }, columns: { id: 'bigint', total: 'decimal(8,2)', seen: 'timestamp' } };
  const LEDGER = 'id,total,seen\n1,10,2026-01-01\n2,20,2026-01-02\n2,20,2026-01-02\n3,,\n';

  test.each<[object, string, string]>([
    [
      { rowCount: { against: { table: 'ledger' } } },
      'fail',
      'The number of rows is 3, but it must be equal to the 4 of silver.ledger.',
    ],
    [{ rowCount: { against: { table: 'ledger' }, tolerance: '25%' } }, 'pass', 'within 25%'],
    [{ rowCount: { against: { table: 'ledger' }, above: 0.75 } }, 'fail', 'above 0.75 times the 4'],
    [{ rowCount: { against: { table: 'silver.ledger', where: 'total > 0' } } }, 'pass', 'equal to the 3'],
    [
      { column: 'total', sum: { against: { table: 'ledger' }, tolerance: 20 } },
      'pass',
      'is 30, which is within 20 of the 50',
    ],
    [{ column: 'id', maximum: { against: { table: 'ledger', column: 'total' } } }, 'fail', 'the 20 of'],
    [{ column: 'total', mean: { against: { table: 'ledger', where: 'id > 9' } } }, 'fail', 'has no value'],
    [
      { sameRowsAs: 'ledger' },
      'fail',
      '1 of 4 rows are on one side only: id "2", total "20.00" only in silver.ledger.',
    ],
    [
      { rowCount: { against: { table: 'ledger' } }, groupBy: ['id'], where: 'id < 3' },
      'fail',
      '2 of 3 groups failed. For id "2", the number of rows is 1, but it must be equal to the 2 of silver.ledger. For id "3", the number of rows is 0',
    ],
    [{ column: 'total', mean: { against: { table: 'ledger' } }, groupBy: ['id'] }, 'pass', '2 groups passed'],
    [{ column: 'id', covers: 'ledger.id', where: 'total > 0' }, 'fail', 'missing: "3"'],
    [
      { table: 'ledger', column: 'seen', freshWithin: '24h' },
      'pass',
      'The newest seen of silver.ledger is from 2026-01-02 00:00:00',
    ],
    [
      { table: 'ledger', column: 'seen', freshWithin: '24h', where: 'id = 1 AND seen IS NOT NULL' },
      'fail',
      '48 hours ago',
    ],
    [{ query: { sql: 'SELECT count(*) FROM batch JOIN silver.ledger USING (id)', equals: 4 } }, 'pass', 'is 4'],
  ])('%j', async (rule, outcome, message) => {
    const items = { source: { files: 'items*' }, columns: { id: 'int', total: 'decimal(6,2)' }, rules: { r: rule } };
    const lake = new TestLake({ name: 'test', datasets: { items, ledger } });
    const { batches } = await lake.run(
      lake.file('items.csv', 'id,total\n1,10\n2,20\n3,\n'),
      lake.file('ledger.csv', LEDGER),
      '--now',
      '2026-01-03',
    );
    expect(ruleOf(batches[1], 'r')).toMatchObject({ outcome, message: expect.stringContaining(message) });
  });

  test('gold halts while one of its inputs is stale, and recovers when it is not', async () => {
    const both = {
      sql: 'SELECT count(*) AS n FROM silver.items, silver.ledger',
      columns: { n: 'int' },
      rules: { r: { table: 'ledger', freshWithin: '1d' } },
    };
    const lake = new TestLake({
      name: 'test',
      datasets: { ledger, items: { source: { files: 'items*' }, columns: { id: 'int' } } },
      gold: { both },
    });
    const statusAfter = async (name: string, content: string, now: string) =>
      (await lake.run(lake.file(name, content), '--now', now)).gold[0].status;
    expect(await statusAfter('ledger.csv', LEDGER, '2026-01-01')).toBe('published');
    expect(await statusAfter('items.csv', 'id\n1\n', '2026-01-03')).toBe('halted');
    expect(await statusAfter('ledger.csv', `${LEDGER}4,,\n`, '2026-01-03')).toBe('published');
  });
});

describe('reconciliation', () => {
  const again = 'SELECT shop, sum(amount) AS total FROM silver.items GROUP BY shop';

  test.each<[string, object, string, RegExp]>([
    [again, {}, 'pass', /^3 groups reconcile within 0.01/],
    [again.replace('sum(amount)', 'sum(amount) + 0.01'), {}, 'pass', /reconcile/],
    [
      again.replace('sum(amount)', 'sum(amount) + 0.011'),
      {},
      'fail',
      /3 of 3 groups .* shop "a" has total 100.011, recomputed as 100.00/,
    ],
    [again.replace('sum(amount)', 'sum(amount) * 1.01'), { tolerance: '1%' }, 'pass', /within 1%/],
    [again.replace('sum(amount)', 'sum(amount) + 1'), { tolerance: '1%' }, 'fail', /2 of 3 groups/],
    [`${again} HAVING shop IS DISTINCT FROM 'b'`, {}, 'fail', /1 of 3 groups do not reconcile: shop "b" is missing/],
    [`${again} UNION ALL SELECT 'z', 0`, {}, 'fail', /1 of 4 .*shop "z" is not in the recomputation/],
    [again.replace('sum(amount)', 'nullif(sum(amount), 5)'), {}, 'fail', /shop "b" has total NULL/],
    [again, { where: "shop = 'a'" }, 'pass', /^1 group/],
    [again, { where: 'total > 1' }, 'fail', /shop NULL is missing/],
    [again, { groupBy: [] }, 'pass', /^1 group/],
    ['SELECT shop, amount AS total FROM silver.items', {}, 'pass', /3 groups/],
    [
      again,
      { groupBy: undefined, reconcile: 'SELECT sum(amount) + 1 AS total FROM silver.items' },
      'fail',
      /the table has total 106.000, recomputed as 107.00/,
    ],
  ])('of %s with %j', async (sql, options, outcome, message) => {
    const rules = { r: { column: 'total', reconcile: again, groupBy: ['shop'], ...options } };
    const lake = TestLake.of(
      { columns: { shop: 'string', amount: 'decimal(6,2)' } },
      { gold: { totals: { sql, columns: { shop: 'string', total: 'decimal(8,3)' }, rules } } },
    );
    const { gold } = await lake.run(lake.file('items.csv', 'shop,amount\na,60\na,40\nb,5\n,1\n'));
    expect(ruleOf(gold[0], 'r')).toMatchObject({ outcome, message: expect.stringMatching(message) });
  });
});
