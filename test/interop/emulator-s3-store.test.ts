import { createHash, randomBytes } from 'node:crypto';
import { mkdtempSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { CreateBucketCommand, PutObjectCommand } from '@aws-sdk/client-s3';
import { mapConcurrently } from '../../lib/common/concurrency';
import { type S3Locations, S3Store } from '../../lib/lake/s3-store';
import { AREAS } from '../../lib/lake/store';
import { Cloud } from './emulator/cloud';

const locations = {
  ...Object.fromEntries(AREAS.map((area) => [area, { bucket: 'lake', prefix: `some/where/${area}/` }])),
  gold: { bucket: 'absent', prefix: '' },
} as S3Locations;
let cloud: Cloud;
let store: S3Store;

beforeAll(async () => {
  cloud = await Cloud.start();
  await cloud.s3.send(new CreateBucketCommand({ Bucket: 'lake' }));
  store = new S3Store(cloud.s3, locations);
});

afterAll(() => cloud.stop());

test('exactly one of many writers creates a key', async () => {
  const bodies = Array.from({ length: 12 }, (_, writer) => `é ${writer}`);
  const created = await Promise.all(bodies.map((body) => store.putIfAbsent('control/race', body)));
  expect(created.filter(Boolean)).toHaveLength(1);
  expect(await store.get('control/race')).toBe(bodies[created.indexOf(true)]);
});

test('a missing key is nothing, and a missing bucket is an error', async () => {
  expect(await store.get('silver/none')).toBeUndefined();
  await expect(store.get('gold/none')).rejects.toMatchObject({ name: 'NoSuchBucket' });
});

test('a deleted key is gone, and deleting it again is harmless', async () => {
  await store.putIfAbsent('control/brief', '');
  expect(await store.get('control/brief')).toBe('');
  await store.delete('control/brief');
  await store.delete('control/brief');
  expect(await store.get('control/brief')).toBeUndefined();
});

test('a listing goes past the first page, and holds only the files directly in the folder', async () => {
  const keys = Array.from({ length: 1005 }, (_, version) => `silver/t/log/${String(version).padStart(4, '0')}.json`);
  await mapConcurrently([...keys, 'silver/t/log/deeper/x', 'silver/t/log2'], (key) => store.putIfAbsent(key, ''));
  await cloud.s3.send(new PutObjectCommand({ Bucket: 'lake', Key: 'some/where/silver/t/log/', Body: Buffer.alloc(0) }));
  expect(await store.list('silver/t/log/')).toEqual(keys);
  expect(await store.list('silver/t/log/', keys[1002])).toEqual(keys.slice(1003));
});

test('a large file goes up in parts and comes back whole, inside the scratch folder', async () => {
  const sha256 = (bytes: Buffer): string => createHash('sha256').update(bytes).digest('hex');
  const bytes = randomBytes(35 * 2 ** 20);
  writeFileSync(join(cloud.folder, 'large'), bytes);
  await store.upload('bronze/t/large [1].parquet', join(cloud.folder, 'large'));
  expect(cloud.proxy.calls.filter(({ url }) => url.includes('partNumber='))).toHaveLength(3);

  const scratch = mkdtempSync(join(cloud.folder, 'scratch-'));
  const path = await store.localPath('bronze/t/large [1].parquet', scratch);
  expect(dirname(path)).toBe(scratch);
  expect(path).toMatch(/[0-9a-f]\.parquet$/);
  expect(sha256(readFileSync(path))).toBe(sha256(bytes));

  await expect(store.localPath('bronze/t/none.parquet', scratch)).rejects.toThrow(/none.parquet is missing/);
  expect(readdirSync(scratch)).toHaveLength(1);
});
