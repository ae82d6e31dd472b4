import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { once } from '../../lambda/support/once';
import { FolderStore } from '../../lib/lake/folder-store';

const folder = mkdtempSync(join(tmpdir(), 'assay-once-'));
const store = new FolderStore(folder);
const crash = (): Promise<void> => Promise.reject(new Error('SNS is down'));

afterEach(() => jest.restoreAllMocks());
afterAll(() => rmSync(folder, { recursive: true }));

test('of executions that run side by side, and one that comes later, one does the work', async () => {
  const work = jest.fn(() => sleep(100));
  await Promise.all(['a', 'b', 'c'].map((owner) => once(store, 'together', owner, work)));
  await once(store, 'together', 'a', work);
  expect(work).toHaveBeenCalledTimes(1);
});

test('the retry of a step that failed does the work', async () => {
  await expect(once(store, 'retried', 'a', crash)).rejects.toThrow('SNS is down');
  const work = jest.fn(() => Promise.resolve());
  await once(store, 'retried', 'a', work);
  expect(work).toHaveBeenCalledTimes(1);
});

test('another execution waits for the claim of one that died, and then takes over', async () => {
  await expect(once(store, 'abandoned', 'a', crash)).rejects.toThrow('SNS is down');
  const work = jest.fn(() => Promise.resolve());
  const waiting = once(store, 'abandoned', 'b', work);
  await sleep(400);
  expect(work).not.toHaveBeenCalled();
  jest.spyOn(Date, 'now').mockReturnValue(Date.now() + 60_000);
  await waiting;
  expect(work).toHaveBeenCalledTimes(1);
});
