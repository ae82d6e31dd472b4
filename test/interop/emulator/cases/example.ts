import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { GetObjectCommand, HeadObjectCommand } from '@aws-sdk/client-s3';
import { shopFiles } from '../../../../examples/shop/generate';
import { shop } from '../../../../examples/shop/spec';
import type { Row } from '../../../../lib/common/json';
import { Lakehouse } from '../../../../lib/constructs';
import { FolderStore } from '../../../../lib/lake/folder-store';
import type { LakehouseSpec } from '../../../../lib/spec/types';
import type { Cloud } from '../cloud';
import { everyRowSelect } from '../every-row';
import { subscribe } from '../inbox';
import { Emitted } from '../metrics';
import { ROOT, Stack } from '../stack';
import { metered, show } from '../usage';
import { User, assay, queryStore } from '../user';
import { accountsFor } from './permissions';

const CUSTOMERS_HEADER = 'Customer ID,Name,E-mail,Country,Signed up';

type File = readonly [name: string, text: string];

function filesOf(...patterns: RegExp[]): File[] {
  return patterns.flatMap((pattern) => [...shopFiles()].filter(([name]) => pattern.test(name)));
}

/** The example app, as its README deploys it. */
export function example(cloudOf: () => Cloud): void {
  let user: User;
  let takeAlerts: Awaited<ReturnType<typeof subscribe>>;

  beforeAll(async () => {
    const stack = new Stack(cloudOf(), 'AssayShop');
    await stack.deployExample();
    user = new User(stack, 'assay_shop', shop);
    takeAlerts = await subscribe(stack);
    const billed = ['KMS::Key', 'CloudWatch::Alarm', 'CloudWatch::Dashboard', 'Glue::Table'];
    show('resources', Object.fromEntries(billed.map((type) => [type, stack.template.all(`AWS::${type}`).length])));
  });

  test('every table of the catalog exists before the first file', async () => {
    type Table = { TableInput: { TableType: string; StorageDescriptor: { Location: string } } };
    const tables = user.stack.template.all<Table>('AWS::Glue::Table').map(({ properties }) => properties.TableInput);
    const stored = tables.filter(({ TableType }) => TableType === 'EXTERNAL_TABLE');
    // Bronze for four datasets, the table and its quarantine for those and two of gold, and three of quality.
    expect(stored.length).toBeGreaterThanOrEqual(4 + 2 * 6 + 3);
    for (const { StorageDescriptor } of stored) {
      const { host, pathname } = new URL(StorageDescriptor.Location);
      const Key = `${pathname.slice(1)}/_delta_log/${'0'.repeat(20)}.json`;
      await cloudOf().s3.send(new HeadObjectCommand({ Bucket: host, Key }));
    }
  });

  /** Runs the files on a local lake, parents first. Once that is done, gives its rows and those of the stack. */
  function runLocally(files: readonly File[], layers: RegExp): () => Promise<{ local?: Row; deployed?: Row }> {
    const cloud = cloudOf();
    const folder = mkdtempSync(join(cloud.folder, 'files-'));
    const lake = join(cloud.folder, 'shop-lake');
    for (const [name, text] of files) writeFileSync(join(folder, name), text);
    writeFileSync(join(cloud.folder, 'shop.json'), JSON.stringify(shop));
    const running = assay(cloud, ['run', 'shop.json', folder, '--lake', lake]);
    return async () => {
      expect(await running).toMatchObject({ code: 0 });
      const [local] = await queryStore(shop, new FolderStore(lake), everyRowSelect(shop, layers), lake);
      return { local, deployed: (await user.query(everyRowSelect(shop, layers)))[0] };
    };
  }

  test('uploaded files pass through a state per layer, and give the tables of a local run', async () => {
    const files = filesOf(/^customers/, /^products/, /^orders.*03-0[23]/, /^order_items.*03-0[23]/);
    // On the stack gold is built after each file, so the results and profiles of its builds are more.
    const rows = runLocally(files, /^(bronze|silver|gold|quarantine)\.|^quality\.batches/);
    for (const [name, text] of files) {
      const { status, states } = await metered(name, user.stack, () => user.send(name, text));
      const layers = states.filter((state) => /^(Raw|Bronze|Silver|Gold)$/.test(state));
      expect([status, ...layers]).toEqual(['SUCCEEDED', 'Raw', 'Bronze', 'Silver', 'Gold']);
    }
    const { local, deployed } = await rows();
    expect(local?.['silver.customers']).toHaveLength(117);
    expect(local?.['gold.daily_sales']).toHaveLength(2);
    expect(deployed).toEqual(local);
  });

  test('lines before their orders, and orders before their customers, end in the same silver and gold', async () => {
    const files: File[] = [
      ['order_items_late.jsonl', '{"order_id": 9000, "line": 1, "sku": "TEA-1", "quantity": 2, "unit_price": 4.5}\n'],
      [
        'orders_late.csv',
        'order_id,customer_id,status,channel,ordered_at,updated_at\n9000,600,open,web,2026-03-04 10:00:00,2026-03-04T22:00:00Z\n',
      ],
      ['customers_late.csv', `${CUSTOMERS_HEADER}\n400,Al,,NL,2026-03-01\n600,Bo,,FR,2026-03-01\n`],
    ];
    const rows = runLocally(files, /^(silver|gold)\./);
    for (const [name, text] of files) await user.send(name, text);
    const { local, deployed } = await rows();
    expect(local?.['gold.daily_sales']).toContain('{"day":"2026-03-04","orders":1,"revenue":9.00}');
    expect(deployed).toEqual(local);
  });

  test("a bad file's alert arrives at a subscribed queue", async () => {
    await takeAlerts();
    await user.send('orders_broken.csv', 'order_id,status\n1,open\n');
    expect(await takeAlerts()).toMatchObject([
      {
        topic: expect.stringContaining('Critical'),
        subject: expect.stringContaining('orders_broken.csv'),
        message: expect.stringContaining('customer_id'),
        attributes: { lakehouse: 'assay_shop', kind: 'rejected', severity: 'critical', table: 'silver.orders' },
      },
    ]);
  });

  test('the monitor emits the scores, and the daily report is written and announced', async () => {
    const { stack } = user;
    await metered('the monitor', stack, () => stack.fire(/Monitor/));
    await metered('the monitor, warm', stack, () => stack.fire(/Monitor/));
    const emitted = await Emitted.read(stack.cloud);
    const [score] = emitted.values('Assay', 'OverallScore', { service: 'assay_shop' });
    expect(score).toBeGreaterThan(50);
    expect(score).toBeLessThan(100);
    show('metrics', emitted.series());

    await takeAlerts();
    const tomorrow = new Date(Date.now() + 86_400_000);
    await metered('the daily report', stack, () => stack.fire(/ReportsDaily/, tomorrow));
    const summaries = await takeAlerts();
    expect(summaries).toMatchObject([{ attributes: { kind: 'report' } }]);
    const [, Bucket, Key] = /s3:\/\/([^/]+)\/(\S+)/.exec(summaries[0]?.message ?? '') ?? [];
    const { Body } = await stack.cloud.s3.send(new GetObjectCommand({ Bucket, Key }));
    expect(await Body?.transformToString()).toContain('orders_broken.csv');
  });

  test("the example's own spec file passes for the deployed one, with only the stack's name", async () => {
    const replay = ['replay', join(ROOT, 'examples/shop/spec.ts'), '--dataset', 'products', '--stack', 'AssayShop'];
    expect(await assay(cloudOf(), replay)).toMatchObject({ code: 0 });
  });

  test('a second deploy with a new column keeps the data, and the catalog follows', async () => {
    const before = await user.query('SELECT * FROM silver.customers ORDER BY customer_id');
    const spec = structuredClone(shop) as LakehouseSpec;
    Object.assign(spec.datasets.customers?.columns ?? {}, { city: 'string' });
    await user.stack.deploy((stack) => new Lakehouse(stack, 'Shop', { spec }));
    user.spec = spec;
    expect(await user.stack.fire(/CatchUpDeployed/)).toEqual(['SUCCEEDED']);

    await user.send('customers_2.csv', `${CUSTOMERS_HEADER},city\n700,Cy,,DE,2026-03-01,Bonn\n`);
    expect(await user.query('SELECT * FROM silver.customers ORDER BY customer_id')).toEqual([
      ...before.map((row) => ({ ...row, city: null })),
      expect.objectContaining({ customer_id: '700', city: 'Bonn' }),
    ]);
    const entry = { DatabaseName: 'assay_shop_silver', Name: 'customers' };
    expect(await cloudOf().request('glue', '/', entry, 'AWSGlue.GetTable')).toMatchObject({
      Table: { StorageDescriptor: { Columns: expect.arrayContaining([{ Name: 'city', Type: 'string' }]) } },
    });
  });

  accountsFor(() => user.stack);
}
