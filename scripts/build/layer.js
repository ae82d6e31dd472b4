const fs = require('node:fs');
const { tmpdir } = require('node:os');
const { dirname, join } = require('node:path');
const { zipSync } = require('fflate');
const { filesUnder, fingerprint } = require('../files');
const { root, runNpm, StepFailure } = require('../run');

const BINDING = '@duckdb/node-bindings-linux-x64';
const BINDING_FOLDER = `node_modules/${BINDING}`;
const locked = require('../../package-lock.json').packages[BINDING_FOLDER];

/** Writes the Lambda layer that holds DuckDB for Linux on x86-64. Its bytes are the same on every host. */
function writeLayer(path) {
  const recipe = fingerprint(__dirname, ['layer.js']).slice(0, 12);
  const cached = join(root, '.cache', `duckdb-layer-${locked.version}-${recipe}.zip`);
  if (!fs.existsSync(cached)) {
    const installed = join(root, BINDING_FOLDER);
    const partial = `${cached}.${process.pid}`;
    fs.mkdirSync(dirname(cached), { recursive: true });
    fs.writeFileSync(partial, fs.existsSync(installed) ? zipBinding(installed) : withDownloadedBinding(zipBinding));
    fs.renameSync(partial, cached);
  }
  fs.copyFileSync(cached, path);
}

function zipBinding(folder) {
  const entries = filesUnder(folder).map((file) => [
    `nodejs/${BINDING_FOLDER}/${file}`,
    fs.readFileSync(join(folder, file)),
  ]);
  // A zip holds local time, so a date made in local time gives the same bytes in every zone.
  const mtime = new Date(2000, 0, 1);
  const unix = 3;
  return zipSync(Object.fromEntries(entries), { level: 6, mtime, os: unix, attrs: 0o100755 * 2 ** 16 });
}

/** npm installs only the host's own binding, so any other host fetches the locked Linux one aside. */
function withDownloadedBinding(work) {
  const folder = fs.mkdtempSync(join(tmpdir(), 'assay-binding-'));
  try {
    fs.writeFileSync(join(folder, 'package.json'), JSON.stringify({ dependencies: { [BINDING]: locked.version } }));
    // --force lifts the platform check. The last three undo settings that an outer npm may pass down.
    const flags = ['--force', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'];
    runNpm(['install', ...flags, '--dry-run=false', '--global=false', '--package-lock=true'], {
      cwd: folder,
      stdio: ['ignore', 'ignore', 'inherit'],
    });
    const fetched = require(join(folder, 'package-lock.json')).packages[BINDING_FOLDER];
    if (fetched.integrity !== locked.integrity) {
      throw new StepFailure(`The downloaded ${BINDING} does not have the checksum that package-lock.json records.`);
    }
    return work(join(folder, BINDING_FOLDER));
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

module.exports = { writeLayer };
