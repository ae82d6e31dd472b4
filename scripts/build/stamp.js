const { join } = require('node:path');
const { filesUnder, fingerprint, readIfPresent } = require('../files');
const { root } = require('../run');

const SOURCE_FOLDERS = ['bench', 'bin', 'examples', 'lambda', 'lib', 'schema', 'scripts'];
const SOURCE_FILES = ['package.json', 'package-lock.json', 'tsconfig.json'];
const GENERATED = /^examples[\\/][^\\/]+[\\/](data|lake)[\\/]|__pycache__/;

/** The file in dist/ that says which sources it was built from. */
const STAMP = '.built-from';

function sourceFingerprint() {
  const inFolders = SOURCE_FOLDERS.flatMap((folder) =>
    filesUnder(join(root, folder)).map((file) => join(folder, file)),
  );
  return fingerprint(root, [...SOURCE_FILES, ...inFolders.filter((file) => !GENERATED.test(file))]);
}

function isBuilt() {
  return readIfPresent(join(root, 'dist', STAMP)) === sourceFingerprint();
}

module.exports = { STAMP, sourceFingerprint, isBuilt };
