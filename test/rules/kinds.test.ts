import { TestLake, failuresOf, ruleOf } from '../support/lake';

const lines = (values: (string | null)[]) => values.map((v, n) => `${JSON.stringify({ id: n, v })}\n`).join('');

/** A type, a rule, values that pass and values that fail. NULL is added to those that pass. */
test.each<[string, object, string[], string[]]>([
  ['int', { above: 0, atMost: 10 }, ['1', '10'], ['0', '-1', '11']],
  ['int', { atLeast: 0.5, below: 3 }, ['1', '2'], ['0', '3']],
  ['bigint', { atMost: '9007199254740992' }, ['9007199254740992'], ['9007199254740993']],
  ['decimal(20,2)', { below: '123456789012345678.25' }, ['123456789012345678.24'], ['123456789012345678.25']],
  ['decimal(10,8)', { atLeast: 1e-7 }, ['0.0000001'], ['0.00000009']],
  ['double', { atMost: 0.1, above: -1e300 }, ['0.1', '-1e299'], ['0.10000000000000002', '-1e300']],
  ['date', { atLeast: '2026-01-01' }, ['2026-01-01'], ['2025-12-31']],
  ['timestamp', { below: '2026-01-01T12:00:00+02:00' }, ['2026-01-01 09:59:59.999999'], ['2026-01-01T05:00:00-05:00']],
  [
    'string',
    { oneOf: ['NO', "o'clock", 'a\\b', '"; DROP --'] },
    ['NO', "o'clock", 'a\\b', '"; DROP --'],
    ['no', 'ab', ''],
  ],
  ['decimal(4,2)', { oneOf: [1.5, 2] }, ['1.50', '2'], ['1.51']],
  ['boolean', { oneOf: [true] }, ['true'], ['false']],
  ['string', { matches: '\\d{5}' }, ['12345'], ['xx12345yy', '123456', '1234', '']],
  ['string', { matches: "a|b'" }, ['a', "b'"], ["ab'", 'ax']],
  ['string', { minLength: 2, maxLength: 3 }, ['éé', '日本語', '😀😀'], ['😀', 'abcd', '']],
  ['string', { matches: '[a-z]+', maxLength: 2 }, ['ab'], ['abc', 'A']],
  ['string', { unique: true }, ['a', 'A'], ['b', 'b']],
  ['int', { sql: 'v > 0 AND 10 / v > 2' }, ['1', '4'], ['0', '5']],
])('%s with %j', async (type, rule, passing, failing) => {
  const lake = TestLake.of({ columns: { id: 'int', v: type }, rules: { r: { column: 'v', ...rule } } });
  const batch = await lake.load(lines([null, null, ...passing, ...failing]), 'items.jsonl');
  expect(failuresOf(batch)).toEqual({ r: failing.length });
  expect(await lake.column('SELECT v FROM quarantine.items ORDER BY _source_row')).toEqual(failing);
});

test("a timestamp limit without a zone is in the spec's zone", async () => {
  const rules = { r: { column: 'v', atLeast: '2026-07-01 00:00' } };
  const lake = TestLake.of({ columns: { v: 'timestamp' }, rules }, { timeZone: 'America/New_York' });
  await lake.load('v\n2026-07-01T03:59:59Z\n2026-07-01 00:00:00\n');
  expect(await lake.column('SELECT v FROM silver.items')).toEqual(['2026-07-01 04:00:00']);
});

describe('unique', () => {
  const dataset = { columns: { id: 'int', email: 'string' }, rules: { r: { column: 'email', unique: true } } };

  test('holds across batches', async () => {
    const lake = TestLake.of(dataset);
    await lake.load('id,email\n1,a\n');
    expect(failuresOf(await lake.load('id,email\n2,a\n3,b\n'))).toEqual({ r: 1 });
  });

  test("does not take a row's other versions for copies", async () => {
    const lake = TestLake.of({ ...dataset, key: ['id'] });
    await lake.load('id,email\n1,a\n2,b\n');
    const batch = await lake.load('id,email\n1,a\n1,a\n3,b\n');
    expect(ruleOf(batch, 'r').samples).toEqual([{ row: 3, values: { email: 'b' } }]);
  });

  test('on the key means once in a batch', async () => {
    const lake = TestLake.of({ ...dataset, key: ['email'] });
    await lake.load('id,email\n1,a\n');
    expect(failuresOf(await lake.load('id,email\n2,a\n3,b\n4,b\n'))).toEqual({ r: 2 });
  });

  test.each(['snapshot', 'replaceFile'])('ignores the rows that a %s replaces', async (load) => {
    const lake = TestLake.of({ ...dataset, load });
    await lake.load('id,email\n1,a\n');
    expect(failuresOf(await lake.load('id,email\n2,a\n'))).toEqual({});
  });

  test('with where looks only at the rows that it picks', async () => {
    const lake = TestLake.of({ ...dataset, rules: { r: { ...dataset.rules.r, where: 'id > 1' } } });
    await lake.load('id,email\n1,a\n2,b\n');
    expect(ruleOf(await lake.load('id,email\n0,c\n3,c\n4,a\n5,b\n'), 'r').samples).toMatchObject([{ row: 4 }]);
  });
});

describe('references', () => {
  const spec = {
    name: 'test',
    datasets: {
      orders: {
        source: { files: 'orders*' },
        columns: { id: 'int', customer: 'int' },
        rules: { known: { column: 'customer', references: 'customers.id' } },
      },
      customers: {
        source: { files: 'customers*' },
        columns: { id: 'bigint', name: { type: 'string', required: true } },
      },
    },
  };

  test('finds orphans among published parents, past a NULL parent, whatever the order of the files', async () => {
    const lake = new TestLake(spec);
    const orders = lake.file('orders.csv', 'id,customer\n1,1\n2,9\n3,\n4,2\n');
    const { batches } = await lake.run(orders, lake.file('customers.csv', 'id,name\n1,a\n,b\n2,\n'));
    expect(batches.map(({ dataset }) => dataset)).toEqual(['customers', 'orders']);
    expect(await lake.column('SELECT customer FROM quarantine.orders ORDER BY id')).toEqual(['9', '2']);
  });

  test('passes NULL while the parent is empty', async () => {
    expect(failuresOf(await new TestLake(spec).load('id,customer\n1,1\n2,\n', 'orders.csv'))).toEqual({ known: 1 });
  });

  test("to a dataset's own column sees the file and the table", async () => {
    const lake = TestLake.of({
      columns: { id: 'int', boss: 'int' },
      rules: { r: { column: 'boss', references: 'items.id' } },
    });
    expect(failuresOf(await lake.load('id,boss\n2,1\n1,\n'))).toEqual({});
    expect(failuresOf(await lake.load('id,boss\n3,2\n4,9\n'))).toEqual({ r: 1 });
  });

  test('in a subquery orders the datasets too', async () => {
    const rules = {
      named: { sql: "EXISTS (SELECT 1 FROM silver.customers c WHERE c.id = orders.customer AND c.name = 'a')" },
    };
    const lake = new TestLake({ ...spec, datasets: { ...spec.datasets, orders: { ...spec.datasets.orders, rules } } });
    await lake.run(
      lake.file('orders.csv', 'id,customer\n1,1\n2,2\n'),
      lake.file('customers.csv', 'id,name\n1,a\n2,b\n'),
    );
    expect(await lake.column('SELECT id FROM silver.orders')).toEqual([1]);
  });
});

describe('table rules', () => {
  test.each([
    ['timestamp', '2026-03-01 12:00:00', 'UTC', 'pass'],
    ['timestamp', '2026-03-01 11:59:59', 'UTC', 'fail'],
    ['timestamp', '2027-01-01 00:00:00', 'UTC', 'pass'],
    ['timestamp', '', 'UTC', 'fail'],
    ['date', '2026-03-02', 'UTC', 'pass'],
    ['date', '2026-03-02', 'Pacific/Auckland', 'fail'],
  ])('freshWithin 24h of a %s %s in %s: %s', async (type, newest, timeZone, outcome) => {
    const lake = TestLake.of(
      { columns: { id: 'int', at: type }, rules: { r: { column: 'at', freshWithin: '24h' } } },
      { timeZone },
    );
    const batch = await lake.load(
      `id,at\n1,${newest && '2020-01-01'}\n2,${newest}\n`,
      'items.csv',
      '--now',
      '2026-03-02T12:00:00Z',
    );
    expect(ruleOf(batch, 'r').outcome).toBe(outcome);
    expect(batch.rows).toMatchObject(outcome === 'pass' ? { published: 2 } : { held: 2, quarantined: 0 });
  });

  test('now() is the clock of the run', async () => {
    const lake = TestLake.of({ columns: { at: 'timestamp' }, rules: { r: { sql: 'at <= now()' } } });
    expect(failuresOf(await lake.load('at\n2020-01-01\n2020-01-03\n', 'items.csv', '--now', '2020-01-02'))).toEqual({
      r: 1,
    });
  });

  test('judge the batch with its quarantined rows, or the table as it would be', async () => {
    const lake = TestLake.of({
      columns: { id: 'int', n: 'int' },
      key: ['id'],
      rules: {
        batch: { rowCount: { atLeast: 1 } },
        big: { rowCount: { atLeast: 1 }, where: 'n > 1', action: 'warn' },
        table: { rowCount: { atMost: 3 }, scope: 'table' },
      },
    });
    await lake.load('id,n\n1,1\n2,1\n');
    const second = await lake.load('id,n\n2,2\n3,1\n3,1\n4,x\n');
    expect(['batch', 'big', 'table'].map((name) => ruleOf(second, name).measure)).toEqual([4, 1, 3]);
    expect((await lake.load('id,n\n5,1\n')).message).toBe('table: The number of rows is 4, but it must be at most 3.');
  });

  test('on an allowed empty batch, a minimum count fails and a row rule passes', async () => {
    const rules = {
      some: { rowCount: { atLeast: 1 }, action: 'warn' },
      positive: { column: 'id', above: 0, haltAbove: '1%' },
    };
    const batch = await TestLake.of({ source: { allowEmpty: true }, columns: { id: 'int' }, rules }).load('id\n');
    expect(batch.status).toBe('published');
    expect(failuresOf(batch)).toEqual({ some: true });
    expect(ruleOf(batch, 'positive')).toMatchObject({ outcome: 'pass', failedRows: 0 });
  });
});

test('names that SQL or the plan also use are ordinary names', async () => {
  const names = [
    'order',
    'Select',
    'filename',
    'file_index',
    'rows',
    'file',
    'position',
    'item',
    'q',
    'items',
    'ordinality',
    'rowid',
  ];
  const lake = TestLake.of({
    columns: Object.fromEntries(names.map((name) => [name, 'int'])),
    key: ['order', 'file'],
    latestBy: 'rows',
    rules: {
      'it\'s "odd"': { column: 'position', above: 0 },
      marked: { column: 'item', above: 1, action: 'mark' },
      u: { column: 'q', unique: true },
    },
  });
  const row = (value: number, position = 1) =>
    `${names.map((name) => (name === 'position' ? position : value)).join()}\n`;
  await lake.load(`${names.join()}\n${row(1)}${row(2, 0)}${row(3)}`);
  expect(await lake.column('SELECT _failed_rules FROM quarantine.items')).toEqual([['it\'s "odd"']]);
  await lake.load(`${names.join()}\n${row(1, 5)}${row(2)}`);
  expect(await lake.values('SELECT "order", position, _warnings FROM silver.items ORDER BY 1')).toEqual([
    [1, 5, ['marked']],
    [2, 1, null],
    [3, 1, null],
  ]);
  expect(await lake.query('SELECT * FROM quarantine.items')).toEqual([]);
});
