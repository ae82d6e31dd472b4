import { randomUUID } from 'node:crypto';
import { DuckDbSession } from '../../lib/engines/duckdb/session';
import { FolderStore } from '../../lib/lake/folder-store';
import { boundsOf } from '../../lib/lake/delta/statistics';
import { DeltaTable } from '../../lib/lake/delta/table';
import { TestLake, counts, failuresOf } from '../support/lake';

afterEach(() => jest.restoreAllMocks());

test('judged rows that would outgrow memory are kept on disk, through every round of judging', async () => {
  const { table } = DuckDbSession.prototype;
  const onDisk: unknown[] = [];
  jest.spyOn(DuckDbSession.prototype, 'table').mockImplementation(async function (
    this: DuckDbSession,
    name,
    select,
    size,
  ) {
    await table.call(this, name, select, size === undefined ? size : Infinity);
    if (size !== undefined) onDisk.push(...(await this.query(`FROM duckdb_views() WHERE view_name = '${name}'`)));
  });
  const lake = TestLake.of({
    columns: { id: 'int', boss: 'int', since: 'timestamp', pay: 'decimal(6,2)' },
    key: ['id'],
    rules: {
      known: { column: 'boss', references: 'items.id' },
      paid: { column: 'pay', above: 0 },
      modest: { column: 'pay', below: 100, action: 'mark' },
    },
  });
  const lines = ['1,,2026-03-04 10:30:00,100.50', '2,1,,0', '3,2,,1', '4,3,,1', '5,1,,1', '5,1,,2'];
  const batch = await lake.load(`id,boss,since,pay\n${lines.join('\n')}\n`);
  expect(onDisk.length).toBeGreaterThan(1);
  expect(batch.rows).toEqual(counts({ read: 6, published: 2, quarantined: 3, superseded: 1 }));
  expect(failuresOf(batch)).toEqual({ known: 2, paid: 1, modest: 1 });
  expect(await lake.values('SELECT id, since, pay, _warnings FROM silver.items ORDER BY id')).toEqual([
    [1, '2026-03-04 10:30:00', '100.50', ['modest']],
    [5, null, '2.00', null],
  ]);
});

test('trace columns that are written as constants keep their values and statistics, also beside older rows', async () => {
  const lake = TestLake.of({ columns: { id: 'int' }, key: ['id'] });
  const boundsIn = async (table: string) => {
    const { files } = await DeltaTable.at(new FolderStore(lake.lake), table).snapshot();
    return files.map((file) => boundsOf(file, '_source_file'));
  };
  const [first, second] = ["a'é.csv", 'b.csv'];
  await lake.load('id\n1\n2\n', first);
  expect(await boundsIn('silver/items')).toEqual([{ min: first, max: first }]);
  await lake.load('id\n2\n', second);
  expect(await boundsIn('silver/items')).toEqual([{ min: first, max: second }]);
  expect(await boundsIn('bronze/items')).toEqual([first, second].map((name) => ({ min: name, max: name })));
  expect(await lake.column('SELECT _source_file FROM silver.items ORDER BY id')).toEqual([first, second]);
});

test('one large stored file is read whole, also when the spec has gained a column since', async () => {
  const columns = { id: 'int', note: 'string', at: 'timestamp' };
  const lake = TestLake.of({ columns, key: ['id'] });
  const lines = Array.from({ length: 40_000 }, (_, id) => `${id},${randomUUID()},2026-03-04 10:30:00`);
  await lake.load(`id,note,at\n${lines.join('\n')}\n`);
  await lake.load('id,note,at\n7,seven,\n');
  lake.setSpec({ name: 'test', datasets: { items: { columns: { ...columns, added: 'int' }, key: ['id'] } } });
  await lake.load('id,note,at,added\n8,eight,,1\n');
  expect(await lake.values('SELECT count(*), count("at"), max("at"), sum(added) FROM silver.items')).toEqual([
    ['40000', '39998', '2026-03-04 10:30:00', '1'],
  ]);
});

test('ASSAY_THREADS sets the threads, and must be a number', async () => {
  const lake = TestLake.of({ columns: { id: 'int' } });
  await lake.load('id\n1\n');
  jest.replaceProperty(process, 'env', { ...process.env, ASSAY_THREADS: '3' });
  expect(await lake.column(`SELECT current_setting('threads')`)).toEqual(['3']);
  process.env.ASSAY_THREADS = 'all';
  expect(await lake.command('query', 'SELECT 1')).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining('ASSAY_THREADS is "all". Give a number'),
  });
});
