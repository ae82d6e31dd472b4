import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { DeltaTable } from '../../lib/lake/delta/table';
import { FolderStore } from '../../lib/lake/folder-store';
import { buildGold, finishAbandoned } from '../../lib/pipeline';
import { loadFile } from '../../lib/pipeline/load-file';
import { maintain } from '../../lib/pipeline/maintain';
import { allBins, quickBins } from '../../lib/pipeline/maintain/bins';
import { lakeLayouts } from '../../lib/pipeline/maintain/layout';
import { TestLake, contentsOf } from '../support/lake';
import { type Hook, SharedLake, before, crash, delivery, wholeRun } from '../support/shared-lake';

const HOUR = 3_600_000;
const DAY = 24 * HOUR;
const realNow = Date.now.bind(Date);
const skip = (milliseconds: number) => jest.spyOn(Date, 'now').mockImplementation(() => realNow() + milliseconds);
afterEach(() => jest.restoreAllMocks());

const snapshotOf = (lake: SharedLake, folder: string) => DeltaTable.at(new FolderStore(lake.folder), folder).snapshot();
const onDisk = (lake: SharedLake, folder: string) =>
  readdirSync(join(lake.folder, folder)).filter((name) => name.endsWith('.parquet'));
async function maintained(lake: SharedLake, options = {}, hook?: Hook) {
  const tables = await maintain(lake.worker(hook), options);
  expect(tables.filter(({ error }) => error)).toEqual([]);
  return Object.fromEntries(tables.map((upkeep) => [upkeep.table, upkeep]));
}

let loaded: SharedLake;
let state: string[];
beforeAll(async () => {
  loaded = await SharedLake.create({ key: ['id'] });
  for (const n of [3, 2, 1]) await loadFile(loaded.worker(), delivery(`${n}.csv`, [`${n},${n}`, `${n + 10},x`], 5 - n));
  await buildGold(loaded.worker());
  state = await loaded.state();
});

test('compaction changes no row, sorts by the key, and makes gold no less fresh', async () => {
  const lake = loaded.copy();
  const report = await maintained(lake);
  for (const table of ['bronze/items', 'silver/items', 'quarantine/items', 'quality/batches']) {
    expect(report[table.replace('/', '.')]).toMatchObject({ compacted: { files: 3, into: 1 }, checkpoint: 4 });
    expect([(await snapshotOf(lake, table)).files.length, onDisk(lake, table).length]).toEqual([1, 4]);
  }
  // The results of items and of total stay apart.
  expect((await snapshotOf(lake, 'quality/results')).files).toHaveLength(2);
  expect(await lake.state()).toEqual(state);
  expect(await lake.rows('SELECT id FROM silver.items')).toEqual(['1', '2', '3']);
  expect(await lake.rows('SELECT file FROM quality.batches')).toEqual(['3.csv', '2.csv', '1.csv']);
  expect(await buildGold(lake.worker())).toEqual([]);

  const tidy = contentsOf(lake.folder);
  await maintained(lake);
  expect(contentsOf(lake.folder)).toEqual(tidy);
});

test('a removed file goes after the retention period, and one that was never committed no sooner than a day', async () => {
  const lake = loaded.copy();
  const strays = ['lost.parquet', 'spark-1/part.parquet', 'spark-1/_SUCCESS', 'notes.txt', '_other/a.parquet'];
  for (const path of strays.map((name) => join(lake.folder, 'silver/items', name))) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, 'x');
  }
  const left = () => strays.filter((name) => existsSync(join(lake.folder, 'silver/items', name)));
  await maintained(lake);
  skip(7 * DAY - HOUR);
  expect((await maintained(lake))['silver.items'].deleted.files).toBe(0);
  skip(HOUR);
  await maintained(lake, { retentionMs: 0 });
  expect([left(), onDisk(lake, 'bronze/items').length]).toEqual([strays, 1]);
  skip(7 * DAY + HOUR);
  await maintained(lake);
  expect(left()).toEqual(strays.slice(1));
  skip(16 * DAY);
  await maintained(lake);
  expect([left(), await lake.state()]).toEqual([strays.slice(3), state]);
});

test('a longer retention is kept by the table, through its checkpoints', async () => {
  const lake = loaded.copy();
  await maintained(lake, { retentionMs: 30 * DAY });
  skip(29 * DAY);
  expect((await maintained(lake))['silver.items'].deleted.files).toBe(0);
  expect(
    (await snapshotOf(lake, 'silver/items')).checkpointActions(Date.now()).filter(({ remove }) => remove),
  ).toHaveLength(3);
  skip(31 * DAY);
  expect((await maintained(lake))['silver.items'].deleted.files).toBe(3);
  expect(await buildGold(lake.worker())).toEqual([]);
});

describe('beside a load', () => {
  const late = (id: number) => delivery('late.csv', [`${id},9`, '11,9', '20,x'], 9);
  const undisturbed = new Map<number, string[]>();
  beforeAll(async () => {
    for (const id of [1, 4]) {
      const lake = loaded.copy();
      await wholeRun(lake.worker(), late(id));
      undisturbed.set(id, await lake.state());
    }
  });

  test.each([
    ['rewrites one of its files', 1, 0],
    ['only adds a file', 4, 3],
  ])('a compaction that is overtaken by a batch which %s', async (_what, id, compacted) => {
    const lake = loaded.copy();
    const report = await maintained(
      lake,
      {},
      before(/^silver.*4.json/, () => wholeRun(lake.worker(), late(id))),
    );
    expect([report['silver.items'].compacted.files, await lake.state()]).toEqual([compacted, undisturbed.get(id)]);
  });

  test.each([/^silver.*4.json/, /^quarantine.*5.json/])(
    'a batch that is overtaken by a compaction at %p',
    async (key) => {
      const lake = loaded.copy();
      await wholeRun(lake.worker(before(key, () => maintained(lake))), late(1));
      expect(await lake.state()).toEqual(undisturbed.get(1));
    },
  );

  test.each([/^bronze.*4.json/, /^silver.*parquet/, /^silver.*4.json/, /^quarantine.*4.json/])(
    'a batch that stopped at %p keeps its files for as long as it takes',
    async (key) => {
      const lake = loaded.copy();
      await expect(wholeRun(lake.worker(before(key, crash)), late(1))).rejects.toThrow('crash');
      skip(HOUR);
      expect((await maintained(lake))['silver.items'].postponed).toBe('A batch is at work on it.');
      skip(40 * DAY);
      expect((await maintained(lake))['bronze.items'].deleted.files).toBe(3);
      await wholeRun(lake.worker(), late(1));
      await finishAbandoned(lake.worker(), 0);
      expect(await lake.state()).toEqual(undisturbed.get(1));
      expect(readdirSync(join(lake.folder, 'control/pending/holds'))).toEqual([]);
    },
  );
});

test('what there is no time for is left, and one damaged table does not stop the others', async () => {
  const lake = loaded.copy();
  const untouched = contentsOf(lake.folder);
  expect((await maintained(lake, { until: Date.now() }))['silver.items'].postponed).toBe('The time was up.');
  expect(contentsOf(lake.folder)).toEqual(untouched);
  rmSync(join(lake.folder, 'bronze/items', onDisk(lake, 'bronze/items')[0]));
  const [bronze, silver] = await maintain(lake.worker());
  expect([bronze.error, silver.compacted.files]).toEqual([expect.stringMatching(/no such file.*part-/), 3]);
});

test('a lake that is never maintained keeps few files, and old checkpoints are thinned', async () => {
  const lake = await SharedLake.create({});
  const context = lake.worker();
  for (let n = 1; n <= 16; n++) await loadFile(context, delivery(`${n}.csv`, [`${n},1`], n));
  for (const table of ['bronze/items', 'silver/items', 'quality/batches', 'quality/results', 'quality/profiles'])
    expect((await snapshotOf(lake, table)).files).toHaveLength(1);
  expect(await lake.rows('SELECT count(*), sum(id) FROM silver.items')).toEqual(['16 136']);

  const bronze = DeltaTable.at(context.store, 'bronze/items');
  while ((await bronze.snapshot()).version < 50)
    await bronze.tryCommit(await bronze.snapshot(), { operation: 'WRITE' });
  skip(8 * DAY);
  await maintained(lake);
  expect(onDisk(lake, 'bronze/items/_delta_log').map((name) => parseInt(name))).toEqual([10, 40, 50]);
});

test('a commit rewrites a bounded amount, of neighbours, and a batch leaves large files alone', () => {
  const [, silver] = lakeLayouts(loaded.worker().model);
  const file = (id: number, mebibytes: number) => ({
    ...{ path: String(id), size: mebibytes * 2 ** 20, partitionValues: {}, modificationTime: 0, dataChange: true },
    stats: JSON.stringify({ minValues: { id } }),
  });
  const ids = (bins: ReturnType<typeof allBins>) => bins.map((bin) => bin.map(({ path }) => path).join(' '));
  const files = [9, 10, 1, 8, 2, 7, 3, 6, 4].map((id) => file(id, 15));
  expect(ids(allBins(silver, [...files, file(5, 32)]))).toEqual(['1 2 3 4', '6 7 8 9']);
  const crumbs = [11, 12, 13, 14, 15, 16, 17, 18].map((id) => file(id, 0.1));
  expect(ids(quickBins(silver, [file(0, 5), ...files, ...crumbs]))).toEqual(['11 12 13 14 15 16 17 18']);
  expect(quickBins(silver, [file(5, 32), ...crumbs.slice(1)])).toEqual([]);
});

test('assay maintain clusters within partitions, and a rebuild finds each batch in compacted bronze', async () => {
  const items = { columns: { id: 'int', shop: 'string' }, partitionBy: ['shop'], clusterBy: ['id'] };
  const lake = TestLake.of(items);
  await lake.run(lake.file('1.csv', 'id,shop\n5,a\n3,\n4,a\n'), lake.file('2.csv', 'id,shop\n2,a\n1,\n'));
  const untouched = contentsOf(lake.lake);
  expect((await lake.command('maintain', '--dry-run')).stdout).toMatch(/silver.items +4 files → 2 /);
  expect(await lake.command('maintain', '--retain', '1h')).toMatchObject({
    exitCode: 2,
    stderr: expect.stringMatching(/--force/),
  });
  expect((await lake.command('maintain', '--retain', 'soon')).exitCode).toBe(2);
  expect(contentsOf(lake.lake)).toEqual(untouched);

  await lake.command('maintain');
  const { tables } = JSON.parse((await lake.command('maintain', '--retain', '0h', '--force', '--json')).stdout);
  expect(tables[1]).toMatchObject({ table: 'silver.items', deleted: { files: 4 } });
  expect(await lake.column(`SELECT id FROM silver.items WHERE shop = 'a'`)).toEqual([2, 4, 5]);
  await lake.rebuild();
  expect(await lake.column('SELECT shop FROM silver.items ORDER BY id')).toEqual([null, 'a', null, 'a', 'a']);

  lake.setSpec({ name: 'test', datasets: { items: { ...items, clusterBy: ['idd'] } } });
  expect((await lake.command('maintain')).stderr).toMatch(/clusterBy[^]*Did you mean "id"/);
});
