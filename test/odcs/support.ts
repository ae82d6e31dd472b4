import { join } from 'node:path';
import fc from 'fast-check';
import { parse } from 'yaml';
import { importOdcs } from '../../lib/interop/odcs';
import { contractAsYaml, exportOdcs } from '../../lib/interop/odcs/export';
import { catalogueExamples, exampleSpec } from '../../lib/rules/reference';
import { loadSpec } from '../../lib/spec/load';
import { resolveSpec } from '../../lib/spec/resolve';
import type { RuleSpec } from '../../lib/spec/rule-types';
import type { LakehouseSpec } from '../../lib/spec/types';
import { validateSpec } from '../../lib/spec/validate';

const root = join(__dirname, '..', '..');
const EXAMPLES = [...catalogueExamples.row, ...catalogueExamples.table];

export const contractOf = (schema: unknown, rest: object = {}) => ({
  apiVersion: 'v3.1.0',
  kind: 'DataContract',
  id: 'test',
  version: '1.0.0',
  status: 'active',
  schema: typeof schema === 'string' ? (parse(schema) as unknown) : schema,
  ...rest,
});

/** The export as a reader of its YAML gets it. */
const exported = (spec: LakehouseSpec, environment?: string): unknown =>
  parse(contractAsYaml(exportOdcs(spec, { environment })), { intAsBigInt: true });

/** The model before and after a trip through a contract, and what the import warned of. */
export async function roundTrip(spec: LakehouseSpec, environment?: string) {
  const { spec: back, leftBehind, changed } = await importOdcs(exported(spec, environment));
  const modelsOf = (each: LakehouseSpec) => [undefined, 'prod'].map((name) => resolveSpec(each, name));
  return { before: modelsOf(spec), after: modelsOf(back), warnings: [...leftBehind, ...changed] };
}

function specWith(rules: readonly (readonly [name: string, rule: RuleSpec, inGold?: boolean])[]): LakehouseSpec {
  const base = exampleSpec(EXAMPLES[0]);
  const of = (isGold: boolean) =>
    Object.fromEntries(rules.filter(([, , inGold = false]) => inGold === isGold).map(([name, rule]) => [name, rule]));
  return {
    ...base,
    datasets: { ...base.datasets, orders: { ...base.datasets.orders, rules: of(false) } },
    gold: { daily: { ...base.gold!.daily, rules: of(true) } },
  };
}

/** The project's own specs, and one with the catalogue's example of every kind of rule. */
export const KNOWN_SPECS: [string, () => LakehouseSpec][] = [
  ['every kind of rule', () => specWith(EXAMPLES.map(({ title, rule, inGold }) => [title, rule, inGold]))],
  ...[
    'examples/shop/spec.ts',
    'bench/orders.yaml',
    ...['northwind', 'olist', 'online-retail'].map((name) => `test/interop/specs/${name}.yaml`),
  ].map((path): [string, () => LakehouseSpec] => [path, () => loadSpec(join(root, path))]),
];

const some = <Value>(...values: Value[]) => fc.constantFrom(...values);
const optional = <Shape>(shape: { [Key in keyof Shape]: fc.Arbitrary<Shape[Key]> }) =>
  fc.record(shape, { requiredKeys: [], noNullPrototype: true });
const rarely = <Value>(value: fc.Arbitrary<Value>) =>
  fc.oneof({ weight: 5, arbitrary: fc.constant(undefined) }, { weight: 1, arbitrary: value });

const text = fc.oneof(
  some('NO', '09:00', '2026-01-01', "it's", 'a"b', 'a\\b', '{object}', '${x}', ' a: #b\n', '1e3', 'null', ''),
  fc.string({ unit: 'grapheme', maxLength: 6 }),
);
const number = fc.oneof(
  fc.integer({ min: -5, max: 500 }),
  some<number | string>(0, 0.07, '19.99', 1e-7, '9007199254740993'),
);
const limits = (limit: fc.Arbitrary<number | string>) =>
  fc
    .tuple(some('above', 'atLeast', 'equals', undefined), limit, some('below', 'atMost', undefined), limit)
    .map(([low, a, high, b]) => ({ ...(low && { [low]: a }), ...(high && { [high]: b }) }));
const textColumn = some('status', 'note', 'email');
const numberColumn = some('quantity', 'amount', 'id');
const measure = some('sum', 'mean', 'minimum', 'median', 'variance', 'nullCount', 'distinctCount');
const share = some('nullShare', 'duplicateShare', 'distinctShare');
const pattern = some(
  'a|b',
  '[A-Z]{2}',
  '^a$',
  '(?i)x+',
  '\\p{L}+',
  '(a|b)c',
  '(?:a|b)',
  'a\\$',
  '[\\s\\S]*a',
  '',
  '[|^$]',
);

const check: fc.Arbitrary<object> = fc.oneof(
  { weight: 3, arbitrary: some(...EXAMPLES.filter(({ inGold }) => !inGold).map(({ rule }) => rule)) },
  fc.tuple(numberColumn, limits(number)).map(([column, bounds]) => ({ column, ...bounds })),
  limits(some('2026-01-01', '2026-03-01T08:00:00Z')).map((bounds) => ({ column: 'shipped_at', ...bounds })),
  fc.record({ column: textColumn, oneOf: fc.array(text, { minLength: 1, maxLength: 3 }) }),
  fc.record({ column: numberColumn, oneOf: fc.array(number, { minLength: 1, maxLength: 3 }) }),
  fc.record({ column: textColumn, matches: pattern, minLength: rarely(fc.nat(3)), required: rarely(some(true)) }),
  fc.record({ column: textColumn, format: some('email', 'url', 'ip', 'json', 'uuid') }),
  fc.record({ column: some('ordered_at', 'shipped_at'), freshWithin: some('90m', '2 days', '1.5h', '1w') }),
  fc.record({ columns: some(['note'], ['note', 'status']), unique: some(true), groupBy: rarely(some(['country'])) }),
  fc.record({ columns: some(['note'], ['note', 'status']), required: some(true) }),
  fc.record({ sql: some('note <> "a" -- why', "note RLIKE '\\\\d'", '_source_row > 1', 'NOT (quantity = 1)') }),
  fc.tuple(numberColumn, measure, limits(number)).map(([column, name, test]) => ({ column, [name]: test })),
  fc
    .tuple(textColumn, share, limits(some<number | string>(0, 0.07, '2.5%', '100%')))
    .map(([column, name, test]) => ({ column, [name]: test })),
  limits(number).map((test) => ({ rowCount: test })),
  limits(number).map((test) => ({ query: { sql: 'SELECT count(*) FROM batch WHERE batch.quantity < 0;', ...test } })),
);

const options = fc.record({
  action: fc.option(some('warn', 'mark', 'drop', 'quarantine', 'halt'), { nil: undefined, freq: 2 }),
  description: rarely(text),
  where: rarely(some("status = 'open'", 'quantity > 1 OR note IS NULL')),
  negate: rarely(fc.boolean()),
  nullFails: rarely(fc.boolean()),
  haltAbove: rarely(some<number | string>(3, '5%')),
  severity: rarely(some('critical', 'medium')),
  countsTowards: rarely(some('none', 'completeness', 'kpiValidation')),
  scope: rarely(some('batch', 'table')),
  enabled: rarely(fc.boolean()),
  environments: rarely(some(['prod'], ['dev'])),
});

function isValid(spec: unknown): boolean {
  try {
    validateSpec(spec);
    return true;
  } catch {
    return false;
  }
}

const rule = fc
  .tuple(check, options)
  .map(([own, others]) => JSON.parse(JSON.stringify({ ...others, ...own })) as RuleSpec)
  .filter((each) => isValid(specWith([['a', each]])));
const ruleName = fc.oneof(
  some('status_valid', 'Status_Valid', '7', 'constructor'),
  text.filter((name) => /^[^.\p{Cc}]+$/u.test(name)),
);

const settings = optional({
  description: text,
  source: some<object>(
    { files: 'o*', format: 'csv', delimiter: ';', nulls: ['NA', null] },
    { format: 'jsonl' },
    { header: false },
  ),
  key: some(['id'], ['status', 'id']),
  load: some('append', 'snapshot', 'replaceFile'),
  partitionBy: some(['country'], ['status', 'country']),
  filter: some('id > 0'),
  onMissing: some('warn', 'drop'),
  expected: some<object>({ every: '6h' }, { every: '2 days', by: '09:00', on: ['mon'] }, { by: '10:30' }),
  quality: some({ weight: 2 }),
});
const columns = optional({
  note: optional({
    required: fc.boolean(),
    sensitive: fc.boolean(),
    from: some('Note 1', 'a.b[0]'),
    description: text,
    formula: text,
  }).map((own) => ({ type: 'string', ...own })),
  day: some<object>(
    { type: 'date', formats: ['dd.MM.yyyy'] },
    { type: 'date', formats: ['d/M/yy', 'yyyyMMdd'] },
    { type: 'date', sql: 'CAST(ordered_at AS date)' },
  ),
  order: some<object>(
    { type: 'double', unit: 'kg', mayBeAbsent: true },
    { type: 'boolean', sql: { duckdb: 'true', spark: 'true' } },
  ),
});

export const randomSpec: fc.Arbitrary<LakehouseSpec> = fc
  .tuple(
    fc.array(fc.tuple(ruleName, rule), { minLength: 8, maxLength: 25 }),
    settings,
    columns,
    optional({
      description: text,
      timeZone: some('UTC', 'Europe/Berlin'),
      engine: some('duckdb'),
      quality: some({ sla: '1h' }),
    }),
    some('daily', 'orders'),
  )
  .map(([rules, own, added, top, goldName]) => {
    const base = specWith(rules);
    const orders = { ...base.datasets.orders, ...own, columns: { ...base.datasets.orders.columns, ...added } };
    return { ...base, ...top, datasets: { ...base.datasets, orders }, gold: { [goldName]: base.gold!.daily } };
  })
  .filter(isValid)
  .map(validateSpec);
