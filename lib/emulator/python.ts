import { spawnSync } from 'node:child_process';
import { basename, resolve } from 'node:path';
import { UsageError } from '../common/errors';
import { printable } from '../common/words';

/** Exact, since the launchers patch private names, and boto3 must match the botocore that ministack pins. */
export const REQUIREMENTS = ['ministack==1.5.33', 'moto[server]==5.2.7', 'boto3==1.43.106'];

const PRINT_VERSIONS = `
import importlib.metadata, sys
for name in sys.argv[1:]:
    print(next((found.version for found in importlib.metadata.distributions(name=name)), ""))`;

const INSTALL = `Make a virtualenv with Python 3.11 or later, and name its interpreter:
  python3 -m venv .venv
  .venv/bin/pip install ${REQUIREMENTS.map((each) => (each.includes('[') ? `'${each}'` : each)).join(' ')}
  assay emulate --python .venv/bin/python`;

/** Checks that an interpreter has the emulators, and gives a name for it that holds in any folder. */
export function pythonWithEmulators(given: string): string {
  const python = basename(given) === given ? given : resolve(given);
  const wanted = REQUIREMENTS.map((each) => ({ name: each.replace(/\W.*/, ''), version: each.replace(/.*=/, '') }));
  const names = wanted.map(({ name }) => name);
  const { status, stdout } = spawnSync(python, ['-c', PRINT_VERSIONS, ...names], { encoding: 'utf8' });
  if (status !== 0)
    throw new UsageError(`The emulators need Python, and ${printable(given)} cannot be run. ${INSTALL}`);
  const found = stdout.split(/\r?\n/);
  const lacking = wanted.flatMap(({ name, version }, position) => {
    const has = found[position];
    return has === version ? [] : [`${name} ${version}${has ? ` (it has ${printable(has)})` : ''}`];
  });
  if (lacking.length > 0) throw new UsageError(`${printable(given)} lacks ${lacking.join(', ')}. ${INSTALL}`);
  return python;
}
