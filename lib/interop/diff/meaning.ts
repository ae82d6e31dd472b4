/** Whether two parts of models mean the same, however they were written. */
import { parse } from 'node:path';
import { bundleForLambda, sourceFile } from '../../spec/load-module';
import type { UserSql } from '../../spec/rule-types';
import { SqlError } from '../../sql';
import { tokenize } from '../../sql/syntax/lexer';
import type { Pair } from './change';

const SQL_KEYS = new Set(['sql', 'where', 'filter']);
/** Lists whose order says nothing. */
const SET_KEYS = new Set(['values', 'placeholders', 'expected', 'baseline', 'groupBy', 'failsGroup', 'on']);

/** @param key the name under which the model has the values */
export function differs({ before, after }: Pair<unknown>, key = ''): boolean {
  return JSON.stringify(meaningOf(before, key)) !== JSON.stringify(meaningOf(after, key));
}

/** A column counts by its name, since its own changes are told apart. */
function meaningOf(value: unknown, key: string): unknown {
  if (value === undefined || value === false) return null;
  if (SQL_KEYS.has(key)) return sqlMeaning(value as UserSql);
  if (key === 'module') return parse(value as string).name;
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) {
    const items = value.map((item) => meaningOf(item, ''));
    return SET_KEYS.has(key) ? [...new Set(items.map((item) => JSON.stringify(item)))].sort() : items;
  }
  const fields = value as Record<string, unknown>;
  if ('required' in fields && 'type' in fields && key !== 'as') return fields.name;
  if (key === 'as') return [fields.type, fields.formats];
  const isWritten = 'digits' in fields || 'milliseconds' in fields;
  return Object.keys(fields)
    .filter((name) => fields[name] !== undefined && fields[name] !== false && !(isWritten && name === 'text'))
    .sort()
    .map((name) => [name, meaningOf(fields[name], name)]);
}

/** Without its layout, its comments and the case of its words. */
function sqlMeaning(sql: UserSql): unknown {
  if (typeof sql !== 'string') return [sql.duckdb.trim(), sql.spark.trim()];
  try {
    return tokenize(sql)
      .filter(({ kind, text }) => kind !== 'symbol' || text !== ';')
      .map(({ kind, text }) => (kind === 'string' ? [text] : text.toLowerCase()));
  } catch (error) {
    if (error instanceof SqlError) return sql;
    throw error;
  }
}

/** Whether two custom checks have other code. An old spec on its own may have no code beside it to tell by. */
export function codeDiffers({ before, after }: Pair<string>): boolean {
  if (before === after || sourceFile(before) === undefined) return false;
  return bundleForLambda(before) !== bundleForLambda(after);
}
