import type { Bounds, Scalar, Tolerance, UserSql } from './rule-types';
import type { ColumnReading } from './source';
import type { ColumnTypeName } from './types';

/** A value of the same row: another `column`, or what `sql` gives. */
export interface RowValue {
  /** Another column. */
  readonly column?: string;
  /** A SQL expression. */
  readonly sql?: UserSql;
}

/**
 * A number and `s`, `m`, `h`, `d` or `w`.
 *
 * @minLength 1
 */
export type DurationText = string;

/** A standard shape of text. */
export type TextFormat = 'email' | 'url' | 'ip' | 'ipv4' | 'ipv6' | 'uuid' | 'json';

export type Direction = 'increasing' | 'strictlyIncreasing' | 'decreasing' | 'strictlyDecreasing';

/** A type that text must be readable as. */
export interface Parsing extends Pick<ColumnReading, 'formats'> {
  readonly type: ColumnTypeName;
}

/** What makes a value an outlier. */
export interface OutlierOptions {
  /**
   * `robust` measures from the median in units of the median absolute deviation, scaled to a standard deviation, so
   * that one wild value cannot hide another. `zScore` measures from the mean in standard deviations.
   *
   * @default "robust"
   */
  readonly method?: 'robust' | 'zScore';
  /**
   * A value further out than this many units fails.
   *
   * @default - 3.5 for robust, 3 for zScore
   */
  readonly deviations?: number;
}

/** How a value must follow those before it. */
export interface TrendOptions<Name extends string = string> {
  /** The column that orders the rows, such as the day. */
  readonly over: Name;
  /** How far the value may be from the mean of the rows before it. */
  readonly within: Tolerance;
  /**
   * How many rows before it make that mean. A row with fewer before it passes.
   *
   * @default 1
   */
  readonly window?: number;
}

/** The checks that each row passes or fails. NULL passes them all but `required`. */
export interface RowChecks extends Bounds<number | string | RowValue> {
  /** The value must not be NULL. */
  readonly required?: true;
  /** The value must be this. */
  readonly equals?: Scalar | RowValue;
  /** The value must be one of these. */
  readonly oneOf?: readonly Scalar[];
  /** The whole text must match this regular expression. */
  readonly matches?: string;
  /** The text must have at least this many characters. */
  readonly minLength?: number;
  /** The text must have at most this many characters. */
  readonly maxLength?: number;
  /** The text must not be empty or only spaces, nor, if a list is given, one of those placeholders in any letter case. */
  readonly notBlank?: true | readonly string[];
  /** The text must be well formed in this way. */
  readonly format?: TextFormat;
  /** The text must be readable as this type. */
  readonly parsesAs?: ColumnTypeName | Parsing;
  /** The value must not be later than now, or than now plus an allowance such as `5m`. */
  readonly notInFuture?: true | DurationText;
  /** No other row of the batch or the table may have the same value, or the same values in `columns`. */
  readonly unique?: true;
  /** The value must exist in this column of another table, written `customers.id`. With `columns`, give one for each. */
  readonly references?: string | readonly string[];
  /** The values must run this way along the rows. */
  readonly ordered?: Direction;
  /**
   * The column that orders the rows for `ordered`.
   *
   * @default - their position in the file
   */
  readonly orderBy?: string;
  /** The value must not lie far from the others of the batch. */
  readonly noOutlier?: true | OutlierOptions;
  /** The value must stay near those of the rows before it. */
  readonly followsTrend?: TrendOptions;
  /** A SQL condition that describes a good row. A row fails only when it is false. */
  readonly sql?: UserSql;
}
