const { spawnSync } = require('node:child_process');
const { dirname, join } = require('node:path');

const root = join(__dirname, '..');

/** A step failed and has already said why, or says so in the message. */
class StepFailure extends Error {}

/** Runs a command in the project's folder with its output shown, and fails if it does. */
function run(command, args, options = {}) {
  const { status, signal, error } = spawnSync(command, args, { cwd: root, stdio: 'inherit', ...options });
  if (status === 0) return;
  throw new StepFailure(`${[command, ...args].join(' ')} failed: ${error?.message ?? signal ?? `exit ${status}`}`);
}

function runNode(args, options) {
  run(process.execPath, args, options);
}

/** Prefers the npm that started this script: Windows cannot spawn `npm` without a shell. */
function runNpm(args, options) {
  const cli = process.env.npm_execpath;
  if (cli?.endsWith('npm-cli.js')) runNode([cli, ...args], options);
  else run('npm', args, { shell: process.platform === 'win32', ...options });
}

/** The script behind a package's command. */
function binOf(packageName, command = packageName) {
  const manifest = join(root, 'node_modules', packageName, 'package.json');
  const { bin } = require(manifest);
  return join(dirname(manifest), typeof bin === 'string' ? bin : bin[command]);
}

/** Runs a script's work, and reports a failed step in one line. */
function main(work) {
  try {
    work();
  } catch (error) {
    if (!(error instanceof StepFailure)) throw error;
    console.error(error.message);
    process.exitCode = 1;
  }
}

module.exports = { root, StepFailure, run, runNode, runNpm, binOf, main };
