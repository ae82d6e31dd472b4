import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { column, dataset, goldTable, lakehouse, loadSpec } from '../../lib/spec';
import { temporaryFolder } from '../support/lake';

const folder = temporaryFolder();

function load(name: string, content: string | Uint8Array) {
  writeFileSync(join(folder, name), content);
  return loadSpec(join(folder, name));
}

const YAML = `name: shop
datasets:
  customers:
    columns:
      id: { type: bigint }
      country: { type: string }
    key: [id]
    rules:
      served: { column: country, oneOf: [NO, SE] }
      code: { column: country, matches: '(?i)[a-z]{2}' }
  orders:
    source: { files: "orders*" }
    columns:
      customer_id: { type: int, required: true, from: "Customer ID" }
      total: { type: "decimal(20,2)" }
      day: { type: date, formats: [dd/MM/yyyy] }
    rules:
      known: { column: customer_id, references: customers.id, haltAbove: 5% }
      sane: { column: total, atLeast: 0, atMost: 123456789012345678.25 }
      recent: { column: day, atLeast: 2020-01-01, action: mark }
      dated: { sql: total IS NULL OR day IS NOT NULL }
      enough: { rowCount: { atLeast: 100 }, action: warn, environments: [prod] }
gold:
  daily:
    sql: SELECT day FROM silver.orders
    columns: { day: { type: date } }
`;

const customers = dataset('customers', {
  columns: { id: column.bigint(), country: column.string() },
  key: ['id'],
  rules: ({ col }) => ({ served: col.country.oneOf(['NO', 'SE']), code: col.country.matches(/[a-z]{2}/i) }),
});
const orders = dataset('orders', {
  source: { files: 'orders*' },
  columns: {
    customer_id: column.int({ required: true, from: 'Customer ID' }),
    total: column.decimal(20, 2),
    day: column.date({ formats: ['dd/MM/yyyy'] }),
  },
  rules: ({ col, table, sql }) => ({
    known: col.customer_id.references(customers, 'id', { haltAbove: '5%' }),
    sane: col.total.between(0, '123456789012345678.25'),
    recent: col.day.atLeast('2020-01-01', { action: 'mark' }),
    dated: sql('total IS NULL OR day IS NOT NULL'),
    enough: table.rowCount.atLeast(100, { action: 'warn', environments: ['prod'] }),
  }),
});
const daily = goldTable('daily', { sql: 'SELECT day FROM silver.orders', columns: { day: column.date() } });
const typed = lakehouse('shop', { datasets: [customers, orders], gold: [daily] });

test.each<[string, string | Uint8Array]>([
  ['spec.yaml', YAML],
  ['windows.YML', `\ufeff${YAML.replaceAll('\n', '\r\n')}`],
  ['utf16.yaml', Buffer.from(`\ufeff${YAML}`, 'utf16le')],
  ['spec.json', JSON.stringify(typed)],
  ['tabs.json', JSON.stringify(typed, null, '\t')],
  ['default.ts', `const spec: unknown = ${JSON.stringify(typed)}; export default spec;`],
  ['named.mjs', `export const other = 1; export const shop = ${JSON.stringify(typed)};`],
  ['common.js', `module.exports = ${JSON.stringify(typed)};`],
])('%s gives the same value as the builders', (name, content) => {
  expect(load(name, content)).toEqual(typed);
});

test('a module can import its neighbours', () => {
  writeFileSync(join(folder, 'parts.ts'), `export const datasets = { a: { columns: { id: 'int' } } };`);
  const spec = load('whole.ts', `import { datasets } from './parts'; export default { name: 'x', datasets };`);
  expect(spec).toEqual({ name: 'x', datasets: { a: { columns: { id: 'int' } } } });
});

test.each([
  ['ts', './part/index.js', '__dirname'],
  ['mjs', './part/index.mjs', 'import.meta.dirname'],
  ['mts', './part/index.mjs', 'import.meta.dirname'],
])('each imported .%s file has its own folder', (extension, id, own) => {
  const root = temporaryFolder();
  mkdirSync(join(root, 'part'));
  writeFileSync(join(root, 'package.json'), '{ "type": "module" }');
  writeFileSync(join(root, `part/index.${extension}`), `export default ${own};`);
  writeFileSync(
    join(root, `spec.${extension}`),
    `import description from '${id}'; export default { name: 'x', description, datasets: { a: { columns: { id: 'int' } } } };`,
  );
  expect(loadSpec(join(root, `spec.${extension}`)).description).toBe(join(root, 'part'));
});

test('a decimal type needs no quotes inside braces', () => {
  const spec = load(
    'comma.yaml',
    'name: x\ndatasets:\n  a:\n    columns: { p: decimal(5,2), q: { type: decimal(6, 1), required: true } }',
  );
  expect(spec.datasets.a.columns).toEqual({ p: 'decimal(5,2)', q: { type: 'decimal(6,1)', required: true } });
});

test('YAML anchors can share columns', () => {
  const spec = load(
    'anchors.yaml',
    'name: x\ndatasets:\n  a: { columns: &c { id: int } }\n  b: { columns: { <<: *c, n: int } }',
  );
  expect(spec.datasets.b.columns).toEqual({ id: 'int', n: 'int' });
});

test.each([
  ['empty.yaml', '# nothing yet\n', /The file is empty/],
  ['fence.yaml', '```yaml\nname: a\n```\n', /1 problem[^]*line 1[^]*Markdown fence/],
  ['pasted.yaml', 'name:\u00a0a\ndatasets: {}\n', /1 problem[^]*no-break space/],
  ['twice.yaml', 'name: a\nname: b\n', /line 2, column 1: "name: b"[^]*Remove or rename/],
  ['twice.json', '{"name": "a", "name": "b"}', /Remove or rename/],
  ['tab.yaml', 'datasets:\n\ta: 1\n', /line 2[^]*Indent with spaces/],
  [
    'glob.yaml',
    'name: a\ndatasets:\n  a:\n    source: { files: *.csv }\n',
    /quotes around a value that starts with "\*"/,
  ],
  ['ring.yaml', 'name: a\ndatasets: &d\n  a: *d\n', /alias cannot be followed/],
  ['escape.yaml', 'name: "\\d"\n', /Double each backslash/],
  ['spec.txt', 'name: a', /is not a spec. Give a .yaml/],
  ['syntax.ts', 'export default {', /syntax.ts, line 1, column 17/],
  ['throws.ts', 'throw new Error("no settings")', /failed as it was run: no settings$/],
  ['none.ts', 'export const a = 1;', /exports no spec/],
  [
    'two.ts',
    'export const a = { name: "a", datasets: {} }, b = { name: "b", datasets: {} };',
    /a and b. Make one of them the default/,
  ],
])('%s is refused with its cause', (name, content, message) => {
  expect(() => load(name, content)).toThrow(message);
});

test('a missing spec is named', () => {
  expect(() => loadSpec(join(folder, 'absent.yaml'))).toThrow(/absent.yaml: it does not exist/);
});

test('mistakes that the compiler would catch are also caught without it', () => {
  const careless = dataset('a', {
    columns: { quantity: column.int(), status: column.string() },
    // @ts-expect-error: both are mistakes
    rules: ({ col }) => ({ one: col.quantty.above(0), two: col.status.above(0) }),
  });
  expect(() => lakehouse('x', { datasets: [careless, careless] })).toThrow(
    /3 problems[^]*Two tables have this name[^]*Did you mean "quantity"[^]*status has the type string/,
  );
});

test('a reference to a dataset that the lakehouse lacks is refused', () => {
  expect(() => lakehouse('x', { datasets: [orders] })).toThrow(/There is no table "customers"/);
});
