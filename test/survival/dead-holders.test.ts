// Whatever a process held when it died, the others get on, and nothing of its work is lost.
import { randomUUID } from 'node:crypto';
import { goldStep } from '../../lambda/support/gold-step';
import type { PipelineContext } from '../../lib/pipeline';
import { loadFile } from '../../lib/pipeline/load-file';
import { daysLater, emptyLake, file, maintain, restore, run, workersOf } from './commands';
import type { MemoryStore } from './memory-store';
import { lines, openRows, readTables } from './reader';
import { naming, record, sample } from './sweep';

const worker = workersOf({
  name: 'test',
  datasets: { items: { columns: { id: 'int', n: 'int' }, key: ['id'] } },
  gold: { total: { sql: 'SELECT sum(n) AS n FROM silver.items', columns: { n: 'bigint' } } },
});
const SECOND = 'id,n\n1,2\n2,4\n3,x\n';
let start: MemoryStore;

beforeAll(async () => {
  start = emptyLake();
  await run(worker(start), file('items', 'a.csv', 'id,n\n1,1\n2,x\n', 1));
});

async function deathsOf(lake: MemoryStore, command: (context: PipelineContext) => Promise<unknown>) {
  return (await record(lake, (copy, hook) => command(worker(copy, hook)))).deaths;
}

async function expectBothFiles(lake: MemoryStore) {
  const tables = await readTables(lake);
  expect({
    bronze: tables['bronze/items'].length,
    silver: lines(tables['silver/items'], 'id', 'n', '_source_file'),
    open: lines(openRows(tables['quarantine/items']), 'id'),
    gold: lines(tables['gold/total'], 'n'),
  }).toEqual({ bronze: 5, silver: ['1 2 b.csv', '2 4 b.csv'], open: ['3'], gold: ['6'] });
}

test('a claim and a hold outlast a month and its maintenance, and a copy of the file finishes their batch', async () => {
  const deaths = await deathsOf(start, (context) => run(context, file('items', 'b.csv', SECOND, 2)));
  expect(deaths[0].where).toContain('control/claims/');
  for (const { where, lake } of sample(deaths, 3)) {
    await naming(where, async () => {
      await daysLater(30, () => maintain(worker(lake)));
      expect(await run(worker(lake), file('items', 'copy.csv', SECOND, 3))).toMatchObject([{ status: 'duplicate' }]);
      await expectBothFiles(lake);
      expect(await lake.walk('control/pending/')).toEqual([]);
    });
  }
});

test('a turn at gold goes to the next execution once no Lambda could still hold it', async () => {
  const loaded = start.copy();
  await loadFile(worker(loaded), file('items', 'b.csv', SECOND, 2));
  const deaths = await deathsOf(loaded, (context) => goldStep(context, {}));
  let waits = 0;
  for (const { where, lake } of sample(deaths, 2)) {
    await naming(where, async () => {
      const next = worker(lake);
      let state = await goldStep(next, {});
      if (state.goldVerdict === 'waiting') {
        waits++;
        state = await daysLater(17 / (24 * 60), () => goldStep(next, state));
      }
      expect(state.gold).toMatchObject([{ table: 'total', status: 'published' }]);
      await expectBothFiles(lake);
    });
  }
  expect(waits).toBeGreaterThan(2);
});

test("a store that fails during a turn at gold is reported by the build's error", async () => {
  let isDown = false;
  const context = worker(start.copy(), async (_operation, key, perform) => {
    isDown ||= key.startsWith('gold/');
    return isDown ? Promise.reject(new Error(key)) : perform();
  });
  await expect(goldStep(context, {})).rejects.toThrow(/^gold\//);
});

test('a sweep keeps a restore from the files that it meant to delete for a day, and says so', async () => {
  const loaded = start.copy();
  await run(worker(loaded), file('items', 'b.csv', SECOND, 2));
  const deaths = await daysLater(8, () => deathsOf(loaded, maintain));
  const { lake } = deaths.find(({ where }) => where.includes('control/swept/silver/items'))!;
  await expect(daysLater(8, () => restore(worker(lake), 'items', 1))).rejects.toThrow(/is deleting.*try again a day/);
  await daysLater(10, () => restore(worker(lake), 'items', 1));
  expect(lines((await readTables(lake))['gold/total'], 'n')).toEqual(['1']);
});

test('the draft of a log entry is removed after a day', async () => {
  const lake = start.copy();
  const draft = `silver/items/_delta_log/.${randomUUID()}.tmp`;
  await lake.put(draft, '{"commitInfo"');
  await maintain(worker(lake));
  expect(await lake.get(draft)).toBeDefined();
  await daysLater(2, () => maintain(worker(lake)));
  expect(await lake.get(draft)).toBeUndefined();
});
