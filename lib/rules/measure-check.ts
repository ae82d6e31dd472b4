import { Fraction } from '../common/fraction';
import type { Row } from '../common/json';
import { listed } from '../common/words';
import { parameter } from '../dqdl/print';
import type { MeasureCheck } from '../spec/checks';
import { BATCH_TABLE } from '../spec/rule-reading';
import { qualifiedName } from '../spec/user-sql';
import { parseQuery } from '../sql';
import { identifier } from '../sql/quote';
import {
  boundsInWords,
  exact,
  exactOf,
  isNear,
  isWithin,
  limitsOf,
  numberInWords,
  toNumber,
  withinSql,
} from './bounds';
import { SPARK, lastingSparkSql } from './dialects';
import { type Finding, anomalyFinding, changeFinding } from './history-tests';
import type { Answers, BatchFacts, DqdlContext, DqdlForm, Needs, TableContext, TableKind, Verdict } from './kind';
import { type MeasureSql, isShare, measureInWords, measureSql, sparkMeasureSql } from './measures';
import { grouping, labelSql, offendersQuery, offendersVerdict } from './offenders';
import { perGroup } from './sequence-checks';

export const measure: TableKind<'measure'> = {
  demand(check) {
    const { against, changeWithin, anomaly, groupBy } = check;
    const other = against && `that of ${qualifiedName(against.table)}`;
    const limits = limitsInWords(check);
    const parts = [
      ...(limits ? [other ? `${limits} times ${other}` : limits] : []),
      ...(other && !limits ? [`${check.tolerance ? `within ${check.tolerance.text} of` : 'equal to'} ${other}`] : []),
      ...(changeWithin ? [`within ${changeWithin.text} of the previous batch's`] : []),
      ...(anomaly ? [`in line with earlier batches${anomaly.isWeekly ? ' of its weekday' : ''}`] : []),
    ];
    return [measureInWords(check.measure), `be ${listed(parts)}${perGroup(groupBy)}`];
  },
  needs,
  judge(check, answers, facts) {
    if (check.groupBy.length === 0) return judgeWhole(check, answers, facts);
    const demand = `${measureInWords(check.measure)} ${limitsInWords(check)}`;
    return offendersVerdict(answers.queries[0], 'group', `do not have ${demand}`, `have ${demand}`);
  },
  dqdl,
  series: (check) => check.measure,
  readsHistory: ({ changeWithin, anomaly }) => (changeWithin ?? anomaly) !== undefined,
};

function limitsInWords({ bounds, equals, tolerance }: MeasureCheck): string {
  const equality = equals && `${tolerance ? `within ${tolerance.text} of` : 'exactly'} ${equals.text}`;
  return listed([boundsInWords(bounds), equality ?? ''].filter((words) => words !== ''));
}

/** The limits as SQL. They are multiplied by the divisor, so that nothing is rounded. */
function limitsSql({ bounds, equals, tolerance }: MeasureCheck, { value, per }: MeasureSql): string {
  const scaled = (digits: string): string => (per === undefined ? digits : `${digits} * ${per}`);
  const reach =
    equals && tolerance ? numberDigits(exactOf(tolerance).mul(tolerance.isShare ? exactOf(equals).abs() : 1)) : '0';
  const conditions = [
    withinSql(value, bounds, ({ digits }) => scaled(digits)),
    equals ? `abs(${value} - (${scaled(equals.digits)})) <= ${scaled(reach)}` : '',
  ];
  return conditions.filter((condition) => condition !== '').join(' AND ');
}

function numberDigits(value: Fraction): string {
  return value.toString(80);
}

function needs(check: MeasureCheck, context: TableContext): Needs {
  const { measure: measured, against, groupBy } = check;
  if (measured.name === 'columnCount') return {};
  if (measured.name === 'query')
    return { queries: [`SELECT * FROM ${context.query(measured.sql, BATCH_TABLE)} LIMIT 2`] };
  const { value, per = '1' } = measureSql(measured, context, (column) => context.misfit(column));
  if (groupBy.length > 0) {
    const { columns, clause } = grouping(groupBy);
    const groups = `SELECT ${columns}${value} AS __value, ${per} AS __per FROM ${context.rows}${clause}`;
    const failed = `NOT (${limitsSql(check, { value: '__value', per: '__per' })})`;
    const shown = per === '1' ? '__value' : 'round(__value / __per, 6)';
    const words = `${labelSql(groupBy)} || ' has ' || ${shown}`;
    return { queries: [offendersQuery(`FROM (${groups}) WHERE __value IS NOT NULL AND __per > 0`, { failed, words })] };
  }
  if (!against) return { aggregates: [value, per] };
  const other = measureSql(against.measure, context);
  const query = `SELECT CAST(${other.value} AS VARCHAR) AS value, CAST(${other.per ?? 1} AS VARCHAR) AS per
    FROM ${context.published(against.table)} AS ${identifier(against.table.name)}
    WHERE ${against.where === undefined ? 'true' : context.expression(against.where)}`;
  return { aggregates: [value, per], queries: [query] };
}

function quotient(value: string | null | undefined, per: string | null | undefined): Fraction | undefined {
  const divisor = exact(per);
  return divisor && !divisor.equals(0) ? exact(value)?.div(divisor) : undefined;
}

function queryValue(rows: readonly Row[]): Fraction | Verdict | undefined {
  const cells = rows.flatMap((row) => Object.values(row));
  const [cell = null] = cells;
  const value = typeof cell === 'string' || typeof cell === 'number' ? exact(cell) : undefined;
  if (cells.length <= 1 && (value ?? cell === null)) return value;
  return { outcome: 'error', message: 'Its query must return one number: one row of one column.' };
}

function judgeWhole(check: MeasureCheck, { aggregates, queries }: Answers, facts: BatchFacts): Verdict {
  const { name } = check.measure;
  const subject = measureInWords(check.measure).replace(/^t/, 'T');
  const value =
    name === 'columnCount'
      ? new Fraction(facts.file.columns.length)
      : name === 'query'
        ? queryValue(queries[0] ?? [])
        : quotient(aggregates[0], aggregates[1]);
  if (!value) return { outcome: 'skipped', message: `${subject} has no value for these rows.` };
  if ('outcome' in value) return value;

  const show = (number: Fraction): string => numberInWords(number, isShare(check.measure));
  const findings = [
    ...(check.against ? [againstFinding(check, value, queries[0]?.[0], show)] : limitsFinding(check, value)),
    ...(check.changeWithin ? [changeFinding(value, check.changeWithin, facts, show)] : []),
    ...(check.anomaly ? [anomalyFinding(value, check.anomaly, check.tolerance, facts, show)] : []),
  ];
  const outcome =
    (['fail', 'skipped'] as const).find((worst) => findings.some((finding) => finding.outcome === worst)) ?? 'pass';
  const words = findings.filter((finding) => finding.outcome === outcome).map((finding) => finding.words);
  return { outcome, measure: toNumber(value), message: `${subject} is ${show(value)}, ${words.join(', and ')}.` };
}

function meetsLimits({ bounds, equals, tolerance }: MeasureCheck, value: Fraction): boolean {
  return isWithin(value, bounds) && (!equals || isNear(value, exactOf(equals), tolerance));
}

function finding(passes: boolean, demand: string): Finding {
  return passes
    ? { outcome: 'pass', words: `which is ${demand}` }
    : { outcome: 'fail', words: `but it must be ${demand}` };
}

function limitsFinding(check: MeasureCheck, value: Fraction): Finding[] {
  return limitsInWords(check) === '' ? [] : [finding(meetsLimits(check, value), limitsInWords(check))];
}

function againstFinding(
  check: MeasureCheck,
  value: Fraction,
  row: Row | undefined,
  show: (value: Fraction) => string,
): Finding {
  const table = check.against ? qualifiedName(check.against.table) : '';
  const other = quotient(row?.value as string | null, row?.per as string | null);
  if (!other) return { outcome: 'fail', words: `but ${table} has no value to compare with` };
  const [limits, theirs] = [limitsInWords(check), `the ${show(other)} of ${table}`];
  if (limits === '') {
    return finding(
      isNear(value, other, check.tolerance),
      `${check.tolerance ? `within ${check.tolerance.text} of` : 'equal to'} ${theirs}`,
    );
  }
  // Nothing against nothing counts as the same.
  const ratio = other.equals(0) ? (value.equals(0) ? new Fraction(1) : undefined) : value.div(other);
  return finding(ratio !== undefined && meetsLimits(check, ratio), `${limits} times ${theirs}`);
}

function dqdl(check: MeasureCheck, context: DqdlContext): DqdlForm {
  const { measure: measured, groupBy, bounds, equals, tolerance } = check;
  if (check.against) return { reason: 'It needs a second table, and a stored ruleset has one.' };
  if (measured.name === 'columnCount') return { reason: 'It is about the file.' };
  if (limitsInWords(check) === '') return { reason: "It needs Assay's history of batches." };
  if (measured.name === 'rowCount' && groupBy.length === 0 && !tolerance) {
    const conditions = [...limitsOf(bounds), ...(equals ? [{ operator: '=', limit: equals }] : [])];
    return conditions.map(({ operator, limit }) => `RowCount ${operator} ${limit.digits}${context.where()}`);
  }
  // Glue fails a measure that has no value, and compares as doubles, so the breaches are counted in SQL.
  const none = (breaches: string): DqdlForm => [`CustomSql ${parameter(breaches)} = 0`];
  if (measured.name === 'query') {
    const query = lastingSparkSql(measured.sql, parseQuery, BATCH_TABLE);
    const breach = `NOT (${limitsSql(check, { value: 'measure' })})`;
    return none(
      `WITH ${BATCH_TABLE} AS (SELECT * FROM ${context.rows}) SELECT count(*) FROM (${query}) AS result(measure) WHERE ${breach}`,
    );
  }
  const names = groupBy.map((column) => SPARK.name(column));
  const sql = sparkMeasureSql(measured, context.rows, names);
  const groups = names.length > 0 ? ` GROUP BY ${names.join(', ')}` : '';
  const breach = `NOT (${limitsSql(check, { value: 'measure', per: sql.per && 'per' })})${sql.per ? ' AND per > 0' : ''}`;
  const measures = `SELECT ${sql.value} AS measure${sql.per ? `, ${sql.per} AS per` : ''} FROM ${sql.from}${groups}`;
  return none(`SELECT count(*) FROM (${measures}) WHERE ${breach}`);
}
