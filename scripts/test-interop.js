// `npm run test:interop`: the tests that need Python, Java or outside data. Arguments go to jest.
const { resolve } = require('node:path');
const { applyOfflineSettings } = require('./offline');
const { ensureReady } = require('./ready');
const { binOf, main, run, runNode } = require('./run');
const { ensureVenv, pythonPath } = require('./venv');

main(() => {
  ensureReady();
  ensureVenv();
  const { env } = process;
  if (env.ASSAY_TEST_DATA) env.ASSAY_TEST_DATA = resolve(env.INIT_CWD ?? '.', env.ASSAY_TEST_DATA);
  // The tests that install the package need the registry, so they get back the proxy that is removed below.
  env.npm_config_https_proxy ??= env.HTTPS_PROXY ?? env.https_proxy ?? '';
  applyOfflineSettings(env);
  run(pythonPath, ['-m', 'ruff', 'check', '--quiet']);
  run(pythonPath, ['-m', 'ruff', 'format', '--check', '--quiet']);
  run(pythonPath, ['-m', 'mypy', '--no-error-summary']);
  runNode([binOf('jest'), ...process.argv.slice(2), '--selectProjects', 'interop']);
});
