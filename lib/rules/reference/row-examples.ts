import type { RowCheck } from '../../spec/checks';
import { type Entries, type Implicit, PASSES, entry, inGold } from './example';

export const ROW_EXAMPLES: Readonly<Record<Exclude<RowCheck['kind'], Implicit>, Entries>> = {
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
      'Every copy in the batch fails, and so does a value that a published row has. In a merge, only the version of each key that would stay counts. With `scope: batch` only the file is looked at.',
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
      'A condition that describes a good row. A subquery can read other tables, and its own file as `batch`. With `failsGroup`, any row rule takes the rest of its group with it.',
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
