/** What a table's `rules` function can write. Each method gives the same plain data as the YAML key of its name. */
import type { Columns } from './column-builder';
import type { ColumnType } from './column-type';
import type { Direction, OutlierOptions, Parsing, TextFormat, TrendOptions } from './row-check-types';
import type { Bounds, RowRuleOptions, RuleSpec, TableRuleOptions, Tolerance, UserSql } from './rule-types';
import type {
  AnomalyOptions,
  ColumnList,
  CustomCheckSpec,
  DriftOptions,
  MeasureTest,
  Period,
} from './table-check-types';

type DecimalType = `decimal(${number},${number})`;
type NumberType = 'int' | 'bigint' | 'double' | DecimalType;
type TimeType = 'date' | 'timestamp';

/** A number, or its digits as text or a `bigint` when a double would round it. */
type NumberValue = number | bigint | `${number}`;
/** An ISO date such as `2026-01-31`, with a time if the column has one. */
type DateValue = `${number}-${number}-${string}`;
type MeasureValue = NumberValue | `${number}%`;
type Age = `${number}${'s' | 'm' | 'h' | 'd' | 'w'}`;

/** The types that a column of `Type` can be matched with. */
type Alike<Type> = Type extends 'int' | 'bigint' ? 'int' | 'bigint' : Type extends DecimalType ? DecimalType : Type;

type NameOf<Own extends Columns> = keyof Own & string;
type NamesOfType<Own extends Columns, Type> = {
  [Name in NameOf<Own>]: Own[Name]['type'] extends Type ? Name : never;
}[NameOf<Own>];

/** Another column of the row, of one of these types, or a SQL expression. */
type Other<Own extends Columns, Type> = { readonly column: NamesOfType<Own, Type> } | { readonly sql: UserSql };

type RowOptions<Own extends Columns> = RowRuleOptions<NameOf<Own>>;
type TableOptions<Own extends Columns> = TableRuleOptions<NameOf<Own>>;

interface Tolerant {
  /**
   * How far from exact it may be: an amount, or a share such as `"1%"`.
   *
   * @default - exact; 0.01 for `reconcile`
   */
  readonly tolerance?: Tolerance;
}

/** A dataset or a gold table that a rule refers to. */
export interface OtherTable<Its extends Columns = Columns> {
  readonly layer: 'silver' | 'gold';
  readonly name: string;
  readonly columns: Its;
}

/** The rules that put limits on a value or a measure. */
export interface LimitRules<Value, Options> {
  /** It must be greater than the limit. */
  above(limit: Value, options?: Options): RuleSpec;
  /** It must be the limit or greater. */
  atLeast(limit: Value, options?: Options): RuleSpec;
  /** It must be less than the limit. */
  below(limit: Value, options?: Options): RuleSpec;
  /** It must be the limit or less. */
  atMost(limit: Value, options?: Options): RuleSpec;
  /** It must lie between the limits, both included. */
  between(lowest: Value, highest: Value, options?: Options): RuleSpec;
  /** It must lie within limits that say whether they are included: `{ atLeast: 0, below: 100 }`. */
  within(bounds: Bounds<Value>, options?: Options): RuleSpec;
}

/** The table rules on one measure, which can be taken of a column whose type is `Measured`. */
export interface MeasureRules<Own extends Columns, Measured = ColumnType> extends LimitRules<
  MeasureValue,
  TableOptions<Own>
> {
  /** It must be this. */
  equals(value: MeasureValue, options?: TableOptions<Own> & Tolerant): RuleSpec;
  /** It must agree with the same measure of another table; or, with limits, their ratio must lie within those. */
  against<Its extends Columns>(
    table: OtherTable<Its>,
    comparison?: { readonly column?: NamesOfType<Its, Measured>; readonly where?: UserSql } & Bounds<MeasureValue> &
      Pick<MeasureTest, 'tolerance'>,
    options?: TableOptions<Own>,
  ): RuleSpec;
  /** It must be this near to that of the previous published batch. */
  changeWithin(change: Tolerance, options?: TableOptions<Own>): RuleSpec;
  /** It must be in line with those of earlier batches that passed. */
  noAnomaly(anomaly?: AnomalyOptions & Pick<MeasureTest, 'tolerance'>, options?: TableOptions<Own>): RuleSpec;
}

/** The rules that suit a column of any type. NULL passes every row rule but `required`. */
export interface AnyColumnRules<Own extends Columns, Type extends ColumnType, Value, Operand> {
  /** The value must not be NULL. Unlike the column's own setting, this takes `where` and the other options. */
  required(options?: RowOptions<Own>): RuleSpec;
  /** The value must be this, or that of another column or an expression. */
  equals(value: Value | Operand, options?: RowOptions<Own> & (Type extends NumberType ? Tolerant : unknown)): RuleSpec;
  /** The value must be one of these. */
  oneOf(values: readonly Value[], options?: RowOptions<Own>): RuleSpec;
  /** No other row of the batch or the table may have the same value. Every copy in the batch fails. */
  unique(options?: RowOptions<Own> & Pick<TableRuleOptions, 'scope'>): RuleSpec;
  /** The value must exist in a column of like type in another table. */
  references<Its extends Columns>(
    table: OtherTable<Its>,
    column: NamesOfType<Its, Alike<Type>>,
    options?: RowOptions<Own>,
  ): RuleSpec;
  /** The value must exist in `dataset.column`. Use this form for the dataset's own columns; `lakehouse()` checks it. */
  references(target: `${string}.${string}`, options?: RowOptions<Own>): RuleSpec;
  /** The values must run this way along the file, or along `orderBy`. */
  ordered(direction: Direction, options?: RowOptions<Own> & { readonly orderBy?: NameOf<Own> }): RuleSpec;
  /** A table rule: each of these values must occur. */
  covers(values: readonly Value[], options?: TableOptions<Own>): RuleSpec;
  /** A table rule: each value of another table's column must occur. */
  covers<Its extends Columns>(
    table: OtherTable<Its>,
    column: NamesOfType<Its, Alike<Type>>,
    options?: TableOptions<Own>,
  ): RuleSpec;
  /** A table rule: the most common value must be one of these. */
  mostCommon(values: readonly Value[], options?: TableOptions<Own>): RuleSpec;
  /** A table rule: the values must be distributed like a baseline. */
  drift(drift: DriftOptions, options?: TableOptions<Own>): RuleSpec;
  /** The number of NULLs. */
  readonly nullCount: MeasureRules<Own>;
  /** The share of rows that are NULL. */
  readonly nullShare: MeasureRules<Own>;
  /** The number of different values. */
  readonly distinctCount: MeasureRules<Own>;
  /** Different values as a share of all values. */
  readonly distinctShare: MeasureRules<Own>;
  /** The share of values that repeat an earlier one. */
  readonly duplicateShare: MeasureRules<Own>;
  /** The variety of the values: Shannon entropy, with the natural logarithm. */
  readonly entropy: MeasureRules<Own>;
}

/** The rules that suit a string column. */
export interface TextRules<Own extends Columns> extends AnyColumnRules<Own, 'string', string, Other<Own, 'string'>> {
  /** The whole text must match. Of a `RegExp`'s flags, `i` and `s` count. */
  matches(pattern: string | RegExp, options?: RowOptions<Own>): RuleSpec;
  /** The text must have at least this many characters. */
  minLength(characters: number, options?: RowOptions<Own>): RuleSpec;
  /** The text must have at most this many characters. */
  maxLength(characters: number, options?: RowOptions<Own>): RuleSpec;
  /** The text must not be empty or only spaces, nor one of the placeholders in any letter case. */
  notBlank(placeholders?: readonly string[], options?: RowOptions<Own>): RuleSpec;
  /** The text must be well formed in this way. */
  format(format: TextFormat, options?: RowOptions<Own>): RuleSpec;
  /** The text must be readable as this type. */
  parsesAs(type: ColumnType | (Parsing & { readonly type: ColumnType }), options?: RowOptions<Own>): RuleSpec;
}

/** The rules that suit a number column. */
export interface NumberRules<Own extends Columns, Type extends ColumnType>
  extends
    AnyColumnRules<Own, Type, NumberValue, Other<Own, NumberType>>,
    LimitRules<NumberValue | Other<Own, NumberType>, RowOptions<Own>> {
  /** The value must not lie far from the others of the batch. */
  noOutlier(outlier?: OutlierOptions, options?: RowOptions<Own>): RuleSpec;
  /** The value must stay near those of the rows before it. */
  followsTrend(trend: TrendOptions<NameOf<Own>>, options?: RowOptions<Own>): RuleSpec;
  /** The total. */
  readonly sum: MeasureRules<Own, NumberType>;
  /** The average. */
  readonly mean: MeasureRules<Own, NumberType>;
  /** The smallest value. */
  readonly minimum: MeasureRules<Own, NumberType>;
  /** The largest value. */
  readonly maximum: MeasureRules<Own, NumberType>;
  /** The middle value. */
  readonly median: MeasureRules<Own, NumberType>;
  /** The standard deviation of the population. */
  readonly standardDeviation: MeasureRules<Own, NumberType>;
  /** The variance of the population. */
  readonly variance: MeasureRules<Own, NumberType>;
  /** The quantile at a point from 0 to 1. */
  quantile(at: number): MeasureRules<Own, NumberType>;
  /** Pearson's correlation with another column. */
  correlation(column: NamesOfType<Own, NumberType>): MeasureRules<Own, NumberType>;
}

/** The rules that suit a date or timestamp column. */
export interface TimeRules<Own extends Columns, Type extends ColumnType>
  extends
    AnyColumnRules<Own, Type, DateValue, Other<Own, TimeType>>,
    LimitRules<DateValue | Other<Own, TimeType>, RowOptions<Own>> {
  /** The value must not be later than now, or than now plus an allowance for clocks that run ahead. */
  notInFuture(allowance?: Age, options?: RowOptions<Own>): RuleSpec;
  /** A table rule: the newest value must be no older than this, such as `90m`, `24h` or `7d`. */
  freshWithin(age: Age, options?: TableOptions<Own>): RuleSpec;
  /** The earliest value. */
  readonly minimum: LimitRules<DateValue, TableOptions<Own>>;
  /** The latest value. */
  readonly maximum: LimitRules<DateValue, TableOptions<Own>>;
  /** A table rule: every such period between the first value and the last must have a row. */
  noGaps(period: Period, options?: TableOptions<Own>): RuleSpec;
}

/** The rules that suit a column of this type in a table with the columns `Own`. */
export type ColumnRules<Own extends Columns, Type extends ColumnType> = Type extends 'string'
  ? TextRules<Own>
  : Type extends TimeType
    ? TimeRules<Own, Type>
    : Type extends 'boolean'
      ? AnyColumnRules<Own, Type, boolean, Other<Own, 'boolean'>>
      : NumberRules<Own, Type>;

/** The row rules on several columns together. */
export interface CombinationRules<Own extends Columns, Names extends readonly NameOf<Own>[] = readonly NameOf<Own>[]> {
  /** Each must have a value. */
  required(options?: RowOptions<Own>): RuleSpec;
  /** No other row of the batch or the table may have the same values. */
  unique(options?: RowOptions<Own> & Pick<TableRuleOptions, 'scope'>): RuleSpec;
  /** The values must exist together in these columns of another table. */
  references<Its extends Columns>(
    table: OtherTable<Its>,
    columns: { readonly [Position in keyof Names]: NamesOfType<Its, Alike<Own[Names[Position]]['type']>> },
    options?: RowOptions<Own>,
  ): RuleSpec;
}

/** The rules on the rows together. */
export interface WholeTableRules<Own extends Columns> {
  /** The number of rows. */
  readonly rowCount: MeasureRules<Own>;
  /** The number of columns in the file. */
  readonly columnCount: MeasureRules<Own>;
  /** The number that a SELECT gives. The rows being judged are the table `batch`. */
  query(sql: UserSql): MeasureRules<Own>;
  /** The file must have these columns. */
  hasColumns(columns: readonly string[] | ColumnList, options?: TableOptions<Own>): RuleSpec;
  /** The rows must be those of another table, in `columns` or else in all that the two share. */
  sameRowsAs<Its extends Columns>(
    table: OtherTable<Its>,
    options?: TableOptions<Own> & { readonly columns?: readonly (NameOf<Own> & NameOf<NoInfer<Its>>)[] },
  ): RuleSpec;
  /** The columns must match what a SELECT works out for each group of `groupBy`, which is the key by default. */
  reconcile(
    columns: readonly NamesOfType<Own, NumberType>[],
    sql: UserSql,
    options?: TableOptions<Own> & Tolerant,
  ): RuleSpec;
  /** The newest value in a column of a table that this one depends on, or else its newest row, must be this recent. */
  freshWithin<Its extends Columns>(
    table: OtherTable<Its>,
    age: Age,
    options?: TableOptions<never> & { readonly column?: NamesOfType<Its, TimeType> },
  ): RuleSpec;
  /** A function of your own judges the result of a query. */
  custom(check: CustomCheckSpec, options?: TableOptions<Own>): RuleSpec;
}

/** The rules of one layer of a table. */
export interface LayerRuleBuilders<Own extends Columns> {
  /** The rules of each column: `col.quantity.above(0)`. */
  readonly col: { readonly [Name in keyof Own]: ColumnRules<Own, Own[Name]['type']> };
  /** The rules of several columns together: `cols('order_id', 'line').unique()`. */
  readonly cols: <const Names extends readonly NameOf<Own>[]>(...names: Names) => CombinationRules<Own, Names>;
  /** The rules of the rows together: `table.rowCount.atLeast(1)`. */
  readonly table: WholeTableRules<Own>;
  /** A SQL condition that describes a good row. A row fails only when it is false. */
  readonly sql: (condition: UserSql, options?: RowOptions<Own>) => RuleSpec;
  /** A rule in DQDL, or a whole ruleset, with Glue's meaning. */
  readonly dqdl: (text: string, options?: RowOptions<Own> & Pick<TableRuleOptions, 'scope'>) => RuleSpec;
}

/** What a table's `rules` function is given. */
export interface RuleBuilders<Own extends Columns> extends LayerRuleBuilders<Own> {
  /** The same for a dataset's text as it was received: `bronze.col.amount.matches('[0-9.]+')`. */
  readonly bronze: LayerRuleBuilders<{ readonly [Name in keyof Own]: { readonly type: 'string' } }>;
}
