/**
 * Two weeks in the life of the shop, from Monday 2 to Sunday 15 March 2026.
 *
 * - A supplier of mugs sends its own order lines three times a week, more and more of them with the article numbers of
 *   its old catalogue, and some with no price.
 * - On the 5th the night's export hangs, and its files come the next day at noon. On the 14th they are 40 minutes late.
 * - On the 10th a campaign's orders come before its customers. They are released when those arrive in the morning.
 * - On the 11th a release of the shop's software renames a column of the catalogue and exports returns as sales. One
 *   file is rejected and one halted, and both are sent again on the 12th.
 * - On the 13th the supplier's file is halted. Nobody has seen to it yet.
 */
import type { Fields } from '../../lib/interop/generate/sample';
import { Random } from '../../lib/interop/generate/values/random';
import { customerRows, filesOf, itemRows, orderRows, productRows, twoDigits } from './habits';

/** Files that arrive together. */
export interface Delivery {
  /** An ISO instant. */
  readonly at: string;
  /** The content of each file, by its path. A file that is sent again is in the folder `resent`. */
  readonly files: ReadonlyMap<string, string>;
}

/** An hour after the last delivery. */
export const FORTNIGHT_END = '2026-03-15T23:30:00Z';

const [FIRST_DAY, LAST_DAY] = [2, 15];
const [MISSED_DAY, CAMPAIGN_DAY, RELEASE_DAY, SUPPLIER_HALT_DAY, SLOW_DAY] = [5, 10, 11, 13, 14];
const SUPPLIER_DAYS = [2, 4, 6, 9, 11, 13, 15];
const CUSTOMERS = 900;
const CAMPAIGN_CUSTOMERS = 45;
const OLD_ARTICLES = ['MG-0001', 'MG-0001', 'MG-0001', 'MG-0004', 'MG-0004', 'MG-0007'];

const dateOf = (day: number): string => `2026-03-${twoDigits(day)}`;
const RELEASED_CATALOGUE = `products_${dateOf(RELEASE_DAY)}.csv`;

/** The rows, with about one in `oneIn` changed. */
function spoilt(rows: readonly Fields[], oneIn: number, random: Random, change: (row: Fields) => Fields): Fields[] {
  return rows.map((row) => (random.oneIn(oneIn) ? { ...row, ...change(row) } : row));
}

function mistypedEmails(customers: readonly Fields[], oneIn: number, random: Random): Fields[] {
  return spoilt(customers, oneIn, random, (row) => ({ email: String(row.email).replace('@', '(at)') }));
}

/** The supplier's lines follow the shop's own, of which an order has fewer than ten. */
function supplierLines(day: number, orders: readonly Fields[], products: readonly Fields[], random: Random): Fields[] {
  const mugs = products.filter(({ category }) => category === 'Mug');
  const lines = itemRows(orders.slice(0, 70), mugs, random).map((row) => ({
    ...row,
    line: String(Number(row.line) + 10),
  }));
  const outdated = spoilt(lines, day < 9 ? 9 : 5, random, () => ({
    sku: random.pick(OLD_ARTICLES),
    ...(random.oneIn(5) ? { unit_price: 'n/a' } : {}),
  }));
  const unpriced = spoilt(outdated, 25, random, () => ({ unit_price: random.oneIn(4) ? 'on request' : 'n/a' }));
  return day === SUPPLIER_HALT_DAY ? spoilt(unpriced, 3, random, () => ({ quantity: '0' })) : unpriced;
}

function ordersOf(day: number, customers: readonly Fields[], random: Random): Fields[] {
  const isWeekend = [0, 6].includes(new Date(dateOf(day)).getUTCDay());
  const orders = orderRows(dateOf(day), 1000 * day, (isWeekend ? 270 : 320) + random.below(40), customers, random);
  if (day !== CAMPAIGN_DAY) return orders;
  return spoilt(orders, 7, random, () => ({ customer_id: String(CUSTOMERS + random.between(1, CAMPAIGN_CUSTOMERS)) }));
}

/** The deliveries, in the order of their arrival. */
export function shopFortnight(): Delivery[] {
  const random = new Random(302);
  const [customers, products] = [customerRows(0, CUSTOMERS, random), productRows(random)];
  const deliveries: Delivery[] = [];
  const deliver = (day: number, time: string, files: Record<string, Fields[]>): void => {
    const texts = filesOf(files);
    const released = texts.get(RELEASED_CATALOGUE);
    if (released) texts.set(RELEASED_CATALOGUE, released.replace('list_price', 'price_eur'));
    deliveries.push({ at: `${dateOf(day)}T${time}:00Z`, files: texts });
  };

  deliver(FIRST_DAY, '06:00', {
    'customers.csv': mistypedEmails(customers, 40, random),
    'products.csv': products,
  });
  let shipped: Fields[] = [];
  for (let day = FIRST_DAY; day <= LAST_DAY; day++) {
    const date = dateOf(day);
    const orders = ordersOf(day, customers, random);
    const items = itemRows(orders, products, random);
    const updates = shipped.map((order) => ({ ...order, status: 'shipped', updated_at: `${date}T09:00:00Z` }));
    shipped = orders.slice(0, 100).filter(({ status }) => status === 'open');
    const night: Record<string, Fields[]> = {
      [`orders_${date}.csv`]: [...orders, ...spoilt(updates, 60, random, () => ({ status: 'shiped' }))],
      [`order_items_${date}.jsonl`]: items,
    };
    if (SUPPLIER_DAYS.includes(day))
      night[`order_items_mugworks_${date}.jsonl`] = supplierLines(day, orders, products, random);
    if (day === RELEASE_DAY) {
      night[RELEASED_CATALOGUE] = products;
      night[`order_items_${date}.jsonl`] = spoilt(items, 3, random, () => ({
        quantity: String(-random.between(1, 2)),
      }));
    }

    if (day === MISSED_DAY) deliver(day + 1, '12:10', night);
    else deliver(day, day === SLOW_DAY ? '23:40' : '22:30', night);
    if (day === CAMPAIGN_DAY) {
      const newcomers = mistypedEmails(customerRows(CUSTOMERS, CAMPAIGN_CUSTOMERS, random), 10, random);
      const abroad = customerRows(CUSTOMERS + CAMPAIGN_CUSTOMERS, 4, random).map((row) => ({
        ...row,
        country: 'CH',
      }));
      deliver(day + 1, '06:00', { [`customers_${dateOf(day + 1)}.csv`]: [...newcomers, ...abroad] });
    }
    if (day === RELEASE_DAY) {
      const tea = { sku: 'TEA-6', name: 'Tea, spring blend', category: 'Tea', list_price: '8.90' };
      deliver(day + 1, '09:15', {
        [`resent/products_${date}.csv`]: [...products, tea],
        [`resent/order_items_${date}.jsonl`]: items,
      });
    }
  }
  return deliveries;
}
