import { buildGold, finishAbandoned, releaseWaiting } from '../../lib/pipeline';
import { loadFile } from '../../lib/pipeline/load-file';
import { rebuild } from '../../lib/pipeline/rebuild';
import { replayDataset } from '../../lib/pipeline/replay';
import { SharedLake, before, columns, crash, delivery, wholeRun } from '../support/shared-lake';

type Worker = ReturnType<SharedLake['worker']>;

/** Rows are appended, so one that is published twice shows. The rule holds only in `strict`. */
const small = (more = {}) => ({ rules: { small: { column: 'n', atMost: 10, environments: ['strict'], ...more } } });
const items = ({ model }: Worker) => model.datasets.find(({ name }) => name === 'items')!;
const silver = (lake: SharedLake) => lake.rows('SELECT id, n FROM silver.items ORDER BY ALL');
const open = (lake: SharedLake) => lake.rows('SELECT id, n FROM quarantine.items ORDER BY ALL');

async function replay(worker: Worker) {
  await finishAbandoned(worker, 0);
  const reports = [];
  for await (const report of replayDataset(worker, items(worker), { halted: true })) reports.push(report);
  await buildGold(worker);
  return reports;
}

async function lakeWithOpenRows(more = {}) {
  const lake = await SharedLake.create(small(more));
  await wholeRun(lake.worker(undefined, 'strict'), delivery('a.csv', ['1,1', '2,20', '3,x'], 1));
  return lake;
}

test.each([
  ['a replay', 'proposes', {}, /attempt-0/],
  ['a replay', 'commits', {}, /^silver.*_delta_log/],
  ['a replay', 'closes its rows', {}, /^quarantine.*_delta_log/],
  ['a retry', 'claims the bytes', { haltAbove: 0 }, /claims/],
  ['a retry', 'commits', { haltAbove: 0 }, /^silver.*_delta_log/],
])('%s that is overtaken by another just before it %s publishes each row once', async (_what, _when, more, pattern) => {
  const lake = await lakeWithOpenRows(more);
  await replay(lake.worker(before(pattern, () => replay(lake.worker()))));
  expect([await silver(lake), await open(lake)]).toEqual([['1 1', '2 20'], ['3 x']]);
  expect(await lake.rows(`SELECT count(*) FROM quality.batches WHERE kind <> 'file'`)).toEqual(['1']);
});

test('a retry that is overtaken by the file being sent again is a duplicate', async () => {
  const lake = await lakeWithOpenRows({ haltAbove: 0 });
  const resend = () => wholeRun(lake.worker(), delivery('a.csv', ['1,1', '2,20', '3,x'], 2));
  expect(await replay(lake.worker(before(/claims/, resend)))).toMatchObject([{ status: 'duplicate' }]);
  expect(await silver(lake)).toEqual(['1 1', '2 20']);
});

test('a replay does not overwrite a newer row that is published while it judges', async () => {
  const lake = await SharedLake.create({ ...small(), key: ['id'] });
  await wholeRun(lake.worker(undefined, 'strict'), delivery('a.csv', ['1,20', '2,30'], 1));
  await replay(lake.worker(before(/attempt-0/, () => wholeRun(lake.worker(), delivery('b.csv', ['1,5'], 2)))));
  expect([await silver(lake), await open(lake)]).toEqual([['1 5', '2 30'], []]);
});

describe('a rebuild', () => {
  const rebuildItems = (worker: Worker) => rebuild(worker, [items(worker)]);

  test('takes in a batch that is published while it works', async () => {
    const lake = await lakeWithOpenRows();
    const arrival = () => wholeRun(lake.worker(undefined, 'strict'), delivery('b.csv', ['4,4', '5,50'], 2));
    await rebuildItems(lake.worker(before(/attempt-0/, arrival)));
    expect([await silver(lake), await open(lake)]).toEqual([['1 1', '2 20', '4 4', '5 50'], ['3 x']]);
    expect(await lake.worker().store.list('control/pending/')).toEqual([]);
  });

  test('that dies before it revises quarantine leaves no row for a replay to publish again', async () => {
    const lake = await lakeWithOpenRows();
    await expect(rebuildItems(lake.worker(before(/^quarantine.*_delta_log/, crash)))).rejects.toThrow('crash');
    const worker = lake.worker();
    for await (const report of replayDataset(worker, items(worker), {})) expect(report).toBeUndefined();
    expect([await silver(lake), await open(lake)]).toEqual([['1 1', '2 20'], ['3 x']]);
  });
});

test.each([
  ['quarantined', {}],
  ['halted', { haltAbove: 0 }],
])('an orphan that is %s just as its parent is published, unseen by it, releases itself', async (_how, more) => {
  const rules = { known: { column: 'n', references: 'parents.id', ...more } };
  const lake = await SharedLake.create({ rules }, { parents: { columns, source: { files: 'parents*' } } });
  const parent = () => wholeRun(lake.worker(), delivery('parents.csv', ['7,0'], 2, 'parents'));
  const child = lake.worker(before(/attempt-0/, parent));
  const report = await loadFile(child, delivery('a.csv', ['1,7'], 1));
  expect(await silver(lake)).toEqual([]);
  await releaseWaiting(child, [report]);
  expect([await silver(lake), await open(lake)]).toEqual([['1 7'], []]);
});
