// cdk-assay/testing as it is built, in a user's own test runner.
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { withEngine } from '../../lib/pipeline/with-engine';
import { parquetOf } from '../intake/parquet';
import { workbook } from '../intake/workbook';
import { temporaryFolder } from '../support/lake';
import { samples } from '../support/pages';
import { sh, userEnvironment } from './support/shell';

const root = join(__dirname, '../..');
const project = temporaryFolder();
const [rulesSample, snapshotSample] = samples('docs/testing.md', 'ts');

const SPEC_MODULE = `
import { join } from 'node:path';
import { column, dataset, lakehouse } from 'cdk-assay/spec';
const events = dataset('events', {
  columns: { id: column.bigint(), at: column.timestamp() },
  rules: () => ({ two: { custom: { module: join(__dirname, 'check.ts'), export: 'check', sql: 'SELECT count(*) AS n FROM batch' } } }),
});
export default lakehouse('log', { datasets: [events] });`;

const TYPED = `
import { column, dataset, lakehouse } from 'cdk-assay/spec';
import { tryLoad } from 'cdk-assay/testing';

const items = dataset('items', { columns: { n: column.int() }, rules: ({ col }) => ({ positive: col.n.above(0) }) });
const whole = lakehouse('whole', { datasets: [items] });

export async function accepted() {
  const own = await tryLoad(items, { rows: [{ n: 'x' }], earlier: [{ dataset: items, rows: [{ n: 1n }] }] });
  const byName = await tryLoad(whole, { dataset: 'items', rows: [{ any: 1 }] });
  const byPath = await tryLoad('spec.yaml', { file: 'a.csv' });
  return [
    [own.failures.positive, own.failures['n.type'], own.failures['file.header']],
    [byName.failures.any, byName.published[0].any, byPath.failures.any],
  ];
}

export async function refused() {
  // @ts-expect-error There is no such column.
  await tryLoad(items, { rows: [{ m: 1 }] });
  // @ts-expect-error There is no such column.
  await tryLoad(whole, { dataset: items, rows: [{ m: 1 }] });
  const { failures, published } = await tryLoad(items, { rows: [] });
  return [
    // @ts-expect-error There is no such rule.
    failures.postive,
    // @ts-expect-error There is no such rule.
    failures['m.type'],
    // @ts-expect-error There is no such column.
    published[0].m,
  ];
}
`;

const SPEC_CASE = `
test('a spec in TypeScript, with a custom check', async () => {
  const { failures, published } = await tryLoad('spec.ts', { rows: [{ id: 1n, at: new Date(0) }, { id: 'x' }] });
  assert.deepStrictEqual(failures, { 'id.type': [2] });
  assert.deepStrictEqual(published, [{ id: 1, at: '1970-01-01T00:00:00.000Z' }]);
});`;

const FILES_CASE = `
test('files', async () => {
  for (const file of ['good.csv', 'good.csv.gz', 'utf16.csv', 'good.xlsx', 'good.parquet'])
    assert.deepStrictEqual((await tryLoad('shop.yaml', { file })).published, [{ id: 1, name: 'Zoë' }], file);
  assert.deepStrictEqual(Object.keys((await tryLoad('shop.yaml', { file: 'cut.csv.gz' })).failures), ['file.complete']);
  await assert.rejects(tryLoad('shop.yaml', { file: 'none.csv' }), /it does not exist/);
});`;

beforeAll(async () => {
  mkdirSync(join(project, 'node_modules'));
  symlinkSync(root, join(project, 'node_modules/cdk-assay'));
  for (const name of ['aws-cdk-lib', '@swc'])
    symlinkSync(join(root, 'node_modules', name), join(project, 'node_modules', name));
  const csv = 'id,name\n1,Zoë\n';
  const imports = "import assert from 'node:assert';\nimport { tryLoad } from 'cdk-assay/testing';\n";
  const files = {
    'package.json': JSON.stringify({
      jest: { testMatch: ['**/*.test.ts'], testTimeout: 120_000, transform: { '\\.ts$': '@swc/jest' } },
    }),
    'shop.yaml': 'name: shop\ndatasets: { people: { columns: { id: int, name: string } } }',
    'spec.ts': SPEC_MODULE,
    'check.ts': `export const check = ({ now }: { now: Date }) => ({ outcome: 'pass', message: now.toISOString() });`,
    'good.csv': csv,
    'good.csv.gz': gzipSync(csv),
    'utf16.csv': Buffer.from(`\ufeff${csv}`, 'utf16le'),
    'cut.csv.gz': gzipSync(csv).subarray(0, 20),
    'good.xlsx': workbook({
      People: [
        ['id', 'name'],
        [1, 'Zoë'],
      ],
    }),
    'good.parquet': await withEngine({}, (engine) =>
      engine.withSession((session) => parquetOf(session, "SELECT 1 AS id, 'Zoë' AS name")),
    ),
    'rules.test.ts': rulesSample,
    'snapshot.test.ts': snapshotSample,
    'cases.test.ts': imports + SPEC_CASE + FILES_CASE,
    'cases.mjs': `import { test } from 'node:test';\n${imports}${SPEC_CASE}`,
    'typed.ts': TYPED,
  };
  for (const [name, content] of Object.entries(files)) writeFileSync(join(project, name), content);
});

test('jest runs the samples of the manual and more, in one process', async () => {
  const jest = [join(root, 'node_modules/.bin/jest'), '--runInBand', '--json', '--ci=false', '--cacheDirectory=cache'];
  // The CDK's own rules take seconds to start, and say nothing of a snapshot.
  const environment = { ...userEnvironment(), CDK_VALIDATION: 'false' };
  expect(JSON.parse(await sh(project, jest, environment))).toMatchObject({
    numPassedTests: 5,
    numFailedTests: 0,
    snapshot: { added: 1 },
  });
});

test('node:test uses it from an ES module', async () => {
  expect(await sh(project, ['node', '--test', '--test-reporter=tap', 'cases.mjs'])).toMatch(/^# pass 1\n# fail 0$/m);
});

test('the compiler knows the columns and rules of a definition', async () => {
  const flags = ['--noEmit', '--strict', '--skipLibCheck', '--module', 'node16', '--lib', 'es2023'];
  expect(await sh(project, [join(root, 'node_modules/.bin/tsc'), ...flags, 'typed.ts'])).toBe('');
});

test('it loads no CDK, and nothing that jest cannot run', async () => {
  const script = "require('cdk-assay/testing'); console.log(Object.keys(require.cache).join('\\n'))";
  const loaded = await sh(project, ['node', '-e', script]);
  expect(loaded).toContain('dist/lib/testing/index.js');
  expect(loaded).not.toMatch(/node_modules\/(aws-cdk-lib|constructs)\//);
  const own = loaded.split('\n').filter((path) => path.includes('/dist/lib/') && !path.includes('node_modules'));
  expect(own.filter((path) => /await import\(/.test(readFileSync(path, 'utf8')))).toEqual([]);
});
