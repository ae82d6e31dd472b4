import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { catalogueExamples, exampleSpec } from '../../../lib/rules/reference';
import type { Table } from '../../../lib/spec/model';
import { resolveSpec } from '../../../lib/spec/resolve';
import { validateSpec } from '../../../lib/spec/validate';
import { failuresOf } from '../../support/lake';
import type { SharedSpark } from '../support/spark';
import { csv, onBothEngines } from './compare';

const EXAMPLES = [...catalogueExamples.row, ...catalogueExamples.table];

const NOTES = [
  ...[
    'it\'s "quoted" \\ back',
    'Straße ΟΔΟΣ İx e\u0301 😀',
    'n/a',
    ' TBD ',
    'line\r\nend',
    'x'.repeat(230),
    '${env:HOME}',
    null,
  ],
  ...[
    'https://example.com/a?b=c',
    '10.0.0.256',
    '192.168.0.1',
    '::1',
    '123e4567-e89b-12d3-a456-426614174000',
    '31.12.2026',
  ],
  ...['{"a": [1, 2.5e3, "\\u00e9"]}', '{"a": 1,}', 'NaN', '"nan"', '/*spark 3 e30=*/(1)', 'a\\d', 'a1', 'É'],
];

/** Beyond the catalogue's own examples: each measure, grouping, and awkward text in patterns and lists. */
const MORE_RULES = {
  ...Object.fromEntries(
    [
      'nullCount',
      'distinctCount',
      'duplicateShare',
      'entropy',
      'sum',
      'mean',
      'minimum',
      'median',
      'standardDeviation',
      'variance',
    ].map((name) => [name, { column: 'amount', [name]: { atMost: name.endsWith('Share') ? '1%' : 3 } }]),
  ),
  wide_sum: { column: 'big', sum: { below: 0 } },
  entropy_by_country: { column: 'status', entropy: { below: 0.5 }, groupBy: ['country'] },
  mean_by_country: { column: 'weight', mean: { below: 0 }, groupBy: ['country', 'status'] },
  change_by_country: { column: 'amount', sum: { changeWithin: '5%' }, groupBy: ['country'] },
  fresh_by_country: {
    column: 'ordered_at',
    freshWithin: '30h',
    groupBy: ['country'],
    where: "ordered_at < '2026-03-03'",
  },
  latest_by_country: { column: 'ordered_at', maximum: { atLeast: '2026-04-01' }, groupBy: ['country'] },
  weekly: { column: 'shipped_at', noGaps: 'week', groupBy: ['status'] },
  hourly: { column: 'ordered_at', noGaps: 'hour' },
  usual_by_country: { column: 'status', mostCommon: ['open'], groupBy: ['country'] },
  all_countries: { column: 'country', covers: 'customers.country' },
  drift_of_amounts: { column: 'amount', drift: { atMost: 0.01 }, groupBy: ['status'] },
  drift_from_baseline: { column: 'status', drift: { atMost: 0.01, baseline: { open: 1, "it's": 2 } } },
  odd_list: { column: 'note', oneOf: NOTES.slice(0, 2).concat('${env:HOME}', '/*spark 3 e30=*/(1)') },
  odd_pattern: { column: 'note', matches: String.raw`.*['"\\]\s?.*|a\\d|\p{Lu}|(?i)STRAßE.*😀|\$\{.*` },
  dot_and_end: { column: 'note', matches: String.raw`\w+.*\b$` },
  any_ip: { column: 'note', format: 'ip' },
  short: { column: 'note', maxLength: 20, where: 'quantity % 2 = 0' },
  light: { column: 'weight', below: 0.5 },
  near: { column: 'weight', equals: { sql: 'amount / 100' }, tolerance: '50%' },
  in_list: { sql: 'customer_id IN (SELECT id FROM silver.customers WHERE country = "DE") OR customer_id IS NULL' },
  not_in_list: { sql: 'customer_id NOT IN (SELECT silver.customers.id FROM silver.customers)' },
  above_own_mean: { sql: 'amount <= (SELECT avg(b.amount) FROM batch b WHERE b.country = orders.country)' },
  recent: { sql: 'ordered_at > now() - INTERVAL 3 DAYS AND current_date >= to_date(ordered_at)' },
  native: { sql: { duckdb: "note NOT LIKE '%a%' -- it's DuckDB's", spark: "instr(note, 'a') = 0 -- it's Spark's" } },
  ...Object.fromEntries(
    [
      'IsPrimaryKey "customer_id" "country"',
      'UniqueValueRatio "email" > 0.99',
      'Entropy "status" > 2 where "quantity > 1"',
      'Mean "weight" < 0 and StandardDeviation "amount" < 0',
      'ColumnCorrelation "amount" "quantity" > 0.99',
      'ColumnValues "note" matches "[a-z].*" or ColumnLength "status" = 4',
      'ColumnValues "ordered_at" > (now() - 2 days)',
      'ColumnValues "status" in ["open", NULL]',
      'DataFreshness "ordered_at" < 48 hours',
      'ColumnDataType "note" = "DATE"',
      'ReferentialIntegrity "customer_id" "customers.id" = 1.0',
      'DatasetMatch "payments" "id" "amount" > 0.9',
      'AggregateMatch "sum(amount)" "sum(payments.amount)" = 1',
      'CustomSql "select p.id, p.note from primary p join silver.customers c on c.id = p.customer_id"',
      'CustomSql "select avg(quantity) from primary" > 100',
    ].map((dqdl, n) => [`dqdl_${n}`, { dqdl }]),
  ),
};

const MORE_GOLD_RULES = {
  unreconciled: {
    columns: ['revenue', 'net'],
    reconcile: `SELECT CAST(ordered_at AS date) AS day, country, amount AS revenue, paid AS net FROM silver.orders WHERE quantity > 1`,
  },
};

/** The kinds of check in a table's own rules, or in those of them that have these names. */
function kindsIn({ rules }: Table, names?: object) {
  const chosen = rules.filter(({ name, implicit }) => !implicit && (!names || name in names));
  return [
    ...new Set(chosen.flatMap((rule) => (rule.level === 'row' ? rule.checks : [rule.check]).map(({ kind }) => kind))),
  ];
}

function orders(firstId: number, count: number, seed: number) {
  let state = seed;
  const pick = (choices: number) => (state = (state * 48_271) % 2_147_483_647) % choices;
  const oneOf = <Value>(values: readonly Value[]) => values[pick(values.length)];
  return Array.from({ length: count }, (_, n) => {
    const ordered =
      Date.UTC(2026, 1, 20) + oneOf([0, 1, 2, 5, 9, 10, 11, 12, 12, 14]) * 86_400_000 + pick(24) * 3_600_000;
    const amount = n === 7 ? '99999.99' : `${pick(300)}.${pick(100)}`;
    return {
      id: n === 3 ? '1.2E+3' : firstId + (n === 11 ? 10 : n),
      customer_id: oneOf([1, 2, 3, 3, 9, null]),
      quantity: oneOf([1, 2, 3, 0, 1000, null, '1.5']),
      amount: n === 5 ? '1.005' : amount,
      paid: oneOf([amount, amount, '0.00', null]),
      status: oneOf(['open', 'open', 'shipped', "it's", null]),
      country: oneOf(['DE', 'DE', 'FR', 'XX', 'dé', null]),
      email: oneOf([`u${firstId + n}@example.com`, `u${firstId + n}@example.com`, 'é@münchen.de', 'a@b', null]),
      note: NOTES[n % NOTES.length],
      ordered_at: n === 9 ? '2026-03-29 02:30:00' : new Date(ordered).toISOString(),
      shipped_at: oneOf([null, '2026-01-05 23:30:00', '2026-03-02 00:30:00.25', '2026-03-04T01:00:00+02:00']),
      big: oneOf(['9223372036854775807', '9007199254740993', null]),
      weight: oneOf(['0.1', '1e-5', '0.0004', '123456789.25', '2.5e21', '-3', null]),
    };
  });
}

function specWithEveryRule() {
  const base = exampleSpec(EXAMPLES[0]);
  const rulesFor = (isGold: boolean, more: object) => {
    const own = EXAMPLES.filter(({ inGold = false }) => inGold === isGold).map(({ title, rule }) => [title, rule]);
    const all = [...own, ...Object.entries(more)];
    return Object.fromEntries(all.map(([name, rule]) => [name, { ...rule, action: 'warn' }]));
  };
  const { orders: dataset, ...parents } = base.datasets;
  const columns = { ...dataset.columns, big: 'bigint', weight: 'double' };
  const rules = rulesFor(false, MORE_RULES);
  for (const name of ['Range', 'light', 'odd_list']) rules[name].action = 'mark';
  rules.barred = { sql: 'note IS NULL OR length(note) % 7 <> 0 OR weight < 0' };
  const files = (name: string) => ({ source: { files: `${name}*` } });
  return {
    ...base,
    timeZone: 'Europe/Berlin',
    datasets: {
      ...Object.fromEntries(Object.entries(parents).map(([name, own]) => [name, { ...own, ...files(name) }])),
      orders: { ...dataset, ...files('orders'), columns, rules },
    },
    gold: { daily: { ...base.gold!.daily, rules: rulesFor(true, MORE_GOLD_RULES) } },
  };
}

export function ruleCases(spark: SharedSpark) {
  test('every rule kind, on a table that has rows and history', async () => {
    const { result } = await onBothEngines(spark, specWithEveryRule(), async (lake) => {
      const spread = `export const spread = ({ rows }) => ({ outcome: 'fail', message: rows.map((row) => JSON.stringify(row)).sort().join() });`;
      writeFileSync(join(lake.folder, 'checks.ts'), spread);
      await lake.seed(
        lake.file('customers.csv', 'id,country\n1,DE\n2,FR\n3,dé\n,PL\n'),
        lake.file('payments.csv', csv(orders(100, 20, 2).map(({ id, amount }) => ({ id, amount })))),
        lake.file('orders_1.csv', csv(orders(70, 50, 1))),
      );
      return lake.run(lake.file('orders_2.csv', csv(orders(100, 90, 2))));
    });
    const [[batch], [gold]] = [result.batches, result.gold];
    const results = [...batch.rules, ...gold.rules];
    expect(results.filter(({ outcome }) => outcome === 'error')).toEqual([]);
    expect([batch.status, gold.status]).toEqual(['published', 'published']);
    // Agreeing that nothing is wrong would prove little, so each kind has a rule that fails.
    const model = resolveSpec(validateSpec(specWithEveryRule()));
    const [own, daily] = [model.datasets.find(({ name }) => name === 'orders')!, model.gold[0]];
    const failing = new Set([...kindsIn(own, failuresOf(batch)), ...kindsIn(daily, failuresOf(gold))]);
    expect(failing).toEqual(new Set([...kindsIn(own), ...kindsIn(daily)]));
  }, 900_000);
}
