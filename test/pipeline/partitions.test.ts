import { DuckDbEngine } from '../../lib/engines/duckdb/engine';
import { validateSpec } from '../../lib/spec/validate';
import { TestLake, assay } from '../support/lake';
import { AWKWARD_TEXTS, deltaTable, partitionsOf } from '../support/partitioned';

const columns = { id: 'int', at: 'timestamp', day: { type: 'date', sql: 'CAST(at AS date)' } };
const byDay = { columns, key: ['id'], partitionBy: ['day'] };

test.each([
  [{ partitionBy: [] }, /The list is empty/],
  [{ partitionBy: ['dayy'] }, /partitionBy\[0\][^]*Did you mean "day"/],
  [{ partitionBy: ['day', 'day'] }, /in the list twice/],
  [{ partitionBy: ['at'] }, /partitioned by a timestamp[^]*CAST\(at AS date\)/],
  [{ columns: { id: 'int', x: 'double' }, partitionBy: ['x'] }, /partitioned by a double/],
  [{ columns: { id: 'int' }, partitionBy: ['id'] }, /Every column is a partition column/],
  [{ columns: { ...columns, at: { type: 'timestamp', sensitive: true } } }, /It is sensitive, or comes from/],
])('%j is refused', (change, message) => {
  expect(() => validateSpec({ name: 'test', datasets: { items: { ...byDay, ...change } } })).toThrow(message);
});

test('a key moves between partitions, a replay joins them, and a rebuild changes them', async () => {
  const lake = TestLake.of({ ...byDay, rules: { small: { column: 'id', below: 9 } } });
  await lake.load('id,at\n1,2026-01-01 10:00:00\n2,2026-01-02 10:00:00\n3,\n9,2026-01-09 00:00:00\n');
  await lake.load('id,at\n1,2026-01-02 23:00:00\n');
  lake.setSpec({ name: 'test', datasets: { items: byDay } });
  await lake.replay();
  const rows = [
    [1, '2026-01-02'],
    [2, '2026-01-02'],
    [3, null],
    [9, '2026-01-09'],
  ];
  expect(await lake.values('SELECT id, day FROM silver.items ORDER BY id')).toEqual(rows);
  expect(await partitionsOf(lake, 'silver/items')).toEqual(['["2026-01-02"]', '["2026-01-09"]', '[null]']);
  expect((await assay('list', lake.specPath)).stdout).toContain('key id; partitioned by day');

  lake.setSpec({ name: 'test', datasets: { items: { ...byDay, partitionBy: ['id'] } } });
  expect(await lake.command('run', lake.file('items.csv', 'id,at\n4,\n'))).toMatchObject({
    exitCode: 2,
    stderr: expect.stringMatching(/has partitions by day, and the spec asks for partitions by id[^]*assay rebuild/),
  });
  await lake.rebuild();
  expect(await lake.values('SELECT id, day FROM silver.items ORDER BY id')).toEqual(rows);
  expect(await partitionsOf(lake, 'silver/items')).toEqual(['["1"]', '["2"]', '["3"]', '["9"]']);
  expect((await deltaTable(lake, 'silver/items').snapshot()).metadata?.partitionColumns).toEqual(['id']);
});

test('any text is a partition value, among more partitions than DuckDB keeps open', async () => {
  const texts = [...AWKWARD_TEXTS, ...Array.from({ length: 150 }, (_, n) => `p${n}`)];
  const lake = TestLake.of({ source: { trim: false }, columns: { id: 'int', text: 'string' }, partitionBy: ['text'] });
  await lake.load([...texts, ...texts].map((text, id) => JSON.stringify({ id, text })).join('\n'), 'items.jsonl');
  expect(await lake.column('SELECT text FROM silver.items ORDER BY id')).toEqual([...texts, ...texts]);
  expect(await partitionsOf(lake, 'silver/items')).toEqual(texts.map((text) => JSON.stringify([text])).sort());
});

test("the log gives the values that another writer's file lacks", async () => {
  const lake = TestLake.of({
    columns: { id: 'int', day: 'date', text: 'string' },
    key: ['id'],
    partitionBy: ['day', 'text'],
  });
  await lake.load('id,day,text\n1,2026-01-01,a\n');
  const table = deltaTable(lake, 'silver/items');
  const engine = await DuckDbEngine.open({ readable: [lake.lake] });
  const [file] = await engine.withSession(async (session) =>
    table.stage(await session.write('SELECT unnest([2, 3]) AS id', [{ name: 'id', type: 'int' }])),
  );
  await engine.close();
  const add = [{ ...file, partitionValues: { day: '2026-02-02', text: '' } }];
  await table.tryCommit(await table.snapshot(), { operation: 'WRITE', add });
  await lake.load('id,day,text\n3,2026-03-03,c\n');
  expect(await lake.values('SELECT id, day, text FROM silver.items ORDER BY id')).toEqual([
    [1, '2026-01-01', 'a'],
    [2, '2026-02-02', null],
    [3, '2026-03-03', 'c'],
  ]);
});
