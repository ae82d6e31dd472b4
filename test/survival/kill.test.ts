import { cpSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { TestLake, temporaryFolder } from '../support/lake';
import { FUZZ, NOW } from './commands';
import { AFTER_ALL, EARLIER, FAMILY, FILES, LATER, summaryOf } from './family';
import { fractions, startAssay } from './processes';
import { everSeen, expectOnlySeen, readTables, stateOf } from './reader';
import { naming } from './sweep';

const ROUNDS = 2 * FUZZ;
const KILLS_A_ROUND = 3;

/** The files in a lake. It may lose one while it is being counted. */
function sizeOf(lake: string): number {
  try {
    return readdirSync(lake, { recursive: true }).length;
  } catch {
    return 0;
  }
}

test('runs that are killed again and again end as an undisturbed one, and leave no scratch', async () => {
  const start = new TestLake(FAMILY);
  await start.run(...EARLIER.map((name) => start.file(name, FILES[name])), '--now', NOW);
  const paths = LATER.map((name) => start.file(name, FILES[name]));
  const scratch = temporaryFolder();
  const running = (lake: string) => startAssay(scratch, 'run', start.specPath, ...paths, '--lake', lake, '--now', NOW);
  const copy = (name: string) => {
    const lake = join(start.folder, name);
    cpSync(start.lake, lake, { recursive: true });
    return lake;
  };
  const undisturbed = copy('undisturbed');
  expect(await running(undisturbed).ended).toMatchObject({ exitCode: 0 });
  expect(summaryOf(await readTables(undisturbed))).toEqual(AFTER_ALL);
  const [expected, allowed] = [await stateOf(undisturbed), await everSeen(undisturbed)];

  // A moment is a share of the run's new files, so that it falls within the work however busy the machine is.
  const [before, after] = [sizeOf(start.lake), sizeOf(undisturbed)];
  let [killed, leftScratch] = [0, 0];
  for (let round = 0; round < ROUNDS; round++) {
    const lake = copy(`round-${round}`);
    const moments = fractions(round, KILLS_A_ROUND).sort();
    await naming(`killed at ${moments.join(', ')}`, async () => {
      for (const moment of moments) {
        const { child, ended } = running(lake);
        const size = Math.max(sizeOf(lake) + 1, before + moment * (after - before));
        while (child.exitCode === null && child.signalCode === null && sizeOf(lake) < size) await sleep(15);
        child.kill('SIGKILL');
        await ended;
        if (child.signalCode === 'SIGKILL') killed++;
        leftScratch += readdirSync(scratch).length;
        await expectOnlySeen(lake, allowed);
      }
      expect(await running(lake).ended).toMatchObject({ exitCode: 0, stderr: expect.not.stringContaining('error') });
      expect(await stateOf(lake)).toEqual(expected);
      await expectOnlySeen(lake, allowed);
      expect(readdirSync(scratch)).toEqual([]);
    });
    rmSync(lake, { recursive: true });
  }
  expect(Math.min(killed, leftScratch)).toBeGreaterThanOrEqual(ROUNDS);
});
