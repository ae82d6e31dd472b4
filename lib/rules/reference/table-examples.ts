import type { ColumnMeasureName, TableCheck } from '../../spec/checks';
import { type Entries, IGNORED, type Implicit, entry, inGold } from './example';

function measured(
  title: string,
  about: string,
  nulls: string,
  name: ColumnMeasureName,
  column: string,
  bound: 'atLeast' | 'atMost',
  limit: number | string,
): Entries {
  const typed = `col.${column}.${name}.${bound}(${typeof limit === 'string' ? `'${limit}'` : limit})`;
  return [entry(title, about, nulls, { column, [name]: { [bound]: limit } }, typed)];
}

const MEASURE_EXAMPLES: Readonly<Record<ColumnMeasureName, Entries>> = {
  nullCount: measured(
    'Null count',
    'A value that failed its type is not counted as NULL.',
    'is what it counts',
    'nullCount',
    'email',
    'atMost',
    10,
  ),
  nullShare: [
    inGold(
      entry(
        'Null share, and completeness by dimension',
        'With `groupBy`, every group must meet the limits.',
        'is what it counts',
        { column: 'revenue', nullShare: { atMost: '1%' }, groupBy: ['country'] },
        "col.revenue.nullShare.atMost('1%', { groupBy: ['country'] })",
      ),
    ),
  ],
  distinctCount: measured(
    'Distinct count',
    'The number of different values.',
    IGNORED,
    'distinctCount',
    'country',
    'atLeast',
    2,
  ),
  distinctShare: measured(
    'Distinct share',
    'Different values divided by values: 2/3 for a, a, b.',
    IGNORED,
    'distinctShare',
    'email',
    'atLeast',
    '90%',
  ),
  duplicateShare: measured(
    'Duplicate share',
    'Values that repeat an earlier one, divided by values: 1/3 for a, a, b.',
    IGNORED,
    'duplicateShare',
    'email',
    'atMost',
    '10%',
  ),
  sum: measured(
    'Sum',
    'Exact for whole numbers and decimals. The sum of no values is 0.',
    IGNORED,
    'sum',
    'amount',
    'atLeast',
    1000,
  ),
  mean: measured('Mean', 'Exact for whole numbers and decimals.', IGNORED, 'mean', 'amount', 'atMost', 250),
  minimum: measured('Minimum', 'The smallest value.', IGNORED, 'minimum', 'quantity', 'atLeast', 1),
  maximum: measured('Maximum', 'The largest value.', IGNORED, 'maximum', 'quantity', 'atMost', 1000),
  median: measured(
    'Median',
    'Halfway between the two middle values of an even number.',
    IGNORED,
    'median',
    'amount',
    'atMost',
    100,
  ),
  quantile: [
    entry(
      'Quantile',
      'Interpolated between values.',
      IGNORED,
      { column: 'amount', quantile: { at: 0.95, below: 900 } },
      'col.amount.quantile(0.95).below(900)',
    ),
  ],
  standardDeviation: measured(
    'Standard deviation',
    'Of the population, as in Glue.',
    IGNORED,
    'standardDeviation',
    'amount',
    'atMost',
    80,
  ),
  variance: measured('Variance', 'Of the population.', IGNORED, 'variance', 'amount', 'atMost', 6400),
  entropy: measured(
    'Entropy',
    "Shannon's, with the natural logarithm, as in Glue.",
    IGNORED,
    'entropy',
    'country',
    'atLeast',
    0.5,
  ),
  correlation: [
    entry(
      'Correlation',
      "Pearson's. It is skipped when either column is constant.",
      'in either column leaves the row out',
      { column: 'amount', correlation: { with: 'quantity', above: 0.5 } },
      "col.amount.correlation('quantity').above(0.5)",
    ),
  ],
};

const NOT_LOOKED_AT = 'plays no part';
const RECOMPUTED =
  'SELECT CAST(ordered_at AS date) AS day, country, sum(amount) AS revenue FROM silver.orders GROUP BY 1, 2';
const DIFFERENCE = 'SELECT sum(amount) - sum(paid) FROM batch';
const BY_COUNTRY = 'SELECT country, count(*) AS orders FROM batch GROUP BY country';

export const TABLE_EXAMPLES: Readonly<Record<Exclude<TableCheck['kind'], Implicit>, Entries>> = {
  measure: [
    entry(
      'Row count',
      'Like every measure, it takes the four limits, `equals`, `against`, `changeWithin` and `noAnomaly`.',
      'is counted',
      { rowCount: { atLeast: 100 } },
      'table.rowCount.atLeast(100)',
    ),
    entry(
      'Column count',
      'The columns of the file, declared or not.',
      NOT_LOOKED_AT,
      { columnCount: { equals: 12 } },
      'table.columnCount.equals(12)',
    ),
    ...Object.values(MEASURE_EXAMPLES).flat(),
    entry(
      'Row count against another table',
      'With limits, they apply to this count divided by the other.',
      'is counted',
      { rowCount: { against: { table: 'payments' }, atLeast: 0.9 }, scope: 'table' },
      "table.rowCount.against(payments, { atLeast: 0.9 }, { scope: 'table' })",
    ),
    entry(
      'Aggregate against another table',
      'Without limits, the two must agree within `tolerance`.',
      IGNORED,
      { column: 'paid', sum: { against: { table: 'payments', column: 'amount' }, tolerance: '0.1%' }, scope: 'table' },
      "col.paid.sum.against(payments, { column: 'amount', tolerance: '0.1%' }, { scope: 'table' })",
    ),
    entry(
      'Change against the previous run',
      'Against the last published batch. It is skipped for the first.',
      'is treated as the measure does',
      { rowCount: { changeWithin: '20%' }, action: 'warn' },
      "table.rowCount.changeWithin('20%', { action: 'warn' })",
    ),
    entry(
      'Anomaly',
      'Within 3 standard deviations of the last 30 published batches in which the rule did not fail. It is skipped until there are 7, or 4 with `season: weekly`, which looks only at the same weekday. A lasting shift never joins the baseline: rename the rule to start a new one.',
      'is treated as the measure does',
      { column: 'amount', sum: { noAnomaly: { season: 'weekly' } }, action: 'warn' },
      "col.amount.sum.noAnomaly({ season: 'weekly' }, { action: 'warn' })",
    ),
    entry(
      'Query with a bound',
      'A SELECT that returns one number. The rows being judged are the table `batch`.',
      'as the result skips the rule',
      { query: { sql: DIFFERENCE, equals: 0 } },
      `table.query('${DIFFERENCE}').equals(0)`,
    ),
  ],
  extreme: [
    entry(
      'Earliest or latest time',
      '`minimum` and `maximum` of a date or timestamp take the four limits.',
      IGNORED,
      { column: 'ordered_at', maximum: { atLeast: '2026-01-01' } },
      "col.ordered_at.maximum.atLeast('2026-01-01')",
    ),
  ],
  fresh: [
    entry(
      'Freshness',
      "A date counts from the start of its day in the spec's zone. With no values the rule fails.",
      IGNORED,
      { column: 'ordered_at', freshWithin: '24h' },
      "col.ordered_at.freshWithin('24h')",
    ),
    inGold(
      entry(
        'Freshness of an input',
        'Judges a table that this one depends on, by its `column` or else by the arrival of its newest row. It is checked whenever this table is built.',
        IGNORED,
        { table: 'orders', freshWithin: '2d' },
        "table.freshWithin(orders, '2d')",
      ),
    ),
  ],
  noGaps: [
    entry(
      'No gaps in time',
      "`minute`, `hour`, `day`, `week` or `month`. Days, weeks and months are those of the spec's zone, and a week starts on Monday.",
      IGNORED,
      { column: 'ordered_at', noGaps: 'day', scope: 'table' },
      "col.ordered_at.noGaps('day', { scope: 'table' })",
    ),
  ],
  covers: [
    inGold(
      entry(
        'Every value of a dimension',
        "Each value of a list, or of another table's column (`covers: customers.country`), must occur.",
        IGNORED,
        { column: 'country', covers: ['DE', 'FR'], groupBy: ['day'] },
        "col.country.covers(['DE', 'FR'], { groupBy: ['day'] })",
      ),
    ),
  ],
  mostCommon: [
    entry(
      'Most common value',
      'In a tie, one allowed value is enough.',
      IGNORED,
      { column: 'status', mostCommon: ['shipped'] },
      "col.status.mostCommon(['shipped'])",
    ),
  ],
  drift: [
    entry(
      'Distribution drift',
      "The distance from the rows that the table already has, or from a `baseline` of shares: Kolmogorov and Smirnov's for numbers and times, total variation for the rest.",
      IGNORED,
      { column: 'country', drift: { atMost: 0.2 }, action: 'warn' },
      "col.country.drift({ atMost: 0.2 }, { action: 'warn' })",
    ),
  ],
  hasColumns: [
    entry(
      'Columns exist',
      'A file that lacks a declared column is rejected anyway. This is for the others.',
      NOT_LOOKED_AT,
      { hasColumns: ['Export Date'] },
      "table.hasColumns(['Export Date'])",
    ),
    entry(
      'Exact columns',
      'No others, and optionally in this order.',
      NOT_LOOKED_AT,
      { hasColumns: { names: ['id', 'status'], exactly: true, inOrder: true } },
      "table.hasColumns({ names: ['id', 'status'], exactly: true, inOrder: true })",
    ),
  ],
  sameRows: [
    entry(
      'Equality of two tables',
      'Each row must occur as often on both sides. Without `columns`, all that the tables share are compared.',
      'equals NULL',
      { sameRowsAs: 'payments', columns: ['id', 'amount'], scope: 'table' },
      "table.sameRowsAs(payments, { columns: ['id', 'amount'], scope: 'table' })",
    ),
  ],
  reconcile: [
    inGold(
      entry(
        'Reconciliation',
        'Both sides are summed for each group of `groupBy`, which is the key by default and `[]` for the grand total, and must agree within `tolerance`: 0.01 by default, or a share of the recomputed value. A group on one side only fails. A `where` on the grouping columns alone picks from both sides; any other, from this table only.',
        'equals NULL, as a group and as a value',
        { columns: ['revenue'], reconcile: RECOMPUTED },
        `table.reconcile(['revenue'], '${RECOMPUTED}')`,
      ),
    ),
  ],
  custom: [
    entry(
      'Your own function',
      "It is given the query's rows and the rule's history. See [custom checks](rules.md#custom-checks).",
      'is up to you',
      { custom: { module: 'checks.ts', export: 'spread', sql: BY_COUNTRY } },
      `table.custom({ module: join(__dirname, 'checks.ts'), export: 'spread', sql: '${BY_COUNTRY}' })`,
    ),
  ],
  dqdl: [
    entry(
      'DQDL on the table',
      'Any other [DQDL](dqdl.md) rule.',
      'is treated as Glue does',
      { dqdl: 'Completeness "email" > 0.8', action: 'warn' },
      `dqdl('Completeness "email" > 0.8', { action: 'warn' })`,
    ),
  ],
};
