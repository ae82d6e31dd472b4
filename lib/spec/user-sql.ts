import { closestWord, listed, quoted, suggestion } from '../common/words';
import { type ParsedSql, SqlError, parseExpression, parseQuery, scanNativeSql } from '../sql';
import type { Column, Table, TableRef } from './model';
import { sameName } from './names';
import type { Place } from './problems';
import type { PerEngineSql, UserSql } from './rule-types';

/** What a piece of SQL may name. */
export interface SqlScope {
  /** Absent when the columns are not known, because of another problem. */
  readonly columns?: readonly string[];
  readonly tables: readonly TableRef[];
  /** Names that stand for rows of the batch itself. */
  readonly locals?: readonly string[];
}

/** Checks an expression over one row, and returns the tables that its subqueries read. */
export function checkExpression(sql: UserSql, scope: SqlScope, place: Place): TableRef[] {
  return reportingSqlErrors(sql, place, () => {
    if (typeof sql !== 'string') return findTables(sql, tablesOfBoth(sql), scope, place);
    const parsed = parseExpression(sql);
    checkRowExpression(sql, parsed, scope, place);
    return findTables(sql, parsed.tables, scope, place);
  });
}

/** Checks a SELECT, and returns the tables that it reads. */
export function checkQuery(sql: UserSql, scope: SqlScope, place: Place): TableRef[] {
  return reportingSqlErrors(sql, place, () => {
    const tables = typeof sql === 'string' ? parseQuery(sql).tables : tablesOfBoth(sql);
    return findTables(sql, tables, scope, place);
  });
}

/** Spark's half is not run until a table is large, so what can be seen of its faults is reported now. */
function tablesOfBoth({ duckdb, spark }: PerEngineSql): string[][] {
  return [...scanNativeSql(duckdb).tables, ...scanNativeSql(spark, 'spark').tables];
}

/** Those of `columns` that a valid expression uses, or may use from inside a subquery. */
export function columnsUsedBy<Named extends { name: string }>(sql: UserSql, columns: readonly Named[]): Named[] {
  const parsed = typeof sql === 'string' ? parseExpression(sql) : undefined;
  const names = typeof sql === 'string' ? [] : scanNativeSql(sql.duckdb).names;
  const used = parsed ? [...parsed.columns.map(unqualified), ...parsed.subqueryColumns] : names;
  return columns.filter((column) => used.some((name) => sameName(name, column.name)));
}

/** Those of `columns` that a SELECT may use. It goes by the words of the text, whichever table they belong to. */
export function columnsNamedIn<Named extends { name: string }>(query: UserSql, columns: readonly Named[]): Named[] {
  const text = typeof query === 'string' ? parseQuery(query).toSpark() : query.duckdb;
  const words = text.replace(/'(?:[^'\\]|\\.)*'/g, '').match(/\w+/g) ?? [];
  return columns.filter(({ name }) => words.some((word) => sameName(word, name)));
}

/** The columns that a derived column is worked out from directly. */
export function inputsOf(derived: Column, { columns }: Table): Column[] {
  const earlier = columns.filter(({ sql }, position) => sql === undefined || position < columns.indexOf(derived));
  return derived.sql === undefined ? [] : columnsUsedBy(derived.sql, earlier);
}

/** The columns, and all that any of them is derived from. */
export function withInputs(columns: readonly Column[], table: Table): Column[] {
  const involved = new Set(columns);
  for (const column of involved) for (const input of inputsOf(column, table)) involved.add(input);
  return [...involved];
}

/** The SQL on one line, for descriptions. */
export function sqlInWords(sql: UserSql): string {
  return (typeof sql === 'string' ? sql : sql.spark).replace(/\s+/g, ' ').trim();
}

/** A wrong qualifier is found when the SQL is bound. */
function unqualified(name: string): string {
  return name.replace(/^[^.]+\./, '');
}

function reportingSqlErrors(sql: UserSql, place: Place, check: () => TableRef[]): TableRef[] {
  try {
    return check();
  } catch (error) {
    if (!(error instanceof SqlError)) throw error;
    place.report(sql, error.message, error.fix);
    return [];
  }
}

function checkRowExpression(sql: string, parsed: ParsedSql, { columns }: SqlScope, place: Place): void {
  if (parsed.hasAggregate || parsed.hasWindow) {
    const fix = 'Use a table rule or a gold table to look at many rows together.';
    place.report(sql, 'This SQL sees one row at a time, so it cannot use an aggregate or a window.', fix);
  }
  if (!columns) return;
  for (const name of new Set(parsed.columns.map(unqualified))) {
    if (!columns.some((column) => sameName(column, name))) {
      const choices = columns.filter((column) => name.startsWith('_') || !column.startsWith('_'));
      place.report(sql, `There is no column ${quoted(name)} that can be used here.`, suggestion(name, choices));
    }
  }
}

function findTables(sql: UserSql, names: readonly (readonly string[])[], scope: SqlScope, place: Place): TableRef[] {
  const known = scope.tables.map(qualifiedName);
  return [...new Set(names.map((parts) => parts.join('.')))].flatMap((name) => {
    const table = scope.tables.find((candidate) => sameName(qualifiedName(candidate), name));
    if (table) return [table];
    if (scope.locals?.some((local) => sameName(local, name))) return [];
    const qualified = known.find((candidate) => sameName(candidate.replace(/^\w+\./, ''), name));
    const fix = qualified ? `Write ${qualified}.` : tableFix(name, [...(scope.locals ?? []), ...known]);
    place.report(sql, `There is no table ${quoted(name)} that can be read here.`, fix);
    return [];
  });
}

/** An unknown table is as likely to be undeclared as misspelt. */
export function tableFix(name: string, known: readonly string[]): string {
  if (/^(raw|bronze|quarantine|quality)\./i.test(name))
    return `Only published tables can be read: ${listed(known, 'or')}.`;
  const closest = closestWord(name, known);
  return closest === undefined
    ? `Declare it. The tables here are ${listed(known)}.`
    : `Did you mean ${quoted(closest)}?`;
}

export function qualifiedName({ layer, name }: { readonly layer: string; readonly name: string }): string {
  return `${layer}.${name}`;
}
