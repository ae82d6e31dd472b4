import type { Bounds, Scalar, Tolerance, UserSql } from './rule-types';

/** What a measure must be. A limit is a number, its digits as text, or a share such as `"5%"`. */
export interface MeasureTest extends Bounds<number | string> {
  /** The measure must be this, within `tolerance`. */
  readonly equals?: number | string;
  /**
   * Take the same measure of another table. The two must agree within `tolerance`; or, if limits are given, this
   * one divided by that one must lie within them.
   */
  readonly against?: OtherRows;
  /**
   * How far from exact `equals` and `against` may be. For `noAnomaly`, a difference that is never an anomaly.
   *
   * @default 0
   */
  readonly tolerance?: Tolerance;
  /** The measure must be this near to that of the previous published batch. */
  readonly changeWithin?: Tolerance;
  /** The measure must be in line with those of earlier batches that passed. */
  readonly noAnomaly?: true | AnomalyOptions;
}

/** Published rows of another table. */
export interface OtherRows {
  /** A dataset, as `orders` or `silver.orders`, or a gold table, as `gold.daily_sales`. */
  readonly table: string;
  /**
   * Its column.
   *
   * @default - the one named like the rule's
   */
  readonly column?: string;
  /**
   * A SQL condition that picks its rows.
   *
   * @default - every row
   */
  readonly where?: UserSql;
}

/** What makes a measure an anomaly. */
export interface AnomalyOptions {
  /**
   * A measure further than this many standard deviations from the baseline's mean fails.
   *
   * @default 3
   */
  readonly deviations?: number;
  /**
   * `weekly` compares only with batches of the same weekday, in the spec's zone.
   *
   * @default - no season
   */
  readonly season?: 'weekly';
  /**
   * The rule is skipped until the baseline has this many batches.
   *
   * @default - 7, or 4 with a season
   */
  readonly minHistory?: number;
  /**
   * The baseline has at most this many batches, the latest.
   *
   * @default 30
   */
  readonly window?: number;
}

export interface QuantileTest extends MeasureTest {
  /** Which quantile, from 0 to 1. */
  readonly at: number;
}

export interface CorrelationTest extends MeasureTest {
  /** The second column. */
  readonly with: string;
}

export interface QueryTest extends MeasureTest {
  /** A SELECT that returns one number. The rows being judged are the table `batch`. */
  readonly sql: UserSql;
}

/** How far a column's distribution may move. */
export interface DriftOptions {
  /** The greatest distance, from 0 for the same distribution to 1 for nothing in common. */
  readonly atMost: number | string;
  /**
   * The expected share, or any weight, of each value.
   *
   * @default - the rows that the table has already
   */
  readonly baseline?: { readonly [value: string]: number };
}

/** The columns that a file must have. */
export interface ColumnList {
  /** Their names in the file. Letter case, spaces, `_` and `-` are ignored. */
  readonly names: readonly string[];
  /**
   * The file may have no others.
   *
   * @default false
   */
  readonly exactly?: boolean;
  /**
   * They must come in this order.
   *
   * @default false
   */
  readonly inOrder?: boolean;
}

/** A function of your own that judges the result of a query. */
export interface CustomCheckSpec {
  /** The TypeScript or JavaScript file. In YAML and JSON the path is from the spec; in code, use `__dirname`. */
  readonly module: string;
  /**
   * The name under which the file exports the function.
   *
   * @default "default"
   */
  readonly export?: string;
  /** A SELECT whose rows, at most 10,000, the function is given. The rows being judged are the table `batch`. */
  readonly sql: UserSql;
}

export type Period = 'minute' | 'hour' | 'day' | 'week' | 'month';

/** The measures of a column. They ignore NULL, but for those that count it. */
export interface ColumnMeasures {
  /** The number of NULLs. */
  readonly nullCount?: MeasureTest;
  /** The share of rows that are NULL. */
  readonly nullShare?: MeasureTest;
  /** The number of different values. */
  readonly distinctCount?: MeasureTest;
  /** Different values as a share of all values. */
  readonly distinctShare?: MeasureTest;
  /** The share of values that repeat an earlier one. */
  readonly duplicateShare?: MeasureTest;
  /** The variety of the values: Shannon entropy, with the natural logarithm. */
  readonly entropy?: MeasureTest;
  /** The total. */
  readonly sum?: MeasureTest;
  /** The average. */
  readonly mean?: MeasureTest;
  /** The smallest value. */
  readonly minimum?: MeasureTest;
  /** The largest value. */
  readonly maximum?: MeasureTest;
  /** The middle value. */
  readonly median?: MeasureTest;
  /** The standard deviation of the population. */
  readonly standardDeviation?: MeasureTest;
  /** The variance of the population. */
  readonly variance?: MeasureTest;
  /** A quantile, interpolated between values. */
  readonly quantile?: QuantileTest;
  /** Pearson's correlation with another column. */
  readonly correlation?: CorrelationTest;
}

/** The checks that the rows pass or fail together. */
export interface TableChecks extends ColumnMeasures {
  /** The number of rows. */
  readonly rowCount?: MeasureTest;
  /** The number of columns in the file. */
  readonly columnCount?: MeasureTest;
  /** A number that a query gives. */
  readonly query?: QueryTest;
  /** The newest value must be no older than this, such as `90m`, `24h` or `7d`. */
  readonly freshWithin?: string;
  /**
   * For `freshWithin`: a table that this one depends on. `column` is then one of its columns, and without one, the
   * arrival of its newest row counts.
   *
   * @default - the rule's own table
   */
  readonly table?: string;
  /** Every such period between the first value and the last must have a row. */
  readonly noGaps?: Period;
  /** Each of these values must occur: a list, or all those of another table's column, written `stores.region`. */
  readonly covers?: string | readonly Scalar[];
  /** The most common value must be one of these. */
  readonly mostCommon?: readonly Scalar[];
  /** The values must be distributed like a baseline. */
  readonly drift?: DriftOptions;
  /** The file must have these columns. */
  readonly hasColumns?: readonly string[] | ColumnList;
  /** The rows must be those of this table, in `columns` or else in all columns that the two share. */
  readonly sameRowsAs?: string;
  /** A SELECT that works out `column` or `columns` again for each group of `groupBy`, which is the key by default. */
  readonly reconcile?: UserSql;
  /** A function of your own. */
  readonly custom?: CustomCheckSpec;
}
