import { statSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { stringLiteral } from '../../lib/sql/quote';
import { TestLake, counts, failuresOf } from '../support/lake';
import { pythonPath } from './support/python';
import { sh, userEnvironment } from './support/shell';

const ROWS = Number(process.env.ASSAY_LARGE_ROWS ?? 20_000_000);
const CUSTOMERS = 100_000;

/** Of every thousand rows, one has each defect, and one repeats the key of the row before it. */
const ORDERS = `SELECT CASE WHEN n % 1000 = 999 THEN n - 1 ELSE n END AS id,
    CASE WHEN n % 1000 = 1 THEN -1 ELSE n * 7919 % ${CUSTOMERS} END AS customer_id,
    CASE n % 1000 WHEN 2 THEN '0' WHEN 3 THEN 'two' ELSE '2' END AS quantity,
    CASE WHEN n % 1000 = 4 THEN 'lost' WHEN n % 2 = 0 THEN 'open' ELSE 'shipped' END AS status,
    DATE '2026-01-01' + CAST(n // ${ROWS / 100} AS INTEGER) AS day
  FROM range(${ROWS}) AS numbers(n)`;

const SPEC = {
  name: 'large',
  datasets: {
    customers: { source: { files: 'customers*' }, columns: { id: 'bigint' } },
    orders: {
      source: { files: 'orders*' },
      columns: { id: 'bigint', customer_id: 'bigint', quantity: 'int', status: 'string', day: 'date' },
      key: ['id'],
      rules: {
        known_customer: { column: 'customer_id', references: 'customers.id' },
        positive: { column: 'quantity', above: 0 },
        known_status: { column: 'status', oneOf: ['open', 'shipped'] },
      },
    },
  },
  gold: {
    daily: {
      sql: 'SELECT day, sum(quantity) AS items FROM silver.orders GROUP BY day',
      columns: { day: 'date', items: 'bigint' },
    },
  },
};

test(`a file of ${ROWS} rows passes on Spark with 2 GB of driver memory`, async () => {
  const lake = new TestLake(SPEC);
  const customers = lake.file('customers.csv', `id\n${Array.from({ length: CUSTOMERS }, (_, id) => id).join('\n')}\n`);
  await lake.run(customers);
  const orders = join(lake.folder, 'orders.csv');
  const instance = await DuckDBInstance.create(':memory:', { autoinstall_known_extensions: 'false' });
  await (await instance.connect()).run(`COPY (${ORDERS}) TO ${stringLiteral(orders)}`);
  instance.closeSync();

  // Locally the driver is the executor too, so all the work is done within its memory.
  const env = { ...userEnvironment(), PYSPARK_PYTHON: pythonPath, ASSAY_SPARK_MEMORY: '2g', JAVA_TOOL_OPTIONS: '' };
  const cli = join(__dirname, '../../dist/bin/assay.js');
  const started = Date.now();
  const output = await sh(
    lake.folder,
    [process.execPath, cli, 'run', lake.specPath, orders, '--lake', lake.lake, '--engine', 'spark', '--json'],
    env,
  );
  if (process.env.ASSAY_SHOW_USAGE) console.log(`${statSync(orders).size} bytes in ${Date.now() - started} ms`);

  const [batch] = JSON.parse(output).batches;
  const each = ROWS / 1000;
  expect(batch.rows).toEqual(counts({ read: ROWS, published: 995 * each, quarantined: 4 * each, superseded: each }));
  expect(failuresOf(batch)).toEqual({
    known_customer: each,
    positive: each,
    'quantity.type': each,
    known_status: each,
  });
  const published =
    'SELECT count(*), count(*) FILTER (_source_row - id = 1), count(*) FILTER (_source_row - id = 2) FROM silver.orders';
  expect(await lake.values(published)).toEqual([[995, 994, 1].map((share) => String(share * each))]);
  expect(await lake.values('SELECT count(*), sum(items) FROM gold.daily')).toEqual([['100', String(2 * 995 * each)]]);
}, 1_500_000);
