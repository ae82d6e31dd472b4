import { DuckDbSession } from '../../lib/engines/duckdb/session';
import { TestLake, contentsOf } from '../support/lake';

const NOW = ['--now', '2026-03-04T00:00:00Z'];
const child = (parent: string) => ({
  columns: { id: 'int', parent: 'int', amount: 'int' },
  key: ['id'],
  rules: { known: { column: 'parent', references: `${parent}.id` }, positive: { column: 'amount', above: 0 } },
});
const specOf = (datasets: Record<string, object>, gold = {}) => ({
  name: 'test',
  datasets: Object.fromEntries(
    Object.entries(datasets).map(([name, dataset]) => [name, { source: { files: `${name}*` }, ...dataset }]),
  ),
  gold,
});
const A = { columns: { id: 'int' }, key: ['id'] };
const TOTAL = { total: { sql: 'SELECT count(*) AS n FROM silver.b', columns: { n: 'bigint' } } };
const rows = (...lines: string[]) => ['id,parent,amount', ...lines, ''].join('\n');
const B = rows('1,1,5', '1,1,6', '2,9,5', '3,1,-5', '4,1', '5,2,x', '6,2,1');

type Files = Record<string, string>;

test.each<[string, object, Files, Files, string[]]>([
  ['a file that nothing reads', specOf({ a: A, b: child('a') }), { 'a.csv': 'id\n1\n' }, { 'b.csv': B }, []],
  ['a parent and its child', specOf({ a: A, b: child('a') }), {}, { 'a.csv': 'id\n1\n', 'b.csv': B }, ['silver']],
  [
    'a file under a gold table',
    specOf({ a: A, b: child('a') }, TOTAL),
    { 'a.csv': 'id\n1\n' },
    { 'b.csv': B },
    ['silver'],
  ],
  [
    'files with the same keys, a repeat and a rejected one',
    specOf({ a: A, b: child('a') }),
    { 'a.csv': 'id\n1\n' },
    { 'b1.csv': B, 'b2.csv': B, 'b3.csv': 'other\n1\n', 'b4.csv': rows('1,1,7') },
    ['silver'],
  ],
  [
    'a file that outranks a row which waited for its parent',
    specOf({ a: A, b: child('a') }),
    { 'b0.csv': rows('1,1,1', '7,1,1') },
    { 'a.csv': 'id\n1\n', 'b.csv': B },
    ['silver'],
  ],
  [
    'a file whose parents are released after it',
    specOf({ a: A, b: child('a'), c: child('b') }),
    { 'b.csv': rows('1,1,1') },
    { 'a.csv': 'id\n1\n', 'c.csv': B },
    ['bronze', 'silver'],
  ],
  [
    'files that refer to each other',
    specOf({ b: child('b') }),
    {},
    { 'b1.csv': rows('1,2,1'), 'b2.csv': rows('2,2,1') },
    ['bronze', 'silver'],
  ],
  [
    'a file in which a later row frees the group of an orphan',
    specOf({ a: A, b: { ...child('a'), failsGroup: ['amount'] } }),
    {},
    { 'a.csv': 'id\n1\n', 'b.csv': rows('1,9,1', '2,1,1', '1,1,5') },
    ['bronze', 'silver'],
  ],
  ['a file for the slower reader', specOf({ a: A }), {}, { 'a.csv': 'Title\n\nid\n1\nx\n' }, ['bronze']],
])('a dry run of %s reports what a real one does', async (_, spec, earlier, files, layers) => {
  const lake = new TestLake(spec);
  const pathsOf = (some: Files) => Object.entries(some).map(([name, content]) => lake.file(name, content));
  if (Object.keys(earlier).length > 0) await lake.run(...pathsOf(earlier), ...NOW);
  const reportOf = async (...flags: string[]) =>
    JSON.parse((await lake.run(...pathsOf(files), ...NOW, ...flags)).stdout.replace(/"[\da-f]{24}"/g, '"id"'));

  const before = contentsOf(lake.lake);
  const write = jest.spyOn(DuckDbSession.prototype, 'write');
  const dry = await reportOf('--dry-run');
  const written = {
    bronze: write.mock.calls.some(([, , , hints]) => hints?.layer === 'bronze'),
    silver: write.mock.calls.some(([, fields]) => fields.at(-1)?.name === '_warnings'),
  };
  write.mockRestore();
  expect(contentsOf(lake.lake)).toEqual(before);
  expect(dry).toEqual(await reportOf());
  expect(written).toEqual({ bronze: layers.includes('bronze'), silver: layers.includes('silver') });
});
