import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { randomSpecs } from '../generate/random-specs';
import { expectAsRecorded } from '../generate/support';
import { assay } from '../support/lake';
import { dataPath } from './support/data';

const FUZZ = Number(process.env.ASSAY_FUZZ ?? 1);
const SPECS = join(__dirname, 'specs');

async function expectSoundAndAsRecorded(spec: string) {
  const { defects } = await expectAsRecorded(spec, '--rows', '60', '--defects', '10%');
  expect(defects.filter(({ kind }) => kind === 'unmet')).toEqual([]);
  expect(defects.length).toBeGreaterThanOrEqual(6);
}

test.each(readdirSync(SPECS))('data for %s fares as its record says', (name) =>
  expectSoundAndAsRecorded(readFileSync(join(SPECS, name), 'utf8')),
);

test.each([
  ['init', 'retail/northwind'],
  ['import', 'insurancelake/dq-rules/dq-SyntheticGeneralData-PolicyData.json'],
  ['import', 'contracts/odcs/cli-orders.odcs.yaml'],
])('data for the spec that %s writes for %s fares as its record says', async (command, path) => {
  const { exitCode, stdout } = await assay(command, dataPath(path));
  expect(exitCode).toBe(0);
  await expectSoundAndAsRecorded(stdout);
});

test(
  'data for random specs fares as its record says',
  () =>
    fc.assert(
      fc.asyncProperty(randomSpecs, fc.nat(), async (spec, seed) => {
        await expectAsRecorded(spec, '--rows', '60', '--defects', '40%', '--seed', String(seed));
      }),
      { seed: 9, numRuns: 3 * FUZZ, unbiased: true, endOnFailure: true },
    ),
  FUZZ * 180_000,
);
