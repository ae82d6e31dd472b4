const { readFileSync, readdirSync, writeFileSync } = require('node:fs');
const { basename, dirname, join } = require('node:path');
const { buildSync } = require('esbuild');
const { root } = require('../run');

/** Bundles each file directly in lambda/ as `<folder>/<name>/index.js`, with the AWS SDK inside. */
function bundleHandlers(folder) {
  for (const file of readdirSync(join(root, 'lambda')).filter((name) => name.endsWith('.ts'))) {
    bundle(`lambda/${file}`, join(folder, basename(file, '.ts'), 'index.js'));
  }
}

/** Replaces the compiled modules that name the parts of the AWS SDK and of hyparquet in use with those parts. */
function bundleLibraries(dist) {
  for (const name of ['lib/common/aws-sdk', 'lib/lake/delta/parquet']) bundle(`${name}.ts`, join(dist, `${name}.js`));
}

function bundle(entryPoint, outfile) {
  writeLicenses(outfile, buildSync(bundleOptions(entryPoint, outfile)));
}

function bundleOptions(entryPoint, outfile) {
  return {
    absWorkingDir: root,
    entryPoints: [entryPoint],
    outfile,
    bundle: true,
    platform: 'node',
    target: 'node20',
    // The SDK's ES modules can be tree-shaken.
    mainFields: ['module', 'main'],
    // Names stay, so that a stack trace in the logs can be read.
    minifySyntax: true,
    // The native binding comes from the layer.
    external: ['@duckdb/node-bindings-*'],
    metafile: true,
    logLevel: 'error',
  };
}

function writeLicenses(outfile, { metafile }) {
  const [{ inputs }] = Object.values(metafile.outputs);
  writeFileSync(join(dirname(outfile), 'THIRD-PARTY-LICENSES.txt'), licensesOf(Object.keys(inputs)));
}

/** The licences of the bundled packages, each distinct text once. */
function licensesOf(inputs) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const packagesByText = new Map();
  for (const folder of [...folders].sort()) {
    const { name, version, license } = require(join(root, folder, 'package.json'));
    const file = readdirSync(join(root, folder)).find((entry) => /^licen[cs]e/i.test(entry));
    const text = file ? readFileSync(join(root, folder, file), 'utf8') : `Licence: ${license}\n`;
    packagesByText.set(text, [...(packagesByText.get(text) ?? []), `${name} ${version}`]);
  }
  return [...packagesByText].map(([text, names]) => `${names.join('\n')}\n\n${text}`).join(`\n${'-'.repeat(80)}\n`);
}

module.exports = { bundleHandlers, bundleLibraries, bundleOptions, writeLicenses };
