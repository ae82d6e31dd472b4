import { mkdirSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { scratchFolder } from '../../lambda/support/scratch';

const testOnLinux = process.platform === 'linux' ? test : test.skip;

testOnLinux('what an earlier runtime left is removed, and what live ones are using is kept', async () => {
  const root = mkdtempSync(join(tmpdir(), 'assay-scratch-test-'));
  const own = await scratchFolder(root);
  writeFileSync(join(own, 'in-use'), '');
  const parentStart = readFileSync(`/proc/${process.ppid}/stat`, 'utf8').split(' ').at(-31);
  const live = `${process.ppid}-${parentStart}`;
  for (const name of [live, `${process.pid}-0`, '99999999-5'])
    mkdirSync(join(root, name, 'spill'), { recursive: true });

  expect(await scratchFolder(root)).toBe(own);
  expect(readdirSync(root).sort()).toEqual([basename(own), live].sort());
  expect(readdirSync(own)).toEqual(['in-use']);
  rmSync(root, { recursive: true });
});
