import fc from 'fast-check';

type Rule = Record<string, unknown>;

const whole = (min: number, max: number) => fc.integer({ min, max });
const some = fc.constantFrom;

const PATTERNS = [
  '[A-Z]{2}-\\d{3,5}',
  '(ab|c+)_[^,\\s]{2}',
  '\\w+@\\w+\\.(com|org)',
  '(?i)x[0-9a-f]*\\.\\p{L}',
  '([a-z]+ )*end',
  '^[\\d.-]{4}$',
];

const numberChecks = fc.oneof(
  fc.tuple(whole(-50, 900), whole(2, 90)).map(([low, width]) => ({ atLeast: low, below: low + width })),
  whole(-5, 500).map((above) => ({ above })),
  fc.constant({ oneOf: [1, 5, 12] }),
);
const timeChecks = some<Rule>(
  { notInFuture: true },
  { atLeast: '2026-03-20' },
  { above: '1999-01-01', below: '2001-01-01' },
);
const textChecks = fc.oneof(
  some(...PATTERNS).map((matches) => ({ matches })),
  fc.tuple(whole(1, 30), whole(0, 3)).map(([minLength, more]) => ({ minLength, maxLength: minLength + more })),
  some('email', 'url', 'uuid', 'ipv4', 'json').map((format) => ({ format })),
  some<Rule>(
    { oneOf: ['a', 'b c', "it's"] },
    { notBlank: true },
    { unique: true },
    { parsesAs: 'int' },
    { oneOf: ['a'], negate: true },
  ),
);
const options = fc.record(
  { action: some('quarantine', 'drop', 'mark', 'warn'), where: some('n > 500', "s <> 'a'", 'id % 2 = 0') },
  { requiredKeys: [] },
);
const ruleOn = (column: string, checks: fc.Arbitrary<Rule>) =>
  fc.tuple(checks, options, fc.boolean()).map(([check, rest, isRequired]): Rule => ({
    column,
    ...check,
    ...rest,
    ...(isRequired && !check.negate && { required: true }),
  }));

const crossRules = some<Rule>(
  { sql: 'n * x <= 90000' },
  { sql: 'n + 1 > x OR flag' },
  { sql: "NOT (s = 'a') AND t IS NOT NULL" },
  { sql: 'd >= CAST(t AS date)' },
  { sql: 'datediff(d, t) < 10', action: 'drop' },
  { sql: 'x <> n', nullFails: true },
  { column: 'x', atMost: { column: 'n' } },
  { columns: ['n', 'd'], unique: true },
  { dqdl: 'IsComplete "flag"' },
  { dqdl: 'ColumnLength "u" > 2' },
);

const dataset = (name: string, reference?: string) =>
  fc
    .record({
      id: some('int', 'bigint'),
      x: some('double', 'decimal(7,2)', 'decimal(30,10)'),
      formats: some([], ['dd.MM.yyyy HH:mm'], ["yyyy-MM-dd'T'HH:mm:ssXXX"], ['M/d/yy']),
      key: some([], ['id'], ['id'], ['u', 'id']),
      load: some(undefined, undefined, 'append', 'snapshot', 'replaceFile'),
      filter: some(undefined, undefined, 'n <> 7', 'flag'),
      onInvalid: some('quarantine', 'quarantine', 'mark', 'drop'),
      extension: some('csv', 'csv', 'jsonl', 'json', 'parquet', 'xlsx'),
      source: some({}, {}, { trim: false }, { nulls: ['n/a', 5] }, { decimalMark: ',' }),
      rules: fc.tuple(
        ...[ruleOn('n', numberChecks), ruleOn('x', numberChecks), ruleOn('s', textChecks), ruleOn('u', textChecks)]
          .concat([ruleOn('t', timeChecks), ruleOn('d', timeChecks), crossRules, crossRules])
          .map((rule) => fc.option(rule, { freq: 3 })),
      ),
    })
    .map(({ id, x, formats, key, extension, source, rules, ...rest }) => ({
      ...rest,
      source: { files: `${name}*.${extension}`, ...source },
      columns: {
        id,
        parent: 'int',
        n: 'int',
        x,
        s: 'string',
        u: 'string',
        flag: 'boolean',
        d: 'date',
        t: { type: 'timestamp', ...(formats.length > 0 && { formats }) },
      },
      ...(key.length > 0 && { key }),
      rules: Object.fromEntries(
        [...rules, reference && { column: 'parent', references: reference }].flatMap((rule, n) =>
          rule ? [[`r${n}`, rule]] : [],
        ),
      ),
    }));

/** Two datasets with rules of many kinds, which need not be satisfiable together. */
export const randomSpecs = fc
  .tuple(
    fc.oneof(dataset('a'), dataset('a', 'a.id')),
    dataset('b', 'a.id'),
    some('UTC', 'Europe/Berlin', 'Asia/Kolkata'),
  )
  .map(([a, b, timeZone]) => JSON.parse(JSON.stringify({ name: 'random', timeZone, datasets: { a, b } })) as object);
