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
const rowsOf = (lake: TestLake, columns: string) => lake.values(`SELECT ${columns} FROM silver.items ORDER BY id`);

type Edits = Record<string, unknown>;

function copyUnder(edits: Edits): TestLake {
  const lake = new TestLake(edited(old, edits));
  cpSync(loaded.lake, lake.lake, { recursive: true });
  return lake;
}

/** A copy of the loaded lake under the edited spec, whose changes must be the expected ones. */
function changed(edits: Edits, ...expected: string[]): TestLake {
  expect(changesOf(old, edited(old, edits)).map(verdictOf)).toEqual(expected);
  return copyUnder(edits);
}

const widened = { [`${I}.columns.n`]: 'bigint' };
const narrowed = { [`${I}.columns.n`]: 'decimal(1,0)' };
const replacingS = (name: string, column: unknown) => ({
  [`${I}.columns.s`]: undefined,
  [`${I}.columns.${name}`]: column,
});
const [renamed, guessed, recased] = [
  replacingS('t', { type: 'string', from: 's' }),
  replacingS('t', 'string'),
  replacingS('S', 'string'),
];

test.each<[string[], Edits]>([
  [['breaking column.removed rebuild!'], { [`${I}.columns.s`]: undefined }],
  [['breaking column.widened rebuild!'], widened],
  [['breaking column.narrowed rebuild!'], narrowed],
  [['breaking column.renamed rebuild!'], renamed],
  [['breaking column.renamed rebuild!'], guessed],
  [['breaking column.renamed rebuild!'], recased],
  [
    ['breaking table.key rebuild!', 'warning rule.removed replay', 'warning rule.added rebuild'],
    { [`${I}.key`]: ['s'] },
  ],
  [['breaking table.partitions rebuild!'], { [`${I}.partitionBy`]: ['s'] }],
])('%j is refused', async (expected, edits) => {
  const lake = changed(edits, ...expected);
  const refused = await lake.command('run', lake.file('next.csv', NEXT));
  expect(refused).toMatchObject({ exitCode: 2, stderr: expect.stringContaining('does not fit the rows') });
  expect(contentsOf(lake.lake)).toEqual(contentsOf(loaded.lake));
});

// prettier-ignore
test.each<[string, Edits, string, unknown[][]]>([
  ['keeps values under a new name, type and partitions', { ...widened, ...renamed, [`${I}.partitionBy`]: ['t'] }, 'n, t',
    [['6', 'b'], ['50', 'b']]],
  ['loses what does not fit, and a column that has no "from"', { ...narrowed, ...guessed }, 'n, t', [['6', null]]],
  ['merges by a new key, in another letter case', { ...recased, [`${I}.key`]: ['S'] }, 'n, S', [[5, 'a'], [50, 'b']]],
])('a rebuild %s', async (_what, edits, columns, expected) => {
  const lake = copyUnder(edits);
  expect((await lake.rebuild()).exitCode).toBe(0);
  expect(await rowsOf(lake, columns)).toEqual(expected);
});

// Edits that do not touch each other share a lake.
// prettier-ignore
test.each<[string[], Edits, string, unknown[][], unknown[][]]>([
  [
    ['warning lakehouse.timeZone rebuild', 'warning column.reading rebuild', 'warning column.sql rebuild', 'safe column.added rebuild'],
    {
      timeZone: 'Asia/Tokyo',
      [`${I}.columns.s`]: { type: 'string', nulls: ['b', 'g'] },
      [`${I}.columns.twice.sql`]: 'n * 3',
      [`${I}.columns.more`]: { type: 'string', mayBeAbsent: true },
    },
    'hour("at"), s, twice, more',
    [['10', 'b', 12, null], [null, 'b', 100, null], ['1', null, 21, null]],
    [['1', null, 18, 'y'], [null, null, 150, 'z'], ['1', null, 21, null]],
  ],
  [
    ['warning dataset.latestBy rebuild', 'warning rule.tightened rebuild'],
    { [`${I}.latestBy`]: 'at', [`${I}.rules.small.below`]: 10 },
    'id, n',
    [[1, 6], [2, 50], [7, 7]],
    [[1, 5], [7, 7]],
  ],
  [
    ['breaking dataset.load rebuild', 'warning dataset.filter rebuild', 'warning rule.loosened rebuild'],
    { [`${I}.load`]: 'append', [`${I}.filter`]: undefined, [`${I}.rules.small.below`]: 1000 },
    'id',
    [[1], [2], [7]],
    [[1], [1], [2], [4], [7], [99]],
  ],
])('%j are taken at once, and reach earlier rows by a rebuild', async (expected, edits, columns, before, after) => {
  const lake = changed(edits, ...expected);
  expect((await lake.load(NEXT)).status).toBe('published');
  expect(await rowsOf(lake, columns)).toEqual(before);
  await lake.rebuild();
  expect(await rowsOf(lake, columns)).toEqual(after);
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

test.each<[Edits, string]>([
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
