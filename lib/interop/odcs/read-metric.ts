/** The standard's library metrics, under their names in 3.1 and in 3.0. */
import { listed, quoted } from '../../common/words';
import { isNumeric } from '../../spec/column-type';
import { readLiteral } from '../../spec/literals';
import { Place } from '../../spec/problems';
import type { Scalar } from '../../spec/rule-types';
import { sparkString } from '../../sql/spark/quote';
import { isMap } from '../draft/notes';
import { NotCarried } from '../import/not-carried';
import type { Reading } from './found-rule';
import { type Demand, allowsNone, demandOn, hasOperator, readDemand } from './operators';
import { type Data, compact, inBrief, pick } from './part';
import { wholeValuePattern } from './patterns';
import { portableName } from './sql-text';
import { type KnownColumn, type Setting, mustFind } from './tables';

/** Rows that a metric counts. */
interface Count {
  readonly label: string;
  /** The row rule that allows none of them. */
  readonly none: Data;
  /** The aggregate that counts them. */
  readonly sql: string;
  /** The measure that counts them in each unit, where a spec has one. */
  readonly measures?: { readonly rows?: string; readonly percent?: string };
}

interface Metric {
  readonly names: readonly string[];
  readonly takes: readonly string[];
  count(given: Data, setting: Setting): Count;
}

const METRICS: readonly Metric[] = [
  { names: ['nullValues', 'nullCheck', 'nullCount'], takes: [], count: (_, setting) => nulls(columnOf(setting)) },
  { names: ['missingValues', 'missingCount'], takes: ['missingValues'], count: missing },
  { names: ['invalidValues', 'validValues', 'invalidCount'], takes: ['validValues', 'pattern'], count: invalid },
  { names: ['duplicateValues', 'duplicateCount'], takes: ['properties'], count: duplicates },
];

export function readMetric(entry: Data, setting: Setting): Reading {
  const name = entry.metric ?? entry.rule;
  const unit = typeof entry.unit === 'string' ? entry.unit.trim().toLowerCase() : 'rows';
  const isPercent = /^(percent(age)?|%)$/.test(unit);
  if (typeof name !== 'string') throw new NotCarried('It has no "metric", "query" or "engine". Give it one.');
  if (!/^rows?$/.test(unit) && (!isPercent || name === 'rowCount'))
    throw new NotCarried(`${quoted(name)} cannot be counted in ${quoted(unit)}. Use the unit "rows".`);
  if (name === 'rowCount')
    return demandOn(readDemand(entry), 'SELECT count(*) FROM batch', 'row_count', (rowCount) => ({ rowCount }));

  const metric = METRICS.find(({ names }) => names.includes(name));
  if (!metric) {
    const known = listed([...METRICS.flatMap(({ names }) => names.slice(0, 1)), 'rowCount'], 'or');
    throw new NotCarried(`The standard has no metric ${quoted(name)}. Use ${known}, or add the rule to the spec.`);
  }
  const given = { ...pick(entry, ['validValues']), ...(isMap(entry.arguments) ? entry.arguments : {}) };
  const unknown = Object.keys(given).find((key) => !metric.takes.includes(key));
  if (unknown !== undefined) throw new NotCarried(`${name} takes no argument ${quoted(unknown)}. Remove it.`);
  // In 3.0 a rule without an operator allows nothing.
  const demand = readDemand(hasOperator(entry) || entry.rule === undefined ? entry : { mustBe: 0 });
  return limited(metric.count(given, setting), demand, isPercent, setting.column);
}

function limited(
  { label, none, sql, measures }: Count,
  demand: Demand,
  isPercent: boolean,
  column?: KnownColumn,
): Reading {
  if (allowsNone(demand, isPercent)) return { level: 'row', label, check: none };
  const query = `SELECT ${isPercent ? `100 * (${sql}) / count(*)` : sql} FROM batch`;
  const measure = measures?.[isPercent ? 'percent' : 'rows'];
  if (measure === undefined || !column) return demandOn(demand, query, label);
  return demandOn(demand, query, label, (limits) => {
    const shares = Object.entries(limits).map(([key, limit]) => [key, `${String(limit)}%`] as const);
    return { column: column.name, [measure]: isPercent ? Object.fromEntries(shares) : limits };
  });
}

function columnOf({ column }: Setting): KnownColumn {
  if (!column) throw new NotCarried('This metric is about one property, and stands under none. Move it there.');
  return column;
}

function nulls({ name }: KnownColumn): Count {
  return {
    label: 'present',
    none: { column: name, required: true },
    sql: `count_if(${portableName(name)} IS NULL)`,
    measures: { rows: 'nullCount', percent: 'nullShare' },
  };
}

/** NULL always counts as missing. A marker that is not of the column's type fails that type anyway. */
function missing(given: Data, setting: Setting): Count {
  const column = columnOf(setting);
  const markers = valuesOf(given.missingValues ?? [], column).filter((value) => literalOf(value, column) !== undefined);
  if (markers.length === 0) return nulls(column);
  return {
    label: 'present',
    none: { column: column.name, oneOf: markers, negate: true, nullFails: true },
    sql: `count_if(${portableName(column.name)} IS NULL OR ${isAmong(markers, column)})`,
  };
}

function invalid(given: Data, setting: Setting): Count {
  const column = columnOf(setting);
  const oneOf = given.validValues === undefined ? undefined : valuesOf(given.validValues, column);
  const matches = typeof given.pattern === 'string' ? wholeValuePattern(given.pattern) : undefined;
  const conditions = [
    ...(oneOf?.length ? [isAmong(oneOf, column)] : []),
    ...(matches === undefined ? [] : [`${portableName(column.name)} RLIKE ${sparkString(`\\A(?:${matches})\\z`)}`]),
  ];
  if (conditions.length === 0) throw new NotCarried('It does not say what is valid. Give "validValues" or "pattern".');
  // A pattern on a number or a time is about its spelling in the file.
  const layer = column.type !== 'string' && !oneOf ? 'bronze' : undefined;
  return {
    label: 'valid',
    none: compact({ column: column.name, oneOf, matches, layer }),
    sql: `count_if(NOT (${conditions.join(' AND ')}))`,
  };
}

/** Counts the rows that repeat an earlier one. */
function duplicates({ properties }: Data, setting: Setting): Count {
  if (properties === undefined && !setting.column)
    throw new NotCarried('It does not say which properties must differ. List them in "arguments.properties".');
  const names = [properties ?? []]
    .flat()
    .map((name) => mustFind(setting.table.columns, inBrief(name), 'property').name);
  const columns = names.length > 0 ? names : [columnOf(setting).name];
  const present = columns.map((name) => `${portableName(name)} IS NOT NULL`).join(' AND ');
  return {
    label: [...names, 'unique'].join('_'),
    none: { ...(columns.length > 1 ? { columns } : { column: columns[0] }), unique: true },
    sql: `count_if(${present}) - count(DISTINCT ${columns.map(portableName).join(', ')})`,
    measures: names.length === 0 ? { percent: 'duplicateShare' } : {},
  };
}

/** YAML reads `[1, 2]` as numbers whatever the column holds. */
function valuesOf(list: unknown, { type }: KnownColumn): Scalar[] {
  if (!Array.isArray(list) || list.some((value) => typeof value === 'object' && value !== null))
    throw new NotCarried('Its values must be a list of plain values. Correct it in the contract.');
  return (list.filter((value) => value !== null) as Scalar[]).map((value) => {
    if (type === 'boolean' && /^(true|false)$/i.test(String(value))) return /true/i.test(String(value));
    return type === 'string' ? String(value) : value;
  });
}

function literalOf(value: Scalar, { type }: KnownColumn): string | undefined {
  const literal = readLiteral(value, type, 'UTC', new Place());
  return literal === undefined || isNumeric(type) || type === 'boolean' ? literal : sparkString(literal);
}

function isAmong(values: readonly Scalar[], column: KnownColumn): string {
  const literals = values.map((value) => {
    const literal = literalOf(value, column);
    if (literal !== undefined) return literal;
    throw new NotCarried(`${quoted(String(value))} is not of the type ${column.type}. Correct it in the contract.`);
  });
  return `${portableName(column.name)} IN (${literals.join(', ')})`;
}
