/** A rule's check as the standard's library metrics, or else as SQL that another tool can run. */
import { failureSql, rowKind } from '../../rules/catalogue';
import type { Dialect } from '../../rules/kind';
import type { MeasureCheck, Quantity, RowCheck } from '../../spec/checks';
import { isNumeric, isTemporal } from '../../spec/column-type';
import { plainDigits } from '../../spec/literals';
import type { Column, RowRule, Rule } from '../../spec/model';
import { sameName } from '../../spec/names';
import { BATCH_TABLE } from '../../spec/rule-reading';
import type { UserSql } from '../../spec/rule-types';
import { TRACE_FIELDS } from '../../spec/trace';
import { columnsNamedIn } from '../../spec/user-sql';
import { parseExpression, parseQuery } from '../../sql';
import { sparkString } from '../../sql/spark/quote';
import { NotCarried } from '../import/not-carried';
import type { Data } from './part';
import { anchoredPattern } from './patterns';
import { contractSql, portableName } from './sql-text';
import { AGGREGATES, OPERATORS } from './vocabulary';

/** The entries that state a rule, without its name and options. None if the standard cannot say it. */
export function statementsOf(rule: Rule, home: Column | undefined): Data[] {
  if (rule.layer === 'bronze' || rule.disabledBecause !== undefined) return [];
  try {
    const dialect = dialectUnder(home);
    if (rule.level === 'row') return [{ ...(rowMetric(rule, home) ?? countOfFailures(rule, dialect)), mustBe: 0 }];
    return rule.check.kind === 'measure' ? measureStatements(rule.check, rule.where, dialect) : [];
  } catch (error) {
    if (error instanceof NotCarried) return [];
    throw error;
  }
}

function unsayable(): never {
  throw new NotCarried('The standard cannot say it.');
}

function dialectUnder(home: Column | undefined): Dialect {
  return {
    name: ({ name }) => (name === home?.name ? '{property}' : portableName(name)),
    literal: (literal, type) =>
      type === 'string' ? sparkString(literal) : isTemporal(type) ? `${type.toUpperCase()} '${literal}'` : literal,
    expression(sql) {
      const parsed = typeof sql === 'string' ? parseExpression(sql) : unsayable();
      const isPlain = parsed.tables.length === 0 && !parsed.columns.some((name) => /^_|\./.test(name));
      return isPlain ? `(${parsed.toSpark()})` : unsayable();
    },
    fullMatch: (text, pattern) => `regexp_like(${text}, ${sparkString(`^(?:${pattern})$`)})`,
  };
}

/** A number that YAML and JSON hold without losing a digit. */
function exactNumber(digits: string): number | undefined {
  return plainDigits(String(Number(digits))) === digits && Math.abs(Number(digits)) <= Number.MAX_SAFE_INTEGER
    ? Number(digits)
    : undefined;
}

function valuesOf({ values, column: { type } }: RowCheck & { kind: 'oneOf' }): unknown[] {
  if (isNumeric(type)) return values.map((value) => exactNumber(value) ?? value);
  if (type === 'timestamp') return values.map((value) => `${value.replace(' ', 'T')}Z`);
  return values.map((value) => (type === 'boolean' ? value === 'true' : value));
}

function rowMetric({ checks, where, negate, nullFails }: RowRule, home: Column | undefined): Data | undefined {
  const [check] = checks;
  if (!check || checks.length > 1 || where !== undefined) return undefined;
  const library = (metric: string, given?: Data): Data => ({
    type: 'library',
    metric,
    ...(given && { arguments: given }),
  });
  if (check.kind === 'oneOf' && negate && nullFails)
    return library('missingValues', { missingValues: [null, ...valuesOf(check)] });
  if (negate || nullFails) return undefined;
  if (check.kind === 'required') return library('nullValues');
  if (check.kind === 'oneOf') return library('invalidValues', { validValues: valuesOf(check) });
  if (check.kind === 'unique')
    return library('duplicateValues', home ? undefined : { properties: check.columns.map(({ name }) => name) });
  const pattern = check.kind === 'matches' ? anchoredPattern(check.pattern) : undefined;
  return pattern === undefined ? undefined : library('invalidValues', { pattern });
}

function countOfFailures(rule: RowRule, dialect: Dialect): Data {
  const conditions = rule.checks.map((check) =>
    check.kind === 'format' && check.format === 'json'
      ? unsayable()
      : (rowKind(check).spark?.(check, dialect) ?? unsayable()),
  );
  const picked = rule.where === undefined ? '' : `${dialect.expression(rule.where)} AND `;
  return { type: 'sql', query: `SELECT COUNT(*) FROM {object} WHERE ${picked}${failureSql(rule, conditions)}` };
}

const METRICS: Readonly<Record<string, Data | undefined>> = {
  rowCount: { metric: 'rowCount' },
  nullCount: { metric: 'nullValues' },
  nullShare: { metric: 'nullValues', unit: 'percent' },
  duplicateShare: { metric: 'duplicateValues', unit: 'percent' },
};

/** An entry has one operator, so each limit gets its own. */
function measureStatements(check: MeasureCheck, where: UserSql | undefined, dialect: Dialect): Data[] {
  const { measure, bounds, equals, against, changeWithin, anomaly, tolerance, groupBy } = check;
  if ((against ?? changeWithin ?? anomaly ?? tolerance ?? groupBy[0]) !== undefined) return [];
  const metric = where === undefined ? METRICS[measure.name] : undefined;
  const subject = metric ? { type: 'library', ...metric } : { type: 'sql', query: queryOf(measure, where, dialect) };
  const limits: Partial<Record<string, Quantity>> = { equals, ...bounds };
  return Object.entries(OPERATORS).flatMap(([key, operator]) => {
    const digits = limits[key] && plainDigits(`${limits[key].digits}e${metric?.unit === undefined ? 0 : 2}`);
    return digits === undefined ? [] : [{ ...subject, [operator]: exactNumber(digits) ?? unsayable() }];
  });
}

function queryOf(measure: MeasureCheck['measure'], where: UserSql | undefined, dialect: Dialect): string {
  if (measure.name === 'query') {
    const sql = typeof measure.sql === 'string' && where === undefined ? measure.sql : unsayable();
    const readsOwn = parseQuery(sql).tables.every((parts) => sameName(parts.join('.'), BATCH_TABLE));
    return readsOwn && columnsNamedIn(sql, TRACE_FIELDS).length === 0 ? contractSql(sql) : unsayable();
  }
  const picked = where === undefined ? '' : ` WHERE ${dialect.expression(where).slice(1, -1)}`;
  return `SELECT ${aggregateOf(measure, dialect)} FROM {object}${picked}`;
}

function aggregateOf(measure: MeasureCheck['measure'], dialect: Dialect): string {
  if (!('column' in measure)) return measure.name === 'rowCount' ? 'COUNT(*)' : unsayable();
  const [value, second] = [dialect.name(measure.column), dialect.name(measure.second ?? measure.column)];
  const [values, distinct] = [`COUNT(${value})`, `COUNT(DISTINCT ${value})`];
  const aggregates: Partial<Record<string, string>> = {
    ...Object.fromEntries(Object.entries(AGGREGATES).map(([name, call]) => [name, `${call}(${value})`])),
    nullCount: `COUNT(*) - ${values}`,
    nullShare: `1.0 * (COUNT(*) - ${values}) / NULLIF(COUNT(*), 0)`,
    distinctCount: distinct,
    distinctShare: `1.0 * ${distinct} / NULLIF(${values}, 0)`,
    duplicateShare: `1.0 * (${values} - ${distinct}) / NULLIF(${values}, 0)`,
    quantile: `PERCENTILE(${value}, ${measure.at ?? 0})`,
    correlation: `CORR(${value}, ${second})`,
  };
  return aggregates[measure.name] ?? unsayable();
}
