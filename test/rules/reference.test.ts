import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { catalogueExamples, exampleSpec } from '../../lib/rules/reference';
import { ruleBuilders } from '../../lib/spec/rule-builder';
import { PAGE, referencePage } from '../../scripts/write-reference.js';
import { compileErrors } from '../support/compile';
import { TestLake, assay, ruleOf } from '../support/lake';

const examples = [...catalogueExamples.row, ...catalogueExamples.table];

test('the reference page is what the catalogue gives (run "npm run docs" after changing it)', () => {
  expect(readFileSync(PAGE, 'utf8')).toBe(referencePage());
});

test.each(examples.map((example) => [example.title, example] as const))(
  '%s: the builders give the YAML',
  (_title, { typed, rule }) => {
    const tables = Object.fromEntries(
      ['customers', 'payments', 'orders'].map((name) => [name, { layer: 'silver', name }]),
    );
    const scope = { ...ruleBuilders(), ...tables, join, __dirname: '' };
    expect(new Function(...Object.keys(scope), `return ${typed}`)(...Object.values(scope))).toEqual(rule);
  },
);

test('every typed example compiles', () => {
  const { datasets, gold } = exampleSpec(examples[0]);
  const columnsOf = (table: { columns: object }) =>
    `${JSON.stringify(Object.fromEntries(Object.entries(table.columns).map(([name, type]) => [name, { type }])))} as const`;
  const source = [
    `import { join } from 'node:path'; import { dataset } from '../../lib/spec';`,
    ...Object.entries({ ...datasets, ...gold }).map(
      ([name, table]) => `const ${name} = dataset('${name}', { columns: ${columnsOf(table)} });`,
    ),
    ...examples.map(
      ({ typed, inGold }) =>
        `dataset('t', { columns: ${inGold ? 'daily' : 'orders'}.columns, rules: ({ col, cols, table, sql, dqdl, bronze }) => ({ r: ${typed} }) });`,
    ),
  ];
  expect([...compileErrors(source.join('\n'))]).toEqual([]);
});

test('every example runs, all in one spec, and is listed and exported', async () => {
  const base = exampleSpec(examples[0]);
  const rulesFor = (isGold: boolean) =>
    Object.fromEntries(
      examples
        .filter(({ inGold = false }) => inGold === isGold)
        .map(({ title, rule }) => [title, { ...rule, action: 'warn' }]),
    );
  const lake = new TestLake({
    ...base,
    datasets: { ...base.datasets, orders: { ...base.datasets.orders, rules: rulesFor(false) } },
    gold: { daily: { ...base.gold!.daily, rules: rulesFor(true) } },
  });
  writeFileSync(join(lake.folder, 'checks.ts'), `export const spread = () => ({ outcome: 'pass', message: 'Fine.' });`);
  const content = `${Object.keys(base.datasets.orders.columns).join()}\n1,1,2,10,9,open,DE,a@b.de,x,2026-01-01,\n2,1,3,20,20,shipped,FR,,,2026-01-02,2026-01-03\n`;
  const { batches, gold } = await lake.run(lake.file('orders.csv', content), '--dataset', 'orders');
  const results = examples.map(({ title, inGold }) => ruleOf(inGold ? gold[0] : batches[0], title));
  expect(results.filter(({ outcome }) => outcome === 'error')).toEqual([]);
  expect(results.filter(({ outcome }) => outcome === 'skipped').map(({ name }) => name)).toEqual([
    'Change against the previous run',
    'Anomaly',
    'Distribution drift',
  ]);
  const [listed, exported] = [await assay('list', lake.specPath), await assay('export', 'dqdl', lake.specPath)];
  for (const { title } of examples)
    expect([listed.stdout, exported.stdout]).toEqual([
      expect.stringContaining(title),
      expect.stringContaining(`# Left out: ${title}.`),
    ]);
});
