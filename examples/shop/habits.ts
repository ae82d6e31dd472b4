/** Sound rows from Assay's generator, which reads the spec. The hints add only what a spec does not say. */
import { type Fields, sampleFile, sampleRows } from '../../lib/interop/generate/sample';
import type { Random } from '../../lib/interop/generate/values/random';
import { resolveSpec } from '../../lib/spec/resolve';
import { shop } from './spec';

const model = resolveSpec(shop);
const OPENING = '2026-01-31T00:00:00Z';
const CATALOGUE = ['Tea', 'Coffee', 'Cocoa', 'Mug'].flatMap((category) =>
  ['small', 'medium', 'large', 'gift box', 'sampler'].map((size, n) => ({
    sku: `${category.toUpperCase()}-${n + 1}`,
    name: `${category}, ${size}`,
    category,
  })),
);

export const twoDigits = (value: number): string => String(value).padStart(2, '0');

/** The files by name, each in the format and with the headings of the dataset that takes it. */
export function filesOf(rowsByName: Readonly<Record<string, readonly Fields[]>>): Map<string, string> {
  return new Map(Object.entries(rowsByName).map(([name, rows]) => [name, sampleFile(model, name, rows)]));
}

/** One date in four was typed by hand. */
export function customerRows(after: number, rows: number, random: Random): Fields[] {
  return sampleRows(model, 'customers', { after, rows, random, now: OPENING }).map((row, n) =>
    n % 4 === 0 ? { ...row, signed_up: String(row.signed_up).split('-').reverse().join('.') } : row,
  );
}

export function productRows(random: Random): Fields[] {
  const hints = { list_price: () => `${random.between(3, 32)}.${twoDigits(random.below(100))}` };
  const rows = sampleRows(model, 'products', { rows: CATALOGUE.length, random, now: OPENING, hints });
  return rows.map((row, n) => ({ ...row, ...CATALOGUE[n] }));
}

/** The orders of a day. The till spells its times in its own way. */
export function orderRows(
  day: string,
  firstId: number,
  rows: number,
  customers: readonly Fields[],
  random: Random,
): Fields[] {
  const hints = {
    status: () => (random.oneIn(12) ? 'cancelled' : 'open'),
    channel: ['web', 'web', 'web', 'web', 'till'],
    ordered_at: () => `${day} ${twoDigits(random.between(7, 20))}:${twoDigits(random.below(60))}:00`,
    updated_at: [`${day} 22:00:00`],
  };
  return sampleRows(model, 'orders', {
    after: firstId - 1,
    rows,
    random,
    now: OPENING,
    hints,
    parents: { customers },
  }).map((row) =>
    row.channel === 'till'
      ? { ...row, ordered_at: String(row.ordered_at).replace(/^(.+)-(.+)-(.+) (.+):00$/, '$3/$2/$1 $4') }
      : row,
  );
}

/** Each order has a line, and two on average. */
export function itemRows(orders: readonly Fields[], products: readonly Fields[], random: Random): Fields[] {
  const sampling = { rows: 2 * orders.length, random, now: OPENING, parents: { orders, products } };
  return sampleRows(model, 'order_items', { ...sampling, hints: { quantity: ['1', '2', '3', '4'] } })
    .map((row): Fields => ({ ...row, unit_price: products.find(({ sku }) => sku === row.sku)?.list_price ?? '' }))
    .sort((a, b) => Number(a.order_id) - Number(b.order_id));
}
