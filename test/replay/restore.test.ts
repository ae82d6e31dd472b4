import { buildGold, finishAbandoned } from '../../lib/pipeline';
import { loadFile } from '../../lib/pipeline/load-file';
import { maintain } from '../../lib/pipeline/maintain';
import { rebuild } from '../../lib/pipeline/rebuild';
import { restore } from '../../lib/pipeline/restore';
import { TestLake, contentsOf } from '../support/lake';
import { type Hook, SharedLake, before, crash, delivery, wholeRun } from '../support/shared-lake';

const good = () => delivery('good.csv', ['1,1', '2,x']);
const bad = () => delivery('bad.csv', ['1,100', '2,200', '3,x']);
const AFTER_GOOD = ['open 2 x', 'silver 1 1'];
const AFTER_BAD = ['open 3 x', 'silver 1 100', 'silver 2 200'];

const seen = (lake: SharedLake) =>
  lake.rows(`SELECT concat_ws(' ', 'silver', id, n) FROM silver.items
    UNION ALL SELECT concat_ws(' ', 'open', id, n) FROM quarantine.items ORDER BY 1`);
function restoring(lake: SharedLake, version: number, hook?: Hook) {
  const context = lake.worker(hook);
  return restore(context, context.model.datasets[0], { version });
}
function rebuilding(lake: SharedLake, hook?: Hook) {
  const context = lake.worker(hook);
  return rebuild(context, context.model.datasets);
}

let loaded: SharedLake;
beforeAll(async () => {
  loaded = await SharedLake.create({ key: ['id'] });
  for (const file of [good(), bad()]) await wholeRun(loaded.worker(), file);
});

test('silver and its quarantine go back and forth, and a rebuild keeps to that', async () => {
  const lake = loaded.copy();
  expect(await restoring(lake, 1)).toMatchObject({ version: 3, rows: { before: 2, after: 1 }, undone: ['bad.csv'] });
  expect(await seen(lake)).toEqual(AFTER_GOOD);
  expect((await restoring(lake, 1)).status).toBe('unchanged');
  for (const [version, expected] of [
    [2, AFTER_BAD],
    [0, []],
    [3, AFTER_GOOD],
  ] as const) {
    await restoring(lake, version);
    expect(await seen(lake)).toEqual(expected);
  }
  await rebuilding(lake);
  await buildGold(lake.worker());
  expect([await seen(lake), await lake.rows('FROM gold.total')]).toEqual([AFTER_GOOD, ['1']]);

  const statusOf = async (file: ReturnType<typeof good>) => (await loadFile(lake.worker(), file)).status;
  expect([await statusOf(good()), await statusOf(bad()), await statusOf(bad())]).toEqual([
    'duplicate',
    'published',
    'duplicate',
  ]);
  expect(await seen(lake)).toEqual(AFTER_BAD);
});

test('a snapshot that was restored is the current one again', async () => {
  const lake = await SharedLake.create({ load: 'snapshot' });
  for (const file of [good(), bad()]) await loadFile(lake.worker(), file);
  await restoring(lake, 1);
  expect([await seen(lake), (await loadFile(lake.worker(), good())).status]).toEqual([AFTER_GOOD, 'duplicate']);
});

test.each([/attempt-0/, /^silver.*3.json/, /^quarantine.*json/, /done/])(
  'a restore that stops at %p is all or nothing',
  async (key) => {
    const lake = loaded.copy();
    await expect(restoring(lake, 1, before(key, crash))).rejects.toThrow('crash');
    await finishAbandoned(lake.worker(), 0);
    expect(await seen(lake)).toEqual(key.source.includes('attempt') ? AFTER_BAD : AFTER_GOOD);
  },
);

test('a restore that is overtaken by a batch undoes that too, and keeps the files that it brings back', async () => {
  const lake = loaded.copy();
  const overtake = () => loadFile(lake.worker(), delivery('late.csv', ['7,7']));
  expect((await restoring(lake, 1, before(/^silver.*3.json/, overtake))).undone).toEqual(['bad.csv', 'late.csv']);
  expect(await seen(lake)).toEqual(AFTER_GOOD);
});

test('of a restore and a sweep, the later gives way', async () => {
  const [first, second] = [loaded.copy(), loaded.copy()];
  await restoring(
    first,
    1,
    before(/attempt-0/, () => maintain(first.worker(), { retentionMs: 0 })),
  );
  expect(await seen(first)).toEqual(AFTER_GOOD);
  let refusal: unknown;
  const interrupt = async () => (refusal = await restoring(second, 1).catch(String));
  await maintain(second.worker(before(/^silver.*part-/, interrupt)), { retentionMs: 0 });
  expect([refusal, await seen(second)]).toEqual([
    expect.stringMatching(/needs 1 file that maintenance has deleted/),
    AFTER_BAD,
  ]);
});

test('a rebuild does not undo a restore that overtakes it', async () => {
  const lake = loaded.copy();
  await expect(
    rebuilding(
      lake,
      before(/attempt-0/, () => restoring(lake, 1)),
    ),
  ).rejects.toThrow(/restored while/);
  expect(await seen(lake)).toEqual(AFTER_GOOD);
});

test('assay history and assay restore', async () => {
  const gold = { total: { sql: 'SELECT sum(n) AS n FROM silver.items', columns: { n: 'int' } } };
  const lake = TestLake.of({ columns: { n: 'int' } }, { gold });
  for (const n of [1, 2]) await lake.load(`n\n${n}\n`, `${n}.csv`);
  const total = () => lake.column('FROM gold.total');
  const { versions } = JSON.parse((await lake.command('history', 'items', '--json')).stdout);
  expect(versions).toMatchObject([{ version: 2, file: '2.csv' }, { version: 1, file: '1.csv' }, { version: 0 }]);

  const untouched = contentsOf(lake.lake);
  for (const [message, ...args] of [
    [/no version 3. Its latest is 2/, 'items', '--version', '3'],
    [/no version as old as 2001/, 'items', '--to', '2001-01-01T00:00:00Z'],
    [/--version or --to/, 'items'],
    [/whole number/, 'items', '--version', '-1'],
    [/Name a silver or gold table/, 'bronze.items', '--version', '1'],
  ] as const) {
    expect(await lake.command('restore', ...args)).toMatchObject({
      exitCode: 2,
      stderr: expect.stringMatching(message),
    });
  }
  expect((await lake.command('restore', 'items', '--version', '1', '--dry-run')).stdout).toMatch(
    /rows: 2 → 1\n.*"2.csv"/,
  );
  expect(contentsOf(lake.lake)).toEqual(untouched);

  await lake.command('restore', 'gold.total', '--version', '1');
  expect(await total()).toEqual([1]);
  await lake.replay();
  expect(await total()).toEqual([3]);
  await lake.command('restore', 'silver.items', '--to', versions[1].at);
  expect(await total()).toEqual([1]);
  expect((await lake.command('history', 'items')).stdout).toMatch(/3 .* RESTORE +version 1\n +2 .* 2.csv \(undone\)/);
  expect((await lake.command('status')).stderr).toBe('');

  lake.setSpec({ name: 'test', datasets: { items: { columns: { n: 'bigint' } } } });
  await lake.rebuild();
  expect((await lake.command('restore', 'items', '--version', '2')).stderr).toMatch(/Version 2 does not fit the spec/);
  lake.setSpec({ name: 'test', datasets: { items: { columns: { n: 'int' } } } });
  await lake.command('restore', 'items', '--version', '2');
  expect(await lake.column('SELECT n FROM silver.items ORDER BY n')).toEqual([1, 2]);
});

describe('what a restore has undone is not held against a record', () => {
  const itemsWith = (rule: object) => ({
    columns: { id: 'int', n: 'int' },
    rules: { positive: { column: 'n', above: 0, ...rule } },
  });
  const toVersion = async (lake: TestLake, version: string) =>
    expect((await lake.command('restore', 'silver.items', '--version', version)).exitCode).toBe(0);
  const published = (lake: TestLake) => lake.column('SELECT n FROM silver.items ORDER BY id');

  test('a wrong repair is not published again by a replay or a rebuild', async () => {
    const lake = TestLake.of(itemsWith({}));
    const { batchId } = await lake.load('id,n\n1,1\n2,-2\n3,-3\n');
    const repair = (row: number, n: number) =>
      lake.replay('--repairs', lake.file('repairs.csv', `_row_id,n\nitems/${batchId}/${row},${n}\n`));
    await repair(3, 999);
    expect(await published(lake)).toEqual([1, 999]);
    await toVersion(lake, '1');
    await repair(2, 2);
    expect(await published(lake)).toEqual([1, 2]);
    await lake.rebuild();
    expect([await published(lake), await lake.column('SELECT n FROM quarantine.items')]).toEqual([[1, 2], ['-3']]);
  });

  test('a halted batch can be retried again', async () => {
    const lake = TestLake.of(itemsWith({ action: 'halt' }));
    await lake.load('id,n\n1,1\n', 'a.csv');
    await lake.load('id,n\n2,-2\n', 'b.csv');
    lake.setSpec({ name: 'test', datasets: { items: itemsWith({ action: 'warn' }) } });
    await lake.replay('--halted');
    await toVersion(lake, '1');
    expect(await published(lake)).toEqual([1]);
    await lake.replay('--halted');
    expect(await published(lake)).toEqual([1, -2]);
  });
});
