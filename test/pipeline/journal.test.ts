import { createHash } from 'node:crypto';
import { noting } from '../../lambda/support/unreported';
import { loadFile } from '../../lib/pipeline/load-file';
import { journalOf, receive } from '../../lib/pipeline/receive';
import { SharedLake, before, delivery } from '../support/shared-lake';

test("a finished batch's decision is that of its last attempt", async () => {
  const lake = await SharedLake.create({ key: ['id'] });
  const overtake = () => loadFile(lake.worker(), delivery('later.csv', ['1,2'], 2));
  const report = await loadFile(lake.worker(before(/attempt-0/, overtake)), delivery('earlier.csv', ['1,1', '2,1'], 1));
  const journal = journalOf(lake.worker(), report);
  // The first attempt would have published both rows, as version 1.
  expect(await journal.recordedDecision()).toMatchObject({ rows: { published: 1 }, commit: { version: 2 } });
  expect((await journal.standing()).attempt).toBe(1);
});

test('a small file in S3 is hashed with no engine', async () => {
  const context = (await SharedLake.create({})).worker();
  const bytes = Buffer.from('id,n\n1,1\n');
  const refuse = () => Promise.reject(new Error('not needed'));
  const bytesAt = async (position: number, length: number) => bytes.subarray(position, position + length);
  const file = { name: 'a.csv', size: bytes.length, localPath: refuse, bytesAt };
  const receipt = await receive(
    { ...context, engine: { withSession: refuse, close: refuse } },
    { dataset: 'items', file },
  );
  expect((await journalOf(context, receipt).batch()).sha256).toBe(createHash('sha256').update(bytes).digest('hex'));
});

test('a step that notes its batches leaves no note of a hold', async () => {
  const context = noting((await SharedLake.create({})).worker(), 'silver');
  const { batchId } = await loadFile(context, delivery('a.csv', ['1,1']));
  const left = await context.store.walk('control/pending/');
  expect(left.map(({ key }) => key)).toEqual([`control/pending/unreported-silver/${batchId}.json`]);
});
