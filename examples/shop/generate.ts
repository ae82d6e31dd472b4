/** Writes the shop's files, with defects planted at known rows: `node generate.js FOLDER`. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const CUSTOMERS = 120;
const ORDERS_PER_DAY = 80;
const DAYS = ['2026-03-02', '2026-03-03', '2026-03-04'];
const COUNTRIES = ['DE', 'FR', 'GB', 'NL', 'US'];
const CATEGORIES = ['Tea', 'Coffee', 'Cocoa', 'Mug'];
const SIZES = ['small', 'medium', 'large', 'gift box', 'sampler'];

type Fields = Record<string, string | number>;

/** The same numbers on every machine: the minimal standard generator of Park and Miller. */
function seededPicker(seed: number): (count: number) => number {
  let state = seed;
  return (count) => (state = (state * 48_271) % 2_147_483_647) % count;
}

function csv(rows: readonly Fields[]): string {
  const cell = (value: string | number): string =>
    /[",\n]/.test(String(value)) ? `"${String(value).replaceAll('"', '""')}"` : String(value);
  return [Object.keys(rows[0] ?? {}), ...rows.map((row) => Object.values(row))]
    .map((cells) => `${cells.map(cell).join(',')}\n`)
    .join('');
}

/** The rows, with the changes that are listed for their positions (from 1). */
function planted(rows: readonly Fields[], defects: Readonly<Record<number, Fields>>): Fields[] {
  return rows.map((row, index) => ({ ...row, ...defects[index + 1] }));
}

const twoDigits = (value: number): string => String(value).padStart(2, '0');

function customerRows(pick: (count: number) => number): Fields[] {
  const rows = Array.from({ length: CUSTOMERS }, (_, index) => {
    const day = twoDigits(1 + pick(28));
    return {
      'Customer ID': index + 1,
      Name: `Customer ${index + 1}`,
      'E-mail': `customer${index + 1}@example.com`,
      Country: COUNTRIES[pick(COUNTRIES.length)] ?? '',
      'Signed up': index % 4 === 0 ? `${day}.01.2026` : `2026-01-${day}`,
    };
  });
  return planted(rows, {
    7: { 'E-mail': 'customer7(at)example.com' },
    118: { Country: 'Germany' },
    119: { 'Signed up': '30.02.2026' },
    120: { Name: '' },
  });
}

function productRows(pick: (count: number) => number): Fields[] {
  const rows = CATEGORIES.flatMap((category) =>
    SIZES.map((size, index) => ({
      sku: `${category.toUpperCase()}-${index + 1}`,
      name: `${category}, ${size}`,
      category,
      list_price: `${3 + pick(30)}.${twoDigits(pick(100))}`,
    })),
  );
  return planted(rows, { 20: { list_price: '0.00' } });
}

function orderRows(day: string, firstId: number, pick: (count: number) => number): Fields[] {
  return Array.from({ length: ORDERS_PER_DAY }, (_, index) => {
    const time = `${twoDigits(7 + pick(14))}:${twoDigits(pick(60))}`;
    const isFromTill = index % 5 === 0;
    return {
      order_id: firstId + index,
      // The last three customers have defects of their own.
      customer_id: 1 + pick(CUSTOMERS - 3),
      status: pick(12) === 0 ? 'cancelled' : 'open',
      channel: isFromTill ? 'till' : 'web',
      ordered_at: isFromTill ? `${day.split('-').reverse().join('/')} ${time}` : `${day} ${time}:00`,
      updated_at: `${day}T22:00:00Z`,
    };
  });
}

function itemRows(orders: readonly Fields[], products: readonly Fields[], pick: (count: number) => number): Fields[] {
  return orders.flatMap(({ order_id: orderId = '' }) =>
    Array.from({ length: 1 + pick(3) }, (_, index) => {
      // The last product has no price.
      const { sku = '', list_price: price } = products[pick(products.length - 1)] ?? {};
      return { order_id: orderId, line: index + 1, sku, quantity: 1 + pick(4), unit_price: Number(price) };
    }),
  );
}

const ORDER_DEFECTS: readonly Record<number, Fields>[] = [
  { 4: { customer_id: 9999 }, 17: { status: 'shiped' }, 30: { channel: 'test' } },
  { 9: { ordered_at: 'yesterday' }, 22: { customer_id: '' } },
  { 12: { updated_at: '2026-03-01T00:00:00Z' } },
];
const ITEM_DEFECTS: readonly Record<number, Fields>[] = [
  { 100: { quantity: -2 }, 110: { sku: 'TEA-99' } },
  { 100: { quantity: 1.5 }, 110: { unit_price: 'n/a' } },
  { 100: { quantity: 0 } },
];

/** The shop's files by name. */
export function shopFiles(): Map<string, string> {
  const pick = seededPicker(2026);
  const products = productRows(pick);
  const files = new Map([
    ['customers.csv', csv(customerRows(pick))],
    ['products.csv', csv(products)],
  ]);
  let shipped: Fields[] = [];
  DAYS.forEach((day, index) => {
    const orders = orderRows(day, 1000 * (index + 1), pick);
    const updates = shipped.map((order) => ({ ...order, status: 'shipped', updated_at: `${day}T09:00:00Z` }));
    // The export repeats its last order, as a retried one does.
    files.set(
      `orders_${day}.csv`,
      csv([...planted(orders, ORDER_DEFECTS[index] ?? {}), ...orders.slice(-1), ...updates]),
    );
    const items = planted(itemRows(orders, products, pick), ITEM_DEFECTS[index] ?? {});
    files.set(`order_items_${day}.jsonl`, items.map((item) => `${JSON.stringify(item)}\n`).join(''));
    // Among these is the first day's misspelt status, whose correction closes its quarantine row.
    shipped = orders.slice(12, 20).filter(({ status }) => status === 'open');
  });
  return files;
}

if (require.main === module) {
  const folder = process.argv[2] ?? 'data';
  mkdirSync(folder, { recursive: true });
  for (const [name, content] of shopFiles()) writeFileSync(join(folder, name), content);
}
