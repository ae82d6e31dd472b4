import { existsSync } from 'node:fs';
import { resolve } from 'node:path';

/** A path in the folder of outside data that `ASSAY_TEST_DATA` names. */
export function dataPath(...parts: string[]): string {
  const folder = process.env.ASSAY_TEST_DATA;
  if (!folder) throw new Error('This test reads outside data. Set ASSAY_TEST_DATA to the folder that holds it.');
  if (!existsSync(folder)) throw new Error(`ASSAY_TEST_DATA names ${resolve(folder)}, which does not exist.`);
  return resolve(folder, ...parts);
}
