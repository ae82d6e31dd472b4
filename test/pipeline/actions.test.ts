import { TestLake, counts, failuresOf, ruleOf } from '../support/lake';

const columns = { id: 'int', n: 'int' };
const positive = (options: object = {}) => ({ column: 'n', above: 0, ...options });
const ONE_BAD = 'id,n\n1,5\n2,-1\n3,7\n';
const rowsWith = (bad: number, total: number) =>
  `id,n\n${Array.from({ length: total }, (_, n) => `${n},${n < bad ? -1 : 1}\n`).join('')}`;

test.each([
  [
    'warn',
    'published',
    { published: 3 },
    [
      [1, null],
      [2, null],
      [3, null],
    ],
    [],
  ],
  [
    'mark',
    'published',
    { published: 3 },
    [
      [1, null],
      [2, ['positive']],
      [3, null],
    ],
    [],
  ],
  [
    'drop',
    'published',
    { published: 2, dropped: 1 },
    [
      [1, null],
      [3, null],
    ],
    [],
  ],
  [
    'quarantine',
    'published',
    { published: 2, quarantined: 1 },
    [
      [1, null],
      [3, null],
    ],
    ['2'],
  ],
  [
    undefined,
    'published',
    { published: 2, quarantined: 1 },
    [
      [1, null],
      [3, null],
    ],
    ['2'],
  ],
  ['halt', 'halted', { held: 3 }, [], []],
])('the action %s', async (action, status, rows, silver, quarantine) => {
  const lake = TestLake.of({ columns, rules: { positive: positive({ action }) } });
  const { batches, exitCode } = await lake.run(lake.file('items.csv', ONE_BAD));
  expect(exitCode).toBe(status === 'halted' ? 1 : 0);
  expect(batches).toMatchObject([{ status, rows: counts({ read: 3, ...rows }) }]);
  expect(failuresOf(batches[0])).toEqual({ positive: 1 });
  expect(await lake.values('SELECT id, _warnings FROM silver.items ORDER BY id')).toEqual(silver);
  expect(await lake.column('SELECT id FROM quarantine.items')).toEqual(quarantine);
  expect(await lake.column('SELECT n FROM bronze.items ORDER BY _source_row')).toEqual(['5', '-1', '7']);
});

test('a quarantined row keeps its text, its position and every reason', async () => {
  const lake = TestLake.of({
    columns: { ...columns, note: { type: 'string', required: true } },
    rules: { positive: positive({ action: 'drop' }), odd: { sql: 'n % 2 <> 0', action: 'warn' } },
  });
  const batch = await lake.load(
    'id,n,note,other\n1,1,a,\nx, -02 ,,kept\n',
    'items.csv',
    '--now',
    '2026-03-01T10:00:00+01:00',
  );
  expect(batch.rows).toEqual(counts({ read: 2, published: 1, quarantined: 1 }));
  expect(await lake.query('SELECT * FROM quarantine.items')).toMatchObject([
    {
      id: 'x',
      n: ' -02 ',
      note: null,
      _extra: '{"other":"kept"}',
      _source_file: 'items.csv',
      _source_row: '2',
      _batch_id: batch.batchId,
      _layer: 'bronze',
      _quarantined_at: '2026-03-01 09:00:00',
      _failed_rules: ['id.type', 'note.required', 'positive', 'odd'],
      _reasons: [
        expect.stringMatching(/^id.type: id "x" is not/),
        'note.required: note must have a value',
        'positive: n must be above 0, but it is " -02 "',
        'odd: n % 2 <> 0 must hold, but n is " -02 "',
      ],
    },
  ]);
});

test('a halt rule sees quarantined rows, and every rule still has its result', async () => {
  const lake = TestLake.of({
    columns,
    rules: { positive: positive(), small: { column: 'id', below: 9, action: 'halt' } },
  });
  const batch = await lake.load('id,n\n1,1\n9,-1\n');
  expect(batch).toMatchObject({ status: 'halted', rows: counts({ read: 2, quarantined: 1, held: 1 }) });
  expect(batch.message).toMatch(/^small: 1 of 2 rows failed/);
  expect(failuresOf(batch)).toEqual({ positive: 1, small: 1 });
  expect(await lake.column('SELECT id FROM quarantine.items')).toEqual(['9']);
});

test.each([
  ['7%', 7, 100, 'published'],
  ['7%', 8, 100, 'halted'],
  ['0.3%', 3, 1000, 'published'],
  ['33.33%', 1, 3, 'halted'],
  ['0%', 0, 3, 'published'],
  [2, 2, 5, 'published'],
  [2, 3, 5, 'halted'],
  [0, 1, 5, 'halted'],
])('haltAbove %s with %i bad rows of %i: %s', async (haltAbove, bad, total, status) => {
  const batch = await TestLake.of({ columns, rules: { positive: positive({ haltAbove }) } }).load(rowsWith(bad, total));
  expect(batch).toMatchObject({ status, rows: { quarantined: bad } });
});

test('with a limit, "halt" means above it', async () => {
  const lake = TestLake.of({ columns, rules: { positive: positive({ action: 'halt', haltAbove: 1 }) } });
  expect((await lake.load(rowsWith(1, 4))).rows).toEqual(counts({ read: 4, published: 3, quarantined: 1 }));
  expect((await lake.load(rowsWith(2, 4))).status).toBe('halted');
});

test("a dataset's haltAbove counts the rows of all rules together", async () => {
  const lake = TestLake.of({ columns, haltAbove: 1, rules: { positive: positive({ action: 'drop' }) } });
  expect((await lake.load('id,n\nx,-1\n2,1\n')).status).toBe('published');
  expect(failuresOf(await lake.load('id,n\nx,1\n2,-1\n'))).toEqual({
    'id.type': 1,
    positive: 1,
    'batch.failedRows': true,
  });
});

test('where picks the rows, and a share is of those', async () => {
  const lake = TestLake.of({ columns, rules: { positive: positive({ where: 'id > 2', haltAbove: '49%' }) } });
  const batch = await lake.load('id,n\n1,-1\n,-1\n3,-1\n4,1\n');
  expect(ruleOf(batch, 'positive')).toMatchObject({
    failedRows: 1,
    checkedRows: 2,
    samples: [{ row: 3, values: { n: '-1' } }],
  });
  expect(batch.status).toBe('halted');
});

test.each([
  [{ enabled: false }, [], 'skipped'],
  [{ environments: ['prod'] }, [], 'skipped'],
  [{ environments: ['prod'] }, ['--environment', 'dev'], 'skipped'],
  [{ environments: ['dev', 'prod'] }, ['--environment', 'prod'], 'fail'],
  [{ environments: ['prod'], enabled: false }, ['--environment', 'prod'], 'skipped'],
  [{}, ['--environment', 'prod'], 'fail'],
])('a rule with %j under %j: %s', async (options, flags, outcome) => {
  const batch = await TestLake.of({ columns, rules: { positive: positive(options) } }).load(
    ONE_BAD,
    'items.csv',
    ...flags,
  );
  expect(ruleOf(batch, 'positive').outcome).toBe(outcome);
  expect(batch.rows.published).toBe(outcome === 'fail' ? 2 : 3);
});

test('implicit rules take their action from the column, else the dataset, but a key is never published NULL', async () => {
  const lake = TestLake.of({
    columns: { id: 'int', a: 'int', b: { type: 'int', required: true, onMissing: 'drop' } },
    key: ['id'],
    onInvalid: 'mark',
  });
  const batch = await lake.load('id,a,b\n1,x,1\n2,1,\nx,1,1\n');
  expect(batch.rows).toEqual(counts({ read: 3, published: 1, dropped: 1, quarantined: 1 }));
  expect(await lake.values('SELECT id, a, _warnings FROM silver.items')).toEqual([[1, null, ['a.type']]]);
});

test('a value that does not fit fails its type rule and no other, not even through a derived column', async () => {
  const lake = TestLake.of({
    columns: { id: 'int', n: { type: 'int', required: true }, twice: { type: 'int', required: true, sql: 'n * 2' } },
    filter: 'n <> 99',
    rules: {
      positive: positive(),
      present: { sql: 'twice IS NOT NULL' },
      if_absent: { column: 'id', above: 5, where: 'n IS NULL' },
    },
  });
  const batch = await lake.load('id,n\n1,many\n2,3\n');
  expect(failuresOf(batch)).toEqual({ 'n.type': 1 });
  expect(batch.rows).toEqual(counts({ read: 2, published: 1, quarantined: 1 }));
});

test('rows that the filter removes are dropped unjudged', async () => {
  const lake = TestLake.of({
    columns,
    filter: 'id < 3',
    rules: { positive: positive({ action: 'halt' }), two: { rowCount: { atMost: 2 } } },
  });
  const batch = await lake.load('id,n\n1,1\n2,1\n3,-1\n,x\n');
  expect(batch).toMatchObject({ status: 'published', rows: counts({ read: 4, published: 2, dropped: 2 }) });
});

test('derived columns build on each other and on the trace, and are rounded to their scale', async () => {
  const lake = TestLake.of({
    columns: {
      gross: { type: 'decimal(6,2)', sql: 'net * 1.19' },
      net: 'decimal(6,2)',
      label: { type: 'string', sql: "concat(_source_file, ':', CAST(gross AS string))" },
      half: { type: 'int', sql: 'net / 2' },
    },
  });
  const batch = await lake.load('net\n10.00\n2.00\n9000\n3\n');
  expect(await lake.values('SELECT gross, label, half FROM silver.items ORDER BY _source_row')).toEqual([
    ['11.90', 'items.csv:11.90', 5],
    ['2.38', 'items.csv:2.38', 1],
  ]);
  expect(failuresOf(batch)).toEqual({ 'gross.type': 1, 'half.type': 1 });
  expect(await lake.values('SELECT net, _layer, _reasons[1] FROM quarantine.items ORDER BY _source_row')).toEqual([
    ['9000', 'silver', 'gross.type: gross "10710.0000" does not fit the type decimal(6,2)'],
    ['3', 'silver', 'half.type: half "1.5" does not fit the type int'],
  ]);
});

describe('SQL that raises an error on the data', () => {
  const raising = { duckdb: "CASE WHEN n < 0 THEN error('negative') ELSE true END", spark: 'true' };

  test.each([
    ['broken', { rules: { broken: { sql: raising, action: 'warn' }, positive: positive() } }],
    [
      'broken',
      { rules: { broken: { rowCount: { atLeast: 1 }, where: raising, action: 'warn' }, positive: positive() } },
    ],
    ['batch.filter', { filter: raising, rules: { positive: positive() } }],
    [
      'ok.type',
      {
        columns: { ...columns, ok: { type: 'boolean', required: true, sql: raising } },
        rules: { positive: positive() },
      },
    ],
  ])('in %s halts the batch and spares the other results', async (name, dataset) => {
    const batch = await TestLake.of({ columns, ...dataset }).load(ONE_BAD);
    expect(batch).toMatchObject({ status: 'halted', rows: counts({ read: 3, quarantined: 1, held: 2 }) });
    expect(batch.rules.filter(({ outcome }) => outcome === 'error')).toMatchObject([
      { name, message: expect.stringMatching(/negative/) },
    ]);
    expect(failuresOf(batch)).toEqual({ positive: 1 });
  });
});

test('a ragged record is quarantined for that alone, and spares its neighbours', async () => {
  const lake = TestLake.of({ columns, key: ['id'], filter: 'n > 0' });
  const batch = await lake.load('id,n\n1,1\n2,2,2,2\n3,3\n');
  expect(failuresOf(batch)).toEqual({ 'file.wellFormed': 1 });
  expect(await lake.values('SELECT _source_row, _raw FROM quarantine.items')).toEqual([['2', '2,2,2,2']]);
  expect(await lake.column('SELECT id FROM silver.items ORDER BY id')).toEqual([1, 3]);
});

test('the quality tables hold what the run reported', async () => {
  const lake = TestLake.of({ columns, rules: { positive: positive() } });
  const batch = await lake.load(ONE_BAD);
  await lake.load('other\n1\n', 'wrong.csv');
  await lake.load(ONE_BAD, 'again.csv');
  expect(
    await lake.values(
      'SELECT file, status, rows_read, rows_published, rows_quarantined FROM quality.batches ORDER BY judged_at',
    ),
  ).toEqual([
    ['items.csv', 'published', '3', '2', '1'],
    ['wrong.csv', 'rejected', '0', '0', '0'],
    ['again.csv', 'duplicate', '0', '0', '0'],
  ]);
  const stored = await lake.values(
    `SELECT rule, outcome, failed_rows FROM quality.results WHERE batch_id = '${batch.batchId}'`,
  );
  expect(stored).toEqual(
    batch.rules.map(({ name, outcome, failedRows }) => [name, outcome, failedRows?.toString() ?? null]),
  );
  expect(await lake.column("SELECT rule FROM quality.results WHERE file = 'wrong.csv' AND outcome = 'fail'")).toEqual([
    'file.header',
  ]);
});
