/** The rule types that measure the columns of one table. */
import { counted, listed, quoted } from '../../common/words';
import type { Demand, Statistic } from '../../dqdl/meaning';
import { PRIMARY } from '../../dqdl/needs';
import { Obstacle } from '../../dqdl/obstacle';
import { isNumeric } from '../../spec/column-type';
import { identifier } from '../../sql/quote';
import { type Gauge, numberIn, shown } from './gauge';
import type { DqdlColumn } from './scope';
import { type RuleTables, isAmong } from './tables';
import { numberSql } from './values';

const namesOf = (columns: readonly DqdlColumn[]): string => listed(columns.map(({ name }) => name));
const sqlOf = (columns: readonly DqdlColumn[]): string[] => columns.map(({ name }) => identifier(name));

export function statistic({ name, columns: names }: Demand & { kind: 'statistic' }, tables: RuleTables): Gauge {
  const columns = names.map((each) => tables.column(each));
  return STATISTICS[name](columns, tables);
}

type Define = (columns: readonly DqdlColumn[], tables: RuleTables) => Gauge;

const STATISTICS: Readonly<Record<Statistic, Define>> = {
  RowCount: () => ({
    values: {},
    read: ({ rows }) => ({ measure: rows, words: `There ${rows === 1 ? 'is' : 'are'} ${counted(rows, 'row')}` }),
  }),
  Completeness: (columns) => ({
    ...measuring('completeness', columns, `count(${sqlOf(columns).join()}) / nullif(count(*), 0)`),
    passes: `${sqlOf(columns).join()} IS NOT NULL`,
    shown: columns,
  }),
  Uniqueness: uniqueness,
  UniqueValueRatio: (columns, tables) => overGroups('unique value ratio', columns, tables, 'count(*)'),
  DistinctValuesCount: (columns) =>
    measuring('number of distinct values', columns, `count(DISTINCT ${sqlOf(columns).join()})`),
  DuplicateRowCount(named, tables) {
    const columns = named.length > 0 ? named : tables.table(PRIMARY).columns;
    const count = `(SELECT coalesce(sum(copies), 0) FROM (${groupSizes(columns, tables)}) WHERE copies > 1)`;
    return measuring('number of duplicate rows', named, count);
  },
  Entropy(columns) {
    const column = sqlOf(columns).join();
    return measuring('entropy', columns, `CASE WHEN count(${column}) > 0 THEN entropy(${column}) * ln(2) END`);
  },
  Sum: (columns) => numeric('sum', columns, () => columns.map(sumSql).join()),
  Mean: (columns) => numeric('mean', columns, () => columns.map(meanSql).join()),
  StandardDeviation: (columns) => numeric('standard deviation', columns, (value) => `stddev_pop(${value})`),
  Variance: (columns) => numeric('variance', columns, (value) => `var_pop(${value})`),
  ColumnCorrelation: (columns) => numeric('correlation', columns, (values) => `corr(${values})`),
};

/** Whole numbers and decimals add up exactly. Doubles are summed so that their order hardly matters. */
export function sumSql(column: DqdlColumn): string {
  const isExact = isNumeric(column.type) && column.type !== 'double';
  return isExact ? `CAST(sum(${identifier(column.name)}) AS DOUBLE)` : `fsum(${numberSql(column)})`;
}

export function meanSql(column: DqdlColumn): string {
  return `${sumSql(column)} / count(${numberSql(column)})`;
}

/** The share of the rows whose values no other row has. */
export function uniqueness(columns: readonly DqdlColumn[], tables: RuleTables): Gauge & { passes: string } {
  return overGroups('uniqueness', columns, tables, 'sum(copies)');
}

/** The measures leave out rows that are NULL throughout, but as rows two of them are copies of each other. */
function overGroups(
  noun: string,
  columns: readonly DqdlColumn[],
  tables: RuleTables,
  divisor: string,
): Gauge & { passes: string } {
  const names = sqlOf(columns);
  const repeated = `SELECT ${names.join(', ')} FROM ${tables.judged} GROUP BY ALL HAVING count(*) > 1`;
  const share = `(SELECT count(*) FILTER (WHERE copies = 1) / nullif(${divisor}, 0) FROM (${groupSizes(columns, tables)}))`;
  return {
    ...measuring(noun, columns, share),
    passes: `NOT ${isAmong(names, repeated, 'IS NOT DISTINCT FROM')}`,
    shown: columns,
  };
}

function groupSizes(columns: readonly DqdlColumn[], tables: RuleTables): string {
  const names = sqlOf(columns);
  const hasValue = names.map((name) => `${name} IS NOT NULL`).join(' OR ');
  return `SELECT count(*) AS copies FROM ${tables.judged} WHERE ${hasValue} GROUP BY ${names.join(', ')}`;
}

export function measuring(noun: string, columns: readonly DqdlColumn[], sql: string): Gauge {
  const subject = columns.length > 0 ? `${noun} of ${namesOf(columns)}` : noun;
  return {
    values: { measure: sql },
    read({ values }) {
      if (values.measure === null) return { problem: `There are no values for the ${subject}.`, isEmpty: true };
      const measure = numberIn(values.measure);
      if (Number.isNaN(measure)) return { problem: `The ${subject} is not defined for these values.` };
      return { measure, words: `The ${subject} is ${shown(measure)}` };
    },
  };
}

/** Text counts as numbers if all of it is, as with identifiers that a crawler would have read as numbers. */
export function numeric(noun: string, columns: readonly DqdlColumn[], aggregate: (values: string) => string): Gauge {
  const unfit = columns.find(({ type }) => type !== 'string' && !isNumeric(type));
  if (unfit) throw new Obstacle('fail', `${unfit.name} is a ${unfit.type}, so it has no ${noun}.`);
  const gauge = measuring(noun, columns, aggregate(columns.map(numberSql).join(', ')));
  const strays = columns
    .filter(({ type }) => type === 'string')
    .map((column) => `min(${identifier(column.name)}) FILTER (WHERE ${numberSql(column)} IS NULL)`);
  return {
    values: { ...gauge.values, stray: `coalesce(${[...strays, 'NULL'].join(', ')})` },
    read(readings, facts) {
      const { stray } = readings.values;
      if (typeof stray !== 'string') return gauge.read(readings, facts);
      return { problem: `The ${noun} of ${namesOf(columns)} needs numbers, and ${quoted(stray)} is not one.` };
    },
  };
}
