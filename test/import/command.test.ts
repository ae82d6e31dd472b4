import { existsSync, readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { assay } from '../support/lake';
import { samples } from '../support/pages';
import { filesOf, imported } from './support';

const DQX = '- check: { function: is_not_null, arguments: { column: a } }\n';
const ODCS =
  'apiVersion: v3.1.0\nkind: DataContract\nid: x\nversion: "1"\nstatus: active\nschema:\n- name: t\n  properties:\n  - { name: a, logicalType: string }\n';
const utf16 = (text: string) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le');

test.each([
  ['dqdl', '# From Glue\nRules = [ IsComplete "a" ]'],
  ['dqdl', utf16('IsComplete "a",\nRowCount > 0\n')],
  ['dqx', utf16(DQX)],
  ['dqx', `\ufeff---\n${DQX}`],
  ['insurancelake', '\ufeff{\r\n\t"after_transform": {\r\n\t\t"warn_rules": ["IsComplete \'a\'"]\r\n\t}\r\n}'],
  ['insurancelake', 'SourceName,DestName\nA,a\n'],
  ['odcs', ODCS],
])('a file is told by its content: %s %#', async (kind, content) => {
  const result = await imported(filesOf({ '2026 rules.txt': content })('2026 rules.txt'));
  expect([result.kind, Object.keys(Object.values(result.spec.datasets)[0].columns)]).toEqual([kind, ['a']]);
});

test.each([
  ['', 'is empty'],
  ['[]', 'has no rules in it'],
  ['id,name\n1,a\n', 'use assay init'],
  ['{"id":1}\n{"id":2}\n', 'use assay init'],
  [Buffer.from('PAR1\0\0'), 'Parquet'],
  [Buffer.from('IsComplete "caf\xe9"', 'latin1'), 'Save the file as UTF-8'],
  ['Rules = [ IsComplete "a" IsUnique "a" ]', 'is not valid DQDL'],
  ['IsCompleet "a"', 'IsComplete'],
  ['{ "after_transform": { "warn_rules": [ "a" }', 'is not valid JSON'],
  ['- check:\n\tfunction: is_not_null\n', 'tabs'],
  ['name: shop\ndatasets: { a: { columns: { a: string } } }', 'an Assay spec already'],
  ['checks for orders:\n  - row_count > 0\n', 'Soda'],
  ['{ "expectation_suite_name": "s", "expectations": [] }', 'Great Expectations'],
  ['version: 2\nmodels:\n  - name: orders\n', 'dbt'],
  ['dataContractSpecification: 1.1.0\nid: x\nmodels: {}\n', 'Data Contract Specification'],
  ['kind: DataContract\napiVersion: v2.2.2\ndataset: []\n', 'v2'],
])('another file is refused with the cause: %#', async (content, cause) => {
  const path = filesOf({ file: content });
  const { exitCode, stdout, stderr } = await assay('import', path('file'), '--out', path('spec.yaml'), '--json');
  expect([exitCode, stdout, stderr, existsSync(path('spec.yaml'))]).toEqual([
    2,
    '',
    expect.stringContaining(cause),
    false,
  ]);
});

test('a wrong flag or path is refused, and no file is replaced unasked', async () => {
  const path = filesOf({ 'a.yml': DQX, 'spec.yaml': 'mine', 'empty.csv': '' });
  for (const [args, cause] of [
    [[path('a.yml'), '--out', path('spec.yaml')], '--force'],
    [[path('a.yml'), '--mapping', 'm.csv'], '--mapping means nothing'],
    [[path('a.yml'), '--dataset', 'my orders'], 'Try my_orders'],
    [[path('a.yml'), '--sample', path('empty.csv')], 'Cannot take columns from'],
    [[path('b.yml')], 'does not exist'],
    [[path('')], 'is a folder'],
  ] as const) {
    expect(await assay('import', ...args)).toMatchObject({ exitCode: 2, stderr: expect.stringContaining(cause) });
  }
  expect(readFileSync(path('spec.yaml'), 'utf8')).toBe('mine');
});

test('warnings are on the terminal and in the spec, and their text stays text', async () => {
  const path = filesOf({ 'a.yml': `${DQX}- check: { function: "mine\\nname: x\\e[2J */" }\n` });
  const { exitCode, stdout, stderr } = await assay('import', path('a.yml'), '--name', 'shop');
  expect([exitCode, parse(stdout).name]).toEqual([0, 'shop']);
  for (const text of [stdout, stderr]) expect(text).toMatch(/Left behind \(1\):\n#? +checks\[1\]: mine name: x\\u001b/);
  expect(stderr).toContain('1 carried, 1 left behind');
});

test("the manual's command runs", async () => {
  const path = filesOf({
    'orders.yml': samples('docs/import.md', 'yaml')[0],
    'orders.csv': 'id,amount,status\n1,2,new\n',
  });
  const [, ...words] = samples('docs/import.md', 'sh')[0].trim().split(' ');
  expect((await assay(...words.map((word) => (word.includes('.') ? path(word) : word)))).exitCode).toBe(0);
  expect(
    (await assay('run', path('shop.yaml'), path('orders.csv'), '--dry-run', '--lake', path('lake'))).stdout,
  ).toContain('1 published');
});

test("the manual's checks give the manual's spec", async () => {
  const [checks, spec] = samples('docs/import.md', 'yaml');
  expect((await imported(filesOf({ 'orders.yml': checks })('orders.yml'))).spec).toEqual(parse(spec));
});
