import { withLake } from '../../lib/cli/lake';
import type { Session } from '../../lib/engines/engine';
import { attachQuality } from '../../lib/pipeline/quality-session';
import { athenaViewText, qualityViews } from '../../lib/quality/views';
import { scoresIn } from '../../lib/quality/scores';
import type { Model } from '../../lib/spec/model';
import { TestLake } from '../support/lake';
import { issuesIn } from './stored-issues';

const spec = (quality = '{}', ofCustomers = '{}') => `
name: shop
timeZone: Asia/Tokyo
quality: ${quality}
datasets:
  customers:
    source: { files: "customers*" }
    columns: { id: int }
    key: [id]
    quality: ${ofCustomers}
  orders:
    source: { files: "orders*" }
    columns: { id: int, customer: { type: int, required: true }, amount: int, note: string }
    key: [id]
    rules:
      known: { column: customer, references: customers.id }
      positive: { column: amount, above: 0 }
      small: { column: amount, below: 100, action: mark }
      noted: { column: note, required: true, action: warn, countsTowards: none }
      off: { column: amount, above: 1000, enabled: false }
      enough: { rowCount: { atLeast: 15 }, action: warn }
      cheap: { column: amount, mean: { below: 500 }, action: warn }
gold:
  total:
    sql: SELECT sum(amount) AS amount FROM silver.orders
    columns: { amount: bigint }
    rules:
      adds_up: { columns: [amount], reconcile: SELECT amount FROM silver.orders }
`;

const csv = (rows: string[]) => ['id,customer,amount,note', ...rows, ''].join('\n');
const good = (from: number, count: number) => Array.from({ length: count }, (_, n) => `${from + n},1,5,`);
const lake = new TestLake(spec());
const [MONDAY, TUESDAY] = ['2026-03-02T01:00:00Z', '2026-03-02T16:00:00Z'];

const read = <Result>(work: (session: Session, model: Model) => Promise<Result>) =>
  withLake(lake.specPath, { lake: lake.lake }, {}, (context) =>
    context.engine.withSession(async (session) => {
      await attachQuality(context, session);
      return work(session, context.model);
    }),
  );
const near = (scores: Record<string, number>) =>
  Object.fromEntries(Object.entries(scores).map(([name, score]) => [name, expect.closeTo(score, 6)]));

beforeAll(async () => {
  // Ten orders: one mistyped, one with no customer, two orphans, one negative, one large, and one key twice.
  const faulty = ['1,1,x,', '2,,5,', '3,9,5,', '4,9,5,', '5,1,-5,', '6,1,500,', '7,1,5,', ...good(7, 3)];
  await lake.run(lake.file('customers.csv', 'id\n1\n2\n'), lake.file('orders_1.csv', csv(faulty)), '--now', MONDAY);
  await lake.run(
    lake.file('orders_2.csv', csv(good(20, 30))),
    lake.file('orders_3.csv', 'wrong\n1\n'),
    '--now',
    TUESDAY,
  );
});
afterEach(() => lake.setSpec(spec()));

test('the scores of a day, a table and a window are those worked out from the files', async () => {
  const [monday, both, none] = await read((session, model) =>
    scoresIn(session, model, [{ to: TUESDAY }, { from: MONDAY }, { to: MONDAY }]),
  );
  expect(monday.tables['silver.orders']).toEqual(
    near({
      schemaValidation: 90,
      uniqueness: 80,
      completeness: 90,
      referentialIntegrity: 80,
      businessRules: 81,
      consistency: 50,
      bronze: 260 / 3,
      silver: 211 / 3,
      overall: 78.5,
    }),
  );
  // Customers are perfect in bronze and have no silver rules. Gold has only its reconciliation.
  expect(monday.lakehouse).toEqual(
    near({
      ...monday.tables['silver.orders'],
      schemaValidation: 95,
      uniqueness: 90,
      completeness: 95,
      aggregationAccuracy: 100,
      bronze: 280 / 3,
      gold: 100,
      overall: (280 + 211 + 300) / 9,
    }),
  );
  // Forty rows, 35 of them merged, and two of three files accepted.
  expect(both.tables['silver.orders']).toMatchObject(
    near({
      schemaValidation: (97.5 * 2) / 3,
      uniqueness: 3400 / 35,
      completeness: 97.5,
      referentialIntegrity: 95,
      businessRules: 95.0625,
      consistency: 75,
    }),
  );
  expect(none).toEqual({ lakehouse: {}, tables: {} });
});

test('weights apply to measures, layers and tables', async () => {
  lake.setSpec(spec('{ weights: { referentialIntegrity: 3, consistency: 0, silver: 2, gold: 0 } }', '{ weight: 0 }'));
  const [{ lakehouse, tables }] = await read((session, model) => scoresIn(session, model, [{ to: TUESDAY }]));
  expect(lakehouse).toMatchObject(near({ bronze: 260 / 3, silver: 80.25, overall: (260 / 3 + 160.5) / 3 }));
  expect(tables['silver.customers']?.overall).toBe(100);
});

test("days are those of the spec's time zone", async () => {
  expect(
    await lake.values('SELECT day, schema_validation FROM quality.scores WHERE table_name IS NULL ORDER BY 1'),
  ).toEqual([
    ['2026-03-02', 95],
    ['2026-03-03', 50],
  ]);
});

test("the summary counts each layer, and Athena's text of the views gives the same rows and its declared types", async () => {
  expect(await lake.values('SELECT * FROM quality.summary ORDER BY 1')).toEqual([
    ['customers', '1', '2', '2', '0', 100, 0, 100],
    ['orders', '3', '40', '34', '5', expect.closeTo(3400 / 39), expect.closeTo(500 / 39), 87.5],
  ]);
  const model = await read((_session, resolved) => Promise.resolve(resolved));
  for (const view of qualityViews(model, (database, name) => `${database}.${name}`)) {
    const [, encoded] = /^\/\* Presto View: (\S+) \*\/$/.exec(athenaViewText(view, 'quality')) ?? [];
    const { originalSql, columns } = JSON.parse(Buffer.from(encoded, 'base64').toString());
    expect(await lake.query(`${originalSql} ORDER BY ALL`)).toEqual(
      await lake.query(`FROM quality.${view.name} ORDER BY ALL`),
    );
    expect(
      await lake.query(`SELECT column_name AS name, lower(column_type) AS type FROM (DESCRIBE ${originalSql})`),
    ).toEqual(columns);
  }
});

test('results record their measure and columns, and give back the issues of a window', async () => {
  expect(
    await lake.values(`SELECT DISTINCT rule, level, counts_towards, column_names, severity FROM quality.results
      WHERE rule IN ('cheap', 'customer.required', 'file.header', 'file.repeat', 'noted') ORDER BY 1`),
  ).toEqual([
    ['cheap', 'table', 'consistency', ['amount'], 'medium'],
    ['customer.required', 'row', 'completeness', ['customer'], 'medium'],
    ['file.header', 'file', 'schemaValidation', [], 'critical'],
    ['file.repeat', 'file', null, [], 'critical'],
    ['noted', 'row', null, ['note'], 'medium'],
  ]);
  const issues = await read(issuesIn);
  expect(issues.map(({ file, kind, rule }) => `${file} ${kind} ${rule}`)).toEqual([
    'orders_1.csv completeness customer.required',
    'orders_1.csv schema amount.type',
    'orders_1.csv references known',
    'orders_1.csv businessRule positive',
    'orders_1.csv businessRule small',
    'orders_1.csv completeness noted',
    'orders_1.csv warning enough',
    'orders_2.csv completeness noted',
    'orders_3.csv rejected file.header',
  ]);
  expect(issues[2]).toMatchObject({
    table: 'silver.orders',
    severity: 'high',
    measure: 'referentialIntegrity',
    found: '20% (2 of 10 rows)',
    threshold: '0.1%',
    samples: [3, 4].map((row) => ({ row, values: { customer: '9' } })),
  });
});
