import type { Columns } from './column-builder';
import { COLUMN_MEASURE_NAMES } from './read-measures';
import type {
  CombinationRules,
  LayerRuleBuilders,
  LimitRules,
  MeasureRules,
  NumberRules,
  OtherTable,
  RuleBuilders,
  TextRules,
  TimeRules,
  WholeTableRules,
} from './rule-builder-types';
import type { Bounds, RuleSpec } from './rule-types';
import type { MeasureTest, OtherRows } from './table-check-types';

/** Makes a rule of a check's keys and the options. Validation is what checks them, and turns a `bigint` into digits. */
type Make = (check: object, options?: object) => RuleSpec;

/** Every member of a builder's type, so that one cannot be declared and left unbuilt. */
type Members<Builder> = Record<keyof Builder, unknown>;

/**
 * Every name gets every rule. Where the compiler was not asked, as in JavaScript, a misspelt column or a rule on the
 * wrong type then reaches validation, which says so better than a TypeError would.
 */
export function ruleBuilders<Own extends Columns>(): RuleBuilders<Own> {
  const inLayer = (layer: object): Members<LayerRuleBuilders<Own>> => {
    const make: Make = (check, options) => ({ ...check, ...layer, ...options });
    return {
      col: new Proxy(
        {},
        { get: (_target, column) => columnRules((check, options) => make({ column, ...check }, options)) },
      ),
      cols: (...columns: string[]) => combinationRules((check, options) => make({ columns, ...check }, options)),
      table: wholeTableRules(make),
      sql: keyed('sql', make),
      dqdl: keyed('dqdl', make),
    };
  };
  return { ...inLayer({}), bronze: inLayer({ layer: 'bronze' }) } as RuleBuilders<Own>;
}

/** The method for a key whose value is its first argument. */
function keyed(key: keyof RuleSpec, make: Make): (value: unknown, options?: object) => RuleSpec {
  return (value = true, options) => make({ [key]: value }, options);
}

function nameOf({ layer, name }: OtherTable): string {
  return layer === 'gold' ? `gold.${name}` : name;
}

/** The method for a key that takes its value as it is, or as a table and one of its columns. */
function keyedOrForeign(
  key: keyof RuleSpec,
  make: Make,
): (first: unknown, second?: unknown, third?: object) => RuleSpec {
  return (first, second, third) =>
    typeof second === 'string'
      ? make({ [key]: `${nameOf(first as OtherTable)}.${second}` }, third)
      : make({ [key]: first }, second as object | undefined);
}

function limitRules(make: Make): LimitRules<unknown, object> {
  return {
    above: (above, options) => make({ above }, options),
    atLeast: (atLeast, options) => make({ atLeast }, options),
    below: (below, options) => make({ below }, options),
    atMost: (atMost, options) => make({ atMost }, options),
    between: (atLeast, atMost, options) => make({ atLeast, atMost }, options),
    within: make,
  };
}

function measureRules(key: keyof RuleSpec, make: Make, settings: object = {}): Members<MeasureRules<Columns>> {
  const test: Make = (demands, options) => make({ [key]: { ...settings, ...demands } }, options);
  return {
    ...limitRules(test),
    equals: (equals: unknown, { tolerance, ...options }: MeasureTest = {}) => test({ equals, tolerance }, options),
    against: (
      table: OtherTable,
      { column, where, ...demands }: Partial<OtherRows> & Bounds<unknown> = {},
      options?: object,
    ) => test({ against: { table: nameOf(table), column, where }, ...demands }, options),
    changeWithin: (changeWithin: unknown, options?: object) => test({ changeWithin }, options),
    noAnomaly: ({ tolerance, ...noAnomaly }: MeasureTest = {}, options?: object) =>
      test({ noAnomaly, tolerance }, options),
  };
}

const PLAIN_KEYS = [
  'equals',
  'oneOf',
  'minLength',
  'maxLength',
  'notBlank',
  'format',
  'parsesAs',
  'notInFuture',
  'ordered',
  'noOutlier',
  'followsTrend',
  'freshWithin',
  'noGaps',
  'mostCommon',
  'drift',
] as const;

function membersFor<Key extends string>(keys: readonly Key[], member: (key: Key) => unknown): Record<Key, unknown> {
  return Object.fromEntries(keys.map((key) => [key, member(key)])) as Record<Key, unknown>;
}

function columnRules(
  make: Make,
): Members<TextRules<Columns> & NumberRules<Columns, 'int'> & TimeRules<Columns, 'date'>> {
  return {
    ...limitRules(make),
    ...combinationRules(make),
    ...membersFor(PLAIN_KEYS, (key) => keyed(key, make)),
    ...membersFor(COLUMN_MEASURE_NAMES, (key) => measureRules(key, make)),
    references: keyedOrForeign('references', make),
    covers: keyedOrForeign('covers', make),
    matches: (pattern: string | RegExp, options?: object) => make({ matches: patternText(pattern) }, options),
    quantile: (at: number) => measureRules('quantile', make, { at }),
    correlation: (column: string) => measureRules('correlation', make, { with: column }),
  };
}

function combinationRules(make: Make): CombinationRules<Columns> {
  return {
    required: (options) => make({ required: true }, options),
    unique: (options) => make({ unique: true }, options),
    references: (table, columns, options) =>
      make({ references: columns.map((column) => `${nameOf(table)}.${column}`) }, options),
  };
}

function wholeTableRules(make: Make): Members<WholeTableRules<Columns>> {
  return {
    ...membersFor(['rowCount', 'columnCount'], (key) => measureRules(key, make)),
    ...membersFor(['hasColumns', 'custom'], (key) => keyed(key, make)),
    query: (sql: unknown) => measureRules('query', make, { sql }),
    sameRowsAs: (table: OtherTable, options?: object) => make({ sameRowsAs: nameOf(table) }, options),
    reconcile: (columns: unknown, reconcile: unknown, options?: object) => make({ columns, reconcile }, options),
    freshWithin: (table: OtherTable, freshWithin: unknown, options?: object) =>
      make({ table: nameOf(table), freshWithin }, options),
  };
}

function patternText(pattern: string | RegExp): string {
  if (typeof pattern === 'string') return pattern;
  const flags = pattern.flags.replace(/[^is]/g, '');
  return flags ? `(?${flags})${pattern.source}` : pattern.source;
}
