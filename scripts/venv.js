const { existsSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { fingerprint, readIfPresent } = require('./files');
const { root, run } = require('./run');

const REQUIREMENTS = 'test/interop/requirements.txt';
const onWindows = process.platform === 'win32';
const venv = join(root, '.venv');
const pythonPath = join(venv, onWindows ? 'Scripts/python.exe' : 'bin/python');

/** Makes .venv, or brings it up to date with the pinned requirements. */
function ensureVenv() {
  const stamp = join(venv, '.installed-from');
  const wanted = fingerprint(root, [REQUIREMENTS]);
  if (existsSync(pythonPath) && readIfPresent(stamp) === wanted) return;
  console.log(`Installing ${REQUIREMENTS} into .venv...`);
  if (!existsSync(pythonPath)) run(process.env.PYTHON ?? (onWindows ? 'python' : 'python3'), ['-m', 'venv', venv]);
  run(pythonPath, ['-m', 'pip', 'install', '--quiet', '--disable-pip-version-check', '-r', REQUIREMENTS]);
  writeFileSync(stamp, wanted);
}

module.exports = { ensureVenv, pythonPath };
