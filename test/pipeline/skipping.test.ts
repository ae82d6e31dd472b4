import type { AddFile } from '../../lib/lake/delta/actions';
import { mayOverlap } from '../../lib/lake/delta/statistics';
import { QUARANTINED } from '../../lib/plan/closing';
import { STORED } from '../../lib/plan/relations';
import type { StoredType } from '../../lib/spec/column-type';
import { TestLake } from '../support/lake';
import { watchAttaching } from '../support/partitioned';

afterEach(() => jest.restoreAllMocks());

test.each<[StoredType, string, string, string, boolean]>([
  ['bigint', '9007199254740993', '9007199254740993', '9007199254740993', true],
  ['bigint', '1', '9007199254740992', '9007199254740993', false],
  ['int', '-10', '9', '10', false],
  ['decimal(9,2)', '-0.5', '1.1', '1.10', true],
  ['decimal(9,2)', '-0.5', '1.1', '-0.51', false],
  // Another writer has taken these through a double, or cut them short.
  ['decimal(20,1)', '0', '1234567890123456.5', '1234567890123456.6', true],
  ['decimal(38,0)', '0', '1.2e30', '1200000000000000000000000000001', true],
  ['timestamp', '"2026-01-01T00:00:00Z"', '"2026-01-01T01:00:00.001+01:00"', '2026-01-01 00:00:00.0019', true],
  ['string', '"a"', `"${'b'.repeat(32)}"`, 'b'.repeat(33), true],
  ['timestamp', '"2026-01-01T00:00:00Z"', '"2026-01-01T00:00:00.001Z"', '2026-01-01 00:00:00.002', false],
  ['date', '"2026-01-02"', '"2026-01-03"', '2026-01-01', false],
  ['string', '"\uffff"', '"😁"', '😀', true],
  ['string', '"1 \\" 2"', '"b"', 'ba', false],
  ['double', '1', '2', '3', true],
  ['int', 'null', 'null', '3', true],
])('a file with a %s from %s to %s may hold %s: %s', (type, min, max, value, expected) => {
  const file = { stats: `{"minValues":{"k":${min}},"maxValues":{"k":${max}}}` } as AddFile;
  expect(mayOverlap(file, { field: { name: 'k', type }, min: value, max: value })).toBe(expected);
});

const most = (lists: (readonly unknown[])[]) => Math.max(0, ...lists.map(({ length }) => length));
const loadAll = (lake: TestLake, ...bodies: string[]) =>
  lake.run(...bodies.map((body, n) => lake.file(`${n}.csv`, `id,n\n${body}\n`)));

test('a merge opens only the files of its keys, in silver and in quarantine', async () => {
  const lake = TestLake.of({
    columns: { id: 'int', n: 'int' },
    key: ['id'],
    latestBy: 'n',
    rules: { odd: { sql: 'n + id <> 32' } },
  });
  await loadAll(lake, '10,5\n11,x', '20,5\n21,x', '30,5\n31,x');
  const attached = watchAttaching();
  await lake.load('id,n\n20,6\n21,6\n');
  expect([most(attached(STORED)), most(attached(QUARANTINED))]).toEqual([1, 1]);
  await lake.load('id,n\n30,2\n');
  expect(most(attached(STORED))).toBe(1);
  expect((await lake.values('SELECT id, n FROM silver.items ORDER BY id')).join(' ')).toBe('10,5 20,6 21,6 30,5');
  expect(await lake.column('SELECT id FROM quarantine.items ORDER BY id')).toEqual(['11', '31']);
});

test('a replaced file opens only its own, unless a rule reads all stored rows', async () => {
  const dataset = { columns: { id: 'int', n: 'int' }, load: 'replaceFile' };
  const lake = TestLake.of(dataset);
  await loadAll(lake, '1,1', '2,2', '3,3');
  const attached = watchAttaching();
  await lake.load('id,n\n4,4\n', '1.csv');
  expect(most(attached(STORED))).toBe(1);
  lake.setSpec({ name: 'test', datasets: { items: { ...dataset, rules: { once: { column: 'n', unique: true } } } } });
  await lake.load('id,n\n5,5\n6,3\n', '0.csv');
  expect(await lake.column('SELECT id FROM silver.items ORDER BY id')).toEqual([3, 4, 5]);
});
