import { readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { WarmMemory } from '../../lambda/support/warm-memory';
import { Recent } from '../../lib/common/recent';
import { schemaString } from '../../lib/lake/delta/schema';
import { DeltaTable } from '../../lib/lake/delta/table';
import { FolderStore } from '../../lib/lake/folder-store';
import { lastNumbered } from '../../lib/lake/numbered-files';
import type { Store } from '../../lib/lake/store';
import { temporaryFolder } from '../support/lake';

const metadata = {
  id: 'id',
  format: { provider: 'parquet', options: {} },
  schemaString: schemaString([{ name: 'id', type: 'int' }]),
  partitionColumns: [],
  configuration: {},
};
const named = (prefix: string, count: number) => Array.from({ length: count }, (_, n) => `${prefix}${n + 1}`);

/** A table that others write to, and a function that stays warm. */
function setUp() {
  const root = temporaryFolder();
  const memory = new WarmMemory();
  const reads: string[] = [];
  const invoke = <Result>(work: (store: Store) => Promise<Result>) => {
    const real = new FolderStore(root);
    const store: Store = Object.create(real);
    for (const operation of ['get', 'getBytes', 'list', 'localPath'] as const)
      store[operation] = ((key: string, more: string) => (reads.push(key), real[operation](key, more))) as never;
    reads.length = 0;
    return memory.using(store, work);
  };
  return {
    root,
    reads,
    invoke,
    entry: (version: number) => join(root, 'silver/t/_delta_log', `${String(version).padStart(20, '0')}.json`),
    batches: () =>
      invoke(async (store) =>
        (await DeltaTable.at(store, 'silver/t').snapshot()).batches.map(({ batchId }) => batchId),
      ),
    async commit(batchIds: string[]) {
      const table = DeltaTable.at(new FolderStore(root), 'silver/t');
      const base = await table.snapshot();
      if (base.version < 0) await table.tryCommit(base, { operation: 'CREATE TABLE', metadata });
      for (const batchId of batchIds) await table.tryCommit(await table.snapshot(), { operation: 'WRITE', batchId });
    },
  };
}

describe('the log of a table', () => {
  test.each([0, 1, 3, 25])('is read on after %i commits by others', async (count) => {
    const { commit, batches, reads } = setUp();
    await commit(named('a', 5));
    await batches();
    await commit(named('b', count));
    expect(await batches()).toEqual([...named('a', 5), ...named('b', count)]);
    // The last entry that was known and a listing; then the new entries, or the checkpoint of version 30.
    expect(reads).toHaveLength(2 + (count === 25 ? 1 : count));
  });

  test.each([
    [5, 0],
    [5, 4],
    [5, 5],
    [5, 7],
    [10, 10],
    [10, 12],
  ])('is read anew if a table of %i batches was made again with %i', async (before, after) => {
    const { root, commit, batches } = setUp();
    await commit(named('old', before));
    await batches();
    await batches();
    rmSync(join(root, 'silver'), { recursive: true });
    await commit(named('new', after));
    expect(await batches()).toEqual(named('new', after));
  });

  test('is kept even if it ends in a checkpoint', async () => {
    const { commit, batches, reads } = setUp();
    await commit(named('a', 10));
    for (let invocation = 0; invocation < 3; invocation++) expect(await batches()).toEqual(named('a', 10));
    expect(reads).toHaveLength(2);
  });

  test('is read from its checkpoint once another tool has cleaned it', async () => {
    const { commit, batches, entry } = setUp();
    await commit(named('a', 5));
    await batches();
    await commit(named('b', 7));
    for (let version = 0; version < 10; version++) rmSync(entry(version));
    expect(await batches()).toEqual([...named('a', 5), ...named('b', 7)]);
  });

  test('is refused if the next entry is lost and later ones are there', async () => {
    const { commit, batches, entry } = setUp();
    await commit(['a']);
    await batches();
    await commit(['b', 'c']);
    rmSync(entry(2));
    await expect(batches()).rejects.toThrow('00002.json is missing');
  });
});

describe('a file of a table', () => {
  const PART = 'silver/t/part-00000000-0000-4000-8000-000000000000.snappy.parquet';
  const read = (key: string) => async (store: Store) =>
    readFileSync(await store.localPath(key, temporaryFolder()), 'utf8');

  test.each([
    ['is downloaded once', PART, 10, 0],
    ['is not kept if it is large', PART, 2 ** 20 + 1, 1],
    ['is not kept if its name could be used again', 'silver/t/data.parquet', 10, 1],
  ])('%s', async (_title, key, size, downloads) => {
    const { root, invoke, reads } = setUp();
    await new FolderStore(root).put(key, 'x'.repeat(size));
    await invoke(read(key));
    expect(await invoke(read(key))).toHaveLength(size);
    expect(reads).toHaveLength(downloads);
  });

  test('is not downloaded by the function that wrote it', async () => {
    const { root, invoke, reads } = setUp();
    writeFileSync(join(root, 'written'), 'rows');
    await invoke((store) => store.upload(PART, join(root, 'written')));
    expect([await invoke(read(PART)), reads, readdirSync(root)]).toEqual(['rows', [], ['silver']]);
  });

  test('is downloaded again after a failure, since it may have been restored', async () => {
    const { root, invoke } = setUp();
    await new FolderStore(root).put(PART, 'damaged');
    await expect(invoke(async (store) => Promise.reject(new Error(await read(PART)(store))))).rejects.toThrow(
      'damaged',
    );
    await new FolderStore(root).put(PART, 'sound');
    expect(await invoke(read(PART))).toBe('sound');
  });
});

test('numbered files are found from the start if the last one that was seen is gone', async () => {
  const store = new FolderStore(temporaryFolder());
  for (const number of [1, 2]) await store.put(`control/${number}`, `"entry ${number}"`);
  expect(await lastNumbered(store, (number) => `control/${number}`, 9)).toEqual({ number: 2, entry: 'entry 2' });
});

test('what was used longest ago makes room, and what is too heavy takes none', () => {
  const recent = new Recent<string>(10);
  for (const key of ['a', 'b', 'c']) recent.set(key, key, 3);
  recent.get('a');
  recent.set('d', 'd', 3);
  recent.set('e', 'e', 11);
  expect(['a', 'b', 'c', 'd', 'e'].filter((key) => recent.get(key))).toEqual(['a', 'c', 'd']);
});
