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
  ['string', { matches: '.+' }, ['a b'], ['a\rb', 'a\nb']],
  ['string', { oneOf: ['x'], negate: true }, ['y'], ['x']],
  ['int', { atLeast: 1, atMost: 5, negate: true }, ['0', '6'], ['1', '5']],
  ['date', { equals: '2026-01-01' }, ['2026-01-01'], ['2026-01-02']],
  ['decimal(6,3)', { equals: 1, tolerance: 0.01 }, ['0.99', '1.01'], ['0.989', '1.011']],
  ['double', { equals: 1, tolerance: 0.01 }, ['0.99', '1.01'], ['1.010001']],
  ['int', { sql: 'v <= (SELECT avg(v) FROM batch)' }, ['1', '3'], ['5']],
  ['bigint', { equals: -200, tolerance: '1%' }, ['-198', '-202'], ['-197', '9223372036854775807']],
  ['int', { atMost: { column: 'id' } }, ['2', '3'], ['5']],
  ['int', { equals: { sql: 'id * 2' } }, ['4'], ['5']],
  ['string', { notBlank: ['N/A', '?'] }, ['a', 'n/a?'], ['', 'n/a', '?']],
  [
    'string',
    { format: 'email' },
    ['a@b.de', "o'brien+tag@mail.example.co.uk", 'jörg@müller.de'],
    ['a@b', 'a b@c.de', 'a..b@c.de', '@c.de', 'a@-c.de', 'a@@c.de', 'a@c.de.'],
  ],
  [
    'string',
    { format: 'url' },
    ['https://example.com', 'http://u:p@localhost:8080/a?b=c#d', 's3://bucket/key', 'http://[::1]/'],
    ['example.com', 'http://', 'http://a b.com', 'http://a.com/x y', 'http:/a.com'],
  ],
  ['string', { format: 'ipv4' }, ['0.0.0.0', '255.255.255.255'], ['256.1.1.1', '1.2.3', '01.2.3.4', '::1']],
  [
    'string',
    { format: 'ip' },
    [
      '1.2.3.4',
      '::',
      '::1',
      '1::',
      '1:2:3:4:5:6:7:8',
      '1:2:3:4:5:6:7::',
      '::2:3:4:5:6:7:8',
      '::ffff:1.2.3.4',
      '2001:DB8::8:800:200C:417A',
    ],
    ['1::2::3', '1:2:3:4:5:6:7', '1:2:3:4:5:6:7:8:9', '1:2:3:4::5:6:7:8', '12345::', ':1'],
  ],
  [
    'string',
    { format: 'uuid' },
    ['123e4567-E89B-12d3-a456-426614174000'],
    ['123e4567e89b12d3a456426614174000', '123e4567-e89b-12d3-a456-42661417400g'],
  ],
  [
    'string',
    { format: 'json' },
    ['{"a": [1, null]}', '"nan,]"', '12', '{"inf\\"": 1e3}'],
    ['{a: 1}', '[1,]', 'NaN', '[-Infinity]', "'a'", '', '[1] x'],
  ],
  ['string', { parsesAs: 'int' }, ['12', '12.0'], ['1.5', '0x10']],
  ['string', { parsesAs: { type: 'date', formats: ['dd.MM.yyyy'] } }, ['31.01.2026'], ['30.02.2026', '01/02/2026']],
  ['string', { unique: true, negate: true }, ['b', 'b'], ['a']],
  ['int', { ordered: 'increasing' }, ['1', '1', '5'], ['4']],
  ['int', { ordered: 'strictlyDecreasing' }, ['5', '4'], ['4', '9']],
  // The median is 11 and the median deviation 1, so the limit is 5.19 away.
  ['int', { noOutlier: true }, ['10', '10', '11', '11', '12', '16', '6'], ['17', '5']],
  ['int', { noOutlier: true }, ['7', '7', '7', '7', '7', '7', '7', '7'], ['900']],
  // The mean is 5 and the deviation 2.
  ['double', { noOutlier: { method: 'zScore', deviations: 1.5 } }, ['2', '4', '4', '4', '5', '5', '7'], ['9']],
  ['int', { followsTrend: { over: 'id', within: '10%' } }, ['100', '110', '99'], ['109']],
  ['decimal(4,1)', { followsTrend: { over: 'id', within: 1, window: 3 } }, ['1', '50', '9', '21'], ['27.7']],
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

  test.each([
    ['a value moves to another key', ['1,b', '2,a'], ['1b', '2a', '3c']],
    ['two keys swap', ['1,c', '3,a'], ['1c', '3a']],
    ['a version in the batch is replaced', ['2,c', '2,b', '4,d', '4,e', '5,d'], ['1a', '2b', '3c', '4e', '5d']],
    ['the row that would free it is quarantined', ['1,bad', '2,a'], ['1a', '3c']],
    ['that happens in a chain', ['1,bad', '3,a', '2,c'], ['1a', '3c']],
  ])('is about the table that results when %s', async (_name, rows, expected) => {
    const lake = TestLake.of({ ...dataset, key: ['id'], rules: { ...dataset.rules, good: { sql: "email <> 'bad'" } } });
    await lake.load('id,email\n1,a\n3,c\n');
    await lake.load(`id,email\n${rows.join('\n')}\n`);
    expect(await lake.column('SELECT id || email FROM silver.items ORDER BY id')).toEqual(expected);
  });

  test('follows a composite key and latestBy', async () => {
    const lake = TestLake.of({
      ...dataset,
      columns: { ...dataset.columns, shop: 'int', n: 'int' },
      key: ['id', 'shop'],
      latestBy: 'n',
    });
    await lake.load('id,shop,n,email\n1,1,5,a\n1,2,5,b\n');
    const batch = await lake.load('id,shop,n,email\n1,1,4,x\n2,1,1,a\n1,2,6,y\n2,2,1,b\n');
    expect(ruleOf(batch, 'r').samples).toEqual([{ row: 2, values: { email: 'a' } }]);
  });

  test('with scope: batch looks only at the file', async () => {
    const lake = TestLake.of({ ...dataset, rules: { r: { ...dataset.rules.r, scope: 'batch' } } });
    await lake.load('id,email\n1,a\n');
    expect(failuresOf(await lake.load('id,email\n2,a\n3,b\n4,b\n'))).toEqual({ r: 2 });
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

  test("to a dataset's own column follows a quarantined row down its chain, up to a limit", async () => {
    const lake = TestLake.of({
      columns: { id: 'int', boss: 'int' },
      rules: { r: { column: 'boss', references: 'items.id' } },
    });
    await lake.load('id,boss\n1,x\n2,1\n3,2\n4,\n5,4\n');
    expect(await lake.column('SELECT id FROM silver.items ORDER BY id')).toEqual([4, 5]);
    const chain = await lake.load(`id,boss\n${Array.from({ length: 60 }, (_, n) => `${n + 11},${n + 10}\n`).join('')}`);
    expect(chain).toMatchObject({ status: 'halted', message: expect.stringMatching(/^r: .*chain of over 50 rows/) });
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
