// The real SDK client, with the deployed settings, against an S3 that misbehaves.
import { randomBytes } from 'node:crypto';
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { temporaryFolder } from '../support/lake';
import { emptyLake, file, run, workersOf } from './commands';
import { AFTER_ALL, EARLIER, FAMILY, FILES, LATER, summaryOf } from './family';
import { everSeen, expectOnlySeen, readTables, stateOf } from './reader';
import { type Fault, S3Mock } from './s3-mock';

const worker = workersOf(FAMILY);
const files = [...EARLIER, ...LATER].map((name, second) => file(name.split('-')[0], name, FILES[name], second));
const KEY = 'silver/items/part.parquet';
let s3: S3Mock;

beforeEach(async () => {
  s3 = await new S3Mock().start();
  // The SDK pauses for a random part of its backoff.
  jest.spyOn(Math, 'random').mockReturnValue(0);
});
afterEach(() => s3.stop());

/** The faults of the next requests. */
function next(...faults: Fault[]) {
  s3.faultOf = () => faults.shift();
  return faults;
}

function localFile(content: Buffer) {
  const path = join(temporaryFolder(), 'file');
  writeFileSync(path, content);
  return path;
}

test('runs that meet throttling, lost replies and cut downloads, for a moment or for good, lose nothing', async () => {
  const undisturbed = emptyLake();
  await run(worker(undisturbed), ...files);

  let [requests, isDown] = [0, true];
  const hit = new Set<string>();
  s3.faultOf = (method, key) => {
    if (isDown && key.startsWith('quarantine/items/part')) return 'throttle';
    if (++requests % 7 > 0 || hit.has(key)) return undefined;
    hit.add(key);
    return requests % 3 === 0 ? 'throttle' : method === 'GET' ? 'cut' : 'landed';
  };
  await expect(run(worker(s3.store), ...files)).rejects.toThrow(/Cannot write s3:.*S3 is throttling/);
  isDown = false;
  await run(worker(s3.store), ...files);

  expect(hit.size).toBeGreaterThan(40);
  s3.faultOf = () => undefined;
  expect(summaryOf(await readTables(s3.store))).toEqual(AFTER_ALL);
  expect(await stateOf(s3.store)).toEqual(await stateOf(undisturbed));
  await expectOnlySeen(s3.store, await everSeen(undisturbed));
});

test.each([
  [
    'damaged',
    (key: string) => s3.objects.set(key, Buffer.from('This is no Parquet file.')),
    /table cannot be read.*part-/,
  ],
  ['missing', (key: string) => s3.objects.delete(key), /The file s3:.*part-.* is missing\./],
])('a parent whose file is %s stops the run, and halts no batch', async (_how, spoil, message) => {
  await run(worker(s3.store), files[0]);
  const [key, content] = [...s3.objects].find(([name]) => name.startsWith('silver/parents/part-'))!;
  spoil(key);
  await expect(run(worker(s3.store), files[1])).rejects.toThrow(message);
  s3.objects.set(key, content);
  expect(await run(worker(s3.store), files[1])).toMatchObject([{ status: 'published' }]);
});

test.each([
  ['get', 'read', KEY, () => undefined],
  ['localPath', 'read', KEY, temporaryFolder],
  ['list', 'list', 'silver/items/', () => undefined],
  ['walk', 'list', 'silver/items/', () => undefined],
  ['put', 'write', KEY, () => 'body'],
  ['putIfAbsent', 'write', KEY, () => 'body'],
  ['upload', 'write', KEY, () => localFile(Buffer.from('body'))],
  ['delete', 'delete', KEY, () => undefined],
] as const)('%s outlasts four SlowDowns, and explains the fifth', async (operation, verb, key, more) => {
  s3.objects.set(KEY, Buffer.from('body'));
  const call = () => s3.store[operation](key, more() as string);
  next(...Array<Fault>(5).fill('throttle'));
  await expect(call()).rejects.toMatchObject({
    name: 'AssayError',
    message: `Cannot ${verb} s3://lake/${key}: S3 is throttling requests (503 SlowDown). Nothing is lost: run again later, with fewer files at once.`,
  });
  const left = next(...Array<Fault>(4).fill('throttle'));
  await call();
  expect(left).toEqual([]);
});

test('an upload in parts outlasts a throttled part, and is aborted if that lasts', async () => {
  const content = randomBytes(17 * 2 ** 20);
  let throttles = Infinity;
  s3.faultOf = (_method, _key, query) => (query.get('partNumber') === '2' && throttles-- > 0 ? 'throttle' : undefined);
  await expect(s3.store.upload(KEY, localFile(content))).rejects.toThrow('S3 is throttling');
  expect([s3.objects.size, s3.uploads.size]).toEqual([0, 0]);
  throttles = 2;
  await s3.store.upload(KEY, localFile(content));
  expect(s3.objects.get(KEY)?.equals(content)).toBe(true);
});

describe.each([true, false])('a download that breaks off, with a checksum: %s,', (sendsChecksums) => {
  const content = randomBytes(200_000);
  beforeEach(() => {
    s3.sendsChecksums = sendsChecksums;
    s3.objects.set(KEY, content);
  });

  test('is asked for again', async () => {
    next('cut', 'cut');
    expect(content.equals((await s3.store.getBytes(KEY))!)).toBe(true);
    next('cut', sendsChecksums ? 'stall' : 'cut');
    expect(content.equals(readFileSync(await s3.store.localPath(KEY, temporaryFolder())))).toBe(true);
  });

  test('time and again is explained, and leaves no part of the file', async () => {
    s3.faultOf = () => 'cut';
    const folder = temporaryFolder();
    for (const read of [() => s3.store.get(KEY), () => s3.store.localPath(KEY, folder)])
      await expect(read()).rejects.toThrow(/^Cannot read s3:.*the download broke off 3 times.*run again\.$/);
    expect(readdirSync(folder)).toEqual([]);
  });
});
