import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { parse } from 'yaml';
import { sourceOfAssay } from '../../lib/interop/init/app/project';
import { loadSpec } from '../../lib/spec';
import { assay, contentsOf, temporaryFolder } from '../support/lake';
import { samples } from '../support/pages';
import { csv, folderOf, init, run } from './support';

const data = folderOf({ 'orders.csv': csv('id,amount', 3, (n) => [n, `${n}.50`]) });
const read = (folder: string, name: string) => readFileSync(join(folder, name), 'utf8');

describe('the spec', () => {
  test('goes to standard output without --out', async () => {
    const { stdout, exitCode } = await assay('init', data, '--name', 'shop', '--dataset', 'sales');
    expect([exitCode, parse(stdout).name, Object.keys(parse(stdout).datasets)]).toEqual([0, 'shop', ['sales']]);
  });

  test('is replaced only with --force, and then the app beside it is no data', async () => {
    const folder = folderOf({ 'orders.csv': read(data, 'orders.csv') });
    const out = join(folder, 'shop.ts');
    await init([folder], out);
    writeFileSync(out, 'mine');
    const before = contentsOf(folder);
    expect(await assay('init', folder, '--out', out)).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining('--force'),
    });
    expect(contentsOf(folder)).toEqual(before);
    expect((await init([folder, '--force'], out)).written).toEqual([out]);
    expect(Object.keys(loadSpec(out).datasets)).toEqual(['orders']);
  });

  test('is written for the files that can be read, with a warning for the others', async () => {
    const broken = join(folderOf({ 'items.parquet': 'PAR1 and no more' }), 'items.parquet');
    const { exitCode, stdout, stderr } = await assay('init', data, broken, '--out', join(temporaryFolder(), 'a.yaml'));
    expect([exitCode, stderr]).toEqual([0, expect.stringMatching(/^warning: Left out .*items\.parquet\. \w/)]);
    expect(stdout).toContain('  orders: 2 columns, key id, 1 rule\n');
  });

  test('comes with a warning for each row and file of the samples that it does not take', async () => {
    const rows = csv('id,count', 200, (n) => (n === 3 ? [n, 1, 2] : [n === 5 ? '' : n, n === 7 ? 'many' : n]));
    const { stderr } = await assay('init', folderOf({ 'events.csv': rows, 'notes.pdf': '%PDF' }));
    expect(stderr).toContain(
      'warning: events: A run quarantines 1 record that cannot be split into columns, 1 row with no id and 1 row whose count does not fit its type.\n',
    );
    expect(stderr).toMatch(/Passed over 1 file: .*notes\.pdf/);
  });

  test("has room for the decimal places that the sample's amounts and coordinates lack", async () => {
    const { out } = await init([folderOf({ 'fares_1.csv': 'Total Amount,Lat\n5,51.5\n' }), '--no-app']);
    const [{ rows }] = await run(out, folderOf({ 'fares_2.csv': 'Total Amount,Lat\n5.25,41.902782\n' }));
    expect(rows.published).toBe(1);
  });

  test.each([
    ['Name the sample files', []],
    ['does not exist', [join(data, 'missing.csv')]],
    ['empty.csv', [folderOf({ 'empty.csv': '' })]],
    ['No file could be read', [temporaryFolder()]],
    ['--name is not valid', [data, '--name', '1st shop']],
    ['--dataset is not valid', [data, '--dataset', 'a-b']],
    ['colour', [data, '--source', 'colour=red']],
    ['such as sales.orders', [data, '--glue-table', 'orders', '--glue-role', 'r']],
    ['needs --glue-role', [data, '--glue-table', 'sales.orders']],
  ])('is not written when the error says: %s', async (cause, args) => {
    const folder = temporaryFolder();
    const { exitCode, stderr } = await assay('init', ...args, '--out', join(folder, 'shop.yaml'));
    expect([exitCode, stderr, contentsOf(folder)]).toEqual([2, expect.stringContaining(cause), {}]);
  });

  test('never replaces a sample', async () => {
    const file = join(folderOf({ 'orders.json': '[{"id":1}]' }), 'orders.json');
    for (const input of [file, join(file, '..')])
      expect((await assay('init', input, '--out', file, '--force')).exitCode).toBe(2);
    expect(readFileSync(file, 'utf8')).toBe('[{"id":1}]');
  });

  test("is the manual's sample for the manual's files", async () => {
    const [customers, orders] = samples('docs/init.md', 'csv');
    const { stdout } = await assay(
      'init',
      folderOf({ 'customers.csv': customers, 'orders_1.csv': orders }),
      '--name',
      'shop',
    );
    expect(stdout.slice(stdout.indexOf('name: shop'))).toBe(samples('docs/init.md', 'yaml')[0]);
  });
});

describe('the app', () => {
  const APP = ['cdk.json', 'cdk/app.ts', 'cdk/stack.test.ts', 'cdk/stack.ts'];

  async function initIn(files: Record<string, string>, spec = 'shop.yaml', ...flags: string[]) {
    const folder = folderOf(files);
    const before = contentsOf(folder);
    const { written, kept, nextSteps } = await init([data, ...flags], join(folder, spec));
    expect(contentsOf(folder)).toMatchObject(before);
    const added = Object.keys(contentsOf(folder)).filter((name) => !(name in before));
    expect(written.map((path) => relative(folder, path)).sort()).toEqual(added.sort());
    return { folder, added, kept: kept.map((path) => relative(folder, path)), nextSteps };
  }

  test('is whole in an empty folder, and takes Assay from where it is', async () => {
    const { folder, added, nextSteps } = await initIn({});
    expect(added).toEqual([
      '.gitignore',
      '.npmrc',
      ...APP,
      'jest.config.cjs',
      'package.json',
      'shop.yaml',
      'tsconfig.json',
    ]);
    const source = JSON.parse(read(folder, 'package.json')).dependencies['cdk-assay'];
    expect(existsSync(join(folder, source.replace(/^file:/, ''), 'schema/spec.schema.json'))).toBe(true);
    expect(nextSteps.slice(2)).toEqual([`cd ${folder}`, 'npm install', 'npm test', 'npx cdk synth']);
  });

  test("leaves a project's settings, and says what to install", async () => {
    const manifest = { dependencies: { 'cdk-assay': 'file:a.tgz' }, devDependencies: { jest: '^29' } };
    const files = { 'package.json': JSON.stringify(manifest), 'jest.config.js': '', 'tsconfig.json': '{}' };
    const { added, kept, nextSteps } = await initIn(files);
    expect(added).toEqual(['.gitignore', ...APP, 'shop.yaml']);
    expect(kept).toEqual(['tsconfig.json', 'jest.config.js', 'package.json']);
    expect(nextSteps[3]).toMatch(/^npm install --save-dev aws-cdk-lib@2 .*tsx@4/);
    expect(nextSteps[3]).not.toMatch(/cdk-assay| jest@/);
    expect(nextSteps[4]).toBe('npm pkg set "scripts.test=tsc && jest"');
  });

  test('is not written into a CDK project, over a file, or with --no-app', async () => {
    expect((await initIn({ 'cdk.json': '{}', 'package.json': '{}' }, 'lib/shop.ts')).added).toEqual(['lib/shop.ts']);
    expect((await initIn({ 'cdk/stack.ts': 'mine' })).added).toEqual(['shop.yaml']);
    expect((await initIn({}, 'shop.yaml', '--no-app')).added).toEqual(['shop.yaml']);
  });

  test.each([
    ['file:vendor/assay.tgz', 'file:../vendor/assay.tgz'],
    ['git+https://example.com/assay.git', 'git+https://example.com/assay.git'],
    ['file:deleted.tgz', 'file:../node_modules/cdk-assay'],
  ])('below a project that installed %s, depends on %s', (installed, expected) => {
    const manifest = JSON.stringify({ dependencies: { 'cdk-assay': installed } });
    const project = folderOf({ 'package.json': manifest, 'vendor/assay.tgz': '' });
    expect(sourceOfAssay(join(project, 'infra'), join(project, 'node_modules/cdk-assay'))).toBe(expected);
  });
});
