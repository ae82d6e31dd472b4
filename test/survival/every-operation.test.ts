import type { PipelineContext } from '../../lib/pipeline';
import { daysLater, emptyLake, file, maintain, rebuild, replay, restore, run, workersOf } from './commands';
import { AFTER_ALL, EARLIER, FAMILY, FILES, type FileName, LATER, summaryOf } from './family';
import type { MemoryStore } from './memory-store';
import { lines } from './reader';
import { sweep } from './sweep';

const worker = workersOf(FAMILY);
const strict = workersOf(FAMILY, 'strict');
const delivery = (name: FileName, second?: number) => file(name.split('-')[0], name, FILES[name], second);
const running = (names: FileName[]) => (context: PipelineContext) =>
  run(context, ...names.map((name) => delivery(name)));
const SOME = { death: 5, failure: 41 };

let earlier: MemoryStore;
let later: MemoryStore;

beforeAll(async () => {
  earlier = emptyLake();
  await running(EARLIER)(worker(earlier));
  later = earlier.copy();
  await running(LATER)(worker(later));
});

describe('disturbed at a store operation and run again, the same tables come of', () => {
  test('local files that merge, release children, retry a batch, close quarantine rows and change gold', async () => {
    const tables = await sweep({ start: earlier, worker, command: running(LATER), every: { death: 3, failure: 37 } });
    expect(summaryOf(tables)).toEqual(AFTER_ALL);
    expect(lines(tables['quality/batches'], 'file', 'kind', 'status')).toEqual([
      'items-1.csv file published',
      'items-1.csv replay published',
      'items-2.csv file halted',
      'items-2.csv retry published',
      'items-3.csv file published',
      'parents-1.csv file published',
      'parents-2.csv file published',
    ]);
    expect(lines(tables['quarantine/totals'], 'n', '_closed_because')).toEqual(['1 Its table was built again.']);
  });

  test('a first run, of S3 objects that are published, halted and rejected', async () => {
    const files = [delivery('parents-1.csv', 1), delivery('items-2.csv', 2), file('items', 'items.csv', 'id\n1\n', 3)];
    const command = (context: PipelineContext) => run(context, ...files);
    const tables = await sweep({ start: emptyLake(), worker, command, every: SOME });
    expect(summaryOf(tables)).toEqual({ silver: [], open: ['4 8', '5 16'], gold: [] });
    expect(lines(tables['quality/batches'], 'status')).toEqual(['halted', 'published', 'rejected']);
  });

  test('a replay and a retry, where a row that was published twice would show', async () => {
    const spec = { ...FAMILY, datasets: { ...FAMILY.datasets, items: { ...FAMILY.datasets.items, load: 'append' } } };
    const { known, small } = spec.datasets.items.rules;
    spec.datasets.items.rules = { known, small: { ...small, haltAbove: 1 } as typeof small };
    const start = emptyLake();
    const files = [
      file('items', 'items-a.csv', 'id,parent,n\n1,1,2\n2,1,2000\n3,1,x\n'),
      file('items', 'items-b.csv', 'id,parent,n\n4,1,4000\n5,1,8000\n'),
    ];
    await run(workersOf(spec, 'strict')(start), delivery('parents-1.csv'), ...files);
    const command = (context: PipelineContext) => replay(context, true);
    expect(summaryOf(await sweep({ start, worker: workersOf(spec), command, every: SOME }))).toEqual({
      silver: ['1 2', '2 2000', '4 4000', '5 8000'],
      open: ['3 x'],
      gold: ['1 14002'],
    });
  });

  test('a rebuild under a stricter rule', async () => {
    const start = emptyLake();
    await run(worker(start), delivery('parents-1.csv'), file('items', 'items.csv', 'id,parent,n\n1,1,2\n2,1,2000\n'));
    const only = /^(bronze|silver|gold|quarantine)/;
    const tables = await sweep({ start, worker: strict, command: rebuild, every: SOME, only, leavesMarkers: true });
    expect(summaryOf(tables)).toEqual({ silver: ['1 2'], open: ['2 2000'], gold: ['1 2'] });
  });

  test('a restore that brings back the parent of an orphan', async () => {
    const start = emptyLake();
    const orphan = file('items', 'items.csv', 'id,parent,n\n1,2,2\n');
    await run(worker(start), delivery('parents-2.csv'), delivery('parents-1.csv'), orphan);
    const command = (context: PipelineContext) => restore(context, 'parents', 1);
    const tables = await sweep({ start, worker, command, every: { death: 3, failure: 41 }, leavesMarkers: true });
    expect(summaryOf(tables)).toEqual({ silver: ['1 2'], open: [], gold: ['2 2'] });
  });

  test('maintenance that compacts, deletes and writes checkpoints', async () => {
    const command = (context: PipelineContext) => daysLater(8, () => maintain(context));
    const reports = await command(worker(later.copy()));
    for (const work of ['compacted', 'deleted'] as const)
      expect(reports.filter((table) => table[work].files > 0).length).toBeGreaterThan(2);
    const tables = await sweep({ start: later, worker, command, every: SOME, deletes: true });
    expect(summaryOf(tables)).toEqual(AFTER_ALL);
  });
});
