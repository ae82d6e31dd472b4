import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { TestLake, assay, ruleOf } from '../support/lake';

const columns = { id: 'int', n: 'int' };
const DAY = 86_400_000;

/** Loads a file for each value, a day apart from Monday 5 January, and returns the outcomes of the rule `r`. */
async function outcomes(lake: TestLake, values: number[], days = values.map((_, n) => n)) {
  const results = [];
  for (const [n, value] of values.entries()) {
    const now = new Date(Date.parse('2026-01-05T12:00:00Z') + days[n] * DAY).toISOString();
    results.push(ruleOf(await lake.load(`id,n\n1,${value}\n`, 'items.csv', '--now', now, '--load-duplicates'), 'r'));
  }
  return Object.assign(results.map(({ outcome }) => outcome).join(' '), { last: results.at(-1)! });
}
const sumRule = (test: object, action = 'warn') => ({ columns, rules: { r: { column: 'n', sum: test, action } } });

test('a change is measured against the last published batch, in the order of loading', async () => {
  expect(
    String(await outcomes(TestLake.of(sumRule({ changeWithin: '10%' })), [100, 110, 122, 120], [0, 0, 0, 0])),
  ).toBe('skipped pass fail pass');
  expect(String(await outcomes(TestLake.of(sumRule({ changeWithin: 10 }, 'halt')), [100, 200, 205, 90]))).toBe(
    'skipped fail fail pass',
  );
});

test('an anomaly needs history, and failed batches stay out of its baseline', async () => {
  // 10, 12 and 14 have the mean 12 and the deviation 2.
  const result = await outcomes(TestLake.of(sumRule({ noAnomaly: { minHistory: 3 } })), [10, 12, 14, 19, 500, 5, 18]);
  expect(String(result)).toBe('skipped skipped skipped fail fail fail pass');
  expect(result.last.message).toBe(
    'The sum of n is 18, which is in line with the 6 to 18 that 3 earlier batches suggest.',
  );
});

test('a weekly season compares Sundays with Sundays', async () => {
  const [values, days] = [
    [100, 10, 104, 12, 11, 11],
    [0, 6, 7, 13, 20, 21],
  ];
  const lake = TestLake.of(sumRule({ noAnomaly: { minHistory: 2, season: 'weekly' } }));
  expect(String(await outcomes(lake, values, days))).toBe('skipped skipped skipped skipped pass fail');
});

test('a tolerance keeps a flat history from failing every change, and the window forgets', async () => {
  const lake = TestLake.of(sumRule({ noAnomaly: { minHistory: 2, window: 2 }, tolerance: 1 }));
  expect(String(await outcomes(lake, [900, 10, 10, 10, 12, 11]))).toBe('skipped skipped pass pass fail pass');
});

test('history survives a change of limits, and not a change of what is measured', async () => {
  const lake = TestLake.of(sumRule({ changeWithin: 1 }));
  await outcomes(lake, [100]);
  lake.setSpec({ name: 'test', datasets: { items: sumRule({ changeWithin: 5 }) } });
  expect(String(await outcomes(lake, [105], [1]))).toBe('pass');
  lake.setSpec({
    name: 'test',
    datasets: { items: { columns, rules: { r: { column: 'n', mean: { changeWithin: 5 } } } } },
  });
  expect(String(await outcomes(lake, [105], [2]))).toBe('skipped');
});

describe('by group', () => {
  const lakeWith = (rule: object) =>
    TestLake.of({ columns, rules: { r: { ...rule, groupBy: ['id'], action: 'warn' } } });
  const resultOf = async (lake: TestLake, ...rows: string[]) =>
    ruleOf(await lake.load(`id,n\n${rows.join('\n')}\n`), 'r');

  test('a group that changes or goes fails, and a new one waits', async () => {
    const lake = lakeWith({ column: 'n', sum: { changeWithin: '10%' } });
    expect((await resultOf(lake, '1,100', '2,100', '3,5')).outcome).toBe('skipped');
    expect(await resultOf(lake, '1,105', '2,150', '4,1')).toMatchObject({
      failedRows: 2,
      checkedRows: 3,
      message:
        '2 of 3 groups failed. For id "2", the sum of n is 150, but it must be within 10% of the previous 100. ' +
        'For id "3", the sum of n is 0, but it must be within 10% of the previous 5.',
    });
    expect(await resultOf(lake, '1,106', '2,150', '4,1')).toMatchObject({ outcome: 'pass', checkedRows: 3 });
  });

  test("one group's anomaly stays out of its own baseline only", async () => {
    const lake = lakeWith({ column: 'n', mean: { noAnomaly: { minHistory: 2 } } });
    for (const rows of [
      ['1,10', '2,10'],
      ['1,12', '2,12'],
      ['1,14', '2,900'],
    ])
      await resultOf(lake, ...rows);
    // With 14 the first group reaches to 18; without it, to 15.2.
    expect(await resultOf(lake, '1,17', '2,17')).toMatchObject({
      failedRows: 1,
      message: expect.stringContaining('For id "2"'),
    });
  });
});

test('a gold table has the history of its builds', async () => {
  const total = {
    sql: 'SELECT sum(n) AS n FROM silver.items',
    columns: { n: 'int' },
    rules: { r: { column: 'n', sum: { changeWithin: '50%' } } },
  };
  const lake = TestLake.of({ columns }, { gold: { total } });
  const statuses = [];
  for (const n of [10, 5, 100])
    statuses.push((await lake.run(lake.file('items.csv', `id,n\n1,${n}\n`))).gold[0].status);
  expect(statuses).toEqual(['published', 'published', 'halted']);
});

describe('a custom function', () => {
  function lakeWith(code: string, custom: object = {}) {
    const lake = TestLake.of({
      columns,
      rules: { r: { custom: { module: './checks.ts', sql: 'SELECT sum(n) AS total FROM batch', ...custom } } },
    });
    writeFileSync(join(lake.folder, 'checks.ts'), code);
    return lake;
  }

  test("is given the query's result, the clock and its own history", async () => {
    const lake = lakeWith(
      `import type { CustomCheck } from 'cdk-assay/spec';
      export const grows: CustomCheck = async ({ rows: [{ total }], history, now }) => ({
        outcome: history.length === 0 ? 'skipped' : Number(total) > history[0].measure! ? 'pass' : 'fail',
        message: JSON.stringify({ total, now, history }),
        measure: Number(total),
        metrics: { twice: 2 * Number(total) },
      });`,
      { export: 'grows' },
    );
    const result = await outcomes(lake, [5, 4, 6]);
    expect(String(result)).toBe('skipped fail pass');
    expect(JSON.parse(result.last.message)).toEqual({
      total: '6',
      now: '2026-01-07T12:00:00.000Z',
      history: [
        { at: '2026-01-06T12:00:00.000Z', outcome: 'fail', published: false, measure: 4, metrics: { twice: 8 } },
        { at: '2026-01-05T12:00:00.000Z', outcome: 'skipped', published: true, measure: 5, metrics: { twice: 10 } },
      ],
    });
  });

  test("sees the table's columns and the trace columns, and none of the plan's own", async () => {
    const code = `export default ({ rows }) => ({ outcome: 'pass', message: Object.keys(rows[0]).join(' ') });`;
    const batch = await lakeWith(code, { sql: 'SELECT * FROM batch' }).load('id,n\n1,1\n');
    expect(ruleOf(batch, 'r').message).toMatch(
      /^id n .*_batch_id _run_id _source_file _source_row _arrived_at _ingested_at$/,
    );
  });

  test('is found as JavaScript where its TypeScript was compiled to', async () => {
    const lake = lakeWith('', { module: 'built.ts' });
    writeFileSync(join(lake.folder, 'built.js'), `exports.default = () => ({ outcome: 'pass', message: 'Built.' });`);
    expect(ruleOf(await lake.load('id,n\n1,1\n'), 'r').message).toBe('Built.');
  });

  test('that logs leaves standard output to the JSON', () => {
    const lake = lakeWith(
      `console.log('loaded'); export default () => (console.log('called'), { outcome: 'pass', message: '' });`,
    );
    const args = [
      join(__dirname, '../../dist/bin/assay.js'),
      'run',
      lake.specPath,
      lake.file('items.csv', 'id,n\n1,1\n'),
      '--dry-run',
      '--json',
    ];
    const { stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
    expect([JSON.parse(stdout).batches[0].status, stderr]).toEqual(['published', expect.stringContaining('called')]);
  });

  test.each([
    ['export default () => { throw new Error("no rate"); };', {}, /Its function failed: no rate/],
    ['export default () => true;', {}, /must return \{ outcome/],
    ['export default () => ({ outcome: "pass", message: "", measure: NaN });', {}, /finite number/],
    [
      'export default () => ({ outcome: "pass", message: "" });',
      { sql: { duckdb: 'FROM range(10001)', spark: 'SELECT * FROM range(10001)' } },
      /over 10,000 rows/,
    ],
  ])('that goes wrong halts the batch: %s', async (code, custom, message) => {
    const batch = await lakeWith(code, custom).load('id,n\n1,1\n');
    expect([batch.status, ruleOf(batch, 'r')]).toMatchObject([
      'halted',
      { outcome: 'error', message: expect.stringMatching(message) },
    ]);
  });

  test.each([
    ['export const grows = () => 1;', { export: 'grow' }, /exports no function "grow". Did you mean "grows"/],
    ['export default (', {}, /checks.ts, line 1/],
    ['', { module: 'absent.ts' }, /custom.module: ".*absent.ts"\n.*There is no such file/],
    ['export default () => 1;', { sql: 'SELECT m FROM batch' }, /"m" not found/],
  ])('that cannot run is a spec error: %s %j', async (code, custom, message) => {
    expect(await assay('validate', lakeWith(code, custom).specPath)).toMatchObject({
      exitCode: 2,
      stderr: expect.stringMatching(message),
    });
  });
});
