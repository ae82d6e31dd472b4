import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { TestLake, assay } from '../support/lake';
import { report, reportData } from './story';

const spec = (more: object = {}) => ({
  name: 'test',
  timeZone: 'Pacific/Auckland',
  datasets: {
    people: {
      source: { files: 'people*' },
      columns: { id: 'int', age: 'int' },
      key: ['id'],
      rules: { adult: { column: 'age', atLeast: 18, haltAbove: 1 } },
    },
    orders: {
      source: { files: 'orders*' },
      expected: { by: '09:00' },
      columns: { id: 'int', person: 'int', quantity: 'int' },
      key: ['id'],
      rules: {
        known: { column: 'person', references: 'people.id' },
        positive: { column: 'quantity', above: 0 },
        ...more,
      },
    },
  },
  gold: {
    total: {
      sql: 'SELECT sum(quantity) AS quantity FROM silver.orders',
      columns: { quantity: 'bigint' },
      rules: { small: { column: 'quantity', below: 100, action: 'halt' } },
    },
  },
});

/** 08:00 on Tuesday 3 March in Auckland, and the same time on later days. */
const morning = (days: number) => new Date(Date.parse('2026-03-02T19:00:00Z') + days * 86_400_000).toISOString();

let lake: TestLake;
const openIssues = async (...flags: string[]) =>
  (await reportData(lake, ...flags)).issues.flatMap(({ open, table, rule, kind }) =>
    open ? `${table} ${rule ?? kind}` : [],
  );

beforeAll(async () => {
  lake = new TestLake(spec());
  const orders = ['1,1,500', '2, 02 ,1', '3,3,1', '4,3,1', '5,4,1', '6,1,0', '6,1,-1', '6,1,-2'];
  await lake.run(
    lake.file('people_1.csv', 'id,age\n1,20\n2,3\n'),
    lake.file('people_2.csv', 'id,age\n3,20\n4,3\n5,3\n'),
    lake.file('orders_1.csv', `id,person,quantity\n${orders.join('\n')}\n`),
    ...['--now', morning(0)],
  );
});

test('a fix counts each key once, and the orphans of a halted file or of a number that is spelt differently', async () => {
  const { fixes } = (await reportData(lake, '--now', morning(0))).weekly;
  expect(fixes.map((fix) => [fix.rule ?? fix.file, fix.recovers, fix.olderVersions, fix.releases[0]?.rows])).toEqual([
    ['known', 4, 0, undefined],
    ['people_2.csv', 1, 0, 2],
    ['adult', 1, 0, 1],
    ['positive', 1, 2, undefined],
  ]);
});

test('a file that is overdue now is missing, although the report ends at the last delivery', async () => {
  const { current, issues } = await reportData(lake, '--now', morning(40));
  expect(current.lastDay).toBe('2026-03-03');
  expect(issues.find(({ kind }) => kind === 'missing')).toMatchObject({
    open: true,
    latest: { message: expect.stringContaining('the last came on Tue 3 Mar 2026') },
  });
  expect(await openIssues('--now', morning(40), '--date', '2026-03-03')).not.toContain('silver.orders missing');
});

test('a gold table that halted on an earlier day is still an issue', async () => {
  await lake.run(lake.file('people_3.csv', 'id,age\n9,20\n'), '--now', morning(1));
  expect(await openIssues('--period', 'daily', '--now', morning(1))).toEqual([
    'silver.people halted',
    'gold.total small',
  ]);
});

test('a rule that only a rebuild failed is an issue, and fails its JUnit test', async () => {
  lake.setSpec(spec({ few: { column: 'quantity', below: 100 } }));
  await lake.rebuild('--now', morning(1));
  const flags = ['--period', 'daily', '--now', morning(1)];
  expect(await openIssues(...flags)).toEqual(['silver.people halted', 'silver.orders few']);
  expect((await report(lake, 'r.xml', ...flags)).text).toMatch(/name="few" time="0">\s*<failure/);
});

test('the commands of each fix work one after the other, and recover what was promised', async () => {
  const { fixes } = (await reportData(lake, '--now', morning(1))).weekly;
  const inFolder = (command: string) =>
    command
      .split(' ')
      .slice(1)
      .map((word) => (word.endsWith('.csv') ? join(lake.folder, word) : word));
  for (const rule of ['positive', 'few']) {
    const fix = fixes.find((each) => each.rule === rule)!;
    const [exporting, replaying] = fix.advice.commands.map(inFolder);
    const before = (await lake.column('SELECT id FROM silver.orders')).length;
    expect((await assay(...exporting)).exitCode).toBe(0);
    const path = exporting[exporting.indexOf('--export') + 1];
    writeFileSync(path, readFileSync(path, 'utf8').replace(/"-?\d+"(?=,"orders_1.csv")/g, '1'));
    expect((await assay(...replaying)).exitCode).toBe(0);
    expect(await lake.column('SELECT id FROM silver.orders')).toHaveLength(before + fix.recovers);
  }
});

test('the latest of the files of one run is shown, and a dataset that has left the spec is explained', async () => {
  const rules = { positive: { column: 'id', above: 0, alertAbove: '50%' } };
  const other = TestLake.of({ columns: { id: 'int' }, rules });
  await other.run(other.file('a.csv', 'id\n0\n1\n2\n'), other.file('b.csv', 'id\n0\n'), '--now', morning(0));
  expect((await reportData(other)).issues[0].latest.file).toBe('b.csv');
  const { stdout } = await report(other, 'r.json', '--period', 'daily', '--date', '2026-03-03');
  expect(stdout).toContain('No issue was found, but 2 rows are still in quarantine.');
  other.setSpec({ name: 'test', datasets: { things: { columns: { id: 'int' } } } });
  expect((await reportData(other)).notes[1]).toContain('The spec no longer has items');
});
