import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { TestLake, contentsOf, failuresOf } from '../support/lake';
import { dataPath } from './support/data';
import { expectSameByDeltaRs } from './support/delta-rs';

const lakeFor = (spec: string) => new TestLake(readFileSync(join(__dirname, 'specs', spec), 'utf8'));

test('Online Retail', async () => {
  const lake = lakeFor('online-retail.yaml');
  const folder = dataPath('retail/online-retail');
  const expected = JSON.parse(readFileSync(join(folder, 'expected.json'), 'utf8'));
  const { batches, exitCode } = await lake.run(folder);
  expect(exitCode).toBe(0);
  expect(batches.map(({ file, rows }) => [file, rows.read, rows.published, rows.quarantined])).toEqual(
    Object.entries<{ rows: number; clean_rows: number }>(expected.files).map(([file, { rows, clean_rows }]) => [
      file,
      rows,
      clean_rows,
      rows - clean_rows,
    ]),
  );
  expect(await lake.values('SELECT count(*), sum(rows_read), sum(rows_published) FROM quality.batches')).toEqual([
    ['20', '42481', '26157'],
  ]);
  expect(await lake.values('SELECT count(*), min(len(_reasons)) FROM quarantine.invoice_lines')).toEqual([
    ['16324', '1'],
  ]);
  expect(
    await lake.values(
      'SELECT rule, count(*) FROM quarantine.invoice_lines, unnest(_failed_rules) AS t(rule) GROUP BY 1 ORDER BY 1',
    ),
  ).toEqual([
    ['customer_id.required', '15631'],
    ['positive_price', '273'],
    ['positive_quantity', '798'],
  ]);
  expect(await lake.values('SELECT sum(lines), sum(revenue) FROM gold.daily_revenue')).toEqual([
    ['26157', '572713.89'],
  ]);
  expect(
    await lake.column(
      "SELECT customer_id FROM silver.invoice_lines WHERE _source_file = '2010-12-01.csv' AND _source_row = 1",
    ),
  ).toEqual(['17850']);

  const tables = () =>
    ['bronze', 'silver', 'gold', 'quarantine', 'quality/results'].map((layer) => contentsOf(join(lake.lake, layer)));
  const before = tables();
  const second = await lake.run(folder);
  expect([second.exitCode, ...second.batches.map(({ status }) => status)]).toEqual([0, ...Array(20).fill('duplicate')]);
  expect(tables()).toEqual(before);
  expect(await expectSameByDeltaRs(lake)).toBe(8);
});

test('Northwind', async () => {
  const lake = lakeFor('northwind.yaml');
  const { batches } = await lake.run(dataPath('retail/northwind'));
  expect(batches.map((batch) => [batch.dataset, batch.rows.read, batch.rows.published, failuresOf(batch)])).toEqual([
    ['customers', 91, 91, {}],
    ['orders', 830, 830, { on_time: 37 }],
    ['products', 77, 77, {}],
    ['order_details', 2155, 2155, {}],
  ]);
  expect(await lake.column('SELECT revenue FROM gold.revenue')).toEqual(['1265793.0395']);
  expect(await lake.column('SELECT revenue FROM gold.yearly_revenue ORDER BY year')).toEqual([
    '208083.9700',
    '617085.2035',
    '440623.8660',
  ]);
  expect(await lake.values('SELECT count(*) - count(shippedDate), count(_warnings) FROM silver.orders')).toEqual([
    ['21', '37'],
  ]);
  expect(await expectSameByDeltaRs(lake)).toBe(19);
});

test('Olist', async () => {
  const lake = lakeFor('olist.yaml');
  const [, products] = (await lake.run(dataPath('retail/olist-products'))).batches;
  expect([products.rows.read, products.rows.published, failuresOf(products)]).toEqual([
    32951,
    32938,
    { known_category: 13, has_weight: 4 },
  ]);
  expect(
    await lake.values('SELECT product_category_name, count(*) FROM quarantine.products GROUP BY 1 ORDER BY 1'),
  ).toEqual([
    ['pc_gamer', '3'],
    ['portateis_cozinha_e_preparadores_de_alimentos', '10'],
  ]);
  expect(await expectSameByDeltaRs(lake)).toBe(9);
});
