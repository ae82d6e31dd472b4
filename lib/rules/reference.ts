/** The catalogue as the reference page shows it. Every kind must have an entry, or this does not compile. */
import type { ColumnMeasureName, RowCheck, TableCheck } from '../spec/checks';
import type { RuleSpec } from '../spec/rule-types';
import type { LakehouseSpec } from '../spec/types';

export interface CatalogueExample {
  readonly title: string;
  readonly about: string;
  /** What it does with NULL. */
  readonly nulls: string;
  /** The same rule as YAML has it and as the builders do. */
  readonly rule: RuleSpec;
  readonly typed: string;
  /** The rule belongs to the gold table of `exampleSpec`, and not to its `orders`. */
  readonly inGold?: boolean;
}

type Entries = readonly CatalogueExample[];
type Implicit = 'wellFormed' | 'type' | 'failedRows';

const PASSES = 'passes';
const IGNORED = 'is ignored';

const entry = (title: string, about: string, nulls: string, rule: RuleSpec, typed: string): CatalogueExample => ({
  title,
  about,
  nulls,
  rule,
  typed,
});
const inGold = (example: CatalogueExample): CatalogueExample => ({ ...example, inGold: true });

const ROW_EXAMPLES: Readonly<Record<Exclude<RowCheck['kind'], Implicit>, Entries>> = {
  required: [
    entry(
      'Not null',
      "Unlike a column's own `required`, the rule takes `where` and the other options.",
      'fails',
      { column: 'shipped_at', required: true, where: "status = 'shipped'" },
      `col.shipped_at.required({ where: "status = 'shipped'" })`,
    ),
    entry(
      'Must be null',
      '`negate` turns any row rule round.',
      PASSES,
      { column: 'shipped_at', required: true, negate: true, where: "status = 'open'" },
      `col.shipped_at.required({ negate: true, where: "status = 'open'" })`,
    ),
  ],
  range: [
    entry(
      'Range',
      '`above` and `below` leave the limit out; `atLeast` and `atMost` include it. For numbers, dates and timestamps. On a gold table this is a KPI bound.',
      PASSES,
      { column: 'quantity', atLeast: 1, below: 1000 },
      'col.quantity.within({ atLeast: 1, below: 1000 })',
    ),
  ],
  compare: [
    entry(
      'Column comparison',
      'Any limit, and `equals`, can be another `column` or a `sql` expression.',
      'passes on either side',
      { column: 'shipped_at', atLeast: { column: 'ordered_at' } },
      "col.shipped_at.atLeast({ column: 'ordered_at' })",
    ),
    inGold(
      entry(
        'Consistency between metrics',
        'With a `tolerance`, `equals` allows an amount or a share.',
        'passes on either side',
        { column: 'revenue', equals: { sql: 'net + tax' }, tolerance: 0.01 },
        "col.revenue.equals({ sql: 'net + tax' }, { tolerance: 0.01 })",
      ),
    ),
  ],
  oneOf: [
    entry(
      'Allowed values',
      'Letter case counts.',
      PASSES,
      { column: 'status', oneOf: ['open', 'shipped'] },
      "col.status.oneOf(['open', 'shipped'])",
    ),
    entry(
      'Forbidden values',
      'The same, negated.',
      PASSES,
      { column: 'country', oneOf: ['XX', 'ZZ'], negate: true },
      "col.country.oneOf(['XX', 'ZZ'], { negate: true })",
    ),
    entry(
      'Equals a constant',
      '`nullFails` makes any row rule fail NULL.',
      'fails here',
      { column: 'country', equals: 'DE', nullFails: true },
      "col.country.equals('DE', { nullFails: true })",
    ),
  ],
  matches: [
    entry(
      'Pattern',
      'The whole text must match. Look-around and back-references are refused, as not every engine has them.',
      PASSES,
      { column: 'country', matches: '[A-Z]{2}' },
      "col.country.matches('[A-Z]{2}')",
    ),
    entry(
      'Forbidden pattern',
      'With `layer: bronze` any rule sees the text as it was received, here to catch a number that a spreadsheet rewrote.',
      PASSES,
      { column: 'id', matches: '.*E\\+.*', negate: true, layer: 'bronze' },
      'bronze.col.id.matches(/.*E\\+.*/, { negate: true })',
    ),
  ],
  length: [
    entry(
      'Text length',
      '`minLength` and `maxLength` count Unicode code points.',
      PASSES,
      { column: 'note', maxLength: 200 },
      'col.note.maxLength(200)',
    ),
  ],
  notBlank: [
    entry(
      'Blank or placeholder',
      'Empty text and spaces fail, as do the placeholders in any letter case. With no placeholders, write `true`.',
      PASSES,
      { column: 'note', notBlank: ['n/a', 'tbd'] },
      "col.note.notBlank(['n/a', 'tbd'])",
    ),
  ],
  format: [
    entry(
      'E-mail address',
      'A dotted local part and a domain with a dot. Letters of any script are allowed; quoted local parts are not.',
      PASSES,
      { column: 'email', format: 'email' },
      "col.email.format('email')",
    ),
    entry(
      'URL',
      'Any scheme, then `://` and a host.',
      PASSES,
      { column: 'note', format: 'url' },
      "col.note.format('url')",
    ),
    entry(
      'IP address',
      '`ipv4`, `ipv6`, or `ip` for either.',
      PASSES,
      { column: 'note', format: 'ipv4' },
      "col.note.format('ipv4')",
    ),
    entry(
      'UUID',
      'The 36 characters with their dashes, of any version and letter case.',
      PASSES,
      { column: 'note', format: 'uuid' },
      "col.note.format('uuid')",
    ),
    entry(
      'Valid JSON',
      'Strict JSON: no trailing comma, `NaN` or `Infinity`.',
      PASSES,
      { column: 'note', format: 'json' },
      "col.note.format('json')",
    ),
  ],
  parsesAs: [
    entry(
      'Type, or parses as a date',
      "Every column's own type is checked by `<column>.type`. This asks the same of a text that stays text.",
      PASSES,
      { column: 'note', parsesAs: { type: 'date', formats: ['dd.MM.yyyy'] } },
      "col.note.parsesAs({ type: 'date', formats: ['dd.MM.yyyy'] })",
    ),
  ],
  notInFuture: [
    entry(
      'Not in the future',
      "Write `true` for no allowance. A date fails if it has not begun in the spec's zone.",
      PASSES,
      { column: 'ordered_at', notInFuture: '5m' },
      "col.ordered_at.notInFuture('5m')",
    ),
  ],
  unique: [
    entry(
      'Unique',
      'Every copy in the batch fails, and so does a value that a published row has. In a merge, only the version of each key that would stay counts.',
      PASSES,
      { column: 'email', unique: true },
      'col.email.unique()',
    ),
    entry(
      'Unique combination',
      'The same for several columns.',
      'in any part passes',
      { columns: ['customer_id', 'ordered_at'], unique: true },
      "cols('customer_id', 'ordered_at').unique()",
    ),
  ],
  references: [
    entry(
      'Reference',
      "The value must be among the other table's published rows. A dataset that refers to itself also sees the rows of its batch that pass.",
      PASSES,
      { column: 'customer_id', references: 'customers.id' },
      "col.customer_id.references(customers, 'id')",
    ),
    entry(
      'Composite reference',
      'The values must exist together.',
      'in any part passes',
      { columns: ['customer_id', 'country'], references: ['customers.id', 'customers.country'] },
      "cols('customer_id', 'country').references(customers, ['id', 'country'])",
    ),
  ],
  ordered: [
    entry(
      'Ordered',
      '`increasing`, `strictlyIncreasing`, `decreasing` or `strictlyDecreasing`, along the file or along `orderBy`. The row that steps the wrong way fails.',
      'passes, and is stepped over',
      { column: 'ordered_at', ordered: 'increasing', orderBy: 'id' },
      "col.ordered_at.ordered('increasing', { orderBy: 'id' })",
    ),
  ],
  noOutlier: [
    entry(
      'Robust outlier',
      'Distance from the median of the batch, in median absolute deviations times 1.4826. Where that is 0, the mean absolute deviation times 1.2533 stands in. `true` allows 3.5.',
      PASSES,
      { column: 'amount', noOutlier: true, groupBy: ['country'] },
      "col.amount.noOutlier(undefined, { groupBy: ['country'] })",
    ),
    entry(
      'Z-score',
      "Distance from the batch's mean, in standard deviations of the population.",
      PASSES,
      { column: 'amount', noOutlier: { method: 'zScore', deviations: 4 } },
      "col.amount.noOutlier({ method: 'zScore', deviations: 4 })",
    ),
  ],
  followsTrend: [
    inGold(
      entry(
        'Trend break',
        'A value must be near the mean of the `window` rows before it. Rows that `where` leaves out are not judged, and still set the trend.',
        'passes, and is stepped over',
        {
          column: 'revenue',
          followsTrend: { over: 'day', within: '50%', window: 7 },
          groupBy: ['country'],
          action: 'warn',
        },
        "col.revenue.followsTrend({ over: 'day', within: '50%', window: 7 }, { groupBy: ['country'], action: 'warn' })",
      ),
    ),
  ],
  sql: [
    entry(
      'Row expression',
      'A condition that describes a good row. With `failsGroup`, any row rule takes the rest of its group with it.',
      'passes: a row fails only when the condition is false',
      { sql: 'amount <= quantity * 500', failsGroup: ['customer_id'] },
      "sql('amount <= quantity * 500', { failsGroup: ['customer_id'] })",
    ),
  ],
  dqdlRows: [
    entry(
      'DQDL on rows',
      "A [DQDL](dqdl.md) rule with a row-level outcome. It keeps Glue's meaning.",
      'is treated as Glue does: here it fails',
      { dqdl: 'ColumnValues "quantity" > 0' },
      `dqdl('ColumnValues "quantity" > 0')`,
    ),
  ],
};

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

const TABLE_EXAMPLES: Readonly<Record<Exclude<TableCheck['kind'], Implicit>, Entries>> = {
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
        'Both sides are summed for each group of `groupBy`, which is the key by default, and must agree within `tolerance`: 0.01 by default, or a share of the recomputed value. A group on one side only fails.',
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

export const catalogueExamples = {
  row: Object.values(ROW_EXAMPLES).flat(),
  table: Object.values(TABLE_EXAMPLES).flat(),
} as const;

/** A spec with the tables that the examples speak of, and with one example as the rule `example`. */
export function exampleSpec({ rule, inGold: isGold }: CatalogueExample): LakehouseSpec {
  const [money, rules] = ['decimal(12,2)', { example: rule }];
  const text = { status: 'string', country: 'string', email: 'string', note: 'string' };
  const times = { ordered_at: 'timestamp', shipped_at: 'timestamp' };
  return {
    name: 'shop',
    datasets: {
      customers: { columns: { id: 'bigint', country: 'string' } },
      payments: { columns: { id: 'bigint', amount: money } },
      orders: {
        columns: {
          id: 'bigint',
          customer_id: 'bigint',
          quantity: 'int',
          amount: money,
          paid: money,
          ...text,
          ...times,
        },
        key: ['id'],
        rules: isGold ? {} : rules,
      },
    },
    gold: {
      daily: {
        sql: `SELECT CAST(ordered_at AS date) AS day, country, sum(amount) AS revenue, sum(paid) AS net, sum(amount - paid) AS tax
          FROM silver.orders GROUP BY 1, 2`,
        columns: { day: 'date', country: 'string', revenue: money, net: money, tax: money },
        key: ['day', 'country'],
        rules: isGold ? rules : {},
      },
    },
  };
}
