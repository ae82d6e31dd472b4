// Builds dist/: the compiled sources, and in dist/assets what the constructs deploy.
const fs = require('node:fs');
const { dirname, join } = require('node:path');
const { bundleHandlers, bundleLibraries } = require('./build/bundles');
const { writeLayer } = require('./build/layer');
const { STAMP, isBuilt, sourceFingerprint } = require('./build/stamp');
const { filesUnder } = require('./files');
const { root, binOf, main, runNode, StepFailure } = require('./run');

const dist = join(root, 'dist');

function build() {
  const sources = sourceFingerprint();
  fs.mkdirSync(join(root, '.cache'), { recursive: true });
  const staging = fs.mkdtempSync(join(root, '.cache', 'build-'));
  try {
    // Like tsc itself, the build emits what it can in spite of errors, and fails afterwards.
    const failures = [compile, buildAssets].flatMap((step) => failureOf(() => step(staging)));
    if (failures.length === 0) fs.writeFileSync(join(staging, STAMP), sources);
    publish(staging);
    if (failures.length > 0) throw new StepFailure(failures.join('\n'));
  } finally {
    fs.rmSync(staging, { recursive: true, force: true });
  }
}

function failureOf(step) {
  try {
    step();
    return [];
  } catch (error) {
    return [error.message];
  }
}

function compile(staging) {
  // Standard output belongs to the caller: `npm pack --json` prints there.
  runNode([binOf('typescript', 'tsc'), '--outDir', staging], { stdio: ['ignore', process.stderr, process.stderr] });
}

function buildAssets(staging) {
  const assets = join(staging, 'assets');
  fs.mkdirSync(assets);
  writeLayer(join(assets, 'duckdb-layer.zip'));
  bundleHandlers(assets);
  bundleLibraries(staging);
  runNode([join(__dirname, 'build/startup.js'), staging]);
  const runner = join('lib', 'engines', 'spark', 'runner');
  fs.cpSync(join(root, runner), join(staging, runner), {
    recursive: true,
    filter: (path) => !path.includes('__pycache__'),
  });
  runNode([join(__dirname, 'build/warm-up.js'), staging]);
}

/** Replaces dist/ file by file, so that a program running from it never meets a missing or half-written one. */
function publish(staging) {
  const built = new Set(filesUnder(staging));
  const commands = Object.values(require('../package.json').bin).map((path) => join(root, path));
  for (const file of built) {
    const [from, to] = [join(staging, file), join(dist, file)];
    if (commands.includes(to)) fs.chmodSync(from, 0o755);
    fs.mkdirSync(dirname(to), { recursive: true });
    fs.renameSync(from, to);
  }
  for (const file of filesUnder(dist)) {
    if (!built.has(file)) fs.rmSync(join(dist, file), { force: true });
  }
}

// npm runs `prepare` twice when it installs from a git URL.
if (!(process.argv.includes('--if-stale') && isBuilt())) main(build);
