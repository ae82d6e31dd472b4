// Brings a checkout to the point where it can run. It needs only Node, since it runs before anything is installed.
const { join } = require('node:path');
const { readIfPresent } = require('./files');
const { root, runNode, runNpm } = require('./run');

function isInstalled() {
  const { packages } = require('../package-lock.json');
  return Object.entries(packages).every(([folder, locked]) => {
    if (folder === '') return true;
    const manifest = readIfPresent(join(root, folder, 'package.json'));
    return manifest === undefined ? locked.optional === true : JSON.parse(manifest).version === locked.version;
  });
}

function ensureReady() {
  if (!isInstalled()) {
    console.log('Installing dependencies...');
    runNpm(['ci', '--include=dev', '--no-audit', '--no-fund']);
  }
  runNode([join(__dirname, 'build.js'), '--if-stale']);
}

module.exports = { ensureReady };
