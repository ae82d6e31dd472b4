/** The seeded files of the main workload, whose spec is orders.yaml. */
import { DuckDBInstance } from '@duckdb/node-api';
import { stringLiteral } from '../lib/sql/quote';

export interface OrdersOptions {
  readonly rows: number;
  /** Orders refer to the customers from 1 to this. */
  readonly customers: number;
  /** @default 1 */
  readonly firstId?: number;
  /** @default 1 */
  readonly seed?: number;
}

const BAD_ROWS_IN_100 = 2;

/** A bad row has one of these, each as likely: its column, and SQL for what stands there. */
const DEFECTS: readonly (readonly [column: string, value: string])[] = [
  ['order_id', 'id - 1'],
  ['customer_id', 'NULL'],
  ['customer_id', 'customer_id + 900000000'],
  ['email', "replace(email, '@', ' at ')"],
  ['email', "repeat('x', 40) || email"],
  ['sku', 'NULL'],
  ['sku', 'lower(sku)'],
  ['country', "country || 'X'"],
  ['status', 'NULL'],
  ['status', "'lost'"],
  ['quantity', 'NULL'],
  ['quantity', '-quantity'],
  ['unit_price', 'NULL'],
  ['unit_price', '-unit_price'],
  ['unit_price', 'unit_price + 20000'],
  ['discount', '75'],
  ['currency', "'eur'"],
  ['ordered_at', 'NULL'],
  ['ordered_at', 'ordered_at - INTERVAL 30 YEAR'],
  ['shipped_on', "if(status = 'shipped', NULL, CAST(ordered_at AS DATE) - 3)"],
];

const COLUMNS = [
  ...['order_id', 'customer_id', 'email', 'sku', 'country', 'status'],
  ...['quantity', 'unit_price', 'discount', 'currency', 'ordered_at', 'shipped_on'],
];

export function writeCustomers(path: string, customers: number): Promise<void> {
  return writeCsv(path, `SELECT id, 'Customer ' || id AS name FROM range(1, ${customers + 1}) AS ids(id)`);
}

export function writeOrders(path: string, { rows, customers, firstId = 1, seed = 1 }: OrdersOptions): Promise<void> {
  let draws = 0;
  const below = (limit: number): string => `CAST(hash(hash(id, ${seed}) // 2 + ${++draws}) % ${limit} AS INT)`;
  const oneOf = (values: string): string => {
    const all = values.split(' ').map(stringLiteral);
    return `[${all.join(', ')}][1 + ${below(all.length)}]`;
  };
  const good = `SELECT id, id AS order_id, 1 + ${below(customers)} AS customer_id,
      ${oneOf('anna ben chloe david elena farid grace hiro')} || '.' || ${oneOf('meyer silva okafor tanaka novak larsen')}
        || customer_id || '@' || ${oneOf('mail.example.com inbox.example.org inbox.example.net')} AS email,
      'SKU-' || (10000 + ${below(20_000)}) AS sku,
      ${oneOf('DE FR GB US NL ES IT SE PL JP')} AS country,
      ${oneOf('open paid shipped shipped delivered delivered delivered returned')} AS status,
      1 + ${below(20)} AS quantity,
      CAST((99 + ${below(50_000)}) / 100 AS DECIMAL(10, 2)) AS unit_price,
      CAST(${below(13)} * 2.5 AS DECIMAL(4, 2)) AS discount,
      ${oneOf('EUR USD GBP')} AS currency,
      TIMESTAMP '2025-01-01' + to_seconds(${below(365 * 86_400)}) AS ordered_at,
      if(status IN ('open', 'paid'), NULL, CAST(ordered_at AS DATE) + ${below(8)}) AS shipped_on,
      ${below((DEFECTS.length * 100) / BAD_ROWS_IN_100)} AS defect
    FROM range(${firstId}, ${firstId + rows}) AS ids(id)`;
  const values = COLUMNS.map((column) => {
    const arms = DEFECTS.flatMap(([name, value], n) => (name === column ? `WHEN ${n} THEN ${value}` : []));
    return `CASE defect ${arms.join(' ')} ELSE ${column} END AS ${column}`;
  });
  return writeCsv(path, `SELECT ${values.join(', ')} FROM (${good})`);
}

async function writeCsv(path: string, select: string): Promise<void> {
  const offline = { autoinstall_known_extensions: 'false', autoload_known_extensions: 'false' };
  const instance = await DuckDBInstance.create(':memory:', offline);
  const connection = await instance.connect();
  try {
    await connection.run(`COPY (${select}) TO ${stringLiteral(path)} (FORMAT csv, HEADER)`);
  } finally {
    connection.closeSync();
    instance.closeSync();
  }
}
