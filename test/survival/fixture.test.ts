// Each lake in test/fixtures was written by a release, with scripts/write-fixture.js. This one must open them all.
import { mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { unzipSync } from 'fflate';
import { version } from '../../package.json';
import { TestLake, contentsOf } from '../support/lake';

const FIXTURES = join(__dirname, '../fixtures');
const archives = readdirSync(FIXTURES).filter((name) => name.endsWith('.zip'));

function unpack(archive: string) {
  const lake = new TestLake('');
  for (const [name, bytes] of Object.entries(unzipSync(readFileSync(join(FIXTURES, archive))))) {
    mkdirSync(dirname(join(lake.folder, name)), { recursive: true });
    writeFileSync(join(lake.folder, name), bytes);
  }
  return lake;
}

async function summaryOf(lake: TestLake) {
  const [summary] = await lake.query(`SELECT
    (SELECT string_agg(id || '=' || amount, ' ' ORDER BY id) FROM silver.orders) AS orders,
    (SELECT string_agg(id, ' ' ORDER BY id::INT) FROM quarantine.orders) AS open,
    (SELECT string_agg(id, ' ' ORDER BY id) FROM silver.customers) AS customers,
    (SELECT string_agg(id, ' ' ORDER BY id) FROM silver.refunds) AS refunds,
    (SELECT string_agg(day(day) || '=' || revenue, ' ' ORDER BY day) FROM gold.daily) AS daily`);
  return summary;
}

test('this release has a fixture', () => {
  expect(archives).toContain(`lake-${version}.zip`);
});

describe.each(archives)('%s', (archive) => {
  test('has the rows that its release read, in every table, and reading changes nothing', async () => {
    const lake = unpack(archive);
    const before = contentsOf(lake.lake);
    const recorded: Record<string, object[]> = JSON.parse(readFileSync(join(lake.folder, 'rows.json'), 'utf8'));
    expect(Object.keys(recorded)).toHaveLength(14);
    for (const [table, rows] of Object.entries(recorded)) {
      // A later release may have more columns.
      const columns = Object.keys(rows[0] ?? {}).map((name) => `"${name}"`);
      const select = `SELECT ${columns.join() || '*'} FROM ${table} ORDER BY ALL`;
      expect({ [table]: await lake.query(select) }).toEqual({ [table]: rows });
    }
    // Order 10 is of the batch that was not recorded, so its bad row and gold are still to come.
    expect(await summaryOf(lake)).toEqual({
      orders: '1=11.50 2=20.00 3=30.00 5=50.00 6=60.00 9=9.00 10=1.00',
      open: '4 8',
      customers: '1 2 3',
      refunds: '2',
      daily: '1=70.00 2=101.50 3=9.00',
    });
    expect(await lake.column('SELECT DISTINCT kind || $$ $$ || status FROM quality.batches ORDER BY ALL')).toEqual([
      ...['duplicate', 'halted', 'published', 'rejected'].map((status) => `file ${status}`),
      ...['rebuild', 'replay', 'restore'].map((kind) => `${kind} published`),
    ]);
    const history = await lake.command('history', 'silver.orders', '--json');
    expect([history.exitCode, history.stdout]).toEqual([0, expect.stringMatching(/compact|OPTIMIZE/i)]);
    expect(Object.keys(before)).toContain(join('silver', 'orders', '_delta_log', '_last_checkpoint'));
    expect(contentsOf(lake.lake)).toEqual(before);
  });

  test('can be loaded into, replayed, rebuilt and maintained', async () => {
    const lake = unpack(archive);
    const again = ['customers-2', 'orders-1', 'orders-unjudged', 'refunds', 'refunds-undone'];
    const later = 'id,customer,amount,updated\n2,2,22,2026-03-04 12:00:00\n1,1,99,2026-03-01 12:00:00\n';
    const { batches } = await lake.run(
      ...again.map((name) => join(lake.folder, 'files', `${name}.csv`)),
      lake.file('orders-later.csv', later),
    );
    expect(Object.fromEntries(batches.map(({ file, status }) => [file, status]))).toEqual({
      'customers-2.csv': 'duplicate',
      'orders-1.csv': 'duplicate',
      'orders-unjudged.csv': 'published',
      'orders-later.csv': 'published',
      'refunds.csv': 'duplicate',
      'refunds-undone.csv': 'published',
    });
    expect(await summaryOf(lake)).toMatchObject({ open: '4 8 11', daily: '1=50.00 2=101.50 3=10.00 4=24.00' });
    expect(await lake.column('SELECT count(*) FROM bronze.orders WHERE id = $$12$$')).toEqual(['1']);

    const spec = readFileSync(lake.specPath, 'utf8');
    lake.setSpec(spec.replace('above: 0', 'above: -10').replace('below: 1000', 'below: 10000'));
    await lake.replay('--halted');
    const expected = {
      orders: '1=11.50 2=22.00 3=30.00 4=-4.00 5=50.00 6=60.00 7=7000.00 8=-8.00 9=9.00 10=1.00 12=2.00',
      open: '11',
      customers: '1 2 3',
      refunds: '2 3',
      daily: '1=46.00 2=101.50 3=7002.00 4=24.00',
    };
    expect(await summaryOf(lake)).toEqual(expected);
    for (const command of [['rebuild'], ['maintain', '--retain', '0h', '--force']]) {
      expect(await lake.command(command[0], ...command.slice(1))).toMatchObject({ exitCode: 0 });
      expect(await summaryOf(lake)).toEqual(expected);
    }
    expect(contentsOf(join(lake.lake, 'control', 'pending'))).toEqual({});
  });
});

test('a table of a later format is refused, and left as it is', async () => {
  const lake = unpack(`lake-${version}.zip`);
  const log = join(lake.lake, 'silver', 'refunds', '_delta_log');
  const entries = readdirSync(log).filter((name) => name.endsWith('.json'));
  const creation = readFileSync(join(log, entries[0]), 'utf8').split('\n');
  const { metaData } = JSON.parse(creation.find((line) => line.startsWith('{"metaData'))!);
  metaData.configuration['assay.format'] = String(Number(metaData.configuration['assay.format']) + 1);
  writeFileSync(join(log, `${String(entries.length).padStart(20, '0')}.json`), JSON.stringify({ metaData }));
  const before = contentsOf(lake.lake);
  const { exitCode, stderr } = await lake.command('run', join(lake.folder, 'files', 'orders-unjudged.csv'));
  expect([exitCode, stderr]).toEqual([3, expect.stringContaining('written by a later release')]);
  expect(contentsOf(lake.lake)).toEqual(before);
});
