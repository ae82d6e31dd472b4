// One deployed stack, whose tests run in order and build on each other's files.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DeleteObjectCommand, HeadObjectCommand } from '@aws-sdk/client-s3';
import type { LakehouseSpec } from '../../lib/spec/types';
import { smallShop } from '../constructs/small-shop';
import { Deployment } from './emulator/deployment';
import { refusedCalls } from './emulator/permissions';
import { type ObjectCreated, assay, deliver, downloadLake, emitted, takeAlerts, upload } from './emulator/user';

let stack: Deployment;
let specFile: string;

const orders = (...rows: string[]): string => ['id,customer_id,amount', ...rows, ''].join('\n');
const total = (metric: string): number =>
  emitted(stack, 'Assay', metric, { service: 'test_shop' }).reduce((sum, count) => sum + count, 0);

async function query(sql: string): Promise<Record<string, unknown>[]> {
  return assay('query', specFile, sql, '--lake', await downloadLake(stack));
}

async function send(key: string, text: string): Promise<ObjectCreated> {
  const event = await upload(stack, key, text);
  expect(await deliver(stack, event)).toMatchObject({ status: 'SUCCEEDED' });
  return event;
}

async function deploy(spec: LakehouseSpec): Promise<void> {
  expect(await stack.deploy(spec)).toMatchObject({ Status: 'SUCCESS' });
  writeFileSync(specFile, JSON.stringify(spec));
}

beforeAll(async () => {
  stack = await Deployment.start();
  specFile = join(stack.folder, 'spec.json');
  await deploy(smallShop);
});

afterEach(async () => {
  stack.lambda.interference = undefined;
  // Each test takes the alerts that it expects.
  expect(await takeAlerts(stack)).toEqual([]);
});

afterAll(() => stack.stop());

test('every table of the catalog exists before the first file', async () => {
  type Table = { TableInput: { StorageDescriptor: { Location: string } } };
  const tables = stack.template.all<Table>('AWS::Glue::Table');
  expect(tables).toHaveLength(11);
  for (const [, { TableInput }] of tables) {
    const { host, pathname } = new URL(TableInput.StorageDescriptor.Location);
    const Key = `${pathname.slice(1)}/_delta_log/${'0'.repeat(20)}.json`;
    await stack.moto.s3.send(new HeadObjectCommand({ Bucket: host, Key }));
  }
});

test('a file passes through a state per layer', async () => {
  const event = await upload(stack, 'customers.csv', 'id,name\n1,Ada\n2,Bo\n');
  const [, rule] = stack.template.only<{ EventPattern: unknown }>('AWS::Events::Rule');
  expect(rule.EventPattern).toEqual({
    source: [event.source],
    'detail-type': [event['detail-type']],
    detail: { bucket: { name: [event.detail.bucket.name] } },
  });
  const { status, states } = await deliver(stack, event);
  expect(status).toBe('SUCCEEDED');
  expect(states.filter((name) => !name.endsWith('?')).join(', ')).toBe(
    'Raw, Bronze, Silver, Record, Report batch, Gold, Report gold, Done',
  );
});

test('bad rows are quarantined and alerted once, however often the event comes', async () => {
  const event = await upload(stack, 'orders_1.csv', orders('1,1,10.00', '2,2,20.50', '3,9,5.00'));
  const executions = [
    ...(await Promise.all([deliver(stack, event), deliver(stack, event)])),
    await deliver(stack, event),
  ];
  expect(executions.map(({ status }) => status)).toEqual(['SUCCEEDED', 'SUCCEEDED', 'SUCCEEDED']);

  expect(
    await query(`SELECT *, (SELECT list(id) FROM quarantine.orders) AS quarantined,
      (SELECT count(*) FROM bronze.orders) AS bronze, (SELECT count(*) FROM quality.batches WHERE file = 'orders_1.csv') AS batches
      FROM gold.totals`),
  ).toEqual([{ orders: '2', revenue: '30.50', quarantined: ['3'], bronze: '3', batches: '1' }]);
  const alerts = await takeAlerts(stack);
  expect(alerts).toMatchObject([
    {
      topic: expect.stringContaining('High'),
      subject: 'test_shop: 1 rule failed in orders_1.csv',
      message: expect.stringContaining('known_customer'),
      attributes: { lakehouse: 'test_shop', kind: 'rules_failed', severity: 'high', table: 'silver.orders' },
    },
  ]);
  expect([total('FilesPublished'), total('RowsQuarantined')]).toEqual([2, 1]);

  // The query that the alert suggests must work.
  const suggested = /SELECT .*/.exec(alerts[0]?.message ?? '')?.[0].replace('test_shop_', '');
  expect(await query(suggested ?? '')).not.toEqual([]);
});

test('the same bytes under another name are a duplicate', async () => {
  await send('orders_copy.csv', orders('1,1,10.00', '2,2,20.50', '3,9,5.00'));
  expect([total('FilesPublished'), total('FilesDuplicate')]).toEqual([2, 1]);
});

test.each([
  ['rejected', 'orders_bad.csv', 'id,amount\n4,1.00\n', 'customer_id'],
  ['halted', 'orders_negative.csv', orders('4,1,-1.00', '5,1,-2.00', '6,1,3.00'), 'positive'],
])('a %s file raises a critical alert', async (kind, key, text, named) => {
  await send(key, text);
  expect(await takeAlerts(stack)).toMatchObject([
    {
      topic: expect.stringContaining('Critical'),
      subject: `test_shop: ${kind} ${key}`,
      message: expect.stringContaining(named),
      attributes: { kind },
    },
  ]);
});

test('a folder marker is ignored, and a file of no dataset alerts once', async () => {
  await send('orders/', '');
  await deliver(stack, await send('notes.txt', 'hello'));
  expect(await takeAlerts(stack)).toMatchObject([{ subject: 'test_shop: no dataset takes notes.txt' }]);
});

test('files with awkward keys that land together each count once, whether or not the event encodes the key', async () => {
  const keys = [
    'in/Q1 orders+tax.csv',
    'day=1/orders 100%.csv',
    'órders é/orders[1].csv',
    'orders%20a.csv',
    'orders a.csv',
  ];
  const encode = (key: string): string => encodeURIComponent(key).replaceAll('%20', '+').replaceAll('%2F', '/');
  const events = await Promise.all(keys.map((key, at) => upload(stack, key, orders(`${100 + at},1,1.00`))));
  const encoded = events.map(({ detail }) => ({
    detail: { ...detail, object: { ...detail.object, key: encode(detail.object.key) } },
  }));
  const executions = await Promise.all([...events, ...encoded].map((event) => deliver(stack, event)));
  expect(new Set(executions.map(({ status }) => status))).toEqual(new Set(['SUCCEEDED']));

  expect(
    await query(`SELECT *, (SELECT list(_source_file ORDER BY id) FROM silver.orders WHERE id >= 100) AS files,
      (SELECT count(*) FROM bronze.orders WHERE length(id) = 3) AS bronze FROM gold.totals`),
  ).toEqual([{ orders: '7', revenue: '35.50', files: keys, bronze: '5' }]);
  expect(total('FilesPublished')).toBe(7);
});

test('the same bytes under two names at once give one batch and one duplicate', async () => {
  const events = await Promise.all(
    ['a', 'b'].map((twin) => upload(stack, `orders_twin_${twin}.csv`, orders('150,1,1.00'))),
  );
  await Promise.all(events.map((event) => deliver(stack, event)));
  expect(await query(`SELECT status FROM quality.batches WHERE file LIKE '%twin%' ORDER BY 1`)).toEqual([
    { status: 'duplicate' },
    { status: 'published' },
  ]);
});

test('the last version of a key wins, in whatever order the events come', async () => {
  const events: ObjectCreated[] = [];
  for (const amount of ['1.00', '2.00', '3.00'])
    events.push(await upload(stack, 'orders_v.csv', orders(`200,1,${amount}`)));
  for (const event of events.reverse()) await deliver(stack, event);
  expect(await query('SELECT amount FROM silver.orders WHERE id = 200')).toEqual([{ amount: '3.00' }]);
});

test('when the answer of every step is lost once, the retries lose and repeat nothing', async () => {
  const before = [total('FilesPublished'), total('GoldHalted')];
  const lost = new Set<string>();
  stack.lambda.interference = async (name, event, invoke) => {
    const reply = await invoke();
    const attempt = `${name} ${(event as { about?: string }).about}`;
    if (lost.has(attempt)) return reply;
    lost.add(attempt);
    return { error: { errorType: 'Sandbox.Timedout', errorMessage: 'Task timed out.' } };
  };
  await send('orders_huge.csv', orders('300,1,999999.00', '301,1,1.00', '302,9,1.00'));
  expect(lost.size).toBe(7);
  expect((await takeAlerts(stack)).map(({ subject }) => subject)).toEqual([
    'test_shop: 1 rule failed in orders_huge.csv',
    'test_shop: halted gold.totals',
  ]);
  expect([total('FilesPublished') - 1, total('GoldHalted') - 1]).toEqual(before);

  stack.lambda.interference = undefined;
  await send('orders_corrected.csv', orders('300,1,9.00'));
});

test('a crash alerts with an input that finishes the file', async () => {
  stack.lambda.interference = async (name, _event, invoke) =>
    name.includes('Silver') ? { error: { errorType: 'Runtime.OutOfMemory', errorMessage: 'Killed.' } } : invoke();
  const crashed = await deliver(stack, await upload(stack, 'orders_crash.csv', orders('400,1,4.00')));
  expect(crashed.status).toBe('FAILED');
  const [alert, ...others] = await takeAlerts(stack);
  expect(others).toEqual([]);
  expect(alert).toMatchObject({
    subject: 'test_shop: could not finish orders_crash.csv',
    message: expect.stringContaining('Runtime.OutOfMemory: Killed.'),
  });

  stack.lambda.interference = undefined;
  const input = JSON.parse(alert?.message.split('\n').at(-1) ?? '');
  expect(await deliver(stack, input)).toMatchObject({ status: 'SUCCEEDED' });
  expect(await query('SELECT amount FROM silver.orders WHERE id = 400')).toEqual([{ amount: '4.00' }]);
});

test('an object version that is gone fails at once, and alerts', async () => {
  const event = await upload(stack, 'orders_gone.csv', orders('500,1,1.00'));
  const { key: Key, 'version-id': VersionId } = event.detail.object;
  await stack.moto.s3.send(new DeleteObjectCommand({ Bucket: stack.bucket('Raw'), Key, VersionId }));
  const invoked: string[] = [];
  stack.lambda.interference = (name, _event, invoke) => (invoked.push(name), invoke());
  expect(await deliver(stack, event)).toEqual({ status: 'FAILED', states: ['Raw', 'Alert crash', 'Crashed'] });
  expect(invoked).toHaveLength(2);
  expect(await takeAlerts(stack)).toMatchObject([
    { message: expect.stringContaining('deleted before it could be read') },
  ]);
});

test('a deploy adds a column and keeps the data, and refuses to change a type', async () => {
  const withCustomerColumns = (columns: object): LakehouseSpec => {
    const { customers } = smallShop.datasets;
    const changed = { ...customers, columns: { ...customers.columns, ...columns } };
    return { ...smallShop, datasets: { ...smallShop.datasets, customers: changed } };
  };
  await deploy(withCustomerColumns({ city: 'string' }));
  // When a later resource fails, CloudFormation rolls back by deploying the old spec, and that must not fail too.
  await deploy(smallShop);
  await deploy(withCustomerColumns({ city: 'string' }));
  expect(await stack.deploy(withCustomerColumns({ name: 'date' }))).toMatchObject({
    Status: 'FAILED',
    Reason: expect.stringContaining('stores name as string'),
  });
  await send('customers_2.csv', 'id,name,city\n3,Cy,Oslo\n');
  expect(await query('SELECT list(city ORDER BY id) AS cities FROM silver.customers')).toEqual([
    { cities: [null, null, 'Oslo'] },
  ]);
});

test('a custom check runs from its bundle, and is given its history', async () => {
  const module = join(stack.folder, 'checks.ts');
  writeFileSync(join(stack.folder, 'words.ts'), 'export const words = (count: number): string => `${count} before`;');
  writeFileSync(
    module,
    `import { words } from './words';
    export default ({ history }) => ({ outcome: history.length ? 'fail' : 'pass', message: words(history.length) });`,
  );
  const spec = JSON.parse(readFileSync(specFile, 'utf8'));
  spec.datasets.customers.rules = { again: { custom: { module, sql: 'SELECT 1' }, action: 'warn', severity: 'high' } };
  await deploy(spec);
  rmSync(module);
  await send('customers_3.csv', 'id,name,city\n4,Di,Rome\n');
  await send('customers_4.csv', 'id,name,city\n5,Ed,Bern\n');
  expect(await takeAlerts(stack)).toMatchObject([
    { topic: expect.stringContaining('High'), message: expect.stringContaining('again (warn): 1 before') },
  ]);
});

test('the dashboard reads only metrics that were emitted', () => {
  const [, dashboard] = stack.template.only<{ DashboardBody: string }>('AWS::CloudWatch::Dashboard');
  type Widget = { properties: { metrics?: unknown[][] } };
  const read = (JSON.parse(dashboard.DashboardBody).widgets as Widget[])
    .flatMap(({ properties }) => properties.metrics ?? [])
    .map((entry) => entry.filter((part) => typeof part === 'string'))
    .filter(([namespace]) => namespace !== 'AWS/States');
  expect(read.length).toBeGreaterThan(20);
  const silent = read.filter(([namespace = '', name = '', ...pairs]) => {
    const dimensions = pairs.flatMap((part, at) => (at % 2 === 0 ? [[part, pairs[at + 1]]] : []));
    return emitted(stack, namespace, name, Object.fromEntries(dimensions)).length === 0;
  });
  expect(silent).toEqual([]);
});

test("every S3 call of a function is allowed by its role's policy and the bucket's", () => {
  const calls = stack.moto.calls();
  expect(new Set(calls.map(({ caller }) => caller).filter((caller) => caller?.includes('Role'))).size).toBe(7);
  expect(refusedCalls(calls, stack.template)).toEqual([]);

  // The same check refuses the same calls from a role that should not make them.
  const reporter = calls.find(({ caller }) => caller?.includes('ReportRole'))?.caller;
  const asReporter = calls.map((call) => ({ ...call, caller: reporter }));
  expect(refusedCalls(asReporter, stack.template)).toContainEqual(
    expect.stringMatching(/PutObject .*\/silver\/orders/),
  );
});
