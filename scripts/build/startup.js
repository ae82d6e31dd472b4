// Replaces some compiled modules in the folder given with ones that load faster. It is a program of its own, since
// esbuild takes plugins only in its asynchronous form.
const { writeFileSync } = require('node:fs');
const { join, relative, resolve, sep } = require('node:path');
const { Ajv } = require('ajv');
const standaloneCode = require('ajv/dist/standalone').default;
const { build } = require('esbuild');
const schema = require('../../schema/spec.schema.json');
const { root } = require('../run');
const { bundleOptions, writeLicenses } = require('./bundles');

/** Replaced by the build themselves, but for the last, which finds files beside itself. */
const MODULES_LEFT_OUT = ['common/aws-sdk', 'spec/shape-validator', 'engines/spark/runner-files'];
/** Native, or loaded only by the few runs that need them. */
const PACKAGES_LEFT_OUT = [
  '@duckdb/node-bindings',
  '@dagrejs/dagre',
  'echarts',
  'fflate',
  'iconv-lite',
  'saxes',
  'yauzl',
];

function precompileSchema(dist) {
  const path = join(dist, 'lib/spec/shape-validator.js');
  const ajv = new Ajv({ ...require(path).AJV_OPTIONS, schemas: { spec: schema }, code: { source: true } });
  writeFileSync(path, standaloneCode(ajv, { validateShape: 'spec' }));
}

/** To find and open hundreds of modules takes longer than to judge a small file. */
async function bundleProgram(dist, module) {
  const outfile = join(dist, `lib/${module}.js`);
  const leaveOut = ({ path, resolveDir }) => {
    const name = relative(join(root, 'lib'), resolve(resolveDir, path)).replaceAll(sep, '/');
    return MODULES_LEFT_OUT.includes(name) ? { path: `../${name}.js`, external: true } : undefined;
  };
  const plugins = [{ name: 'leave-out', setup: (bundler) => bundler.onResolve({ filter: /^\./ }, leaveOut) }];
  const options = { ...bundleOptions(`lib/${module}.ts`, outfile), external: PACKAGES_LEFT_OUT, plugins };
  // Code that runs from V8's cache cannot use `import()`.
  const supported = { 'dynamic-import': false };
  writeLicenses(outfile, await build({ ...options, supported, minifyWhitespace: true, lineLimit: 500 }));
}

const dist = process.argv[2];
precompileSchema(dist);
for (const module of ['cli/main', 'pipeline/bind-process']) void bundleProgram(dist, module);
