import type { ColumnMeasureName, Measure } from '../spec/checks';
import type { Column } from '../spec/model';
import { sqlInWords } from '../spec/user-sql';
import { SPARK } from './dialects';
import type { Dialect } from './kind';

/** An aggregate, to be divided by another if there is a `per`. The division is left to the judge, which does it exactly. */
export interface MeasureSql {
  readonly value: string;
  readonly per?: string;
}

interface Operands {
  readonly value: string;
  readonly asDouble: string;
  readonly second: string;
  readonly at: number;
  /** True where the value is NULL and did not fail its type. */
  readonly isMissing: string;
}

interface Definition {
  readonly words: string;
  sql(operands: Operands): MeasureSql;
  /** Where Spark's SQL differs. */
  spark?(operands: Operands): MeasureSql;
}

const countIf = (condition: string): string => `count(CASE WHEN ${condition} THEN 1 END)`;

const DEFINITIONS: Readonly<Record<ColumnMeasureName, Definition>> = {
  nullCount: { words: 'number of NULLs in', sql: ({ isMissing }) => ({ value: countIf(isMissing) }) },
  nullShare: { words: 'share of NULLs in', sql: ({ isMissing }) => ({ value: countIf(isMissing), per: 'count(*)' }) },
  distinctCount: {
    words: 'number of different values in',
    sql: ({ value }) => ({ value: `count(DISTINCT ${value})` }),
  },
  distinctShare: {
    words: 'share of different values in',
    sql: ({ value }) => ({ value: `count(DISTINCT ${value})`, per: `count(${value})` }),
  },
  duplicateShare: {
    words: 'share of repeated values in',
    sql: ({ value }) => ({ value: `(count(${value}) - count(DISTINCT ${value}))`, per: `count(${value})` }),
  },
  entropy: {
    words: 'entropy of',
    sql: ({ value }) => ({ value: `CASE WHEN count(${value}) > 0 THEN entropy(${value}) * ln(2) END` }),
    spark: () => ({ value: 'sum(-_share * ln(_share))' }),
  },
  sum: { words: 'sum of', sql: ({ value }) => ({ value: `coalesce(sum(${value}), 0)` }) },
  mean: { words: 'mean of', sql: ({ value }) => ({ value: `sum(${value})`, per: `count(${value})` }) },
  minimum: { words: 'smallest', sql: ({ value }) => ({ value: `min(${value})` }) },
  maximum: { words: 'largest', sql: ({ value }) => ({ value: `max(${value})` }) },
  median: {
    words: 'median of',
    sql: ({ asDouble }) => ({ value: `median(${asDouble})` }),
    spark: ({ asDouble }) => ({ value: `percentile(${asDouble}, 0.5)` }),
  },
  quantile: {
    words: 'quantile of',
    sql: ({ asDouble, at }) => ({ value: `quantile_cont(${asDouble}, ${at})` }),
    spark: ({ asDouble, at }) => ({ value: `percentile(${asDouble}, ${at})` }),
  },
  standardDeviation: { words: 'standard deviation of', sql: ({ asDouble }) => ({ value: `stddev_pop(${asDouble})` }) },
  variance: { words: 'variance of', sql: ({ asDouble }) => ({ value: `var_pop(${asDouble})` }) },
  correlation: {
    words: 'correlation of',
    sql: ({ asDouble, second }) => ({ value: `nullif(corr(${asDouble}, ${second}), CAST('NaN' AS DOUBLE))` }),
  },
};

/** `the mean of amount`. */
export function measureInWords(measure: Measure): string {
  if (measure.name === 'query') return `the result of ${sqlInWords(measure.sql)}`;
  if (!('column' in measure)) return measure.name === 'rowCount' ? 'the number of rows' : 'the number of columns';
  const { name, column, at, second } = measure;
  return `the ${at === undefined ? '' : `${at} `}${DEFINITIONS[name].words} ${column.name}${second ? ` and ${second.name}` : ''}`;
}

export function isShare({ name }: Measure): boolean {
  return name.endsWith('Share');
}

function operandsOf(
  measure: Extract<Measure, { column: Column }>,
  dialect: Dialect,
  misfit?: (column: Column) => string,
): Operands {
  const { column, second = column, at = 0 } = measure;
  const value = dialect.name(column);
  const isMissing = `${value} IS NULL${misfit ? ` AND NOT ${misfit(column)}` : ''}`;
  return {
    value,
    asDouble: `CAST(${value} AS DOUBLE)`,
    second: `CAST(${dialect.name(second)} AS DOUBLE)`,
    at,
    isMissing,
  };
}

/** The aggregate for the number of rows, or for a measure of a column. */
export function measureSql(measure: Measure, dialect: Dialect, misfit?: (column: Column) => string): MeasureSql {
  return 'column' in measure
    ? DEFINITIONS[measure.name].sql(operandsOf(measure, dialect, misfit))
    : { value: 'count(*)' };
}

/** The measure in Spark's SQL, and what it is an aggregate over. */
export function sparkMeasureSql(
  measure: Measure,
  rows: string,
  groups: readonly string[],
): MeasureSql & { from: string } {
  if (!('column' in measure)) return { ...measureSql(measure, SPARK), from: rows };
  const [definition, operands] = [DEFINITIONS[measure.name], operandsOf(measure, SPARK)];
  const sql = definition.spark?.(operands) ?? definition.sql(operands);
  if (measure.name !== 'entropy') return { ...sql, from: rows };
  // Spark has no aggregate for entropy, so it is summed over the share of each value.
  const share = `count(*) / sum(count(*)) OVER (${groups.length > 0 ? `PARTITION BY ${groups.join(', ')}` : ''}) AS _share`;
  const values = `${rows} WHERE ${operands.value} IS NOT NULL GROUP BY ${[...groups, operands.value].join(', ')}`;
  return { ...sql, from: `(SELECT ${[...groups, share].join(', ')} FROM ${values})` };
}
