/**
 * What a failed rule does. `warn` records and alerts. `mark` also names the rule in the published row's `_warnings`.
 * `drop` leaves the row in bronze only. `quarantine` stores it with its reasons. `halt` publishes nothing of the batch.
 */
export type RuleAction = 'warn' | 'mark' | 'drop' | 'quarantine' | 'halt';

/** A number of rows, or a share of them such as `"5%"`. */
export type Tolerance = number | string;

/** Spark SQL, which Assay runs with the same meaning on every engine; or a text for each engine, used as it is. */
export type UserSql = string | PerEngineSql;

/** SQL written once for each engine, for what the portable subset cannot say. */
export interface PerEngineSql {
  /** What DuckDB runs. */
  readonly duckdb: string;
  /** What Spark runs. */
  readonly spark: string;
}

/** A value of a column. Dates, timestamps and numbers with more than 15 digits are written as text. */
export type Scalar = string | number | boolean;

/** Limits on a value: at most one from below and one from above. */
export interface Bounds<Value> {
  /**
   * The value must be greater than this.
   *
   * @default - no such limit
   */
  readonly above?: Value;
  /**
   * The value must be this or greater.
   *
   * @default - no such limit
   */
  readonly atLeast?: Value;
  /**
   * The value must be less than this.
   *
   * @default - no such limit
   */
  readonly below?: Value;
  /**
   * The value must be this or less.
   *
   * @default - no such limit
   */
  readonly atMost?: Value;
}

/** The settings that any rule can have. */
export interface RuleOptions {
  /**
   * What the rule is for, in the words of the people who will see it fail.
   *
   * @default - a sentence made from the rule
   */
  readonly description?: string;
  /**
   * A SQL condition that picks the rows the rule applies to.
   *
   * @default - every row
   */
  readonly where?: UserSql;
  /**
   * A disabled rule is reported as skipped.
   *
   * @default true
   */
  readonly enabled?: boolean;
  /**
   * The environments in which the rule is enabled.
   *
   * @default - all, and also when no environment is named
   */
  readonly environments?: readonly string[];
}

/** The settings of a rule that each row passes or fails. */
export interface RowRuleOptions extends RuleOptions {
  /**
   * What a failure does. A table rule can only `warn` or `halt`.
   *
   * @default - "quarantine" for a row rule, "halt" for a table rule
   */
  readonly action?: RuleAction;
  /**
   * Halt the batch when more rows than this fail the rule. A share is of the rows that the rule applies to.
   *
   * @default - no limit
   */
  readonly haltAbove?: Tolerance;
}

/** The settings of a rule that the rows pass or fail together. */
export interface TableRuleOptions extends RuleOptions {
  /**
   * What a failure does.
   *
   * @default "halt"
   */
  readonly action?: 'warn' | 'halt';
  /**
   * Whether a table rule judges the `batch`, or the `table` as it would be once the batch is published.
   *
   * @default "batch"
   */
  readonly scope?: 'batch' | 'table';
}

/** What a rule checks. NULL passes every check. A row rule with several checks demands them all. */
export interface RuleChecks extends Bounds<number | string> {
  /** The column that the rule checks. Every check needs one but `sql` and `rowCount`. */
  readonly column?: string;
  /** The value must be one of these. */
  readonly oneOf?: readonly Scalar[];
  /** The whole text must match this regular expression. */
  readonly matches?: string;
  /** The text must have at least this many characters. */
  readonly minLength?: number;
  /** The text must have at most this many characters. */
  readonly maxLength?: number;
  /** No other row of the batch or the table may have the same value. */
  readonly unique?: true;
  /** The value must exist in this column of a dataset, written `dataset.column`. */
  readonly references?: string;
  /** A SQL condition that describes a good row. A row fails only when it is false. */
  readonly sql?: UserSql;
  /** A table rule: the newest value must be no older than this, such as `90m`, `24h` or `7d`. */
  readonly freshWithin?: string;
  /** A table rule: the number of rows must be within these limits. */
  readonly rowCount?: Bounds<number>;
}

/** A rule: what it checks, and what happens when that fails. */
export interface RuleSpec extends RuleChecks, RowRuleOptions, Pick<TableRuleOptions, 'scope'> {}
