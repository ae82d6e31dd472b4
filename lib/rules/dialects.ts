import type { Literal } from '../spec/checks';
import { type ColumnType, isTemporal } from '../spec/column-type';
import type { UserSql } from '../spec/rule-types';
import { javaRegexForRe2, parseExpression, parseQuery } from '../sql';
import { identifier, stringLiteral } from '../sql/quote';
import { sparkName, sparkString } from '../sql/spark/quote';
import type { Dialect, RowKind } from './kind';

/** DuckDB's SQL, given how to translate the spec's own. */
export function duckdbDialect(expression: Dialect['expression']): Dialect {
  return {
    name: ({ name }) => identifier(name),
    literal: duckdbLiteral,
    expression,
    fullMatch: (text, pattern) => `regexp_full_match(${text}, ${stringLiteral(javaRegexForRe2(pattern, 'capture'))})`,
  };
}

function duckdbLiteral(literal: Literal, type: ColumnType): string {
  if (type === 'string') return stringLiteral(literal);
  if (type === 'double') return `CAST('${literal}' AS DOUBLE)`;
  return isTemporal(type) ? `${type.toUpperCase()} '${literal}'` : literal;
}

/** SQL that says nothing lasting of one table, so that a stored ruleset cannot hold it. */
export class NotLasting extends Error {
  override readonly message = 'Its SQL reads the clock or another table, or is written per engine.';
}

/** Spark's SQL with no double quote or line break, so that DQDL can hold it. */
export const SPARK: Dialect = {
  name: ({ name }) => sparkName(name),
  literal(literal, type) {
    if (type === 'timestamp') return `TIMESTAMP '${literal}Z'`;
    return type === 'string' ? sparkString(literal) : duckdbLiteral(literal, type);
  },
  expression: (sql) => `(${lastingSparkSql(sql, parseExpression)})`,
  fullMatch: (text, pattern) => `${text} RLIKE ${SPARK.literal(`\\A(?:${pattern})\\z`, 'string')}`,
};

/** `local` is the one table that it may read. */
export function lastingSparkSql(sql: UserSql, parse = parseQuery, local?: string): string {
  const parsed = typeof sql === 'string' ? parse(sql) : undefined;
  if (!parsed || parsed.readsClock || parsed.tables.some((parts) => parts.join('.').toLowerCase() !== local))
    throw new NotLasting();
  return parsed.toSpark();
}

/** A condition that is written once for both engines. */
export function portable<Check>(
  holds: (check: Check, dialect: Dialect) => string,
): Pick<RowKind<never, Check>, 'holds' | 'spark'> {
  return { holds, spark: holds };
}
