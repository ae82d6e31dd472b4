import { cpSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDbEngine } from '../../lib/engines/duckdb/engine';
import type { AddFile } from '../../lib/lake/delta/actions';
import { decodeCheckpoint, encodeCheckpoint } from '../../lib/lake/delta/checkpoint-file';
import { schemaString } from '../../lib/lake/delta/schema';
import { DeltaTable } from '../../lib/lake/delta/table';
import { FolderStore } from '../../lib/lake/folder-store';
import type { Store } from '../../lib/lake/store';
import { temporaryFolder } from '../support/lake';

const LAST = 35;
const metadata = {
  id: 'id',
  name: 'tâble',
  format: { provider: 'parquet', options: {} },
  schemaString: schemaString([{ name: 'id', type: 'int' }]),
  partitionColumns: [],
  configuration: { 'assay.format': '1' },
};
const fileOf = (n: number): AddFile => ({
  path: `${n}%20é.parquet`,
  partitionValues: n % 2 ? {} : { day: null, shop: 'ü' },
  size: 2 ** 33 + n,
  modificationTime: n,
  dataChange: true,
  stats: `{"numRecords":${n}}`,
});
/** Each version adds a file, and every third removes the one before. */
const filesAt = (version: number) =>
  Array.from({ length: version }, (_, n) => n + 1)
    .filter((n) => n === version || n % 3 !== 2)
    .map((n) => ({ ...fileOf(n), dataChange: expect.any(Boolean) }));

async function commitNext(table: DeltaTable) {
  const base = await table.snapshot();
  const n = base.version + 1;
  const change = { batchId: `b${n}`, add: [fileOf(n)], remove: n % 3 ? [] : [fileOf(n - 1)], marks: { last: n } };
  expect(await table.tryCommit(base, { operation: 'WRITE', ...(n === 0 ? { metadata } : change) })).toBe(true);
}

const original = temporaryFolder();
beforeAll(async () => {
  for (let n = 0; n <= LAST; n++) await commitNext(DeltaTable.at(new FolderStore(original), 'silver/t'));
});

function copy() {
  const root = temporaryFolder();
  cpSync(original, root, { recursive: true });
  const log = join(root, 'silver/t/_delta_log');
  const path = (version: number, ending: string) => join(log, `${String(version).padStart(20, '0')}.${ending}`);
  const requests: string[] = [];
  const open = (change: Partial<Store> = {}) => {
    const real = new FolderStore(root);
    const store: Store = Object.assign(Object.create(real), change);
    for (const operation of ['get', 'getBytes', 'list'] as const)
      store[operation] = ((key: string, more: string) => (requests.push(key), real[operation](key, more))) as never;
    return DeltaTable.at(store, 'silver/t');
  };
  const clean = (before: number) => Array.from({ length: before }, (_, version) => rmSync(path(version, 'json')));
  return { log, path, requests, open, clean };
}

async function expectWhole(table: DeltaTable, version = LAST) {
  const snapshot = await table.snapshot();
  expect([snapshot.version, snapshot.metadata, snapshot.files]).toEqual([version, metadata, filesAt(version)]);
  expect(snapshot.batches).toEqual(
    Array.from({ length: version }, (_, n) => ({ batchId: `b${n + 1}`, version: n + 1 })),
  );
  expect([snapshot.marks.get('last'), snapshot.tombstones.size]).toEqual([version, Math.floor(version / 3)]);
}

test('every tenth commit leaves a checkpoint, and a table is opened from the last', async () => {
  const { log, open, requests } = copy();
  expect(readdirSync(log).flatMap((name) => (name.endsWith('.parquet') ? parseInt(name) : []))).toEqual([10, 20, 30]);
  await expectWhole(open());
  // The pointer, a listing, the checkpoint and five entries.
  expect(requests).toHaveLength(8);
});

test('an earlier version is read from the checkpoint before it', async () => {
  const { open, requests } = copy();
  for (const version of [0, 9, 10, 19, 23, LAST]) {
    requests.length = 0;
    expect((await open().snapshotAt(version)).files).toEqual(filesAt(version));
    expect(requests).toHaveLength(2 + (version % 10));
  }
});

test('an open table catches up with another writer', async () => {
  const { open } = copy();
  const [reader, writer] = [open(), open()];
  await expectWhole(reader);
  for (const version of [LAST + 1, LAST + 16]) {
    while ((await writer.snapshot()).version < version) await commitNext(writer);
    await expectWhole(reader, version);
  }
});

test('a cleaned log is read and written, and a version that it has lost is refused', async () => {
  const { open, clean, path } = copy();
  clean(30);
  rmSync(path(10, 'checkpoint.parquet'));
  await commitNext(open());
  await expectWhole(open(), LAST + 1);
  await expect(open().snapshotAt(15)).rejects.toThrow(/00000.json is missing, and no checkpoint takes its place/);
});

test.each(['', '{"vers', 'null', '{"version":"x"}', '{"version":10}', '{"version":33}', '{"version":900}'])(
  'the pointer %p does no harm',
  async (text) => {
    const { log, open } = copy();
    writeFileSync(join(log, '_last_checkpoint'), text);
    await expectWhole(open());
  },
);

test.each<[string, (bytes: Buffer) => Buffer]>([
  ['empty', () => Buffer.alloc(0)],
  ['cut short', (bytes) => bytes.subarray(0, bytes.length / 2)],
  ['changed in one byte', (bytes) => bytes.fill('X', bytes.indexOf('numRecords'), bytes.indexOf('numRecords') + 1)],
])('a checkpoint that is %s is passed over, or named if the log is cleaned', async (_how, damage) => {
  const { path, open, clean } = copy();
  writeFileSync(path(30, 'checkpoint.parquet'), damage(readFileSync(path(30, 'checkpoint.parquet'))));
  await expectWhole(open());
  clean(30);
  await expect(open().snapshot()).rejects.toThrow(/21.json is missing.*30.checkpoint.parquet cannot be read/);
});

test('a file that comes back after a checkpoint has no tombstone', async () => {
  const { open } = copy();
  const table = open();
  await table.tryCommit(await table.snapshot(), { operation: 'RESTORE', add: [fileOf(2)] });
  const { tombstones } = await open().snapshot();
  expect([2, 5].map((n) => tombstones.has(fileOf(n).path))).toEqual([false, true]);
});

test.each([
  ['times', 1_700_000_000_000],
  ['no times', undefined],
])('DuckDB reads the same marks, and removals with %s, in a checkpoint', async (_title, deletionTimestamp) => {
  const txns = Array.from({ length: 300 }, (_, n) => ({ appId: 'é😀'.repeat(n), version: (n - 1) * 2 ** 40 }));
  const removes = Array.from({ length: 19 }, (_, n) => ({ path: `${n}`, deletionTimestamp, dataChange: n % 3 === 0 }));
  const actions = [{ metaData: metadata }, ...txns.map((txn) => ({ txn })), ...removes.map((remove) => ({ remove }))];
  const folder = temporaryFolder();
  writeFileSync(join(folder, 'c.parquet'), encodeCheckpoint(actions));
  const decoded = await decodeCheckpoint(readFileSync(join(folder, 'c.parquet')));
  expect([...decoded.actions, ...decoded.removals()]).toEqual(actions);

  const engine = await DuckDbEngine.open({ readable: [folder] });
  const select = `SELECT to_json(c) AS action FROM '${join(folder, 'c.parquet')}' AS c`;
  const rows = await engine.withSession((session) => session.query(select)).finally(() => engine.close());
  const withoutNulls = (_key: string, value: unknown) => value ?? undefined;
  expect(rows.map(({ action }) => JSON.parse(action as string, withoutNulls))).toEqual(actions);
});

test('a checkpoint that lacks a part is not used', async () => {
  const { path, open } = copy();
  cpSync(path(10, 'checkpoint.parquet'), path(33, 'checkpoint.0000000001.0000000002.parquet'));
  await expectWhole(open());
});

test('a commit stands when its checkpoint fails, and the next one makes up for it', async () => {
  const { log, open } = copy();
  for (let n = LAST; n < 40; n++) await commitNext(open({ put: () => Promise.reject(new Error('denied')) }));
  await commitNext(open());
  expect(JSON.parse(readFileSync(join(log, '_last_checkpoint'), 'utf8'))).toMatchObject({ version: 41 });
  await expectWhole(open(), 41);
});
