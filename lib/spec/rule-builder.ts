import type { Columns } from './column-builder';
import type { ColumnType } from './column-type';
import type { Bounds, RowRuleOptions, RuleSpec, Scalar, TableRuleOptions, UserSql } from './rule-types';

type DecimalType = `decimal(${number},${number})`;

/** A number, or its digits as text or a `bigint` when a double would round it. */
type NumberValue = number | bigint | `${number}`;
/** An ISO date such as `2026-01-31`, with a time if the column has one. */
type DateValue = `${number}-${number}-${string}`;

/** The types that a column of `Type` can be matched with. */
type Alike<Type> = Type extends 'int' | 'bigint' ? 'int' | 'bigint' : Type extends DecimalType ? DecimalType : Type;

type NamesOfType<Parent extends Columns, Type> = {
  [Name in keyof Parent & string]: Parent[Name]['type'] extends Type ? Name : never;
}[keyof Parent & string];

/** A dataset that a rule can refer to. */
interface ParentDataset<Parent extends Columns> {
  readonly layer: 'silver';
  readonly name: string;
  readonly columns: Parent;
}

/** The rules that suit a column of any type. NULL passes them all. */
export interface AnyColumnRules<Type extends ColumnType, Value> {
  /** The value must be one of these. */
  oneOf(values: readonly Value[], options?: RowRuleOptions): RuleSpec;
  /** No other row of the batch or the table may have the same value. Every copy in the batch fails. */
  unique(options?: RowRuleOptions): RuleSpec;
  /** The value must exist in a column of like type in another dataset. */
  references<Parent extends Columns>(
    dataset: ParentDataset<Parent>,
    column: NamesOfType<Parent, Alike<Type>>,
    options?: RowRuleOptions,
  ): RuleSpec;
  /** The value must exist in `dataset.column`. Use this form for the dataset's own columns; it is checked at run time. */
  references(target: `${string}.${string}`, options?: RowRuleOptions): RuleSpec;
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

/** The rules that suit a string column. */
export interface TextRules extends AnyColumnRules<'string', string> {
  /** The whole text must match. Of a `RegExp`'s flags, `i` and `s` count. */
  matches(pattern: string | RegExp, options?: RowRuleOptions): RuleSpec;
  /** The text must have at least this many characters. */
  minLength(characters: number, options?: RowRuleOptions): RuleSpec;
  /** The text must have at most this many characters. */
  maxLength(characters: number, options?: RowRuleOptions): RuleSpec;
}

/** The rules that suit a number column. */
export interface NumberRules<Type extends ColumnType>
  extends AnyColumnRules<Type, NumberValue>, LimitRules<NumberValue, RowRuleOptions> {}

/** The rules that suit a date or timestamp column. */
export interface TimeRules<Type extends ColumnType>
  extends AnyColumnRules<Type, DateValue>, LimitRules<DateValue, RowRuleOptions> {
  /** A table rule: the newest value must be no older than this, such as `90m`, `24h` or `7d`. */
  freshWithin(age: `${number}${'s' | 'm' | 'h' | 'd' | 'w'}`, options?: TableRuleOptions): RuleSpec;
}

/** The rules that suit a column of this type. */
export type ColumnRules<Type extends ColumnType> = Type extends 'string'
  ? TextRules
  : Type extends 'date' | 'timestamp'
    ? TimeRules<Type>
    : Type extends 'boolean'
      ? AnyColumnRules<Type, boolean>
      : NumberRules<Type>;

/** What a table's `rules` function is given. */
export interface RuleBuilders<Own extends Columns> {
  /** The rules of each column: `col.quantity.above(0)`. */
  readonly col: { readonly [Name in keyof Own]: ColumnRules<Own[Name]['type']> };
  /** The rules of the rows together: `table.rowCount.atLeast(1)`. */
  readonly table: { readonly rowCount: LimitRules<number, TableRuleOptions> };
  /** A SQL condition that describes a good row. A row fails only when it is false. */
  readonly sql: (condition: UserSql, options?: RowRuleOptions) => RuleSpec;
}

type EveryColumnRule = Omit<TextRules & TimeRules<'date'>, 'oneOf' | 'references' | keyof LimitRules<never, never>> &
  LimitRules<NumberValue | DateValue, RowRuleOptions> & {
    oneOf(values: readonly (Scalar | bigint)[], options?: RowRuleOptions): RuleSpec;
    references(
      parent: string | ParentDataset<Columns>,
      second?: string | RowRuleOptions,
      third?: RowRuleOptions,
    ): RuleSpec;
  };

/**
 * Every name gets every rule. Where the compiler was not asked, as in JavaScript, a misspelt column or a rule on the
 * wrong type then reaches validation, which says so better than a TypeError would.
 */
export function ruleBuilders<Own extends Columns>(): RuleBuilders<Own> {
  return {
    col: new Proxy({} as RuleBuilders<Own>['col'], { get: (_target, name) => columnRules(String(name)) }),
    table: { rowCount: limitRules<number, TableRuleOptions>((rowCount) => ({ rowCount })) },
    sql: (sql, options) => ({ sql, ...options }),
  };
}

function limitRules<Value, Options extends object>(
  check: (bounds: Bounds<Value>) => RuleSpec,
): LimitRules<Value, Options> {
  const within = (bounds: Bounds<Value>, options?: Options): RuleSpec => ({ ...check(bounds), ...options });
  return {
    above: (above, options) => within({ above }, options),
    atLeast: (atLeast, options) => within({ atLeast }, options),
    below: (below, options) => within({ below }, options),
    atMost: (atMost, options) => within({ atMost }, options),
    between: (atLeast, atMost, options) => within({ atLeast, atMost }, options),
    within,
  };
}

function columnRules(column: string): EveryColumnRule {
  // Validation turns a `bigint` into its digits.
  return {
    ...limitRules<NumberValue | DateValue, RowRuleOptions>((bounds) => ({ column, ...(bounds as Bounds<string>) })),
    oneOf: (values, options) => ({ column, oneOf: values as readonly Scalar[], ...options }),
    unique: (options) => ({ column, unique: true, ...options }),
    references: (parent, second, third) =>
      typeof parent === 'string'
        ? { column, references: parent, ...(second as RowRuleOptions | undefined) }
        : { column, references: `${parent.name}.${second as string}`, ...third },
    matches: (pattern, options) => ({ column, matches: patternText(pattern), ...options }),
    minLength: (minLength, options) => ({ column, minLength, ...options }),
    maxLength: (maxLength, options) => ({ column, maxLength, ...options }),
    freshWithin: (freshWithin, options) => ({ column, freshWithin, ...options }),
  };
}

function patternText(pattern: string | RegExp): string {
  if (typeof pattern === 'string') return pattern;
  const flags = pattern.flags.replace(/[^is]/g, '');
  return flags ? `(?${flags})${pattern.source}` : pattern.source;
}
