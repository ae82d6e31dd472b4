import type { UserSql } from '../spec/rule-types';
import { type ParsedSql, parseExpression, parseQuery } from '../sql';
import { perEngine } from '../sql/per-engine';
import { instantLiteral } from './duckdb-types';

/** An expression from the spec in the plan's SQL, in brackets. `now` is the run's clock. */
export function expressionSql(sql: UserSql, now: string): string {
  const { duckdb, spark } = forEachEngine(sql, parseExpression, now);
  return perEngine(duckdb, { sql: spark, now });
}

/** A SELECT from the spec in the plan's SQL, in brackets. */
export function querySql(sql: UserSql, now: string): string {
  const { duckdb, spark } = forEachEngine(sql, parseQuery, now);
  return perEngine(duckdb, { sql: spark, now, isQuery: true });
}

function forEachEngine(sql: UserSql, parse: (text: string) => ParsedSql, now: string): Exclude<UserSql, string> {
  if (typeof sql !== 'string') {
    // The line break ends a trailing comment.
    const bare = (text: string): string => `${text.replace(/;\s*$/, '')}\n`;
    return { duckdb: bare(sql.duckdb), spark: bare(sql.spark) };
  }
  const parsed = parse(sql);
  return { duckdb: parsed.toDuckDb({ now: instantLiteral(now) }), spark: parsed.toSpark() };
}
