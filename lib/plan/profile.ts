import type { Row } from '../common/json';
import { isNumeric } from '../spec/column-type';
import type { Table } from '../spec/model';
import { identifier } from '../sql/quote';
import { ifKept } from './verdicts';

/** A column of a batch in a few numbers, over the rows that the filter kept. */
export interface ColumnProfile {
  readonly column: string;
  readonly values: number;
  /** Values that did not fit their type are among these. */
  readonly nulls: number;
  readonly minimum?: string;
  readonly maximum?: string;
  readonly mean?: number;
  /** The standard deviation of the population. */
  readonly deviation?: number;
}

const TEXT_LENGTH = 100;
/** Squares of larger numbers overflow, which would fail the scan that the rules share. */
const LARGEST_SUMMED = '1e140';

/** Aggregates over the judged rows. */
export function profileAggregates(table: Table): string[] {
  return table.columns.flatMap(({ name, type }, n) => {
    const value = ifKept(table, identifier(name));
    const number =
      type === 'double' ? `CASE WHEN abs(${value}) < ${LARGEST_SUMMED} THEN ${value} END` : `CAST(${value} AS DOUBLE)`;
    return [
      `count(${value}) AS values_${n}`,
      ...['min', 'max'].map((end) => `left(CAST(${end}(${value}) AS VARCHAR), ${TEXT_LENGTH}) AS ${end}_${n}`),
      ...(isNumeric(type) ? [`avg(${number}) AS mean_${n}`, `stddev_pop(${number}) AS deviation_${n}`] : []),
    ];
  });
}

export function profileOf(table: Table, aggregates: Row, rows: number): ColumnProfile[] {
  return table.columns.map(({ name }, n) => {
    const [minimum, maximum] = [aggregates[`min_${n}`], aggregates[`max_${n}`]].map((end) =>
      typeof end === 'string' ? end : undefined,
    );
    const isSummed = [minimum, maximum].every((end) => Math.abs(Number(end)) < Number(LARGEST_SUMMED));
    const [mean, deviation] = [aggregates[`mean_${n}`], aggregates[`deviation_${n}`]].map((value) =>
      isSummed && typeof value === 'number' ? value : undefined,
    );
    const values = Number(aggregates[`values_${n}`]);
    return { column: name, values, nulls: rows - values, minimum, maximum, mean, deviation };
  });
}
