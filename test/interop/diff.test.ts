// Each verdict of assay diff against the pipeline: a lake is loaded by the old spec, and then meets the new one.
import { cpSync } from 'node:fs';
import { changesOf, edited, verdictOf } from '../diff/support';
import { TestLake, contentsOf } from '../support/lake';

const old = {
  name: 'shop',
  datasets: {
    items: {
      columns: { id: 'int', n: 'int', s: 'string', at: 'timestamp', twice: { type: 'int', sql: 'n * 2' } },
      key: ['id'],
      filter: 'id < 90',
      rules: {
        positive: { column: 'n', above: 0 },
        small: { column: 'n', below: 100, action: 'drop' },
        few: { rowCount: { atMost: 7 } },
      },
    },
  },
  gold: { total: { sql: 'SELECT count(*) AS size FROM silver.items', columns: { size: 'bigint' } } },
};
const I = 'datasets.items';
const HEADER = 'id,n,s,at\n';
const FIRST =
  'id,n,s,at,more\n1,5,a,2026-01-02 10:00,x\n1,6,b,2026-01-01 10:00,y\n2,50,b,,z\n3,-1,c,,\n4,500,d,,\n99,1,e,,\n';
const HALTED = HEADER + Array.from({ length: 8 }, (_, n) => `${n + 20},1,h,\n`).join('');
const NEXT = `${HEADER}7,7,g,2026-01-01 10:00\n`;

let loaded: TestLake;
beforeAll(async () => {
  loaded = new TestLake(old);
  await loaded.run(loaded.file('first.csv', FIRST), loaded.file('halted.csv', HALTED));
  expect(await ids(loaded)).toEqual([1, 2]);
});

const ids = (lake: TestLake) => lake.column('SELECT id FROM silver.items ORDER BY id');
const values = (lake: TestLake, name: string) => lake.column(`SELECT ${name} FROM silver.items ORDER BY id`);

/** A copy of the loaded lake under the edited spec, whose changes must be the expected ones. */
function changed(edits: Record<string, unknown>, ...expected: string[]): TestLake {
  const spec = edited(old, edits);
  expect(changesOf(old, spec).map(verdictOf)).toEqual(expected);
  const lake = new TestLake(spec);
  cpSync(loaded.lake, lake.lake, { recursive: true });
  return lake;
}

test.each<[Record<string, unknown>, string[], string, unknown[]]>([
  [{ [`${I}.columns.s`]: undefined }, ['breaking column.removed rebuild!'], 'n', [6, 50]],
  [{ [`${I}.columns.n`]: 'bigint' }, ['breaking column.widened rebuild!'], 'n', ['6', '50']],
  [{ [`${I}.columns.n`]: 'decimal(1,0)' }, ['breaking column.narrowed rebuild!'], 'n', ['6']],
  [
    { [`${I}.columns.s`]: undefined, [`${I}.columns.t`]: { type: 'string', from: 's' } },
    ['breaking column.renamed rebuild!'],
    't',
    ['b', 'b'],
  ],
  [
    { [`${I}.columns.s`]: undefined, [`${I}.columns.t`]: 'string' },
    ['breaking column.renamed rebuild!'],
    't',
    [null, null],
  ],
  [
    { [`${I}.columns.s`]: undefined, [`${I}.columns.S`]: 'string' },
    ['breaking column.renamed rebuild!'],
    'S',
    ['b', 'b'],
  ],
  [
    { [`${I}.key`]: ['s'] },
    ['breaking table.key rebuild!', 'warning rule.removed replay', 'warning rule.added rebuild'],
    'n',
    [5, 50],
  ],
  [{ [`${I}.partitionBy`]: ['s'] }, ['breaking table.partitions rebuild!'], 'n', [6, 50]],
])('%j is refused until a rebuild', async (edits, expected, column, rebuilt) => {
  const lake = changed(edits, ...expected);
  const refused = await lake.command('run', lake.file('next.csv', NEXT));
  expect(refused).toMatchObject({ exitCode: 2, stderr: expect.stringContaining('does not fit the rows') });
  expect(contentsOf(lake.lake)).toEqual(contentsOf(loaded.lake));
  expect((await lake.rebuild()).exitCode).toBe(0);
  expect(await values(lake, column)).toEqual(rebuilt);
});

test.each<[Record<string, unknown>, string, string, unknown[], unknown[]]>([
  [
    { [`${I}.columns.more`]: { type: 'string', mayBeAbsent: true } },
    'safe column.added rebuild',
    'more',
    [null, null, null],
    ['y', 'z', null],
  ],
  [{ [`${I}.columns.twice.sql`]: 'n * 3' }, 'warning column.sql rebuild', 'twice', [12, 100, 21], [18, 150, 21]],
  [
    { [`${I}.columns.s`]: { type: 'string', nulls: ['b', 'g'] } },
    'warning column.reading rebuild',
    's',
    ['b', 'b', null],
    [null, null, null],
  ],
  [{ [`${I}.rules.small.below`]: 10 }, 'warning rule.tightened rebuild', 'id', [1, 2, 7], [1, 7]],
  [{ [`${I}.rules.small.below`]: 1000 }, 'warning rule.loosened rebuild', 'id', [1, 2, 7], [1, 2, 4, 7]],
  [{ [`${I}.filter`]: undefined }, 'warning dataset.filter rebuild', 'id', [1, 2, 7], [1, 2, 7, 99]],
  [{ [`${I}.latestBy`]: 'at' }, 'warning dataset.latestBy rebuild', 'n', [6, 50, 7], [5, 50, 7]],
  [{ [`${I}.load`]: 'append' }, 'breaking dataset.load rebuild', 'id', [1, 2, 7], [1, 1, 2, 7]],
  [{ timeZone: 'Asia/Tokyo' }, 'warning lakehouse.timeZone rebuild', 'hour("at")', ['10', null, '1'], ['1', null, '1']],
])('%j is taken at once, and reaches earlier rows by a rebuild', async (edits, expected, column, before, after) => {
  const lake = changed(edits, expected);
  expect((await lake.load(NEXT)).status).toBe('published');
  expect(await values(lake, column)).toEqual(before);
  await lake.rebuild();
  expect(await values(lake, column)).toEqual(after);
});

test('a merge after appends is refused', async () => {
  const appending = edited(old, { [`${I}.load`]: 'append' });
  expect(changesOf(appending, old).map(verdictOf)).toEqual(['breaking dataset.load rebuild!']);
  const lake = new TestLake(appending);
  await lake.load(FIRST);
  lake.setSpec(old);
  await expect(lake.load(NEXT)).rejects.toThrow('exit 2');
});

test('the next snapshot replaces every row', async () => {
  const lake = changed({ [`${I}.load`]: 'snapshot' }, 'breaking dataset.load rebuild', 'warning rule.added');
  await lake.load(NEXT);
  expect(await ids(lake)).toEqual([7]);
});

test('a file replaces its namesake from before the change', async () => {
  const lake = changed({ [`${I}.load`]: 'replaceFile' }, 'warning dataset.load rebuild');
  await lake.load(NEXT, 'first.csv');
  expect(await ids(lake)).toEqual([7]);
});

test('a replay frees what a looser rule quarantined, and not what it dropped', async () => {
  const lake = changed(
    { [`${I}.rules.positive.above`]: -5, [`${I}.rules.small`]: undefined },
    ...['warning rule.removed rebuild', 'warning rule.loosened replay'],
  );
  await lake.replay();
  expect(await ids(lake)).toEqual([1, 2, 3]);
});

test('a retry loads what a looser rule halted', async () => {
  const lake = changed({ [`${I}.rules.few.rowCount.atMost`]: 8 }, 'warning rule.loosened retry');
  await lake.replay('--halted');
  expect(await ids(lake)).toHaveLength(10);
});

test.each<[Record<string, unknown>, string]>([
  [{ [`${I}.columns.more`]: 'string' }, 'warning column.added rebuild'],
  [{ [`${I}.columns.s`]: { type: 'string', from: 'more' } }, 'warning column.source rebuild'],
  [{ [`${I}.source.delimiter`]: ';' }, 'warning source.layout resend'],
  [{ [`${I}.source.minSize`]: 500 }, 'warning source.check'],
])('%j rejects a file that was fine', async (edits, expected) => {
  expect((await changed(edits, expected).load(NEXT)).status).toBe('rejected');
});

test('a rebuild does not apply a new layout', async () => {
  const lake = changed({ [`${I}.source.skipAfterHeader`]: 3 }, 'warning source.layout resend');
  await lake.rebuild();
  expect(await ids(lake)).toEqual([1, 2]);
});

test('a column that is now required keeps its NULLs until a rebuild', async () => {
  const lake = changed({ [`${I}.columns.at`]: { type: 'timestamp', required: true } }, 'warning rule.added rebuild');
  expect((await lake.load(`${HEADER}8,1,a,\n`)).rows.quarantined).toBe(1);
  expect(await ids(lake)).toEqual([1, 2]);
  await lake.rebuild();
  expect(await ids(lake)).toEqual([1]);
});

test('a renamed dataset starts empty, and the old files stay', async () => {
  const edits = { [I]: undefined, 'datasets.things': old.datasets.items, gold: undefined };
  const lake = changed(edits, 'breaking dataset.renamed resend', 'breaking gold.removed');
  await lake.rebuild();
  expect(await lake.column('SELECT id FROM silver.things')).toEqual([]);
  await expect(ids(lake)).rejects.toThrow('exit 2');
  expect(contentsOf(`${lake.lake}/silver/items`)).toEqual(contentsOf(`${loaded.lake}/silver/items`));
});

test('a second dataset ends the taking of every file', async () => {
  const lake = changed({ 'datasets.more': { columns: { x: 'int' } } }, 'safe dataset.added', 'warning source.files');
  await expect(lake.load(NEXT)).rejects.toThrow('No dataset takes');
});

test('gold is built again by the next run, with no step, whatever has changed', async () => {
  const total = {
    sql: 'SELECT s, CAST(sum(n) AS int) AS size FROM silver.items GROUP BY 1',
    columns: { s: 'string', size: 'int' },
    partitionBy: ['s'],
  };
  const expected = ['breaking column.narrowed', 'warning gold.sql', 'safe column.added', 'safe table.partitions'];
  const lake = changed({ 'gold.total': total }, ...expected);
  expect((await lake.load(FIRST)).status).toBe('duplicate');
  expect(await lake.query('FROM gold.total')).toEqual([{ s: 'b', size: 56 }]);
});

test('a new name for the lakehouse keeps every table', async () => {
  const lake = changed({ name: 'store' }, 'safe lakehouse.renamed');
  await lake.load(NEXT);
  expect(await ids(lake)).toEqual([1, 2, 7]);
});
