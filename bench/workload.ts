/** What the benchmark asks of `assay generate`. */
import { mkdtempSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { DuckDbEngine } from '../lib/engines/duckdb/engine';
import { generate } from '../lib/interop/generate';
import { parseDefects } from '../lib/interop/generate/defects/request';
import type { GenerateOptions } from '../lib/interop/generate/plan';
import type { Hint } from '../lib/interop/generate/setting';
import { DAY_SECONDS, dateText, timestampText } from '../lib/interop/generate/values/grid';
import { loadSpec } from '../lib/spec/load';
import { resolveSpec } from '../lib/spec/resolve';

export interface OrdersOptions {
  readonly rows: number;
  /** Orders refer to the customers from 1 to this. */
  readonly customers: number;
  /** @default 1 */
  readonly firstId?: number;
  /** @default 1 */
  readonly seed?: number;
}

const NOW = '2026-01-31T00:00:00.000Z';
const FIRST_DAY = Date.parse('2025-01-01') / 1000 / DAY_SECONDS;

/** 2% of the rows in all, spread over every row rule. */
const DEFECTS = [
  ...['customer_id', 'sku', 'status', 'quantity', 'unit_price', 'ordered_at', 'shipped_on'].map(
    (name) => `${name}.nulls`,
  ),
  ...['email', 'quantity', 'unit_price', 'discount', 'ordered_at'].map((name) => `${name}.out-of-range`),
  ...['email', 'sku', 'country'].map((name) => `${name}.broken-patterns`),
  ...['status.unlisted', 'currency.unlisted', 'shipped_on.inconsistent', 'orphans', 'duplicates'],
].map((defect) => `orders.${defect}=0.1%`);

const words = (text: string): string[] => text.split(' ');
const [GIVEN, FAMILY] = [
  words('anna ben chloe david elena farid grace hiro'),
  words('meyer silva okafor tanaka novak larsen'),
];
const DOMAINS = words('mail.example.com inbox.example.org inbox.example.net');

/** The lengths and the numbers of distinct values, which decide timings and which the spec leaves open. */
const SHAPES: Readonly<Record<string, Hint>> = {
  email: (random, row) =>
    `${random.pick(GIVEN)}.${random.pick(FAMILY)}${row.get('customer_id')}@${random.pick(DOMAINS)}`,
  sku: (random) => `SKU-${random.between(10_000, 29_999)}`,
  status: words('open paid shipped shipped delivered delivered delivered returned'),
  discount: Array.from({ length: 13 }, (_, n) => (2.5 * n).toFixed(2)),
  ordered_at: (random) => timestampText(FIRST_DAY * DAY_SECONDS + random.below(365 * DAY_SECONDS)),
  shipped_on(random, row) {
    if (row.get('status') === 'open' || row.get('status') === 'paid') return null;
    return dateText(Date.parse(row.get('ordered_at').slice(0, 10)) / 1000 / DAY_SECONDS + random.below(8));
  },
};

export function writeCustomers(spec: string, path: string, customers: number): Promise<void> {
  return writeLast(spec, path, { datasets: ['customers'], rows: { customers } });
}

export function writeOrders(
  spec: string,
  path: string,
  { rows, customers, firstId = 1, seed = 1 }: OrdersOptions,
): Promise<void> {
  return writeLast(spec, path, {
    seed,
    rows: { customers, orders: rows },
    defects: parseDefects(DEFECTS.join(), resolveSpec(loadSpec(spec))),
    hints: { orders: { ...SHAPES, order_id: (_random, { index }) => String(firstId + index) } },
  });
}

/** Writes the files of the growth case, and returns their paths in order. */
export async function writeBatches(spec: string, folder: string, batches: number, rows: number): Promise<string[]> {
  const day = Array.from({ length: 9 }, (_, n) => `2026-01-${10 + n}`);
  return write(spec, folder, { rows: { orders: rows }, files: { orders: batches }, hints: { orders: { day } } });
}

/** Keeps only the file of the last dataset, since its parents are the same every time. */
async function writeLast(spec: string, path: string, options: GenerateOptions): Promise<void> {
  const folder = mkdtempSync(join(dirname(path), 'generated-'));
  try {
    renameSync((await write(spec, folder, options)).at(-1) ?? '', path);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

async function write(spec: string, folder: string, options: GenerateOptions): Promise<string[]> {
  const engine = await DuckDbEngine.open();
  try {
    const { files } = await generate(
      resolveSpec(loadSpec(spec)),
      engine,
      { now: NOW, ...options },
      { folder, withTrial: false },
    );
    return files.map(({ file }) => join(folder, file));
  } finally {
    await engine.close();
  }
}
