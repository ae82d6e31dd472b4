import { listed } from '../common/words';
import type { AnomalyTest, ColumnMeasureName, Measure, MeasureCheck, Quantity } from './checks';
import { isTemporal, isWholeNumber } from './column-type';
import { BOUND_KEYS, readBounds, readCount, readPositive } from './limits';
import { compareLiterals, readLiteral, readQuantity, readTolerance } from './literals';
import type { Place } from './problems';
import { type CheckReader, NUMBER, type ResolvedCheck, type RuleReading, type Suits } from './rule-reading';
import type { AnomalyOptions, MeasureTest, OtherRows } from './table-check-types';

/** The types that each measure of a column suits. */
const COLUMN_MEASURES: Readonly<Record<ColumnMeasureName, Suits | undefined>> = {
  nullCount: undefined,
  nullShare: undefined,
  distinctCount: undefined,
  distinctShare: undefined,
  duplicateShare: undefined,
  entropy: undefined,
  sum: NUMBER,
  mean: NUMBER,
  minimum: NUMBER,
  maximum: NUMBER,
  median: NUMBER,
  standardDeviation: NUMBER,
  variance: NUMBER,
  quantile: NUMBER,
  correlation: NUMBER,
};

export const COLUMN_MEASURE_NAMES = Object.keys(COLUMN_MEASURES) as ColumnMeasureName[];
const TEST_KEYS = [...BOUND_KEYS, 'equals', 'against', 'changeWithin', 'noAnomaly'] as const;

export const MEASURE_READERS: readonly CheckReader[] = (
  ['rowCount', 'columnCount', 'query', ...COLUMN_MEASURE_NAMES] as const
).map((name) => ({
  keys: [name],
  read(rule): ResolvedCheck | undefined {
    const place = rule.place.at(name);
    const column = rule.scope.columns.list.find((known) => known.name === rule.spec.column);
    if ((name === 'minimum' || name === 'maximum') && column && isTemporal(column.type))
      return readExtreme(name, rule, place);
    const measure = readMeasure(name, rule, place);
    const groupBy = name === 'columnCount' || name === 'query' ? [] : rule.listed('groupBy');
    if (!measure) return undefined;
    const check = {
      kind: 'measure',
      measure,
      groupBy,
      ...readTest(rule.spec[name] ?? {}, measure, rule, place),
    } as const;
    return { level: 'table', check, counts: groupBy.length > 0 };
  },
}));

/** The earliest or latest time is no number, so it takes only limits. */
function readExtreme(end: 'minimum' | 'maximum', rule: RuleReading, place: Place): ResolvedCheck | undefined {
  const [column, groupBy, test] = [rule.column(), rule.listed('groupBy'), rule.spec[end] ?? {}];
  if (!column) return undefined;
  const keys = Object.keys(test);
  if (rule.wasWhole && (keys.length === 0 || keys.some((key) => !BOUND_KEYS.some((bound) => bound === key)))) {
    place.report(test, `The ${end} of a ${column.type} takes only limits.`, `Use ${listed([...BOUND_KEYS], 'or')}.`);
  }
  const bounds = readBounds(
    test,
    (limit, at) => readLiteral(limit, column.type, rule.scope.timeZone, at),
    (a, b) => compareLiterals(a, b, column.type),
    place,
  );
  return { level: 'table', check: { kind: 'extreme', end, column, groupBy, bounds }, counts: groupBy.length > 0 };
}

function readMeasure(name: Measure['name'], rule: RuleReading, place: Place): Measure | undefined {
  const { query, quantile, correlation } = rule.spec;
  if (name === 'rowCount' || name === 'columnCount') return { name };
  if (name === 'query') {
    if (query) rule.query(query.sql, place.at('sql'));
    return query && { name, sql: query.sql };
  }
  const column = rule.column(COLUMN_MEASURES[name]);
  if (name === 'quantile' && quantile) {
    if (quantile.at < 0 || quantile.at > 1)
      place.at('at').report(quantile.at, 'This is not a quantile.', 'Write 0.95 for the 95th percentile.');
    return column && { name, column, at: quantile.at };
  }
  if (name === 'correlation' && correlation) {
    const second = rule.suiting(rule.scope.columns.find(correlation.with, place.at('with')), NUMBER);
    return column && second && { name, column, second };
  }
  return column && { name, column };
}

function readTest(
  test: MeasureTest,
  measure: Measure,
  rule: RuleReading,
  place: Place,
): Omit<MeasureCheck, 'kind' | 'measure' | 'groupBy'> {
  const { equals, against, tolerance, changeWithin, noAnomaly } = test;
  if (rule.wasWhole && TEST_KEYS.every((key) => test[key] === undefined)) {
    place.report(test, 'Nothing is demanded of the measure.', `Add ${listed([...TEST_KEYS], 'or')}.`);
  }
  if (tolerance !== undefined && (equals ?? against ?? noAnomaly) === undefined) {
    place
      .at('tolerance')
      .report(tolerance, 'Limits have no tolerance.', 'Use it with "equals", "against" or "noAnomaly".');
  }
  const readLimit = (limit: number | string, at: Place): Quantity | undefined =>
    readMeasureLimit(limit, measure, against !== undefined, at);
  return {
    bounds: readBounds(test, readLimit, (a, b) => compareLiterals(a.digits, b.digits, 'double'), place),
    equals: equals === undefined ? undefined : readLimit(equals, place.at('equals')),
    against: against && readOther(against, measure, rule, place.at('against')),
    tolerance: tolerance === undefined ? undefined : readTolerance(tolerance, place.at('tolerance')),
    changeWithin: changeWithin === undefined ? undefined : readTolerance(changeWithin, place.at('changeWithin')),
    anomaly: noAnomaly && readAnomaly(noAnomaly === true ? {} : noAnomaly, place.at('noAnomaly')),
  };
}

function readMeasureLimit(
  limit: number | string,
  { name }: Measure,
  isRatio: boolean,
  place: Place,
): Quantity | undefined {
  const quantity = readQuantity(limit, place);
  if (!quantity || isRatio) return quantity;
  const value = Number(quantity.digits);
  if (name.endsWith('Share') && (value < 0 || value > 1)) {
    place.report(limit, 'A share lies between 0 and 1.', `Write "${quantity.digits}%" if percent is meant.`);
  }
  if (quantity.isShare && !/Share$|Count$|^query$|^correlation$/.test(name)) {
    place.report(limit, `The ${name} is not a share of anything.`, 'Write a number. For a change, use "changeWithin".');
  }
  if (name.endsWith('Count') && (quantity.isShare || value < 0 || !Number.isInteger(value))) {
    place.report(limit, 'This is not a count.', 'Write a whole number, 0 or more.');
  }
  return quantity;
}

function readOther(other: OtherRows, measure: Measure, rule: RuleReading, place: Place): MeasureCheck['against'] {
  if (measure.name === 'columnCount' || measure.name === 'query' || measure.name === 'correlation') {
    place.report(
      other,
      `"${measure.name}" cannot be taken of another table.`,
      'Write a "query" that gives the difference.',
    );
    return undefined;
  }
  const owner = rule.table(other.table, place.at('table'));
  if (!owner) return undefined;
  const { table } = owner;
  const { where } = other;
  if (where !== undefined) rule.expression(where, place.at('where'), owner);
  for (const name of rule.spec.groupBy ?? []) {
    const [own, twin] = [rule.scope.columns.list.find((column) => column.name === name), owner.find(name, place)];
    // Groups are matched by their text, in which 1.5 and 1.50 differ.
    if (own && twin && own.type !== twin.type && !(isWholeNumber(own.type) && isWholeNumber(twin.type))) {
      place.report(
        name,
        `${name} has the type ${own.type} here and ${twin.type} there.`,
        'Give both columns the same type.',
      );
    }
  }
  if (!('column' in measure)) {
    if (other.column !== undefined)
      place.at('column').report(other.column, 'Rows are counted, not values.', 'Remove it.');
    return { table, measure, where };
  }
  const column = rule.suiting(
    owner.find(other.column ?? measure.column.name, place.at('column')),
    COLUMN_MEASURES[measure.name],
  );
  return column && { table, measure: { ...measure, column }, where };
}

function readAnomaly(options: AnomalyOptions, place: Place): AnomalyTest {
  const isWeekly = options.season === 'weekly';
  const minHistory = readCount(
    options.minHistory ?? Math.min(isWeekly ? 4 : 7, Math.max(2, options.window ?? 7)),
    2,
    place.at('minHistory'),
  );
  return {
    deviations: readPositive(options.deviations ?? 3, place.at('deviations')),
    isWeekly,
    minHistory,
    window: readCount(options.window ?? Math.max(30, Math.ceil(minHistory)), minHistory, place.at('window')),
  };
}
