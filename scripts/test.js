// `npm test`: the build with its type check, lint and the unit tests. Arguments go to jest.
const { applyOfflineSettings } = require('./offline');
const { ensureReady } = require('./ready');
const { binOf, main, runNode, runNpm } = require('./run');

main(() => {
  ensureReady();
  applyOfflineSettings(process.env);
  runNpm(['run', '--silent', 'lint']);
  // Jest's workers fill the cores, and DuckDB's threads spin while they wait for each other. The interop tests use all.
  process.env.ASSAY_THREADS ??= '1';
  runNode([binOf('jest'), ...process.argv.slice(2), '--selectProjects', 'unit']);
});
