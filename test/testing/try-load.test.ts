import { readdirSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { DuckDbEngine } from '../../lib/engines/duckdb/engine';
import { type DatasetSpec, type LakehouseSpec, column, dataset, goldTable, lakehouse } from '../../lib/spec';
import { type LoadOptions, tryLoad } from '../../lib/testing';
import { counts, temporaryFolder } from '../support/lake';

const customers = dataset('customers', {
  source: { files: 'customers*' },
  columns: { id: column.bigint(), name: column.string({ required: true }) },
  key: ['id'],
  rules: ({ table }) => ({ many: table.rowCount.atLeast(100) }),
});
const orders = dataset('orders', {
  source: { files: 'orders*', namePattern: String.raw`orders_\d+\.csv`, minSize: 10 },
  columns: {
    id: column.bigint(),
    customer_id: column.bigint({ from: 'Customer No' }),
    amount: column.decimal(8, 2),
    doubled: column.decimal(9, 2, { sql: 'amount * 2' }),
  },
  key: ['id'],
  rules: ({ col }) => ({
    positive: col.amount.above(0),
    known: col.customer_id.references(customers, 'id'),
    modest: col.amount.below(100, { action: 'mark', environments: ['prod'] }),
  }),
});
const revenue = goldTable('revenue', {
  sql: 'SELECT customer_id, sum(amount) AS total FROM silver.orders GROUP BY 1',
  columns: { customer_id: column.bigint(), total: column.decimal(12, 2) },
  rules: ({ col }) => ({ plausible: col.total.below(1000, { action: 'halt' }) }),
});
const shop = lakehouse('shop', { datasets: [customers, orders], gold: [revenue] });

const only = (items: DatasetSpec, rest: object = {}): LakehouseSpec => ({ name: 't', datasets: { items }, ...rest });

function file(name: string, text: string): string {
  const path = join(temporaryFolder(), name);
  writeFileSync(path, text);
  return path;
}

test('rows go through silver, quarantine and gold, and the result is plain data', async () => {
  const result = await tryLoad(shop, {
    dataset: orders,
    environment: 'prod',
    given: { customers: [{ id: 7 }] },
    rows: [
      { id: 1, customer_id: 7, amount: 19.99 },
      { id: 2, customer_id: 8, amount: -1 },
      { id: 3n, customer_id: 7n, amount: 150 },
    ],
  });
  expect(result).toStrictEqual({
    status: 'published',
    failures: { positive: [2], known: [2], modest: [3] },
    skipped: {},
    counts: counts({ read: 3, published: 2, quarantined: 1 }),
    published: [
      { id: 1, customer_id: 7, amount: 19.99, doubled: 39.98 },
      { id: 3, customer_id: 7, amount: 150, doubled: 300, _warnings: ['modest'] },
    ],
    quarantined: [
      {
        row: 2,
        values: { id: '2', customer_id: '8', amount: '-1' },
        reasons: [expect.stringMatching(/^positive: /), expect.stringMatching(/^known: /)],
      },
    ],
    gold: { revenue: { status: 'published', failures: {}, rows: [{ customer_id: 7, total: 169.99 }] } },
  });
  expect(JSON.parse(JSON.stringify(result))).toStrictEqual(result);
});

test('a dataset on its own takes the keys of its parents, and tells what was skipped', async () => {
  const rows = [{ id: 1, customer_id: 7 }, { id: 2, customer_id: 8 }, { amount: 'ten' }];
  const { failures, skipped } = await tryLoad(orders, { rows, given: { customers: [{ id: 7 }] } });
  expect(failures).toEqual({ known: [2], 'id.required': [3], 'amount.type': [3] });
  expect(skipped).toEqual({ modest: 'The rule is enabled only in prod.' });
});

test('every failing row is named, whatever the action, also in a halted batch', async () => {
  const actions = ['warn', 'mark', 'drop', 'quarantine', 'halt'] as const;
  const rules = Object.fromEntries(actions.map((action) => [action, { column: 'n', atMost: 2, action }]));
  const rows = Array.from({ length: 12 }, (_, n) => ({ n: n + 1 }));
  const result = await tryLoad(only({ columns: { n: 'int' }, filter: 'n <> 4', rules }), { rows });
  const failing = [3, 5, 6, 7, 8, 9, 10, 11, 12];
  expect(result.failures).toEqual(Object.fromEntries(actions.map((action) => [action, failing])));
  expect(result).toMatchObject({ status: 'halted', published: [] });
});

test('values mean the same whatever the source says of its files', async () => {
  const spec = only(
    {
      source: {
        ...{ format: 'xlsx', sheet: 'Data', header: false, footerRows: 1, maxSize: 5, nulls: ['n/a'] },
        ...{ decimalMark: ',', groupMark: '.', trueValues: ['ja'], falseValues: ['nein'] },
      },
      columns: {
        big: { type: 'bigint', position: 9 },
        price: 'decimal(30,3)',
        ratio: 'double',
        paid: 'boolean',
        day: { type: 'date', formats: ['yyyy-dd-MM'] },
        at: { type: 'timestamp', formats: ["yyyy-MM-dd'T'HH:mm:ss.SSS'Z'", 'dd.MM.yyyy HH:mm'] },
        note: 'string',
      },
    },
    { timeZone: 'Europe/Berlin' },
  );
  const foreignDate = runInNewContext('new Date("2026-03-04T05:06:07.080Z")') as Date;
  const { failures, published } = await tryLoad(spec, {
    rows: [
      {
        big: 2n ** 62n,
        price: 1.234,
        ratio: 1e-7,
        paid: true,
        day: new Date('2026-03-04'),
        at: foreignDate,
        note: '"\n',
      },
      { big: 'n/a', price: '1.234,5', paid: 'nein', day: '2026-04-03', at: '04.03.2026 12:00', note: '' },
      { price: '12345678901234567890,5', ratio: null, paid: undefined, note: 1.5 },
      { big: 1.5, ratio: NaN, paid: 'true', day: 'soon' },
    ],
  });
  const nulls = { big: null, ratio: null, paid: null, day: null, at: null, note: null };
  expect(failures).toEqual({ 'big.type': [4], 'ratio.type': [4], 'paid.type': [4], 'day.type': [4] });
  expect(published).toEqual([
    {
      ...{ big: '4611686018427387904', price: 1.234, ratio: 1e-7, paid: true },
      ...{ day: '2026-03-04', at: '2026-03-04T05:06:07.080Z', note: '"' },
    },
    { ...nulls, price: 1234.5, paid: false, day: '2026-03-04', at: '2026-03-04T11:00:00.000Z' },
    { ...nulls, price: '12345678901234567890.500', note: '1.5' },
  ]);
});

test('an empty text is a value only where the files can hold one', async () => {
  const columns = { note: { type: 'string', required: true } };
  const failuresIn = async (files: string) =>
    (await tryLoad(only({ source: { files }, columns }), { rows: [{ note: '' }] })).failures;
  expect(await failuresIn('*.csv')).toEqual({ 'note.required': [1] });
  expect(await failuresIn('*.jsonl')).toEqual({});
});

test('earlier batches are merged, and each has its clock', async () => {
  const spec = only({
    columns: { id: 'int', at: 'timestamp' },
    key: ['id'],
    latestBy: 'at',
    rules: { fresh: { column: 'at', freshWithin: '1h' }, shape: { hasColumns: ['id', 'at'] } },
  });
  const earlier = [{ rows: [{ id: 1, at: '2026-01-01 10:00' }], now: '2026-01-01T10:30:00Z' }];
  const rows = [
    { id: 1, at: '2026-01-01 09:00' },
    { id: 2, at: '2026-01-02 10:00' },
  ];
  const fresh = await tryLoad(spec, { earlier, rows, now: new Date('2026-01-02T10:30:00Z') });
  expect(fresh.failures).toEqual({});
  expect(fresh.published.map(({ at }) => at)).toEqual(['2026-01-01T10:00:00.000Z', '2026-01-02T10:00:00.000Z']);
  const stale = await tryLoad(spec, { earlier, rows, now: '2026-01-03' });
  expect(stale).toMatchObject({ status: 'halted', failures: { fresh: expect.any(String) } });
  await expect(tryLoad(spec, { earlier: [{ rows }], rows })).rejects.toThrow(
    /earlier\[0\] must be published, and its status is halted. fresh: /,
  );
});

test('a file name says which rows are replaced', async () => {
  const earlier = [
    { rows: [{ n: 1 }], fileName: 'a.csv' },
    { rows: [{ n: 1 }], fileName: 'b.csv' },
  ];
  const spec = only({ columns: { n: 'int' }, load: 'replaceFile' });
  expect((await tryLoad(spec, { earlier, rows: [{ n: 2 }], fileName: 'a.csv' })).published).toEqual([
    { n: 1 },
    { n: 2 },
  ]);
});

test('a file is routed and checked, by a spec at a path', async () => {
  const spec = file('shop.json', JSON.stringify(shop));
  const good = file('orders_1.csv', 'id,Customer No,amount\n1,,5000\n2,,0\n');
  const result = await tryLoad(spec, { file: good });
  expect(result.failures).toEqual({ positive: [2] });
  expect(result.gold.revenue).toEqual({ status: 'halted', failures: { plausible: expect.any(String) }, rows: [] });
  expect(await tryLoad(spec, { file: good, earlier: [{ file: good }] })).toMatchObject({
    status: 'duplicate',
    failures: { 'file.repeat': expect.stringContaining('same bytes') },
  });
});

describe('what went wrong never looks like a pass', () => {
  test.each<[string, LoadOptions]>([
    ['file.header', { file: file('orders_2.csv', 'id,amount\n1,5\n') }],
    ['file.name', { file: file('orders_x.csv', 'id,Customer No,amount\n1,,5\n') }],
    ['file.notEmpty', { rows: [] }],
  ])('a rejection by %s', async (check, options) => {
    const { status, failures, gold } = await tryLoad(shop, { ...options, dataset: 'orders' });
    expect({ status, failures }).toEqual({ status: 'rejected', failures: { [check]: expect.any(String) } });
    expect(gold.revenue.status).toBe('unbuilt');
  });

  const raising = (text: string) => ({ duckdb: `CAST(${text} AS INTEGER) > 0`, spark: 'true' });

  test('an error of a rule', async () => {
    const spec = only({ columns: { s: 'string' }, rules: { broken: { sql: raising('s'), action: 'warn' } } });
    expect(await tryLoad(spec, { rows: [{ s: 'x' }] })).toMatchObject({
      status: 'halted',
      failures: { broken: expect.stringContaining('convert') },
    });
  });

  test('an error in gold', async () => {
    const copy = {
      sql: 'SELECT s FROM silver.items',
      columns: { s: 'string' },
      rules: { broken: { sql: raising('s') } },
    };
    const { failures } = await tryLoad(only({ columns: { s: 'string' } }, { gold: { copy } }), { rows: [{ s: 'x' }] });
    expect(failures).toEqual({ 'gold.copy.broken': expect.stringContaining('convert') });
  });
});

test.each<[object, string]>([
  [{ dataset: 'order', rows: [] }, 'The spec has no dataset "order". Did you mean "orders"?'],
  [{ dataset: undefined, rows: [] }, 'The batch needs "dataset": customers or orders.'],
  [{ rows: [{}, { amont: 1 }] }, 'rows[1]: orders has no column "amont". Did you mean "amount"?'],
  [{ rows: [{ 'Customer No': 1 }] }, 'write "customer_id"'],
  [{ rows: [{ doubled: 1 }] }, 'which orders derives by SQL'],
  [{ rows: [{ id: 2 ** 60 }] }, 'Write it as a bigint'],
  [{ rows: [{ id: {} }] }, 'rows[0].id is {}'],
  [{ rows: [{ id: new Date(NaN) }] }, 'Invalid Date'],
  [{ rows: [[1]] }, 'Give an object'],
  [{ rows: { id: 1 } }, 'Give an array'],
  [{}, 'either "rows" or "file"'],
  [{ rows: [], file: 'a.csv' }, 'either "rows" or "file"'],
  [{ file: 'orders_none.csv' }, 'does not exist'],
  [{ file: join(file('orders_1.csv', 'x'), '..') }, 'is a folder'],
  [{ file: new URL('file:///orders_1.csv') }, 'file must be text'],
  [{ rows: [], given: [{ id: 7 }] }, 'must have rows by dataset'],
  [{ rows: [], now: 'noon' }, "now is 'noon'"],
  [{ rows: [], enviroment: 'prod' }, 'Did you mean "environment"?'],
  [{ rows: [], given: { customer: [] } }, 'Did you mean "customers"?'],
  [{ rows: [], given: { customers: [{ name: 'A' }] } }, 'given.customers cannot be stored. id.required'],
  [{ rows: [], earlier: [[{ id: 1 }]] }, 'earlier[0] must be an object'],
  [{ rows: [], earlier: [{ rows: [{ di: 1 }] }] }, 'earlier[0].rows[0]: orders has no column "di"'],
])('%o is refused', async (options, message) => {
  await expect(tryLoad(shop, { dataset: 'orders', ...options })).rejects.toThrow(message);
});

test('a spec that cannot be used is refused', async () => {
  const rows = [{ n: new Date('2026-01-01T23:00:00Z') }];
  await expect(tryLoad(only({ columns: { n: 'date' } }), { rows })).rejects.toThrow('depends on the time zone');
  await expect(tryLoad(only({ columns: { n: 'integer' } }), { rows: [] })).rejects.toThrow('Did you mean "int"?');
  for (const spec of [undefined, new URL('file:///shop.yaml')])
    await expect(tryLoad(spec as never, { rows: [] })).rejects.toThrow('as the first argument');
  await expect(tryLoad(revenue as never, { rows: [] })).rejects.toThrow('Give the whole spec');
  await expect(tryLoad(orders, { rows: [], given: { customers: [{ name: 'A' }] } })).rejects.toThrow('knows only id');
});

test('nothing is left behind, after an error either', async () => {
  const opened = jest.spyOn(DuckDbEngine, 'open');
  await tryLoad(orders, { rows: [{ id: 1 }] });
  await expect(tryLoad(orders, { rows: [], earlier: [{ rows: [] }] })).rejects.toThrow('rejected');
  const engines: DuckDbEngine[] = await Promise.all(opened.mock.results.map(({ value }) => value));
  opened.mockRestore();
  expect(engines).toHaveLength(2);
  const left = readdirSync(tmpdir());
  expect(engines.filter(({ scratchDir }) => left.some((name) => scratchDir.endsWith(name)))).toEqual([]);
});
