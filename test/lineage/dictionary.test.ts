import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import type { Dictionary } from '../../lib/quality/lineage/dictionary';
import { TestLake, assay } from '../support/lake';
import { SHOP } from './shop';

const { specPath, folder } = new TestLake(SHOP);

test('a KPI has its words, its grain, and its SQL back to the columns of files', async () => {
  const out = join(folder, 'docs', 'dictionary.json');
  expect((await assay('dictionary', specPath, '--out', out)).exitCode).toBe(0);
  const [customers, orders, sales, best] = (JSON.parse(readFileSync(out, 'utf8')) as Dictionary).tables;
  expect(customers.columns.map(({ sensitive }) => sensitive)).toEqual([false, true, true]);
  expect(orders.columns[3]).toMatchObject({ name: 'quantity', header: 'quantity', rules: ['positive'], kpi: false });
  expect([sales.grain, sales.columns.map(({ kpi }) => kpi)]).toEqual([['domain'], [false, true, true]]);
  expect(sales.columns[2]).toMatchObject({ unit: 'EUR', edgeCases: ['- Returns count.'], rules: ['earns'] });
  expect(sales.columns[2].derivation?.dependsOn).toContain('silver.orders.status');
  expect(best.columns[0].derivation).toEqual({
    steps: [
      { name: 'revenue', sql: 'max(revenue)' },
      { name: 'gold.sales.revenue', sql: 'round(sum(total), 1)' },
      { name: 'gold.sales.totals.total', sql: 'sum(amount)' },
      { name: 'silver.orders.amount', sql: 'quantity * price' },
    ],
    sources: ['silver.orders.quantity', 'silver.orders.price'],
    dependsOn: [],
    exact: true,
  });
});

test('without a key, the grain is what the query groups by, if it returns all of that', async () => {
  const gold = (keys: string) => ({
    sql: `SELECT a + 1 AS k, count(*) AS n FROM silver.items GROUP BY ${keys}`,
    columns: { k: 'int', n: 'bigint' },
  });
  const lake = TestLake.of({ columns: { a: 'int', b: 'int' } }, { gold: { one: gold('a + 1'), two: gold('1, b') } });
  const { tables } = JSON.parse((await assay('dictionary', lake.specPath, '--json')).stdout) as Dictionary;
  expect(tables.map(({ grain }) => grain)).toEqual([[], ['k'], []]);
});

test("the spec's words stay text in Markdown", async () => {
  const { stdout } = await assay('dictionary', specPath);
  expect(stdout).toContain(String.raw`| Where \| we \# write \<img src=x\> \[to\](http\://x) \*them\* |`);
  expect(stdout).toContain(String.raw`- **Formula:** Quantity \* price of each order.`);
  expect(stdout).toContain(String.raw`- **Edge case:** \- Returns count.`);
});

test('--out takes only a Markdown or JSON file that is not the spec', async () => {
  symlinkSync(specPath, join(folder, 'link.md'));
  for (const out of [join(folder, 'x.html'), specPath, join(folder, 'link.md')])
    expect((await assay('dictionary', specPath, '--out', out)).exitCode).toBe(2);
  expect(readFileSync(specPath, 'utf8')).toBe(SHOP);
});
