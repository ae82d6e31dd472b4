import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { shopFiles } from '../../examples/shop/generate';
import { shop } from '../../examples/shop/spec';
import { TestLake, assay } from '../support/lake';
import { AWKWARD_TEXTS, partitionedFiles, partitionedResults, partitionedSpec } from '../support/partitioned';
import { deltaRs, expectSameByDeltaRs, inAnyOrder } from './support/delta-rs';

const columns = {
  id: 'int',
  big: 'bigint',
  small: 'decimal(4,2)',
  wide: 'decimal(38,10)',
  ratio: 'double',
  yes: 'boolean',
  day: 'date',
  seen: 'timestamp',
  text: 'string',
};
const rules = { calm: { column: 'ratio', below: 1, action: 'mark' } };
const csv = (...rows: string[]) => `${Object.keys(columns).join()}\n${rows.join('\n')}\n`;
const FIRST = csv(
  '1,-9223372036854775808,-0.05,1234567890123456789012345678.0123456789,1e300,true,0001-01-01,1969-12-31 23:59:59.999999,"é😀 ""q"" \\"',
  `2,9223372036854775807,99.99,0,-0.1,false,9999-12-31,2026-03-01T23:30:00.000001-05:00,${'z'.repeat(300)}`,
  '3,,,,,,,,',
);
const SECOND = csv('3,7,1,1,0.5,true,2026-01-01,2026-01-01 00:00:00,three', '4,x,,,,,,,');
const THIRD = csv(`4,9007199254740993,2,2,0.25,false,2026-01-02,2026-01-02 00:00:00.0005,${'m'.repeat(40)}`);

async function loaded(...contents: string[]) {
  const lake = TestLake.of({ columns, key: ['id'], rules });
  const states = [];
  for (const content of contents) {
    await lake.load(content);
    states.push(await lake.query('SELECT * FROM silver.items'));
  }
  return { lake, states, path: join(lake.lake, 'silver/items') };
}

test('every type reads back, after a merge and at each earlier version', async () => {
  const { lake, states, path } = await loaded(FIRST, SECOND, THIRD);
  expect(await expectSameByDeltaRs(lake)).toBe(6);
  const versions = deltaRs(...[0, 1, 2, 3].map((version) => ({ path, version })));
  expect(versions.map(({ rows }) => inAnyOrder(rows))).toEqual([[], ...states].map(inAnyOrder));
  expect(versions[1].rows.find(({ id }) => id === 3)).toMatchObject({ text: null });
  expect(versions[2].rows.find(({ id }) => id === 3)).toMatchObject({ text: 'three' });
  expect(versions[3].rows.find(({ id }) => id === 1)).toMatchObject({
    big: '-9223372036854775808',
    small: '-0.05',
    wide: '1234567890123456789012345678.0123456789',
    ratio: 1e300,
    day: '0001-01-01',
    seen: '1969-12-31 23:59:59.999999',
    text: 'é😀 "q" \\',
    _warnings: ['calm'],
  });
  expect(versions[3].arrowTypes).toMatchObject({
    id: 'int32',
    big: 'int64',
    small: 'decimal128(4, 2)',
    wide: 'decimal128(38, 10)',
    ratio: 'double',
    yes: 'bool',
    day: 'date32[day]',
    seen: 'timestamp[us, tz=UTC]',
  });
});

test('skipping files by their statistics loses no row', async () => {
  const { path } = await loaded(FIRST, SECOND, THIRD);
  const cases: [string, number[]][] = [
    ['big = 9007199254740993', [4]],
    ['big = 9223372036854775807', [2]],
    ['small < 0', [1]],
    ["wide > CAST('1234567890123456789012345678.0123456788' AS DECIMAL(38,10))", [1]],
    ['ratio > 1e299', [1]],
    ['NOT yes', [2, 4]],
    ["day > '9999-01-01'", [2]],
    ["seen > '2026-03-02T04:30:00Z'", [2]],
    ["seen = '2026-01-02T00:00:00.0005Z'", [4]],
    [`text = '${'m'.repeat(40)}'`, [4]],
    [`text = '${'z'.repeat(300)}'`, [2]],
  ];
  const answers = deltaRs(...cases.map(([where]) => ({ path, where })));
  expect(answers.map(({ rows }, n) => [cases[n][0], rows.map(({ id }) => id).sort()])).toEqual(cases);
});

test('the example, with its empty tables and an added column, reads back', async () => {
  const lake = new TestLake(shop);
  await lake.run(...[...shopFiles()].map(([name, content]) => lake.file(name, content)));
  const { customers } = shop.datasets;
  lake.setSpec({
    ...shop,
    datasets: { ...shop.datasets, customers: { ...customers, columns: { vip: 'boolean', ...customers.columns } } },
  });
  await lake.load('Customer ID,Name,E-mail,Country,Signed up,vip\n500,New,,DE,,true\n', 'customers_2.csv');
  expect(await lake.column('SELECT count(vip) FROM silver.customers')).toEqual(['1']);
  expect(await expectSameByDeltaRs(lake)).toBe(19);
});

test('Assay goes on after delta-rs compacts a table, and refuses it after delta-rs adds a feature', async () => {
  const { lake, path } = await loaded(FIRST, THIRD);
  expect(deltaRs({ path, compact: true })[0].version).toBe(3);
  await lake.load(SECOND);
  expect(await lake.values('SELECT id, big FROM silver.items WHERE id > 2 ORDER BY id')).toEqual([
    [3, '7'],
    [4, '9007199254740993'],
  ]);
  await expectSameByDeltaRs(lake);

  const [{ version }] = deltaRs({ path, addConstraint: 'id > 0' });
  const refused = await assay('run', lake.specPath, lake.file('items.csv', csv('-1,,,,,,,,')), '--lake', lake.lake);
  expect(refused).toMatchObject({ exitCode: 3, stderr: expect.stringMatching(/Another tool has changed the table/) });
  expect(deltaRs({ path })[0].version).toBe(version);
});

test('delta-rs reads and prunes partitions, and gold goes on by partition after it compacts them', async () => {
  const lake = new TestLake(partitionedSpec);
  const [first, second] = partitionedFiles.map((file) => lake.file(...file));
  const path = join(lake.lake, 'silver/sales');
  await lake.run(first, lake.file('sales_0.csv', 'id,at,shop,amount\n9,2026-01-01 01:00:00,a/b,0\n'));
  const [{ version }, compacted] = deltaRs({ path }, { path, compact: true });
  expect(compacted.version).toBe(version + 1);
  expect((await lake.run(second)).gold[0].build).toEqual({ byPartition: true, replaced: 2, kept: 2 });
  for (const [sql, rows] of partitionedResults) expect(await lake.values(sql)).toEqual(rows);
  await expectSameByDeltaRs(lake);
  const cases: [string, string[]][] = [
    ["day = '2026-03-01'", ['4', '6']],
    ["shop = 'é😀'", ['2']],
    ["shop = 'a/b' AND day < '2026-02-01'", ['1', '9']],
    ['shop IS NULL OR day IS NULL', ['3', '5']],
  ];
  const answers = deltaRs(...cases.map(([where]) => ({ path, where })));
  expect(answers.map(({ rows }, n) => [cases[n][0], rows.map(({ id }) => id).sort()])).toEqual(cases);
});

test('delta-rs reads any partition value of any type', async () => {
  const partitions = { text: 'string', yes: 'boolean', big: 'bigint', n: 'int' };
  const lake = TestLake.of({
    source: { trim: false },
    columns: { id: 'int', ...partitions },
    partitionBy: Object.keys(partitions),
  });
  const rows = AWKWARD_TEXTS.map((text, id) => ({ id, text, yes: id % 2 === 0, big: '-9007199254740993', n: -id - 1 }));
  await lake.load(rows.map((row) => JSON.stringify(row)).join('\n'), 'items.jsonl');
  const [read] = deltaRs({ path: join(lake.lake, 'silver/items') });
  expect(read.rows.sort((a, b) => Number(a.id) - Number(b.id))).toMatchObject(rows);
});

test('separate processes can create and load one lake at once', async () => {
  const gold = {
    total: { sql: 'SELECT count(*) AS ids, sum(n) AS n FROM silver.items', columns: { ids: 'int', n: 'int' } },
  };
  const lake = TestLake.of({ columns: { id: 'int', n: 'int' }, key: ['id'], latestBy: 'n' }, { gold });
  const cli = join(__dirname, '../../dist/bin/assay.js');
  await Promise.all(
    [1, 2, 3, 4, 5, 6].map((n) => {
      const file = lake.file(`${n}.csv`, `id,n\n0,${n}\n${n},${n}\n${n + 1},${n}\n${n + 10},x\n`);
      return promisify(execFile)(process.execPath, [cli, 'run', lake.specPath, file, '--lake', lake.lake]);
    }),
  );
  expect(await lake.column('SELECT n FROM silver.items ORDER BY id')).toEqual([6, 1, 2, 3, 4, 5, 6, 6]);
  expect(await lake.values('SELECT * FROM gold.total')).toEqual([[8, 33]]);
  expect(await lake.column('SELECT count(*) FROM quarantine.items')).toEqual(['6']);
  await expectSameByDeltaRs(lake);
});
