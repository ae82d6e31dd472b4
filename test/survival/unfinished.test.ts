// What a run that died or failed in the middle of a batch leaves, and what a restore or a rebuild makes of it.
import { loadFile } from '../../lib/pipeline/load-file';
import type { Hook } from '../support/hooked-store';
import { emptyLake, file, rebuild, replay, restore, run, workersOf } from './commands';
import { lines, readTables } from './reader';

const workersWith = (id: string, rules = {}) =>
  workersOf({ name: 'test', datasets: { items: { columns: { id, n: 'int' }, key: ['id'], rules } } });
const worker = workersWith('string');
const items = (name: string, rows: string) => file('items', name, `id,n\n${rows}\n`);

function failingAt(pattern: RegExp): Hook {
  return (operation, key, perform) =>
    pattern.test(`${operation} ${key}`) ? Promise.reject(new Error('stopped')) : perform();
}

/** A lake with these earlier files, in which the load of `rows` has stopped at an operation. */
async function stoppedAt(pattern: RegExp, rows: string, ...earlier: string[]) {
  const lake = emptyLake();
  await run(worker(lake), ...earlier.map((content) => items('earlier.csv', content)));
  await expect(loadFile(worker(lake, failingAt(pattern)), items('dead.csv', rows))).rejects.toThrow('stopped');
  const silver = async () => lines((await readTables(lake))['silver/items'], 'id', 'n');
  return { lake, silver };
}

const SILVER_COMMIT = /^putIfAbsent silver\/items\/_delta_log/;

test('a restore undoes and lists a batch that had its verdict but not its commit', async () => {
  const { lake, silver } = await stoppedAt(SILVER_COMMIT, '1,100', '1,1');
  expect(await restore(worker(lake), 'items', 1)).toMatchObject({ status: 'restored', undone: ['dead.csv'] });
  expect(await silver()).toEqual(['1 1']);
});

test('a rebuild judges again a first batch that had its verdict but not its commit', async () => {
  const { lake, silver } = await stoppedAt(SILVER_COMMIT, '1,1\n2,100');
  await rebuild(workersWith('string', { small: { column: 'n', atMost: 10 } })(lake));
  expect(await silver()).toEqual(['1 1']);
});

test('a rebuild to other types refuses an unfinished batch, and says what finishes it', async () => {
  const { lake, silver } = await stoppedAt(/^putIfAbsent quarantine\/items\/_delta_log/, 'abc,1\n1,1\n2,x');
  const retyped = workersWith('int');
  await expect(rebuild(retyped(lake))).rejects.toThrow(
    /"dead.csv" is unfinished[^]*stores id as string[^]*"assay replay" with the earlier spec/,
  );
  await replay(worker(lake));
  await rebuild(retyped(lake));
  expect(await silver()).toEqual(['1 1']);
});

test('a rebuild to other types that stopped before its commit can be run again', async () => {
  const lake = emptyLake();
  await run(worker(lake), items('a.csv', 'abc,1\n1,1'));
  const retyped = workersWith('int');
  await expect(rebuild(retyped(lake, failingAt(SILVER_COMMIT)))).rejects.toThrow('stopped');
  await rebuild(retyped(lake));
  expect(lines((await readTables(lake))['silver/items'], 'id', 'n')).toEqual(['1 1']);
});

test.each([
  ['silver/', /^upload quarantine\//],
  ['quality/', /^upload quality\/batches/],
])('no staged file is left in %s after a failure of %p', async (folder, pattern) => {
  const { lake } = await stoppedAt(pattern, '1,1\n2,x');
  expect(JSON.stringify(await lake.walk(folder))).not.toContain('.parquet');
});

test('a restore with other types refuses an unfinished batch, and says what finishes it', async () => {
  const { lake, silver } = await stoppedAt(/^putIfAbsent quarantine\/items\/_delta_log/, 'abc,1\n1,1\n2,x');
  await expect(restore(workersWith('int')(lake), 'items', 0)).rejects.toThrow(
    /"dead.csv" is unfinished[^]*stores id as string[^]*"assay replay" with the earlier spec/,
  );
  await replay(worker(lake));
  await restore(workersWith('int')(lake), 'items', 0);
  expect(await silver()).toEqual([]);
});
