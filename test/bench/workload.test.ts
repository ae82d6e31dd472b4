import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { publishedBatch, ruleFindings } from '../../bench/harness/findings';
import { writeCustomers, writeOrders } from '../../bench/workload';
import { assay, temporaryFolder } from '../support/lake';

const [ROWS, CUSTOMERS] = [20_000, 500];
const SPEC = join(__dirname, '../../bench/orders.yaml');
const folder = temporaryFolder();

async function ordersText(name: string, seed?: number) {
  await writeOrders(SPEC, join(folder, name), { rows: ROWS, customers: CUSTOMERS, seed });
  return readFileSync(join(folder, name), 'utf8');
}

type Row = Record<string, string>;

/** The row rules of orders.yaml, written again with no SQL. An empty cell is NULL. */
const missing = (column: string) => (row: Row) => row[column] === '';
const unless = (column: string, isGood: (text: string, row: Row) => boolean) => (row: Row) =>
  row[column] !== '' && !isGood(row[column], row);
const FAILS: Record<string, (row: Row) => boolean> = {
  has_customer: missing('customer_id'),
  has_sku: missing('sku'),
  has_status: missing('status'),
  has_quantity: missing('quantity'),
  has_price: missing('unit_price'),
  has_order_time: missing('ordered_at'),
  known_customer: unless('customer_id', (id) => +id >= 1 && +id <= CUSTOMERS),
  real_email: unless('email', (email) => /^[a-z0-9._]+@[a-z0-9.]+\.[a-z]{2,}$/.test(email)),
  sku_pattern: unless('sku', (sku) => /^SKU-\d{5}$/.test(sku)),
  country_pattern: unless('country', (country) => /^[A-Z]{2}$/.test(country)),
  email_length: unless('email', (email) => email.length <= 60),
  known_status: unless('status', (status) => ['open', 'paid', 'shipped', 'delivered', 'returned'].includes(status)),
  known_currency: unless('currency', (currency) => ['EUR', 'USD', 'GBP'].includes(currency)),
  sane_quantity: unless('quantity', (quantity) => +quantity >= 1 && +quantity <= 100),
  positive_price: unless('unit_price', (price) => +price > 0),
  price_ceiling: unless('unit_price', (price) => +price <= 10_000),
  sane_discount: unless('discount', (discount) => +discount >= 0 && +discount <= 50),
  not_too_old: unless('ordered_at', (time) => time >= '2024'),
  shipped_after_order: unless('shipped_on', (day, row) => day >= row.ordered_at.slice(0, 10)),
  shipped_has_date: (row) => row.status === 'shipped' && row.shipped_on === '',
  sane_total: (row) => +row.quantity * +row.unit_price > 100_000,
};

test('a seed always gives the same file, and another seed a different one', async () => {
  const first = await ordersText('first.csv');
  expect((await ordersText('again.csv')) === first).toBe(true);
  expect((await ordersText('other.csv', 2)) === first).toBe(false);
});

test('about 2% of rows are bad, every row rule fails some, and Assay counts them as plain JavaScript does', async () => {
  const [header, ...lines] = (await ordersText('orders.csv')).trimEnd().split('\n');
  const columns = header.split(',');
  const rows = lines.map((line): Row => Object.fromEntries(line.split(',').map((cell, n) => [columns[n], cell])));
  const failing = Object.entries(FAILS).map(([name, fails]) => [name, rows.filter(fails).length] as const);
  const passing = rows.filter((row) => !Object.values(FAILS).some((fails) => fails(row)));
  const kept = new Set(passing.map((row) => row.order_id)).size;
  const prices = rows.filter((row) => row.unit_price !== '').map((row) => +row.unit_price);
  expect(failing.filter(([, count]) => count === 0)).toEqual([]);
  expect(kept).toBeLessThan(passing.length);
  expect(1 - kept / ROWS).toBeCloseTo(0.02, 2);

  const run = (file: string) => assay('run', SPEC, join(folder, file), '--lake', join(folder, 'lake'), '--json');
  await writeCustomers(SPEC, join(folder, 'customers.csv'), CUSTOMERS);
  await run('customers.csv');
  const batch = publishedBatch((await run('orders.csv')).stdout, ROWS);
  expect(batch.rows).toMatchObject({ published: kept, quarantined: ROWS - passing.length });
  expect(ruleFindings(batch)).toEqual({
    ...Object.fromEntries(failing),
    enough_orders: ROWS,
    usual_price: expect.closeTo(prices.reduce((sum, price) => sum + price) / prices.length, 6),
    few_without_email: 0,
  });
});
