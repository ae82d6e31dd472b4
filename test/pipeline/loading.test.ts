import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { TestLake, assay, contentsOf, counts } from '../support/lake';

const columns = { id: 'int', v: 'string', n: 'int' };
const csv = (...rows: string[]) => `id,v,n\n${rows.join('\n')}\n`;
const silver = (lake: TestLake) => lake.column('SELECT id || v FROM silver.items ORDER BY 1');
const open = (lake: TestLake) => lake.column('SELECT id || v FROM quarantine.items ORDER BY 1');

describe('merge', () => {
  test('the whole last row of a key wins, in a file and across files, whatever the clock says', async () => {
    const lake = TestLake.of({ columns, key: ['id'] });
    const first = await lake.load(csv('1,a,1', '2,a,1', '1,b,1'), 'z.csv', '--now', '2026-03-02');
    expect(first.rows).toEqual(counts({ read: 3, published: 2, superseded: 1 }));
    const second = await lake.load(csv('2,c,', '3,c,1'), 'a.csv', '--now', '2026-03-01');
    expect(second.rows).toEqual(counts({ read: 2, published: 2 }));
    expect(await lake.values('SELECT id, v, n, _source_file, _source_row FROM silver.items ORDER BY id')).toEqual([
      [1, 'b', 1, 'z.csv', '3'],
      [2, 'c', null, 'a.csv', '1'],
      [3, 'c', 1, 'a.csv', '2'],
    ]);
  });

  test('latestBy outranks arrival, NULL is oldest, and a tie goes to the later file', async () => {
    const lake = TestLake.of({ columns, key: ['id'], latestBy: 'n' });
    await lake.load(csv('1,a,2', '1,b,1', '2,a,5', '3,a,1', '4,a,'));
    const second = await lake.load(csv('1,c,1', '2,c,5', '3,c,', '4,c,0'));
    expect(second.rows).toEqual(counts({ read: 4, published: 2, superseded: 2 }));
    expect(await silver(lake)).toEqual(['1a', '2c', '3a', '4c']);
  });

  test('keys are compared as values, all parts of them, and a row without one is quarantined', async () => {
    const lake = TestLake.of({ columns, key: ['id', 'v'] });
    await lake.load(csv('1,a,1', '1,b,1', '1,,1'));
    await lake.load(csv('01,a,2', '1,,2'));
    expect(await lake.values('SELECT id, v, n FROM silver.items ORDER BY v')).toEqual([
      [1, 'a', 2],
      [1, 'b', 1],
    ]);
    expect(await lake.column('SELECT _failed_rules FROM quarantine.items')).toEqual([['v.required'], ['v.required']]);
  });

  test('a bad later row does not displace a good earlier one', async () => {
    const lake = TestLake.of({ columns, key: ['id'] });
    expect((await lake.load(csv('1,a,1', '1,b,x'))).rows).toEqual(counts({ read: 2, published: 1, quarantined: 1 }));
    expect([await silver(lake), await open(lake)]).toEqual([['1a'], ['1b']]);
  });

  test('only the files that lose a row are rewritten', async () => {
    const lake = TestLake.of({ columns, key: ['id'] });
    for (const rows of [['1,a,1', '2,a,1'], ['3,a,1'], ['2,b,1']]) await lake.load(csv(...rows));
    expect(readdirSync(join(lake.lake, 'silver/items')).filter((name) => name.endsWith('.parquet'))).toHaveLength(3);
    expect(await silver(lake)).toEqual(['1a', '2b', '3a']);
  });
});

describe('an open row outlives a change of the key', () => {
  async function changed(load: string, before: string[], after: string[]) {
    const specWith = (key: string[]) => ({
      name: 'test',
      datasets: { items: { columns, key, load, rules: { good: { column: 'v', oneOf: ['a'] } } } },
    });
    const lake = new TestLake(specWith(before));
    await lake.load(csv('1,bad,2', '0,a,0'), 'first.csv');
    lake.setSpec(specWith(after));
    return lake;
  }

  test('whose order says nothing', async () => {
    const lake = await changed('merge', ['id', 'n'], ['n', 'id']);
    await lake.load(csv('2,a,1'));
    expect(await lake.values('SELECT _key FROM quarantine.items')).toEqual([['{"id":"1","n":"2"}']]);
    await lake.load(csv('1,a,2'));
    expect(await open(lake)).toEqual([]);
  });

  test.each([
    [['id'], ['9,a,1', '9,a,3']],
    [
      ['id', 'n'],
      ['9,a,2', '9,a,3'],
    ],
  ])('from %j under append, and takes the new one by a replay', async (before, rows) => {
    const lake = await changed('append', before, ['n']);
    await lake.load(csv(...rows), 'second.csv');
    expect(await open(lake)).toEqual(['1bad']);
    await lake.replay();
    await lake.load(csv('9,a,2'), 'third.csv');
    expect(await open(lake)).toEqual([]);
  });
});

test('append keeps every row, with or without a key', async () => {
  for (const dataset of [{ columns }, { columns, key: ['id'], load: 'append' }]) {
    const lake = TestLake.of(dataset);
    await lake.load(csv('1,a,1', '1,a,1'));
    await lake.load(csv('1,b,1'));
    expect(await silver(lake)).toEqual(['1a', '1a', '1b']);
  }
});

test('replaceFile replaces the rows of that name, in quarantine too, and keeps the record', async () => {
  const lake = TestLake.of({ columns, load: 'replaceFile' });
  await lake.load(csv('1,a,1', '2,a,x'), "jan's.csv");
  await lake.load(csv('3,a,1', '4,a,x'), 'feb.csv');
  await lake.load(csv('5,b,1', '6,b,x'), "jan's.csv");
  expect([await silver(lake), await open(lake)]).toEqual([
    ['3a', '5b'],
    ['4a', '6b'],
  ]);
  expect(
    await lake.values('SELECT id, _closed_because FROM quarantine_history.items WHERE _closed_at IS NOT NULL'),
  ).toEqual([['2', 'Its file was replaced.']]);
});

test('replaceFile knows a file by its name, however its path was given', async () => {
  const lake = TestLake.of({ columns, load: 'replaceFile' });
  const path = lake.file('jan/o.csv', csv('1,a,1'));
  await lake.run(join(path, '../..'));
  await lake.run(lake.file('jan/o.csv', csv('1,b,1')));
  expect(await silver(lake)).toEqual(['1b']);

  cpSync(join(path, '..'), join(path, '../../feb'), { recursive: true });
  expect(await assay('run', lake.specPath, join(path, '../..'), '--lake', lake.lake)).toMatchObject({
    exitCode: 2,
    stderr: expect.stringMatching(/jan.o.csv would replace .*feb.o.csv.*"\*\/\*.csv"/),
  });
});

test("replaceFile takes another file's bytes only in place of something else", async () => {
  const lake = TestLake.of({ columns, load: 'replaceFile' });
  const [x, y] = [csv('1,x,1'), csv('2,y,1')];
  const deliveries = [
    ['a.csv', x],
    ['b.csv', y],
    ['c.csv', x],
    ['b.csv', x],
    ['b.csv', x],
    ['a.csv', x],
  ];
  const { batches } = await lake.run(...deliveries.map(([name, content]) => lake.file(name, content)));
  expect(batches.map(({ status }) => status[0]).join('')).toBe('ppdpdd');
  expect(await silver(lake)).toEqual(['1x', '1x']);
});

test("a halted file's rows are closed by a later file of its name, and a published file's are not", async () => {
  const lake = TestLake.of({ columns, haltAbove: 1 });
  await lake.load(csv('1,a,x', '2,a,x'));
  await lake.load(csv('1,b,1', '2,b,x'));
  await lake.load(csv('3,c,1'));
  expect(await open(lake)).toEqual(['2b']);
});

test('replaceFile with a key also keeps one row per key across files', async () => {
  const lake = TestLake.of({ columns, key: ['id'], load: 'replaceFile' });
  await lake.load(csv('1,a,1', '2,a,1'), 'jan.csv');
  await lake.load(csv('2,b,1', '3,b,1'), 'feb.csv');
  await lake.load(csv('4,c,1', '4,d,1'), 'jan.csv');
  expect(await silver(lake)).toEqual(['2b', '3b', '4d']);
});

describe('snapshot', () => {
  test('each file replaces the table and its open quarantine', async () => {
    const lake = TestLake.of({ columns, key: ['id'], latestBy: 'n', load: 'snapshot' });
    await lake.load(csv('1,a,9', '2,a,1', '3,a,x'), 'one.csv');
    const second = await lake.load(csv('1,b,1', '4,b,1', '4,c,1', '5,b,x'), 'two.csv');
    expect(second.rows).toEqual(counts({ read: 4, published: 2, superseded: 1, quarantined: 1 }));
    expect([await silver(lake), await open(lake)]).toEqual([['1b', '4c'], ['5b']]);
  });

  test('halts when over half its rows fail, unless told otherwise', async () => {
    const lake = TestLake.of({ columns, load: 'snapshot' });
    expect((await lake.load(csv('1,a,1', '2,a,x'))).status).toBe('published');
    expect((await lake.load(csv('3,b,1', '4,b,x', '5,b,x'))).status).toBe('halted');
    expect(await silver(lake)).toEqual(['1a']);
    const tolerant = TestLake.of({ columns, load: 'snapshot', haltAbove: '100%' });
    expect((await tolerant.load(csv('4,b,x'))).status).toBe('published');
  });
});

describe('repeat delivery', () => {
  const [A, B] = [csv('1,a,1', '2,a,1', '3,a,x'), csv('1,b,1')];
  const dataOf = (lake: TestLake) =>
    ['bronze', 'silver', 'quarantine'].map((layer) => contentsOf(join(lake.lake, layer)));

  test.each([{}, { key: ['id'] }])('published bytes change nothing under any name, with %j', async (dataset) => {
    const lake = TestLake.of({ columns, ...dataset });
    await lake.load(A, 'a.csv');
    await lake.load(B, 'b.csv');
    const before = dataOf(lake);
    const { batches, exitCode } = await lake.run(lake.file('a.csv', A), lake.file('copy.csv', A));
    expect(batches).toMatchObject(
      Array(2).fill({ status: 'duplicate', rows: counts({}), message: expect.stringMatching(/"a.csv"/) }),
    );
    expect([exitCode, dataOf(lake)]).toEqual([0, before]);
  });

  test.each(['snapshot', 'replaceFile'])('under %s, bytes that were replaced are news again', async (load) => {
    const lake = TestLake.of({ columns, load });
    const { batches } = await lake.run(...[A, A, B, A, A].map((content) => lake.file('items.csv', content)));
    expect(batches.map(({ status }) => status)).toEqual([
      'published',
      'duplicate',
      'published',
      'published',
      'duplicate',
    ]);
    expect([await silver(lake), await open(lake)]).toEqual([['1a', '2a'], ['3a']]);
  });

  test('a dataset or a run can load them anyway', async () => {
    const [always, once] = [TestLake.of({ columns, loadDuplicates: true }), TestLake.of({ columns })];
    for (const lake of [always, once, always]) await lake.load(B);
    await once.load(B, 'items.csv', '--load-duplicates');
    expect([await silver(always), await silver(once)]).toEqual([
      ['1b', '1b'],
      ['1b', '1b'],
    ]);
  });

  test('a halted or rejected file may be sent again, and its rows are quarantined once', async () => {
    const lake = TestLake.of({ columns: { ...columns, more: 'int' } });
    expect((await lake.load(A)).status).toBe('rejected');
    lake.setSpec({ name: 'test', datasets: { items: { columns, haltAbove: 0 } } });
    expect([(await lake.load(A)).status, (await lake.load(A)).status]).toEqual(['halted', 'halted']);
    lake.setSpec({ name: 'test', datasets: { items: { columns } } });
    expect((await lake.load(A)).status).toBe('published');
    expect([await silver(lake), await open(lake)]).toEqual([['1a', '2a'], ['3a']]);
  });
});

describe('a quarantined row with a key', () => {
  const dataset = {
    columns: { ...columns, v: 'string' },
    key: ['id'],
    latestBy: 'n',
    rules: {
      good: { sql: "v <> 'bad'" },
      sane: { column: 'n', below: 100 },
      paired: { sql: "n IS NULL OR v <> 'odd'" },
    },
  };

  test.each([
    ['is closed by its correction', '1,bad,5', '1,ok,5', []],
    ['is closed by a newer row', '1,bad,5', '01,ok,6', []],
    ['stays open beside an older row', '1,bad,5', '1,ok,4', ['1bad']],
    ['stays open beside an older row, though its failed rule mentions its time', '1,odd,5', '1,ok,4', ['1odd']],
    ['stays open beside another key', '1,bad,5', '2,ok,6', ['1bad']],
    ['is closed by arrival when its own time is unreadable', '1,a,x', '1,ok,1', []],
    ['is closed by arrival when its own time broke a rule', '1,a,2062', '1,ok,26', []],
    ['with an unreadable time stays open beside an earlier arrival', '1,ok,1', '1,a,x', ['1a']],
    ['is closed at once when a newer row is already there', '1,ok,6', '1,bad,5', []],
  ])('%s', async (_name, first, second, expected) => {
    const lake = TestLake.of(dataset);
    await lake.load(csv(first));
    await lake.load(csv(second));
    expect(await open(lake)).toEqual(expected);
    expect(await lake.column('SELECT count(*) FROM quarantine_history.items')).toEqual(['1']);
  });
});

describe('a changed spec', () => {
  const respec = (lake: TestLake, dataset: object) =>
    lake.setSpec({ name: 'test', datasets: { items: { columns, key: ['id'], ...dataset } } });

  test('may add a column, which earlier rows lack', async () => {
    const lake = TestLake.of({ columns, key: ['id'] });
    await lake.load(csv('1,a,1', '2,a,1', '3,a,x'));
    respec(lake, { columns: { day: 'date', ...columns } });
    expect(await lake.column('SELECT day FROM silver.items')).toEqual([null, null]);
    await lake.load('id,v,n,day\n2,b,1,2026-01-01\n3,b,1,2026-01-02\n');
    expect(await lake.values('SELECT id, day FROM silver.items ORDER BY id')).toEqual([
      [1, null],
      [2, '2026-01-01'],
      [3, '2026-01-02'],
    ]);
    expect(await lake.column('SELECT count(day) FROM bronze.items')).toEqual(['2']);
    expect(await open(lake)).toEqual([]);
  });

  test.each([
    [{ columns: { ...columns, n: 'string' } }, /stores n as int, and the spec says string/],
    [{ columns: { id: 'int', v: 'string' } }, /has the column n, which the spec lacks/],
    [{ key: ['v'] }, /one row for each id, and the spec merges by v/],
  ])('is refused, with the lake unchanged, when it would damage rows: %j', async (change, message) => {
    const lake = TestLake.of({ columns, key: ['id'] });
    await lake.load(csv('1,a,1'));
    const before = contentsOf(lake.lake);
    respec(lake, change);
    const result = await assay('run', lake.specPath, lake.file('items.csv', csv('2,a,1')), '--lake', lake.lake);
    expect(result).toMatchObject({ exitCode: 2, stderr: expect.stringMatching(message) });
    expect(contentsOf(lake.lake)).toEqual(before);
  });

  test('may change anything while silver is empty, and bronze keeps its text', async () => {
    const lake = TestLake.of({ columns: { ...columns, v: 'int' }, key: ['id'] });
    await lake.load(csv('1,a,7'));
    respec(lake, { columns: { id: 'bigint', v: 'string' } });
    await lake.load('id,v\n1,b\n');
    expect([await silver(lake), await open(lake)]).toEqual([['1b'], []]);
    expect(await lake.column('SELECT n FROM bronze.items ORDER BY _arrived_at')).toEqual(['7', null]);
    expect(await lake.column('SELECT n FROM quarantine_history.items')).toEqual(['7']);
  });
});
