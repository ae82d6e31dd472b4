import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { parse } from 'yaml';
import { writeSpec } from '../../lib/cli/write-spec';
import { type DraftFormat, type Note, writeDraft } from '../../lib/interop/draft';
import { catalogueExamples, exampleSpec } from '../../lib/rules/reference';
import { type LakehouseSpec, type RuleSpec, loadSpec } from '../../lib/spec';
import { resolveSpec } from '../../lib/spec/resolve';
import { compileErrors } from '../support/compile';

const folder = mkdtempSync(join(tmpdir(), 'assay-draft-'));
afterAll(() => rmSync(folder, { recursive: true }));

function loaded(spec: LakehouseSpec, format: DraftFormat, notes: readonly Note[] = []) {
  const path = join(folder, `spec.${format}`);
  writeFileSync(path, writeDraft({ spec, notes }, format));
  return loadSpec(path);
}

/** What the model says, without the spec that it came from. */
const meaning = (spec: LakehouseSpec) => ({ ...resolveSpec(spec), spec: undefined });

/** The spec of the reference page, with all the rules at once. */
function withRules(silver: readonly RuleSpec[], gold: readonly RuleSpec[] = []): LakehouseSpec {
  const spec = exampleSpec(catalogueExamples.row[0]);
  const named = (rules: readonly RuleSpec[]) => Object.fromEntries(rules.map((rule, at) => [`rule_${at}`, rule]));
  return {
    ...spec,
    datasets: { ...spec.datasets, orders: { ...spec.datasets.orders, rules: named(silver) } },
    gold: { daily: { ...spec.gold!.daily, rules: named(gold) } },
  };
}

const examples = [...catalogueExamples.row, ...catalogueExamples.table];
const everyKind = withRules(
  examples.filter(({ inGold }) => !inGold).map(({ rule }) => rule),
  examples.filter(({ inGold }) => inGold).map(({ rule }) => rule),
);

/** Valid rules that the builders' types refuse, or take in another shape. */
const awkward = withRules([
  { column: 'amount', oneOf: ['1e3', '+2', '.5'] },
  { column: 'status', minLength: 1, maxLength: 9, matches: '\\d+\'"`' },
  { column: 'id', oneOf: ['9007199254740993', 1] },
  { column: 'id', references: 'silver.orders.id', layer: 'silver' },
  { columns: ['id'], references: ['orders.id'] },
  { columns: ['id'], references: 'customers.id' },
  { column: 'id', references: ['customers.id'] },
  { column: 'note', notBlank: true, action: 'warn' },
  { column: 'note', parsesAs: 'decimal(10, 2)' },
  { column: 'amount', layer: 'bronze', matches: '[0-9.]+' },
  { column: 'amount', mean: { atLeast: 1, changeWithin: '5%' } },
  { column: 'amount', sum: { against: { table: 'payments' } }, action: 'warn' },
  { column: 'amount', sum: { equals: 10, tolerance: 1 }, scope: 'table' },
  { column: 'country', distinctCount: { against: { table: 'customers', column: 'id' } } },
  { column: 'ordered_at', minimum: { atLeast: '2020-01-01' } },
  { column: 'ordered_at', notInFuture: true, action: 'mark' },
  { rowCount: { noAnomaly: true }, action: 'warn' },
  { sql: "amount > 0\n  AND `status` <> '${a}\\\\'\n" },
]);

const reservedNames: LakehouseSpec = {
  name: 'names',
  datasets: {
    table: { columns: { constructor: 'int' }, rules: { 'a b': { column: 'constructor', references: 'class.id' } } },
    class: { columns: { id: 'int', no: 'boolean' }, rules: { 1: { column: 'no', equals: true } } },
    order_items: { columns: { id: 'decimal(10, 2)' } },
    orderItems: { columns: { id: 'int' }, rules: { '<<': { column: 'id', references: 'column.id' } } },
    column: { columns: { id: 'int' }, rules: { back: { column: 'id', references: 'orderItems.id', enabled: false } } },
  },
};

const SPECS: Record<string, LakehouseSpec> = {
  'every kind of rule': everyKind,
  'awkward rules': awkward,
  'reserved names': reservedNames,
  ...Object.fromEntries(
    [
      'examples/shop/spec.ts',
      'bench/growth.yaml',
      'test/fixtures/spec.yaml',
      'test/interop/specs/northwind.yaml',
      'test/interop/specs/olist.yaml',
      'test/interop/specs/online-retail.yaml',
    ].map((path) => [path, loadSpec(join(__dirname, '../..', path))]),
  ),
};

describe('a written spec', () => {
  test.each(Object.keys(SPECS))('means the same in each format: %s', (name) => {
    const fromYaml = loaded(SPECS[name], 'yaml');
    if (name !== 'every kind of rule') expect(fromYaml).toEqual(SPECS[name]);
    expect(loaded(SPECS[name], 'json')).toEqual(fromYaml);
    expect(meaning(loaded(SPECS[name], 'ts'))).toEqual(meaning(fromYaml));
  });

  test('compiles as strict TypeScript', () => {
    const notes = [{ path: ['datasets'], text: '@ts-expect-error' }];
    const bodies = Object.values(SPECS).map((spec) =>
      writeDraft({ spec, notes }, 'ts')
        .replace(/^import .*/m, '')
        .replace('export default ', ''),
    );
    const head = "import { column, dataset, goldTable, lakehouse } from 'cdk-assay/spec';";
    expect(compileErrors([head, ...bodies.map((body) => `{${body}}`)].join('\n'))).toEqual(new Map());
  });

  test('uses a builder for every kind of rule', () => {
    const plain = writeDraft({ spec: everyKind, notes: [] }, 'ts').match(/rule_\d+: \{.*/g) ?? [];
    expect(plain).toEqual([]);
  });

  test('keeps odd text as text, in values and in notes', () => {
    const pieces = ['\n', '\r', ' ', '\t', '*/', '"', "'", '`', '${', '\\', '#', ': ', '\u2028', '\u0085', '\ufeff'];
    const more = ['\0', '\x7f', '\ud800', 'é😀', 'no', '1e3', '-', '[', ' ]', ',', '|', '---', 'word'];
    const odd = fc.array(fc.constantFrom(...pieces, ...more), { minLength: 1 }).map((parts) => parts.join(''));
    const property = fc.property(odd, odd, (text, note) => {
      const column = { type: 'string', description: text, edgeCases: [text, note] };
      const spec = { name: 'odd', description: text, datasets: { rows: { columns: { a: column } } } };
      const notes = [[], ['description'], ['datasets', 'rows', 'columns', 'a']].map((path) => ({ path, text: note }));
      for (const format of ['yaml', 'json', 'ts'] as const) expect(loaded(spec, format, notes)).toEqual(spec);
      expect(parse(writeDraft({ spec, notes }, 'yaml'), { version: '1.1' })).toEqual(spec);
    });
    fc.assert(property, { numRuns: 100, seed: 1 });
  });
});

describe('the layout', () => {
  const spec: LakehouseSpec = {
    name: 'shop',
    datasets: {
      orders: {
        source: { files: 'orders*' },
        columns: { id: 'int', customer: { type: 'int', required: true }, net: 'decimal(10,2)' },
        key: ['id'],
        rules: { known: { column: 'customer', references: 'customers.id', action: 'mark' } },
      },
      customers: { columns: { id: 'int' } },
    },
  };
  const notes = [
    { path: [], text: 'A draft.' },
    { path: ['datasets', 'orders', 'rules', 'known'], text: 'All were found.' },
    { path: ['datasets', 'customers', 'key'], text: 'It has no key.' },
  ];

  test('of YAML', () => {
    expect(writeDraft({ spec, notes }, 'yaml')).toBe(`# A draft.

name: shop

datasets:
  orders:
    source: { files: orders* }
    columns:
      id: int
      customer: { type: int, required: true }
      net: decimal(10,2)
    key: [id]
    rules:
      # All were found.
      known: { column: customer, references: customers.id, action: mark }

  # It has no key.
  customers:
    columns:
      id: int
`);
  });

  test('of TypeScript', () => {
    expect(writeDraft({ spec, notes }, 'ts')).toBe(`// A draft.

import { column, dataset, lakehouse } from 'cdk-assay/spec';

// It has no key.
const customers = dataset('customers', {
  columns: {
    id: column.int(),
  },
});

const orders = dataset('orders', {
  source: { files: 'orders*' },
  columns: {
    id: column.int(),
    customer: column.int({ required: true }),
    net: column.decimal(10, 2),
  },
  key: ['id'],
  rules: ({ col }) => ({
    // All were found.
    known: col.customer.references(customers, 'id', { action: 'mark' }),
  }),
});

export default lakehouse('shop', { datasets: [orders, customers] });
`);
  });

  test('goes to a file that is new, or that --force may replace', () => {
    const terminal = { out: jest.fn(), err: jest.fn(), isInteractive: false, paint: (_: string, text: string) => text };
    const out = join(folder, 'new', 'shop.json');
    writeSpec({ spec, notes }, { out }, terminal);
    const renamed = { spec: { ...spec, name: 'other' }, notes };
    expect(() => writeSpec(renamed, { out }, terminal)).toThrow(/exists already.*--force/);
    expect(JSON.parse(readFileSync(out, 'utf8'))).toEqual(spec);
    writeSpec(renamed, { out, force: true }, terminal);
    expect(loadSpec(out).name).toBe('other');
    expect(() => writeSpec(renamed, { out: 'shop.txt' }, terminal)).toThrow('End the name in .yaml, .json or .ts');
  });
});
