import type { UserSql } from '../spec/rule-types';
import { parseExpression, parseQuery } from '../sql';
import { instantLiteral } from './duckdb-types';

/** An expression from the spec in DuckDB's SQL, in brackets. `now` is the run's clock. */
export function expressionSql(sql: UserSql, now: string): string {
  if (typeof sql === 'string') return `(${parseExpression(sql).toDuckDb({ now: instantLiteral(now) })})`;
  // The line break ends a trailing comment.
  return `(${sql.duckdb}\n)`;
}

/** A SELECT from the spec in DuckDB's SQL, in brackets. */
export function querySql(sql: UserSql, now: string): string {
  if (typeof sql === 'string') return `(${parseQuery(sql).toDuckDb({ now: instantLiteral(now) })})`;
  return `(${sql.duckdb.replace(/;\s*$/, '')}\n)`;
}
