import { stringLiteral } from '../quote';

/** What is known of a value's type without the schema. A column is `unknown`, and so is much that is built on one. */
export type Kind =
  'text' | 'integer' | 'decimal' | 'double' | 'boolean' | 'date' | 'timestamp' | 'interval' | 'array' | 'unknown';

/** A double that Spark may hold as a decimal: a quotient or a mean, or what is worked out from one. */
export interface Quotient {
  /** SQL whose type is a decimal just when Spark's is. It is never evaluated. */
  readonly model: string;
  /** The double with all its digits, from which further arithmetic goes on. */
  readonly raw: string;
  /** The size of the terms of a sum. They may cancel, so the sure digits are counted from here. */
  readonly magnitude?: string;
}

/** A translated expression. */
export interface Value {
  /** DuckDB SQL that needs no brackets to be an operand. */
  readonly sql: string;
  readonly kind: Kind;
  /** The content of a string or number literal. */
  readonly literal?: string;
  /** The finest unit of an interval. Spark keeps a date a date unless it is `time`. */
  readonly span?: 'months' | 'days' | 'time';
  /** Shorter SQL of the same kind and scale, for asking about the type. It may overflow, so it is never evaluated. */
  readonly sample?: string;
  /** Whether a decimal here already has the width that `resized` gives. */
  readonly resized?: boolean;
  /** For a product: its SQL before the result was resized, from which a longer product goes on. */
  readonly factors?: string;
  readonly quotient?: Quotient;
  /** Whether it is a subtraction. If that gives an interval, Spark counts it in seconds. */
  readonly difference?: boolean;
  /** Whether an interval takes another branch, so that a cast need not refuse one. */
  readonly intervalHandled?: boolean;
}

const LONG_OPERAND = 200;

const TYPE_TESTS = {
  text: "= 'VARCHAR'",
  integer: "IN ('TINYINT', 'SMALLINT', 'INTEGER', 'BIGINT', 'HUGEINT')",
  decimal: "LIKE 'DECIMAL%)'",
  double: "= 'DOUBLE'",
  boolean: "= 'BOOLEAN'",
  date: "= 'DATE'",
  timestamp: "= 'TIMESTAMP'",
  interval: "= 'INTERVAL'",
  array: "LIKE '%[]'",
};

export type Branches = Partial<Record<keyof typeof TYPE_TESTS, string>>;

/**
 * The branch for the value's type. When that is unknown, DuckDB chooses as it plans the query, at no cost per row;
 * every branch must then bind for every type, which it does if it casts the value first.
 */
export function byType(value: Value, branches: Branches, otherwise: string): string {
  if (value.kind !== 'unknown') return branches[value.kind] ?? otherwise;
  const cases = Object.entries(branches).map(
    ([kind, sql]) => `WHEN typeof(${typeSample(value)}) ${TYPE_TESTS[kind as keyof Branches]} THEN ${sql}`,
  );
  return `CASE ${cases.join(' ')} ELSE ${otherwise} END`;
}

export function typeSample(value: Value): string {
  return value.sample ?? value.sql;
}

export function unknown(sql: string): Value {
  return { sql, kind: 'unknown' };
}

export function cast(sql: string, type: string): string {
  return `CAST(${sql} AS ${type})`;
}

/** SQL that repeats an operand. A long one is named by a lambda, so that nesting does not multiply its length. */
export function once(operand: string, write: (operand: string) => string): string {
  if (operand.length <= LONG_OPERAND) return write(operand);
  return `list_extract(list_transform(list_value(${operand}), lambda __operand: ${write('__operand')}), 1)`;
}

/** Unlike `greatest`, this keeps NULL. */
export function atLeast(sql: string, floor: number): string {
  if (/^\d+$/.test(sql)) return String(Math.max(Number(sql), floor));
  return `CASE WHEN ${sql} < ${floor} THEN ${floor} ELSE ${sql} END`;
}

/**
 * Fails the query when it is reached, for a value that DuckDB cannot give as Spark would. It is a cast that cannot
 * succeed, because DuckDB would not let a later column use the alias of an expression that calls `error`.
 */
export function failure(message: string, type: string): string {
  return cast(cast(stringLiteral(message), 'INTEGER'), type);
}

/** The SQL, unless the value is an interval. Then it fails as the query is bound, which is when a field is picked. */
export function unlessInterval(value: Value, sql: string, use: string): string {
  if (!['unknown', 'interval'].includes(value.kind) || value.intervalHandled === true) return sql;
  const refusal = cast(
    stringLiteral(`An interval cannot be cast to ${use}. Use datediff or timestampdiff.`),
    'INTEGER',
  );
  return `CASE WHEN struct_extract(row(TRUE), ${byType(value, { interval: refusal }, '1')}) THEN ${sql} END`;
}

export function intervalMicroseconds(value: Value): string {
  return `epoch_us(${cast(value.sql, 'INTERVAL')})`;
}

/** The kind of a value that is one of these. */
export function commonKind(values: readonly Value[]): Kind {
  const [kind, ...others] = new Set(values.filter(({ sql }) => sql !== 'NULL').map((value) => value.kind));
  return kind !== undefined && others.length === 0 ? kind : 'unknown';
}

export function sqlList(values: readonly Value[]): string {
  return values.map(({ sql }) => sql).join(', ');
}
