import { existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { TestLake, assay, contentsOf } from '../support/lake';
import { samples } from '../support/pages';
import { NOW, expectAsRecorded, generated, oneDataset } from './support';

const COLUMNS = {
  id: { type: 'bigint', from: 'Item No.' },
  city: { type: 'string', required: true },
  price: 'decimal(9,3)',
  sold: 'boolean',
  day: { type: 'date', formats: ['EEE, d MMM yyyy'] },
  at: 'timestamp',
};
const RULES = {
  known: { column: 'city', oneOf: ['Köln', 'a "b"; c,d', 'x\\y'] },
  priced: { column: 'price', above: 0 },
};
const NESTED = {
  ...COLUMNS,
  city: { ...COLUMNS.city, from: 'address.cities[1]' },
  price: { type: 'decimal(9,3)', from: 'address.price' },
};

const SOURCES: Record<string, [source: object, name: string, columns?: object]> = {
  a: [
    {
      files: 'a_*.csv',
      delimiter: ';',
      decimalMark: ',',
      groupMark: '.',
      encoding: 'windows-1252',
      escape: '\\',
      trueValues: ['ja'],
      falseValues: ['nein'],
    },
    'a_1.csv',
  ],
  b: [
    { files: 'in/**/b-????.{tsv,tab}.gz', headerRow: 3, skipAfterHeader: 1, footerRows: 2, nulls: ['n/a'] },
    'in/b-0001.tsv.gz',
  ],
  c: [
    { files: 'c*', format: 'csv', header: false, encoding: 'utf-16le', trim: false, trailingDelimiter: true },
    'c.csv',
  ],
  d: [{ files: 'd*', recordsPath: 'data.items' }, 'd.json', NESTED],
  e: [{ files: 'e*.ndjson', namePattern: 'e_[0-9]{8}\\.ndjson' }, 'e_20260329.ndjson', NESTED],
  f: [{ files: 'f*.parquet' }, 'f.parquet', NESTED],
  g: [{ files: 'g*', sheet: 'R&D', footerRows: 1 }, 'g.xlsx'],
};
const EVERY_FORMAT = {
  name: 'test',
  timeZone: 'America/New_York',
  datasets: Object.fromEntries(
    Object.entries(SOURCES).map(([name, [source, , columns = COLUMNS]]) => [
      name,
      { source, columns, key: ['id'], rules: RULES },
    ]),
  ),
};

test('files follow the names, formats and settings of their sources', async () => {
  const { files, warnings, lake } = await expectAsRecorded(EVERY_FORMAT, '--rows', '40', '--defects', '40%');
  expect(warnings).toEqual([]);
  expect(files.map(({ file }) => file)).toEqual(Object.values(SOURCES).map(([, name]) => name));
  expect(await lake.column('SELECT day FROM bronze.a')).toContainEqual(expect.stringMatching(/^\w{3}, \d+ Mar 2026$/));
});

test('a seed gives the same bytes in every format, and another seed gives others', async () => {
  const bytes = async (seed: string) =>
    contentsOf((await generated(new TestLake(EVERY_FORMAT), '--rows', '10', '--defects', '2', '--seed', seed)).folder);
  const first = await bytes('7');
  expect(await bytes('7')).toEqual(first);
  const other = await bytes('8');
  expect(Object.keys(first).filter((name) => other[name] === first[name])).toEqual([]);
});

const FAMILY = {
  name: 'test',
  datasets: {
    shops: { source: { files: 'shops.csv' }, columns: { id: 'int' }, key: ['id'] },
    sales: {
      source: { files: 'sales*' },
      columns: { shop: 'int' },
      rules: { known: { column: 'shop', references: 'shops.id' } },
    },
    notes: { columns: { text: 'string' } },
  },
};

test('--dataset brings its parents, and files of one name go in folders', async () => {
  const { files } = await expectAsRecorded(
    FAMILY,
    '--dataset',
    'sales',
    '--files',
    '2',
    '--rows',
    '5,sales=20',
    '--format',
    'jsonl',
  );
  expect(files.map(({ file, rows }) => [file, rows.published])).toEqual([
    ['1/shops.csv', 5],
    ['2/shops.csv', 5],
    ['sales_1.jsonl', 20],
    ['sales_2.jsonl', 20],
  ]);
});

test('nothing is replaced without --force, and files that a run would also load are named', async () => {
  const lake = new TestLake(FAMILY);
  const folder = join(lake.folder, 'out');
  const run = (...flags: string[]) =>
    assay('generate', lake.specPath, '--out', folder, '--now', NOW, '--rows', '3', ...flags);
  const first = await run();
  expect(first.stdout).toContain(`Load them with: assay run ${lake.specPath} ${folder} --now ${NOW}`);
  expect(first.stderr).toContain(
    'notes: It has no source.files, so assay run takes its files only with --dataset notes.',
  );
  writeFileSync(join(folder, 'sales.csv'), 'mine');
  writeFileSync(join(folder, 'sales_old.csv'), 'mine');
  expect(await run()).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining('exists already. Replace it with --force'),
  });
  expect(readFileSync(join(folder, 'sales.csv'), 'utf8')).toBe('mine');
  expect((await run('--force')).stderr).toContain('would also load "sales_old.csv"');
  expect(readdirSync(folder).sort()).toEqual(['.planted.json', 'notes.csv', 'sales.csv', 'sales_old.csv', 'shops.csv']);
});

test.each([
  ['--defects null=1%', 'Did you mean "nulls"?'],
  ['--defects nulls=0.5', 'is not a defect with a rate'],
  ['--defects nulls=101%', 'over 100%'],
  ['--defects nulls=60%,blanks=60%', 'too few for 120 defects'],
  ['--defects items.idd.nulls=1', 'Did you mean "id"?'],
  ['--rows item=5', 'items'],
  ['--rows 0', 'Write a number above 0'],
  ['--rows 2000000 --format xlsx', 'A sheet cannot hold'],
])('%s is refused before anything is written', async (flags, message) => {
  const lake = new TestLake(oneDataset({ columns: { id: 'int' } }));
  const folder = join(lake.folder, 'out');
  const result = await assay('generate', lake.specPath, '--out', folder, ...flags.split(' '));
  expect(result).toMatchObject({ exitCode: 2, stderr: expect.stringContaining(message) });
  expect(existsSync(folder)).toBe(false);
});

test("the manual's spec gives the manual's record", async () => {
  const [[spec], [record]] = [samples('docs/generate.md', 'yaml'), samples('docs/generate.md', 'json')];
  const { read } = await expectAsRecorded(spec, '--rows', '10', '--defects', 'negatives=1');
  expect(JSON.parse(read('.planted.json'))).toEqual(JSON.parse(record));
});
