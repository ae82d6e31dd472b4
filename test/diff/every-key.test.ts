// Every key of the JSON Schema must be in a spec below, and another value of it must show as a change.
import { isDeepStrictEqual } from 'node:util';
import { SpecError } from '../../lib/spec';
import schema from '../../schema/spec.schema.json';
import { changesOf, edited } from './support';

const each = (keys: string, value: unknown): object => Object.fromEntries(keys.split(' ').map((key) => [key, value]));

const TESTS = [
  { above: 0, below: 1 },
  { atLeast: 0, atMost: 1 },
  { equals: 1, tolerance: 1 },
  { against: { table: 'silver.parents', column: 'id', where: 'n > 0' }, atMost: 2 },
  { changeWithin: '5%', noAnomaly: { deviations: 2, season: 'weekly', minHistory: 5, window: 9 } },
];
const MEASURES = 'nullCount nullShare distinctCount distinctShare duplicateShare entropy sum minimum maximum median';
const tableAlerts = {
  ...each('rejected delay halted warning missing', { enabled: false, severity: 'high' }),
  ...each('schema references businessRule discrepancy completeness', { enabled: false, severity: 'high', above: '2%' }),
};
const spellings = { nulls: ['-'], decimalMark: ',', groupMark: '_' };
const truths = { trueValues: ['y'], falseValues: ['n'] };
const notes = { required: true, description: 'A.', unit: 'kg', formula: 'a', edgeCases: ['b'], sensitive: true };
const actions = { onInvalid: 'halt', onMissing: 'halt' };
const table = {
  onInvalid: 'drop',
  onMissing: 'drop',
  description: 'A.',
  haltAbove: 5,
  engine: 'spark',
  key: ['id'],
  partitionBy: ['day'],
};

const RULES = [
  {
    ...{ column: 'n', above: 0, below: 9, description: 'A.', severity: 'high', alertAbove: 3, countsTowards: 'none' },
    ...{
      where: 'n > 1',
      haltAbove: 4,
      enabled: true,
      action: 'drop',
      negate: true,
      nullFails: true,
      failsGroup: ['s'],
    },
  },
  { column: 'n', atLeast: { column: 'id' }, atMost: { sql: 'id + 1' }, environments: ['prod'] },
  { column: 'n', equals: 1, tolerance: 1, required: true },
  {
    column: 's',
    oneOf: ['a'],
    matches: 'a',
    minLength: 1,
    maxLength: 5,
    notBlank: true,
    format: 'url',
    layer: 'bronze',
  },
  { column: 's', parsesAs: { type: 'date', formats: ['dd/MM/yyyy'] } },
  { column: 'day', notInFuture: '1h', unique: true },
  { columns: ['n', 'id'], references: ['parents.n', 'parents.id'] },
  { column: 'n', ordered: 'increasing', orderBy: 'day', groupBy: ['s'] },
  { column: 'n', noOutlier: { method: 'zScore', deviations: 2 }, followsTrend: { over: 'day', within: 1, window: 2 } },
  { sql: { duckdb: 'n > 0', spark: 'n > 0' } },
  { dqdl: 'RowCount > 1' },
  { rowCount: { atLeast: 1 }, scope: 'table' },
  { columnCount: { atLeast: 1 } },
  { column: 'day', freshWithin: '1h', table: 'silver.parents' },
  { column: 'day', noGaps: 'day' },
  { column: 's', covers: ['a'] },
  { column: 's', mostCommon: ['a'] },
  { column: 's', drift: { atMost: 0.1, baseline: { a: 1 } } },
  { hasColumns: { names: ['n'], exactly: true, inOrder: true } },
  { columns: ['id'], sameRowsAs: 'silver.parents' },
  { reconcile: 'SELECT id, n FROM silver.parents', groupBy: ['id'], column: 'n' },
  { custom: { module: 'check', export: 'a', sql: 'SELECT 1' } },
  ...`${MEASURES} standardDeviation variance`.split(' ').map((name) => ({ column: 'n', [name]: { atMost: 0 } })),
  ...TESTS.flatMap((test) => [
    { column: 'n', mean: test },
    { column: 'n', quantile: { ...test, at: 0.5 } },
    ...(test.against
      ? []
      : [{ column: 'n', correlation: { ...test, with: 'id' } }, { query: { ...test, sql: 'SELECT 1' } }]),
  ]),
];

const plain = { id: 'int', n: 'int', s: 'string', day: 'date' };
const inLakehouse = (items: object, rest: object = {}): object => ({
  name: 'all',
  datasets: { parents: { columns: plain }, others: { columns: plain }, items },
  ...rest,
});

/** Several small ones, since each is resolved many times. */
const SPECS = [
  inLakehouse(
    { columns: { at: 'timestamp' } },
    {
      ...{ description: 'A.', timeZone: 'Asia/Tokyo', engine: 'duckdb' },
      quality: {
        ...{ remindAfter: '1h', sla: '1h' },
        alerts: { ...tableAlerts, ...each('unmatched crashed', { enabled: false }) },
        weights: {
          ...each('schemaValidation uniqueness completeness referentialIntegrity businessRules consistency', 2),
          ...each('aggregationAccuracy trendConsistency kpiValidation bronze silver gold', 2),
        },
      },
      gold: {
        totals: {
          ...{ ...table, sql: 'SELECT id, n, day FROM silver.parents', quality: { weight: 2 } },
          columns: { id: 'int', n: { type: 'int', ...notes, ...actions }, day: { type: 'date', required: true } },
          rules: { positive: { column: 'n', above: 0 } },
        },
      },
    },
  ),
  inLakehouse({
    ...{ ...table, load: 'snapshot', filter: 'id > 0', loadDuplicates: true, sla: '2h', latestBy: 'day' },
    ...{ failsGroup: ['day'], clusterBy: ['day'], expected: { every: '1h', by: '09:00', from: '01:00', on: ['mon'] } },
    quality: {
      weight: 2,
      remindAfter: '2h',
      alerts: tableAlerts,
    },
    columns: {
      ...{ id: 'int', twice: { type: 'int', sql: 'id * 2' }, flag: { type: 'boolean', ...truths, position: 9 } },
      n: { type: 'decimal(5,2)', ...notes, ...actions, ...spellings, from: 'No', round: true },
      day: { type: 'date', formats: ['dd/MM/yy'], twoDigitYearsFrom: 1950, serial: 'excel1900', mayBeAbsent: true },
      at: { type: 'timestamp', repeatedHour: 'later', required: true },
    },
  }),
  ...[
    { ...spellings, ...truths, files: 'i*', namePattern: 'i.*', minSize: 5, maxSize: 50, allowEmpty: true },
    { newColumns: 'allow', format: 'csv', encoding: 'cp1252', delimiter: ';', quote: "'", escape: '\\' },
    { requireFinalLineEnd: true, headerRow: 2, skipAfterHeader: 1, footerRows: 1, trailingDelimiter: true },
    ...[{ header: false }, { sheet: 'A' }, { recordsPath: 'a' }, { trim: false, normalize: true }],
  ].map((source) => inLakehouse({ columns: plain, source })),
  ...RULES.map((rule) => inLakehouse({ columns: plain, rules: { rule } })),
];

interface Shape {
  readonly $ref?: string;
  readonly anyOf?: readonly Shape[];
  readonly properties?: Record<string, Shape>;
  readonly additionalProperties?: Shape | boolean;
}
const definitions = schema.definitions as unknown as Record<string, Shape>;

/** Each key that a value has, as `Definition.key` with its path and its value. */
function keysIn(value: unknown, shape: Shape, owner: string, path: string[]): [string, string[], unknown][] {
  const name = shape.$ref?.split('/').at(-1);
  if (name !== undefined) return keysIn(value, definitions[name], name, path);
  if (shape.anyOf) return shape.anyOf.flatMap((choice) => keysIn(value, choice, owner, path));
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return [];
  return Object.entries(value).flatMap(([key, inner]): [string, string[], unknown][] => {
    const own = shape.properties?.[key];
    const innerShape = own ?? shape.additionalProperties;
    const deeper = typeof innerShape === 'object' ? keysIn(inner, innerShape, `${owner}.${key}`, [...path, key]) : [];
    return own ? [[`${owner}.${key}`, [...path, key], inner], ...deeper] : deeper;
  });
}

function keysOf(shape: Shape, owner: string): string[] {
  return [
    ...(shape.anyOf ?? []).flatMap((choice) => keysOf(choice, owner)),
    ...Object.entries(shape.properties ?? {}).flatMap(([key, own]) => [
      `${owner}.${key}`,
      ...keysOf(own, `${owner}.${key}`),
    ]),
  ];
}

function otherValues(value: unknown): unknown[] {
  if (typeof value === 'boolean') return [!value, undefined];
  if (typeof value === 'number') return [value + 1, value / 2, undefined];
  if (Array.isArray(value)) return [undefined, ['id'], ['n'], ['b'], value.toReversed()];
  const texts = [
    'id',
    'n',
    'bigint',
    'timestamp',
    'week',
    '3h',
    '10:00',
    'silver.others',
    'decreasing',
    'RowCount > 2',
  ];
  if (typeof value === 'string') return [undefined, `${value} + 1`, `${value} WHERE true`, ...texts];
  const [[key, inner]] = Object.entries(value as object);
  return [
    undefined,
    ...[{ [key]: 0.5 }, { [key]: 7 }, { [key]: 'timestamp' }, { [key]: 'id' }, { [key]: ['id'] }, { extra: inner }].map(
      (more) => ({
        ...(value as object),
        ...more,
      }),
    ),
  ];
}

/** The first other value that gives a valid spec decides, so one that is passed over cannot hide behind the next. */
function isNoticed(spec: object, path: string[], value: unknown): boolean {
  for (const other of otherValues(value).filter((one) => !isDeepStrictEqual(one, value))) {
    try {
      return changesOf(spec, edited(spec, { [path.join('.')]: other }), 'dev').length > 0;
    } catch (error) {
      if (!(error instanceof SpecError)) throw error;
    }
  }
  return false;
}

test('a change of any key of the schema is noticed', () => {
  const noticed = new Set<string>();
  for (const spec of SPECS) {
    expect(changesOf(spec, spec)).toEqual([]);
    for (const [key, path, value] of keysIn(spec, schema as Shape, 'Spec', []))
      if (!noticed.has(key) && isNoticed(spec, path, value)) noticed.add(key);
  }
  const all = Object.entries({ Spec: schema as Shape, ...definitions }).flatMap(([name, shape]) => keysOf(shape, name));
  expect(all.length).toBeGreaterThan(250);
  // One is for editors, and no valid spec has the others.
  expect(all.filter((key) => !noticed.has(key))).toEqual([
    'Spec.$schema',
    'CorrelationTest.against',
    'QueryTest.against',
  ]);
});
