import { shopFiles } from '../examples/shop/generate';
import { shop } from '../examples/shop/spec';
import { TestLake } from './support/lake';

const lake = new TestLake(shop);
const files = shopFiles();

beforeAll(async () => {
  const { exitCode } = await lake.run(...[...files].map(([name, content]) => lake.file(name, content)));
  expect(exitCode).toBe(0);
});

const quarantined = (dataset: string) =>
  lake.column(
    `SELECT concat_ws(' ', _source_file, _source_row, array_to_string(_failed_rules, ' ')) FROM quarantine.${dataset} ORDER BY _source_file, _source_row`,
  );

test('each planted defect is found at its row', async () => {
  expect(await quarantined('customers')).toEqual([
    'customers.csv 118 served_country',
    'customers.csv 119 signed_up.type',
    'customers.csv 120 name.required',
  ]);
  expect(await lake.values('SELECT customer_id, _warnings FROM silver.customers WHERE _warnings IS NOT NULL')).toEqual([
    ['7', ['plausible_email']],
  ]);
  expect(await quarantined('products')).toEqual(['products.csv 20 priced']);
  // The misspelt status of the first day is corrected on the second.
  expect(await quarantined('orders')).toEqual([
    'orders_2026-03-02.csv 4 known_customer',
    'orders_2026-03-03.csv 9 ordered_at.type',
    'orders_2026-03-03.csv 22 customer_id.required',
    'orders_2026-03-04.csv 12 updated_after_ordering',
  ]);
  expect((await quarantined('order_items')).filter((line) => !String(line).endsWith('known_order'))).toEqual([
    'order_items_2026-03-02.jsonl 100 positive_quantity',
    'order_items_2026-03-02.jsonl 110 known_product',
    'order_items_2026-03-03.jsonl 100 quantity.type',
    'order_items_2026-03-03.jsonl 110 unit_price.type',
    'order_items_2026-03-04.jsonl 100 positive_quantity',
  ]);
});

test('daily sales equal what the files give without Assay', async () => {
  const unsound = new Set([1003, 1029, 2008, 2021, 3011]);
  const expected = ['2026-03-02', '2026-03-03', '2026-03-04'].map((day) => {
    const orders = files
      .get(`orders_${day}.csv`)!
      .split('\n')
      .slice(1, 81)
      .map((line) => line.split(','));
    const ids = orders
      .filter(([id, , status]) => status !== 'cancelled' && !unsound.has(Number(id)))
      .map(([id]) => Number(id));
    const cents = files
      .get(`order_items_${day}.jsonl`)!
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line))
      .filter((item) => ids.includes(item.order_id) && Number.isInteger(item.quantity) && item.quantity > 0)
      .filter((item) => item.sku !== 'TEA-99' && item.unit_price !== 'n/a')
      .reduce((sum, item) => sum + item.quantity * Math.round(item.unit_price * 100), 0);
    return [day, String(ids.length), (cents / 100).toFixed(2)];
  });
  expect(await lake.values('SELECT * FROM gold.daily_sales ORDER BY day')).toEqual(expected);
});

test('the reconciliation halts a daily table that counts an order once for each of its lines', async () => {
  const sql = `SELECT o.order_date AS day, count(*) AS orders, sum(i.amount) AS revenue
    FROM silver.orders o LEFT JOIN silver.order_items i USING (order_id) WHERE status <> 'cancelled' GROUP BY 1`;
  const before = await lake.query('SELECT * FROM gold.daily_sales ORDER BY day');
  lake.setSpec({ ...shop, gold: { ...shop.gold, daily_sales: { ...shop.gold!.daily_sales, sql } } });
  const { gold } = await lake.run(lake.file('products.csv', files.get('products.csv')!));
  expect(gold).toMatchObject([
    { status: 'halted', message: expect.stringMatching(/^matches_silver: 3 of 3 groups do not reconcile/) },
  ]);
  expect(await lake.query('SELECT * FROM gold.daily_sales ORDER BY day')).toEqual(before);
});
