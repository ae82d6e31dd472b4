/** Row checks that compare a value with the others of its batch. */
import type { Column } from '../spec/model';
import type { Direction } from '../spec/row-check-types';
import { nearSql } from './bounds';
import type { RowKind } from './kind';
import { partitionBy, perGroup } from './groups';
import { OF_ONE_BATCH } from './omissions';
import { allPresent } from './relation-checks';
import { widened } from './value-checks';

/** True unless the row is among those of `offenders`. */
function notAmong(offenders: string, needed: readonly Column[]): string {
  return `CASE WHEN ${allPresent(needed)} THEN _source_row NOT IN (SELECT _source_row FROM ${offenders}) END`;
}

const DIRECTIONS: Readonly<Record<Direction, readonly [operator: string, words: string]>> = {
  increasing: ['>=', 'at least'],
  strictlyIncreasing: ['>', 'above'],
  decreasing: ['<=', 'at most'],
  strictlyDecreasing: ['<', 'below'],
};

export const ordered: RowKind<'ordered'> = {
  columns: ({ column, orderBy, groupBy }) => [column, ...(orderBy ? [orderBy] : []), ...groupBy],
  demand: ({ column, direction, orderBy, groupBy }) => [
    column.name,
    `be ${DIRECTIONS[direction][1]} the value before it${orderBy ? ` by ${orderBy.name}` : ''}${perGroup(groupBy)}`,
  ],
  holds({ column, direction, orderBy, groupBy }, context) {
    const [value, needed] = [context.name(column), orderBy ? [column, orderBy] : [column]];
    const before = `lag(${value}) OVER (${partitionBy(groupBy)} ORDER BY ${orderBy ? `${context.name(orderBy)}, ` : ''}_source_row)`;
    return notAmong(
      `${context.rows} WHERE ${allPresent(needed)} QUALIFY NOT (${value} ${DIRECTIONS[direction][0]} ${before})`,
      needed,
    );
  },
  dqdl: () => ({ reason: OF_ONE_BATCH }),
};

/** What turns the median and the mean absolute deviation of normal data into its standard deviation. */
const [MEDIAN_DEVIATION_SCALE, MEAN_DEVIATION_SCALE] = [1.4826, 1.253314];

/** Keeps a value that is exactly at the limit from failing by the rounding of doubles. */
const ROUNDING_ALLOWANCE = 1 + 1e-9;

export const noOutlier: RowKind<'noOutlier'> = {
  columns: ({ column, groupBy }) => [column, ...groupBy],
  demand: ({ column, method, deviations, groupBy }) => [
    column.name,
    `lie within ${deviations} ${method === 'robust' ? 'robust deviations of the median' : 'standard deviations of the mean'}${perGroup(groupBy)}`,
  ],
  holds({ column, method, deviations, groupBy }, context) {
    const [value, over] = [`CAST(${context.name(column)} AS DOUBLE)`, `OVER (${partitionBy(groupBy)})`];
    const distances = `SELECT *, abs(${value} - ${method === 'robust' ? 'median' : 'avg'}(${value}) ${over}) AS __distance
      FROM ${context.rows} WHERE ${allPresent([column])}`;
    // When most values are equal their median deviation is 0, and the mean deviation stands in.
    const unit =
      method === 'robust'
        ? `coalesce(nullif(median(__distance) ${over}, 0) * ${MEDIAN_DEVIATION_SCALE}, avg(__distance) ${over} * ${MEAN_DEVIATION_SCALE})`
        : `nullif(stddev_pop(${value}) ${over}, 0)`;
    return notAmong(`(${distances}) QUALIFY __distance > ${deviations} * ${unit} * ${ROUNDING_ALLOWANCE}`, [column]);
  },
  dqdl: () => ({ reason: OF_ONE_BATCH }),
};

export const followsTrend: RowKind<'followsTrend'> = {
  columns: ({ column, over, groupBy }) => [column, over, ...groupBy],
  demand: ({ column, over, within, window, groupBy }) => [
    column.name,
    `be within ${within.text} of ${window === 1 ? 'the value' : `the mean of the ${window} values`} before it by ${over.name}${perGroup(groupBy)}`,
  ],
  holds({ column, over, within, window, groupBy }, context) {
    const value = widened(context.name(column), column);
    const before = `OVER (${partitionBy(groupBy)} ORDER BY ${context.name(over)}, _source_row ROWS BETWEEN ${window} PRECEDING AND 1 PRECEDING)`;
    // Sums are compared, not means, so that nothing is rounded. The rows that `where` leaves out still set the trend.
    const tolerance = within.isShare ? within : { ...within, digits: `${within.digits} * ${window}` };
    const isNear = nearSql(`${value} * ${window}`, widened(`sum(${value}) ${before}`, column), tolerance, column.type);
    const offenders = `${context.allRows} WHERE ${allPresent([column, over])} QUALIFY count(*) ${before} = ${window} AND NOT (${isNear})`;
    return notAmong(offenders, [column, over]);
  },
  dqdl: () => ({ reason: OF_ONE_BATCH }),
};
