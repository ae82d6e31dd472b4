import { withLake } from '../../lib/cli/lake';
import { attachQuality } from '../../lib/pipeline/quality-session';
import { issuesOf } from '../../lib/quality/issues';
import { demandAt, latenessOf } from '../../lib/quality/lateness';
import { measureOf } from '../../lib/rules/scoring';
import { column, dataset, lakehouse, validateSpec } from '../../lib/spec';
import { resolveSpec } from '../../lib/spec/resolve';
import { TestLake } from '../support/lake';
import { issuesIn } from './stored-issues';

const modelOf = (items: object, rest: object = {}) =>
  resolveSpec(validateSpec({ name: 'shop', datasets: { items: { columns: { n: 'int' }, ...items } }, ...rest }));
const issuesOfLake = (lake: TestLake) =>
  withLake(lake.specPath, { lake: lake.lake }, {}, (context) =>
    context.engine.withSession(async (session) => {
      await attachQuality(context, session);
      return issuesIn(session, context.model);
    }),
  );

describe('each default threshold, just below, at and above its value', () => {
  const total = (amount: string) => ({
    sql: `SELECT CAST(${amount} AS double) AS n FROM silver.parents`,
    columns: { n: 'double' },
    rules: { adds_up: { columns: ['n'], reconcile: 'SELECT CAST(1 AS double) AS n', tolerance: '5%' } },
  });
  const spec = (quality: object = {}, own: object = {}, rule: object = {}) => ({
    name: 'shop',
    quality,
    datasets: {
      parents: { source: { files: 'parents*' }, columns: { id: 'int' } },
      items: {
        source: { files: 'items*' },
        columns: { parent: 'int', amount: 'int', name: { type: 'string', required: true } },
        quality: own,
        rules: {
          known: { column: 'parent', references: 'parents.id' },
          positive: { column: 'amount', above: 0, ...rule },
        },
      },
    },
    gold: { below: total('1.0099'), at: total('1.01'), above: total('1.0101') },
  });
  const lake = new TestLake(spec());
  const breaches = async () =>
    (await issuesOfLake(lake)).map(({ file, table, kind, severity, threshold }) => [
      file ?? table,
      kind,
      severity,
      threshold,
    ]);

  beforeAll(() => {
    // Of 10,000 rows, 0.1% is 10, 0.5% is 50 and 1% is 100.
    const items = (name: string, more: number) => {
      const row = (n: number) => `${n < 10 + more ? 2 : 1},${n < 50 + more ? 0 : 1},${n < 100 + more ? '' : 'a'}`;
      const rows = Array.from({ length: 10_000 }, (_, n) => (n === 9999 && more > 0 ? '1,x,a' : row(n)));
      return lake.file(`items_${name}.csv`, ['parent,amount,name', ...rows].join('\n'));
    };
    return lake.run(lake.file('parents.csv', 'id\n1\n'), items('below', -1), items('at', 0), items('above', 1));
  });

  test('of rows and of recomputed metrics', async () => {
    expect(await breaches()).toEqual([
      ['items_above.csv', 'schema', 'critical', '0%'],
      ['items_above.csv', 'completeness', 'medium', '1%'],
      ['items_above.csv', 'references', 'high', '0.1%'],
      ['items_above.csv', 'businessRule', 'high', '0.5%'],
      ['gold.above', 'discrepancy', 'high', '1%'],
    ]);
  });

  test('can be set for the spec, a table and a rule', async () => {
    const off = { enabled: false };
    const alerts = {
      schema: off,
      discrepancy: { above: '2%' },
      completeness: off,
      references: { severity: 'critical' },
    };
    lake.setSpec(
      spec({ alerts }, { alerts: { references: { above: 9 } } }, { alertAbove: '0.505%', severity: 'medium' }),
    );
    expect(await breaches()).toEqual([
      ['items_at.csv', 'references', 'critical', '9'],
      ['items_above.csv', 'references', 'critical', '9'],
      ['items_above.csv', 'businessRule', 'medium', '0.505%'],
    ]);
  });

  test.each([
    [899.999, []],
    [900, []],
    [900.001, ['delay medium']],
  ])('of processing time: %d s', (processingSeconds, expected) => {
    const [items] = modelOf({}).datasets;
    const issues = issuesOf(items, { batchId: 'b', at: '', status: 'published', rules: [], processingSeconds });
    expect(issues.map(({ kind, severity }) => `${kind} ${severity}`)).toEqual(expected);
  });
});

test('a measure against another table is a discrepancy only above 1%, whole or in groups', async () => {
  const sum = { against: { table: 'items', column: 'n' }, tolerance: '5%' };
  const total = (n: number) => ({
    sql: `SELECT shop, ${n} AS n FROM silver.items`,
    columns: { shop: 'string', n: 'int' },
    rules: { whole: { column: 'n', sum }, by_shop: { column: 'n', sum, groupBy: ['shop'] } },
  });
  const gold = { below: total(1009), at: total(1010), above: total(1011) };
  const lake = TestLake.of({ columns: { shop: 'string', n: 'int' } }, { gold });
  await lake.load('shop,n\nnorth,1000\n');
  expect((await issuesOfLake(lake)).map(({ table, rule, found }) => [table, rule, found])).toEqual([
    ['gold.above', 'whole', 'a difference of 1.1%'],
    ['gold.above', 'by_shop', 'a difference of 1.1%'],
  ]);
});

test('a group that is missing is a discrepancy, however little the others differ', async () => {
  const total = (tolerance: number | string) => ({
    sql: "SELECT shop, n + 0.001 AS n FROM silver.items WHERE shop = 'north'",
    columns: { shop: 'string', n: 'double' },
    rules: {
      adds_up: {
        columns: ['n'],
        groupBy: ['shop'],
        reconcile: 'SELECT shop, n FROM silver.items',
        tolerance,
        action: 'warn',
      },
    },
  });
  const lake = TestLake.of(
    { columns: { shop: 'string', n: 'double' } },
    { gold: { by_amount: total(0.01), by_share: total('0.1%') } },
  );
  await lake.load('shop,n\nnorth,1000\nsouth,1000\n');
  expect((await issuesOfLake(lake)).map(({ kind }) => kind)).toEqual(['discrepancy', 'discrepancy']);
});

describe('an expected file', () => {
  const itemsOf = (expected: object) => modelOf({ expected }, { timeZone: 'Europe/Berlin' }).datasets[0];
  const weekdays = { by: '9:00', on: ['mon', 'tue', 'wed', 'thu', 'fri'] };

  // Berlin's clocks go forward on Sunday 29 March 2026.
  test.each([
    [weekdays, '2026-03-27T08:00:00Z', '2026-03-25T23:00:00Z'],
    [weekdays, '2026-03-27T08:00:01Z', '2026-03-26T23:00:00Z'],
    [weekdays, '2026-03-30T06:59:00Z', '2026-03-26T23:00:00Z'],
    [weekdays, '2026-03-30T07:01:00Z', '2026-03-29T22:00:00Z'],
    [{ by: '09:00', on: ['mon'] }, '2026-03-30T06:00:00Z', '2026-03-22T23:00:00Z'],
    [{ by: '06:00', from: '22:00' }, '2026-03-29T12:00:00Z', '2026-03-28T21:00:00Z'],
    [{ every: '6h', by: '09:00' }, '2026-03-27T20:00:00Z', '2026-03-27T14:00:00Z'],
  ])('%j at %s must have come since %s', (expected, now, opens) => {
    expect(demandAt(itemsOf(expected), now)?.opens).toBe(Date.parse(opens));
  });

  // On 8 March 2026 New York goes from 02:00 to 03:00, at 07:00 UTC.
  test('is not due early on the day that its time is skipped', () => {
    const [items] = modelOf({ expected: { by: '02:30' } }, { timeZone: 'America/New_York' }).datasets;
    const dayDue = (time: string) => demandAt(items, `2026-03-08T${time}:00Z`)?.words.slice(-5);
    expect(['06:45', '07:29', '07:31'].map(dayDue)).toEqual(['03-07', '03-07', '03-08']);
  });

  test('is missing only once its interval is over, and not while it is being loaded', () => {
    const [items, now] = [itemsOf({ every: '1h' }), '2026-01-01T12:00:00.000Z'];
    const kinds = (last: string, ...running: string[]) =>
      latenessOf(
        items,
        now,
        Date.parse(`2026-01-01T${last}Z`),
        running.map((time) => ({ dataset: 'items', file: 'f', runId: 'r', arrivedAt: `2026-01-01T${time}Z` })),
      ).map(({ kind }) => kind);
    expect([
      kinds('11:00:00'),
      kinds('10:59:59'),
      kinds('09:00:00', '11:45:00'),
      kinds('09:00:00', '11:44:59'),
    ]).toEqual([[], ['missing'], [], ['delay']]);
  });
});

test.each<[object, string, string]>([
  [{ column: 'n', unique: true }, 'uniqueness', 'kpiValidation'],
  [{ column: 'n', nullShare: { below: 0.1 } }, 'completeness', 'kpiValidation'],
  [{ column: 'n', required: true, above: 0 }, 'businessRules', 'kpiValidation'],
  [{ column: 'n', references: 'items.n' }, 'referentialIntegrity', 'aggregationAccuracy'],
  [{ rowCount: { changeWithin: '10%' } }, 'consistency', 'trendConsistency'],
  [{ dqdl: 'IsComplete "n"' }, 'completeness', 'kpiValidation'],
  [{ dqdl: 'RowCount > avg(last(3))' }, 'consistency', 'trendConsistency'],
  [{ sql: 'n > 0', countsTowards: 'consistency' }, 'consistency', 'consistency'],
])('%j counts towards %s, and in gold %s', (rule, ...measures) => {
  const table = { columns: { n: 'int' }, rules: { rule } };
  const { datasets, gold } = modelOf(table, { gold: { totals: { ...table, sql: 'SELECT n FROM silver.items' } } });
  expect([...datasets, ...gold].map(({ rules }) => measureOf(rules[rules.length - 1]))).toEqual(measures);
});

test.each<[object, object, string]>([
  [{}, { weights: { silver: -1 } }, 'quality.weights.silver: -1\n    This is not a weight.'],
  [{}, { weights: { bronze: 0, silver: 0, gold: 0 } }, 'leave nothing to score'],
  [{}, { alerts: { refrences: {} } }, 'Did you mean "references"?'],
  [{}, { alerts: { references: { above: 0.1 } } }, 'neither a count nor a share'],
  [{}, { alerts: { discrepancy: { above: 1 } } }, 'Write one such as "1%".'],
  [{ sla: 'soon' }, {}, 'datasets.items.sla: "soon"\n    This is not a length of time.'],
  [{ expected: {} }, {}, 'does not say when a file is due'],
  [{ expected: { by: '24:00' } }, {}, 'not a time of day'],
  [{ expected: { every: '1d', on: ['mon'] } }, {}, '"on" belongs to a daily deadline.'],
  [{ rules: { some: { rowCount: { above: 0 }, alertAbove: 1 } } }, {}, 'alerts whenever it fails'],
])('the settings %j %j are refused', (items, quality, message) => {
  expect(() => modelOf(items, { quality })).toThrow(message);
});

test('the builders take the same settings', () => {
  const items = dataset('items', {
    columns: { n: column.int() },
    sla: '1h',
    rules: ({ col }) => ({ positive: col.n.above(0, { countsTowards: 'none', alertAbove: 3 }) }),
  });
  const { quality, datasets } = resolveSpec(
    lakehouse('shop', { datasets: [items], quality: { weights: { gold: 2 } } }),
  );
  expect([quality.weights.gold, datasets[0].sla.milliseconds]).toEqual([2, 3_600_000]);
  expect(datasets[0].rules.at(-1)).toMatchObject({ countsTowards: 'none', alertAbove: { digits: '3' } });
});
