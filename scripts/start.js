// `npm start`: runs the example into a fresh local lake, reports on it, and synthesizes its stack.
const { execFile } = require('node:child_process');
const { rmSync } = require('node:fs');
const { join } = require('node:path');
const { applyOfflineSettings } = require('./offline');
const { ensureReady } = require('./ready');
const { root, binOf, main, runNode } = require('./run');

const SPEC = 'examples/shop/spec.ts';
const DATA = 'examples/shop/data';
const LAKE = 'examples/shop/lake';
const REPORT = 'examples/shop/report.html';

function assay(...args) {
  console.log(`\n$ npx assay ${args.map((arg) => (arg.includes(' ') ? `"${arg}"` : arg)).join(' ')}\n`);
  runNode(['dist/bin/assay.js', ...args]);
}

main(() => {
  ensureReady();
  applyOfflineSettings(process.env);
  for (const path of [DATA, LAKE, REPORT]) rmSync(join(root, path), { recursive: true, force: true });
  // The synth takes about as long as the loading, so it runs meanwhile.
  const synth = [binOf('aws-cdk', 'cdk'), 'synth', '--quiet', '--no-notices'];
  execFile(process.execPath, synth, { cwd: root }, finish);
  console.log(
    `\nTwo weeks of a shop's files, each loaded as by: npx assay run ${SPEC} FILES --lake ${LAKE} --now TIME\n`,
  );
  runNode(['dist/examples/shop/load.js', SPEC, DATA, LAKE]);
  assay('query', SPEC, 'SELECT * FROM gold.daily_sales ORDER BY day DESC LIMIT 3', '--lake', LAKE);
  const { FORTNIGHT_END } = require('../dist/examples/shop/fortnight');
  assay('report', SPEC, '--lake', LAKE, '--now', FORTNIGHT_END, '--out', REPORT);
});

function finish(error, stdout, stderr) {
  console.log('\n$ npx cdk synth --quiet');
  if (error) console.error(`\n${stdout}${stderr}`);
  if (error || process.exitCode) return void (process.exitCode = 1);
  console.log(`
The lake is in ${LAKE}, and the stack's template is in cdk.out. Next:

  See every rule       npx assay list ${SPEC}
  See the bad rows     npx assay quarantine ${SPEC} --lake ${LAKE}
  Change a rule        edit ${SPEC}, then run npm start again
  Deploy it to AWS     read docs/operations.md

Open the report in a browser:
${join(root, REPORT)}`);
}
