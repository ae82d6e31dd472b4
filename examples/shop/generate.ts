/** Three small days of the shop's files, with defects planted at known rows. */
import type { Fields } from '../../lib/interop/generate/sample';
import { Random } from '../../lib/interop/generate/values/random';
import { customerRows, filesOf, itemRows, orderRows, productRows } from './habits';

const CUSTOMERS = 120;
const ORDERS_PER_DAY = 80;
const DAYS = ['2026-03-02', '2026-03-03', '2026-03-04'];

/** The rows, with the changes that are listed for their positions (from 1). */
function planted(rows: readonly Fields[], defects: Readonly<Record<number, Fields>>): Fields[] {
  return rows.map((row, index) => ({ ...row, ...defects[index + 1] }));
}

const CUSTOMER_DEFECTS: Record<number, Fields> = {
  7: { email: 'user7(at)example.com' },
  118: { country: 'Germany' },
  119: { signed_up: '30.02.2026' },
  120: { name: '' },
};
const ORDER_DEFECTS: readonly Record<number, Fields>[] = [
  { 4: { customer_id: '9999' }, 17: { status: 'shiped' }, 30: { channel: 'test' } },
  { 9: { ordered_at: 'yesterday' }, 22: { customer_id: '' } },
  { 12: { updated_at: '2026-03-01T00:00:00Z' } },
];
const ITEM_DEFECTS: readonly Record<number, Fields>[] = [
  { 100: { quantity: '-2' }, 110: { sku: 'TEA-99' } },
  { 100: { quantity: '1.5' }, 110: { unit_price: 'n/a' } },
  { 100: { quantity: '0' } },
];

/** The shop's files by name. */
export function shopFiles(): Map<string, string> {
  const random = new Random(2026);
  const [customers, products] = [customerRows(0, CUSTOMERS, random), productRows(random)];
  const files: Record<string, Fields[]> = {
    'customers.csv': planted(customers, CUSTOMER_DEFECTS),
    'products.csv': planted(products, { 20: { list_price: '0.00' } }),
  };
  let shipped: Fields[] = [];
  DAYS.forEach((day, index) => {
    // The last three customers have defects of their own, and the last product has no price.
    const orders = orderRows(day, 1000 * (index + 1), ORDERS_PER_DAY, customers.slice(0, -3), random);
    const updates = shipped.map((order) => ({ ...order, status: 'shipped', updated_at: `${day}T09:00:00Z` }));
    // The export repeats its last order, as a retried one does.
    files[`orders_${day}.csv`] = [...planted(orders, ORDER_DEFECTS[index] ?? {}), ...orders.slice(-1), ...updates];
    files[`order_items_${day}.jsonl`] = planted(
      itemRows(orders, products.slice(0, -1), random),
      ITEM_DEFECTS[index] ?? {},
    );
    // Among these is the first day's misspelt status, whose correction closes its quarantine row.
    shipped = orders.slice(12, 20).filter(({ status }) => status === 'open');
  });
  return filesOf(files);
}
