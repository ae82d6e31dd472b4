const { existsSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { fingerprint, readIfPresent } = require('./files');
const { root, run } = require('./run');

const onWindows = process.platform === 'win32';
const pythonOf = (venv) => join(root, venv, onWindows ? 'Scripts/python.exe' : 'bin/python');

/** Makes a virtualenv, or brings it up to date with the pinned requirements, and gives its interpreter. */
function ensureVenv(venv = '.venv', requirements = 'test/interop/requirements.txt', env = process.env) {
  const python = pythonOf(venv);
  const stamp = join(root, venv, '.installed-from');
  const wanted = fingerprint(root, [requirements]);
  if (existsSync(python) && readIfPresent(stamp) === wanted) return python;
  console.error(`Installing ${requirements} into ${venv}...`);
  if (!existsSync(python)) run(env.PYTHON ?? (onWindows ? 'python' : 'python3'), ['-m', 'venv', venv]);
  run(python, ['-m', 'pip', 'install', '--quiet', '--disable-pip-version-check', '-r', requirements], { env });
  writeFileSync(stamp, wanted);
  return python;
}

module.exports = { ensureVenv, pythonPath: pythonOf('.venv') };
