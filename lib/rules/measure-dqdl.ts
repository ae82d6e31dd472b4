import { parameter } from '../dqdl/print';
import type { MeasureCheck } from '../spec/checks';
import { BATCH_TABLE } from '../spec/rule-reading';
import { parseQuery } from '../sql';
import { limitsOf } from './bounds';
import { SPARK, lastingSparkSql } from './dialects';
import type { DqdlContext, DqdlForm } from './kind';
import { limitsInWords, limitsSql } from './measure-tests';
import { sparkMeasureSql } from './measures';
import { ABOUT_THE_FILE, NEEDS_SECOND_TABLE } from './omissions';

export function measureDqdl(check: MeasureCheck, context: DqdlContext): DqdlForm {
  const { measure: measured, groupBy, bounds, equals, tolerance } = check;
  if (check.against) return { reason: NEEDS_SECOND_TABLE };
  if (measured.name === 'columnCount') return { reason: ABOUT_THE_FILE };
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
