import { createTables, loadBronze, loadSilver, receive } from '../../lib/pipeline';
import { loadFile } from '../../lib/pipeline/load-file';
import { type Hook, SharedLake, before, columns, crash, delivery, wholeRun } from '../support/shared-lake';

test('a write that lands but is answered "exists", as after a lost reply, counts once', async () => {
  const [lake, undisturbed] = [await SharedLake.create({}), await SharedLake.create({})];
  const lying: Hook = async (operation, _key, perform) => (await perform()) && operation !== 'putIfAbsent';
  await wholeRun(lake.worker(lying), delivery('a.csv', ['1,1', '2,x']));
  await wholeRun(undisturbed.worker(), delivery('a.csv', ['1,1', '2,x']));
  expect(await lake.state()).toEqual(await undisturbed.state());
});

test('a batch that died after its commit is finished by the next run of any file', async () => {
  const lake = await SharedLake.create({});
  await expect(
    wholeRun(lake.worker(before(/^quarantine.*json/, crash)), delivery('a.csv', ['1,1', '2,x'])),
  ).rejects.toThrow('crash');
  await wholeRun(lake.worker(), delivery('b.csv', ['3,3']));
  expect(await lake.state()).toEqual(expect.arrayContaining(['quarantine 2 x', 'batch a.csv published 2 1', 'gold 4']));
});

test.each([
  [
    'an object version goes on from bronze if the spec has gained a column',
    { columns: { id: 'int' } },
    1,
    ['published'],
  ],
  [
    'a file is read again if it is now split in another way',
    { source: { footerRows: 1 } },
    undefined,
    ['halted', 'published'],
  ],
])('when interrupted, %s', async (_what, earlier, second, statuses) => {
  const lake = await SharedLake.create(earlier);
  const arrival = delivery('a.csv', ['1,5', '2,6'], second);
  await expect(wholeRun(lake.worker(before(/attempt/, crash)), arrival)).rejects.toThrow('crash');
  const context = { ...lake.worker(), model: (await SharedLake.create({})).worker().model };
  await createTables(context);
  await wholeRun(context, arrival);
  expect(await lake.rows('SELECT status FROM quality.batches ORDER BY status')).toEqual(statuses);
  expect(await lake.rows('SELECT id, n FROM silver.items ORDER BY id')).toEqual(['1 5', '2 6']);
});

test('an interrupted snapshot that is given again after another is the later', async () => {
  const lake = await SharedLake.create({ load: 'snapshot' });
  await expect(wholeRun(lake.worker(before(/attempt/, crash)), delivery('a.csv', ['1,1']))).rejects.toThrow('crash');
  for (const arrival of [delivery('b.csv', ['2,2']), delivery('a.csv', ['1,1'])])
    await wholeRun(lake.worker(), arrival);
  expect(await lake.rows('SELECT id FROM silver.items')).toEqual(['1']);
});

test('where duplicates are loaded, an interrupted file still wins over the one before it when both are run again', async () => {
  const lake = await SharedLake.create({ key: ['id'], loadDuplicates: true });
  const [first, second] = [delivery('a.csv', ['1,1']), delivery('b.csv', ['1,2'])];
  await loadFile(lake.worker(), first);
  await expect(loadFile(lake.worker(before(/attempt/, crash)), second)).rejects.toThrow('crash');
  for (const arrival of [first, second]) await loadFile(lake.worker(), arrival);
  expect(await lake.rows('SELECT n FROM silver.items')).toEqual(['2']);
});

test('nothing reaches silver or quarantine before the verdict', async () => {
  const lake = await SharedLake.create({});
  await expect(wholeRun(lake.worker(before(/attempt/, crash)), delivery('a.csv', ['1,1', '2,x']))).rejects.toThrow(
    'crash',
  );
  expect(await lake.state()).toEqual(['bronze 1 1 a.csv', 'bronze 2 x a.csv']);
});

test('a batch that loses the commit is judged again against the winner, and leaves no stray file', async () => {
  const lake = await SharedLake.create({ rules: { once: { column: 'id', unique: true } } });
  const rival = () => wholeRun(lake.worker(), delivery('b.csv', ['1,2']));
  const report = await wholeRun(lake.worker(before(/^silver.*json/, rival)), delivery('a.csv', ['1,1', '2,1']));
  expect(report.rows).toMatchObject({ published: 1, quarantined: 1 });
  expect(await lake.rows('SELECT id, n FROM silver.items ORDER BY id')).toEqual(['1 2', '2 1']);
  expect(await lake.worker().store.list('silver/items/')).toHaveLength(2);
});

test('two workers on one batch agree, though one would halt it and the other publish', async () => {
  const lake = await SharedLake.create({
    rules: { strict: { column: 'n', above: 5, action: 'halt', environments: ['strict'] } },
  });
  const arrival = delivery('a.csv', ['1,1'], 1);
  const halting = () => wholeRun(lake.worker(undefined, 'strict'), arrival);
  expect((await wholeRun(lake.worker(before(/attempt/, halting)), arrival)).status).toBe('halted');
  expect(await lake.rows('SELECT * FROM silver.items')).toEqual([]);
  expect(await lake.rows('SELECT status FROM quality.batches')).toEqual(['halted']);
});

test('gold is never built from older inputs over newer ones', async () => {
  const lake = await SharedLake.create({});
  const newer = () => wholeRun(lake.worker(), delivery('b.csv', ['2,10']));
  await wholeRun(lake.worker(before(/^gold.*parquet/, newer)), delivery('a.csv', ['1,1']));
  expect(await lake.rows('SELECT n FROM gold.total')).toEqual(['11']);
});

test('parents that land while their children are being judged are seen', async () => {
  const lake = await SharedLake.create(
    { rules: { known: { column: 'id', references: 'parents.id' } } },
    { parents: { columns } },
  );
  const context = lake.worker();
  const arrival = delivery('a.csv', ['1,1']);
  const receipt = await loadBronze(context, await receive(context, arrival), arrival.file);
  const localPath = context.store.localPath.bind(context.store);
  let parents: Promise<unknown> | undefined;
  context.store.localPath = async (key, folder) => {
    await (parents ??= loadFile(lake.worker(), delivery('p.csv', ['1,1'], undefined, 'parents')));
    return localPath(key, folder);
  };
  await loadSilver(context, receipt);
  expect(await lake.rows('SELECT id FROM silver.items')).toEqual(['1']);
});

test.each([
  [{ key: ['id'] }, ['1 3', '2 2', '7 7'], ['9 x']],
  [{ load: 'replaceFile' }, ['1 3'], ['9 x']],
  [{ load: 'snapshot' }, ['1 3'], ['9 x']],
])('with %j, the order of processing never changes the result', async (dataset, silver, open) => {
  const arrivals = [
    delivery('a.csv', ['1,1', '7,7', '2,x'], 1),
    delivery('a.csv', ['1,2', '2,2'], 2),
    delivery('a.csv', ['1,3', '9,x'], 3),
  ];
  for (const order of [
    [0, 1, 2],
    [2, 1, 0],
    [1, 2, 0],
    [2, 0, 1],
  ]) {
    const lake = await SharedLake.create(dataset);
    for (const position of order) await loadFile(lake.worker(), arrivals[position]);
    expect(await lake.rows('SELECT id, n FROM silver.items ORDER BY id')).toEqual(silver);
    expect(await lake.rows('SELECT id, n FROM quarantine.items')).toEqual(open);
  }
});

test('files, repeated events and copies of the same bytes, all at once, each count once', async () => {
  const lake = await SharedLake.create({ key: ['id'] });
  const rowsOf = (n: number) => [`0,${n}`, `${n},100`, `${n + 1},x`];
  const originals = [1, 2, 3, 4, 5, 6].map((n) => delivery(`${n}.csv`, rowsOf(n), n));
  const arrivals = [...originals, ...originals.slice(0, 3), delivery('copy.csv', rowsOf(6), 6)];
  await Promise.all(arrivals.map((arrival) => wholeRun(lake.worker(), arrival)));
  expect(await lake.rows('SELECT status, count(*) FROM quality.batches GROUP BY ALL ORDER BY ALL')).toEqual([
    'duplicate 1',
    'published 6',
  ]);
  expect(await lake.rows('SELECT count(*) FROM bronze.items')).toEqual(['18']);
  expect(await lake.rows('SELECT id FROM quarantine.items')).toEqual(['7']);
  expect(await lake.rows('SELECT n FROM gold.total')).toEqual(['606']);
});

test('a halted file that is judged after its correction leaves no row open, and one after an earlier file does', async () => {
  const lake = await SharedLake.create({ haltAbove: 0 });
  const arrivals = [delivery('a.csv', ['1,1'], 2), delivery('a.csv', ['1,x'], 1), delivery('a.csv', ['2,x'], 3)];
  for (const [position, open] of [[], [], ['2']].entries()) {
    await loadFile(lake.worker(), arrivals[position]);
    expect(await lake.rows('SELECT id FROM quarantine.items')).toEqual(open);
  }
  expect(await lake.rows('SELECT id FROM quarantine_history.items ORDER BY id')).toEqual(['1', '2']);
});

test('an old event that comes again does not bring its snapshot back', async () => {
  const lake = await SharedLake.create({ load: 'snapshot' });
  const old = delivery('a.csv', ['1,1'], 1);
  for (const arrival of [old, delivery('a.csv', ['2,2'], 2), old]) await loadFile(lake.worker(), arrival);
  expect(await lake.rows('SELECT id FROM silver.items')).toEqual(['2']);
  expect(await lake.rows('SELECT count(*) FROM quality.batches')).toEqual(['2']);
});
