// No test can count on a small disk, so Node's own writes are made to fail as they would on one.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { scratchFolder } from '../../lambda/support/scratch';
import { DuckDbEngine } from '../../lib/engines/duckdb/engine';
import { OutOfRoom } from '../../lib/engines/engine';
import { TestLake, contentsOf, temporaryFolder } from '../support/lake';
import { FUZZ, NOW } from './commands';
import { everSeen, expectOnlySeen, lines, readTables, stateOf } from './reader';
import { naming } from './sweep';

const testOnLinux = process.platform === 'linux' ? test : test.skip;
const noSpace = () => Object.assign(new Error('ENOSPC: no space left on device, write'), { code: 'ENOSPC' });

/** From the write with that number on, nothing under `folder` can be created. Returns how many were tried. */
function fillAt(folder: string, first: number) {
  const tried = { writes: 0 };
  const isFull = (path: unknown) => String(path).startsWith(folder) && tried.writes++ >= first;
  const { mkdir, mkdtemp, open } = fs.promises;
  const { createWriteStream } = fs;
  jest.spyOn(fs.promises, 'mkdir').mockImplementation(async (path, options) => {
    if (!fs.existsSync(path) && isFull(path)) throw noSpace();
    return mkdir(path, options);
  });
  jest.spyOn(fs.promises, 'mkdtemp').mockImplementation(async (path) => {
    if (isFull(path)) throw noSpace();
    return mkdtemp(path);
  });
  jest.spyOn(fs.promises, 'open').mockImplementation(async (path, flags = 'r') => {
    const handle = await open(path, flags);
    if (flags !== 'r' && isFull(path)) handle.datasync = () => Promise.reject(noSpace());
    return handle;
  });
  jest.spyOn(fs, 'createWriteStream').mockImplementation((path) => {
    const stream = createWriteStream(path);
    return isFull(path) ? stream.destroy(noSpace()) : stream;
  });
  return tried;
}

describe('a disk that fills up in the middle of a run', () => {
  const gold = { total: { sql: 'SELECT sum(n) AS n FROM silver.items', columns: { n: 'bigint' } } };
  const scratch = fs.realpathSync(temporaryFolder());
  const { open } = DuckDbEngine;

  /** A new lake's first run, with its scratch in `scratch`. */
  function firstRun() {
    const lake = TestLake.of({ columns: { id: 'int', n: 'int' }, key: ['id'] }, { gold });
    const path = lake.file('items.csv.gz', gzipSync('id,n\n1,1\n2,x\n3,4\n'));
    const run = () => {
      jest.spyOn(DuckDbEngine, 'open').mockImplementation((options) => open({ ...options, scratchParent: scratch }));
      return lake.command('run', path, '--now', NOW).finally(() => jest.restoreAllMocks());
    };
    return { lake: lake.lake, run };
  }

  test.each([
    ['the lake', 11, /^error: Cannot write \S+: the disk is full\. Free some space and run again\.\n$/],
    ['scratch', 3, /^error: Cannot write temporary files in \S+: the disk is full\. .* TMPDIR .*run again\.\n$/],
  ])('under %s gives a clear error, and a rerun the same tables', async (disk, every, message) => {
    const folderOf = (lake: string) => (disk === 'scratch' ? scratch : lake);
    const undisturbed = firstRun();
    const tried = fillAt(folderOf(undisturbed.lake), Infinity);
    await undisturbed.run();
    expect(lines((await readTables(undisturbed.lake))['gold/total'], 'n')).toEqual(['5']);
    expect(tried.writes).toBeGreaterThan(2 * every);
    const [expected, allowed] = [await stateOf(undisturbed.lake), await everSeen(undisturbed.lake)];

    for (let write = 0; write < tried.writes; write += Math.ceil(every / FUZZ)) {
      await naming(`full from write ${write}`, async () => {
        const { lake, run } = firstRun();
        fillAt(folderOf(lake), write);
        expect(await run()).toMatchObject({ exitCode: 3, stderr: expect.stringMatching(message) });
        expect(fs.readdirSync(scratch)).toEqual([]);
        expect(Object.keys(contentsOf(lake)).filter((path) => path.endsWith('.tmp'))).toEqual([]);
        expect(await run()).toMatchObject({ exitCode: 0 });
        expect(await stateOf(lake)).toEqual(expected);
        await expectOnlySeen(lake, allowed);
      });
    }
  });
});

test('a disk that DuckDB finds full is explained too', async () => {
  const engine = await DuckDbEngine.open({ scratchParent: temporaryFolder() });
  const asOnTmpfs = new OutOfRoom(
    'DuckDB failed. IO Error: Could not write file "data_0.parquet": No space left on device',
  );
  await expect(engine.withSession(() => Promise.reject(asOnTmpfs))).rejects.toThrow(/the disk is full.*TMPDIR/);
  await engine.close();
});

test('a quota that DuckDB finds used up is a lack of room', async () => {
  const engine = await DuckDbEngine.open({ scratchParent: temporaryFolder() });
  // The name of a missing file gets the system's words into an IO error.
  const failure = await engine.withSession((session) =>
    session.query(`FROM read_csv('${session.scratchDir}/Disk quota exceeded')`).catch((error: unknown) => error),
  );
  await engine.close();
  expect(failure).toBeInstanceOf(OutOfRoom);
});

test("a run removes the scratch of dead processes, and keeps a live one's and another machine's", async () => {
  const scratchParent = temporaryFolder();
  const live = await DuckDbEngine.open({ scratchParent });
  const [own] = fs.readdirSync(scratchParent);
  const dead = own.replace(`-${process.pid}-`, `-${spawnSync(process.execPath, ['-v']).pid}-`);
  const foreign = dead.replace(/^assay-\w+/, 'assay-00000000');
  for (const name of [dead, foreign]) fs.mkdirSync(join(scratchParent, name, 'spill'), { recursive: true });
  await (await DuckDbEngine.open({ scratchParent })).close();
  expect(fs.readdirSync(scratchParent).sort()).toEqual([foreign, own].sort());
  await live.close();
});

testOnLinux('a warm Lambda gets over a /tmp that a timed-out invocation has filled', async () => {
  const root = temporaryFolder();
  const left = join(root, `${process.pid}-0`);
  fs.mkdirSync(left);
  const { mkdir } = fs.promises;
  jest.spyOn(fs.promises, 'mkdir').mockImplementation(async (path, options) => {
    if (fs.existsSync(left) && !fs.existsSync(path)) throw noSpace();
    return mkdir(path, options);
  });
  expect([await scratchFolder(root)]).toEqual(fs.readdirSync(root).map((name) => join(root, name)));
});
