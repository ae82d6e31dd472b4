import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { failuresOf } from '../support/lake';
import { type Initialized, csv, folderOf, init, keysOf, noteAt, referencesOf, run } from './support';

const day = (n: number) => new Date(Date.UTC(2024, 0, n)).toISOString().slice(0, 10);

describe('keys', () => {
  const folder = folderOf({
    'prices.csv': csv('price,phone,label', 60, (n) => [`${n}.25`, 5550100 + n, `thing ${n}`]),
    'invoices.csv': csv('customer_no,invoice_no,total', 60, (n) => [n + 500, n, 10]),
    'shipments.csv': csv('order_id,line,weight', 6, (n) => [Math.ceil(n / 2), 1 + (n % 2), n]),
    'stock.csv': csv('day,store_id,units', 90, (n) => [day(Math.ceil(n / 9)), n % 9, n % 4]),
    'visits.csv': csv('seen_at,visitor_id,page', 80, (n) => [`${day(n % 70)} 10:00:00`, n % 77, '/home']),
    'tickets.csv': csv('ticket_id,subject', 40, (n) => [n === 40 ? 7 : n, `subject ${n}`]),
    'accounts_1.csv': csv('id,plan', 30, (n) => [n, 'free']),
    'accounts_2.csv': csv('id,plan', 30, (n) => [n + 20, 'paid']),
    'sales.csv': csv('customer_id,amount', 40, (n) => [n, 5]),
    'nation.csv': csv('n_nationkey,n_name', 5, (n) => [n, `Nation ${n}`]),
    'export.csv': csv('parcel_id,note', 3, (n) => [n, 'fragile']),
  });
  let found: Initialized;
  beforeAll(async () => (found = await init([folder, '--no-app'])));

  test('need a name that fits, or more than chance', () => {
    expect(keysOf(found.spec)).toEqual({
      prices: undefined,
      invoices: 'invoice_no',
      shipments: 'order_id+line',
      stock: 'day+store_id',
      visits: undefined,
      tickets: 'ticket_id',
      accounts: 'id',
      sales: 'customer_id',
      nation: 'n_nationkey',
      export: 'parcel_id',
    });
  });

  test('merge only where there is no doubt', () => {
    const appended = Object.entries(found.spec.datasets).filter(([, { load }]) => load === 'append');
    expect(appended.map(([name]) => name).sort()).toEqual(['accounts', 'export', 'sales', 'tickets']);
    expect(noteAt(found, 'accounts', 'load')).toContain('A merge would supersede 10 rows of the sample.');
  });

  test('lose no row of the sample, and a repeat within a file is marked', async () => {
    const batches = await run(found.out, folder);
    expect(batches.map(({ rows }) => rows.read - rows.published)).toEqual(Array(11).fill(0));
    expect(failuresOf(batches.find(({ dataset }) => dataset === 'tickets')!)).toEqual({ unique_key: 2 });
  });
});

describe('references', () => {
  const folder = folderOf({
    'employees.csv': csv('employeeID,grade,reportsTo,departmentID', 9, (n) => [
      n,
      1 + (n % 4),
      n === 2 ? '' : n < 6 ? 2 : 5,
      1 + (n % 3),
    ]),
    'departments.csv': csv('id,title,manager_id', 3, (n) => [n, `Department ${n}`, n + 2]),
    'customers.csv': csv('id,city', 40, (n) => [n, 'Leeds']),
    'products.csv': csv('id,sku,label', 20, (n) => [n, `AB-${100 + n}`, `Label ${n}`]),
    'regions.csv': 'code,label\n1,North\n2,South\nXX,Unknown\nZZ,None\n',
    'orders.csv': csv('id,billing_customer_id,quantity,priority,sku,region_code,product_id', 50, (n) => [
      n,
      n === 50 ? 99 : 1 + (n % 40),
      1 + (n % 9),
      1 + (n % 3),
      `AB-${101 + (n % 20)}`,
      1 + (n % 2),
      700 + n,
    ]),
    'order_lines.csv': csv('order_id,line_no', 40, (n) => [Math.ceil(n / 2), 1 + (n % 2)]),
    'airports.csv': csv('faa,height', 9, (n) => [`LH${'ABCDEFGHIJ'[n]}`, n]),
    'flights.csv': csv('delay,origin', 20, (n) => [n, `LH${'BCDE'[n % 4]}`]),
    'returns.csv': csv('return_id,order_id,line_no', 6, (n) => [n, Math.ceil(n / 2), 1]),
  });
  let found: Initialized;
  beforeAll(async () => (found = await init([folder, '--no-app'])));

  test('need a name that fits, and quarantine only where all is certain', () => {
    expect(referencesOf(found.spec)).toEqual([
      'departments.manager_id -> employees.employeeID mark',
      'employees.departmentID -> departments.id mark',
      'employees.reportsTo -> employees.employeeID mark',
      'flights.origin -> airports.faa mark',
      'order_lines.order_id -> orders.id',
      'orders.billing_customer_id -> customers.id mark',
      'orders.region_code -> regions.code',
      'orders.sku -> products.sku',
      'returns.order_id -> orders.id',
      'returns.order_id,line_no -> order_lines.order_id,order_lines.line_no',
    ]);
  });

  test('have their evidence, and so does one that the values refuse', () => {
    expect(noteAt(found, 'orders', 'rules', 'known_billing_customer')).toContain('matched 49 of 50 values');
    expect(noteAt(found, 'orders', 'columns', 'product_id')).toContain('products.id, but that matched only 0 of 50');
  });

  test('keep back no row of the sample', async () => {
    expect((await run(found.out, folder)).map(({ rows }) => rows.read - rows.published)).toEqual(Array(10).fill(0));
  });
});

describe('rules', () => {
  const header = 'order_id,status,country,weight,amount,balance,contact,birth_date,order_date,shipped_date,late_kind';
  const row = (n: number) => [
    `SO-${n + 800}`,
    ['open', 'paid', 'sent'][n % 3],
    n > 150 ? 'FR' : ['DE', 'NL'][n % 2],
    n,
    `${n}.50`,
    n,
    `person${n}@example.com`,
    n === 9 ? 'the 3rd of May' : `0${1 + (n % 9)}/02/1980`,
    day(n),
    n > 150 ? '' : day(n + 2),
    n < 100 ? 'a' : n < 200 ? 'b' : 'c',
  ];
  let found: Initialized;
  beforeAll(async () => (found = await init([folderOf({ 'orders_1.csv': csv(header, 150, row) }), '--no-app'])));

  test('let through a file that only goes on from the sample', async () => {
    const next = folderOf({ 'orders_2.csv': csv(header, 150, (n) => row(n + 150)) });
    const [batch] = await run(found.out, next);
    expect([batch.rows.published, failuresOf(batch)]).toEqual([150, {}]);
  });

  test('catch what is wrong, and keep back only the impossible', async () => {
    const bad = [
      'so1,opn,DE,1,1,-1,nobody,,2024-02-02,2024-02-01,a',
      'SO-998,open,DE,1,-1,1,a@example.com,01/02/1980,2999-01-01,,a',
      'SO-999,open,DE,-1,1,1,a@example.com,01/02/1980,2024-01-01,,a',
    ];
    const [batch] = await run(found.out, folderOf({ 'orders_2.csv': [header, ...bad, ''].join('\n') }));
    expect(failuresOf(batch)).toEqual({
      order_id_format: 1,
      known_status: 1,
      contact_format: 1,
      'birth_date.required': 1,
      shipped_date_after_order_date: 1,
      amount_not_negative: 1,
      order_date_not_in_future: 1,
      weight_not_negative: 1,
    });
    expect(batch.rows).toMatchObject({ published: 2, quarantined: 1 });
  });

  test('personal columns are marked, by name or by value, and none of their values is written', () => {
    const columns = Object.entries(found.spec.datasets.orders.columns);
    const sensitive = columns.filter(([, column]) => typeof column === 'object' && column.sensitive);
    expect(sensitive.map(([name]) => name)).toEqual(['contact', 'birth_date']);
    expect(noteAt(found, 'orders', 'columns', 'birth_date')).toContain('quarantines 1 row');
    expect(readFileSync(found.out, 'utf8')).not.toMatch(/example\.com|1980|May/);
  });
});

test('files whose names start alike go to their own datasets', async () => {
  const folder = folderOf({
    'order.csv': csv('id,total', 3, (n) => [n, n]),
    'order_items.csv': csv('item_id,sku', 3, (n) => [n, 'a']),
    'order_items_archive.csv': csv('item_id,archived_by,why', 3, (n) => [n, 'b', 'c']),
  });
  const { out } = await init([folder], join(folder, 'spec.json'));
  const batches = await run(out, folder);
  expect(batches.map(({ file, dataset, status }) => [file, dataset, status]).sort()).toEqual([
    ['order.csv', 'order', 'published'],
    ['order_items.csv', 'order_items', 'published'],
    ['order_items_archive.csv', 'order_items_archive', 'published'],
  ]);
});

test.each([
  ['folders', ['crm', 'erp']],
  ['files', ['crm/export.csv', 'erp/export.csv']],
])('files of one name, given as %s, are told apart by their folders', async (_how, names) => {
  const folder = folderOf({ 'crm/export.csv': 'id,town\n1,York\n', 'erp/export.csv': 'id,total,tax\n1,2,3\n' });
  const paths = names.map((name) => join(folder, name));
  const batches = await run((await init([...paths, '--no-app'])).out, ...paths);
  expect(batches.map(({ file, dataset, rows }) => [file, dataset, rows.published])).toEqual([
    ['crm/export.csv', 'crm', 1],
    ['erp/export.csv', 'erp', 1],
  ]);
});
