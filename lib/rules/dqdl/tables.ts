/** One rule's view of the tables in scope. */
import { quoted, suggestion } from '../../common/words';
import { type Needs, PRIMARY, isPrimary, missingColumn } from '../../dqdl/needs';
import { Obstacle } from '../../dqdl/obstacle';
import { sameName } from '../../spec/names';
import { type ParsedSql, parseExpression } from '../../sql';
import { type Kind, commonKind } from '../../sql/duckdb/value';
import { perEngine } from '../../sql/per-engine';
import { identifier, stringLiteral } from '../../sql/quote';
import type { DqdlColumn, DqdlScope, DqdlTable } from './scope';
import { valueOf } from './values';

export class RuleTables {
  /** The primary table's columns that the rule reads, in its `where` too. */
  readonly used: readonly DqdlColumn[];
  /** The rule's `where`, which is never NULL. */
  readonly applies: string;

  /** @throws {Obstacle} if the rule names a table or a column that is not there. */
  constructor(
    readonly scope: DqdlScope,
    private readonly needs: Needs,
    readonly where: string | undefined,
  ) {
    for (const alias of needs.aliases) this.table(alias);
    const missing = missingColumn(needs, (alias) => this.namesIn(alias));
    if (missing) throw noSuchColumn(missing.name, missing.choices);
    const own = needs.columns.filter(({ tables }) => tables.some(isPrimary));
    this.used = scope.primary.columns.filter((column) => own.some(({ name }) => sameName(name, column.name)));
    this.applies = where === undefined ? 'true' : `coalesce(${this.translated(parseExpression(where), false)}, false)`;
  }

  /** The rows that the rule judges, as a relation. */
  get judged(): string {
    return `(SELECT * FROM (${this.rows(PRIMARY)}) WHERE ${this.applies})`;
  }

  table(alias: string): DqdlTable {
    const { primary, references } = this.scope;
    const table = isPrimary(alias) ? primary : [...references].find(([name]) => sameName(name, alias))?.[1];
    if (table) return table;
    const fix = references.size > 0 ? suggestion(alias, [...references.keys()]) : '';
    throw new Obstacle('fail', `There is no reference table ${quoted(alias)}.`, fix);
  }

  namesIn(alias: string): string[] {
    return this.table(alias).columns.map(({ name }) => name);
  }

  column(name: string, alias = PRIMARY): DqdlColumn {
    const column = this.table(alias).columns.find((candidate) => sameName(candidate.name, name));
    if (column) return column;
    throw noSuchColumn(name, this.namesIn(alias));
  }

  /** A SELECT of all of a table's rows, whatever the `where`. */
  rows(alias: string): string {
    return this.table(alias).rows(isPrimary(alias) ? this.used : []);
  }

  /** The rule's Spark SQL in the plan's. */
  translated(sql: ParsedSql, isQuery = true): string {
    const columns = [PRIMARY, ...this.needs.aliases].flatMap((alias) => this.table(alias).columns);
    const select = (parts: readonly string[]): string => {
      const alias = parts.join('.');
      return `SELECT ${this.namesIn(alias).map(identifier).join(', ')} FROM (${this.rows(alias)})`;
    };
    const kindOf = (name: string): Kind =>
      this.needs.defined.some((defined) => sameName(defined, name))
        ? 'unknown'
        : commonKind(columns.filter((column) => sameName(column.name, name)).map(valueOf));
    const now = `TIMESTAMP ${stringLiteral(new Date(this.scope.now).toISOString().replace('Z', ''))}`;
    const tables = sql.tables.map((parts) => [parts.join('.'), select(parts)] as const);
    const duckdb = sql.toDuckDb({ now, known: { select, kindOf } });
    return perEngine(duckdb, { sql: sql.toSpark(), isQuery, now: this.scope.now, tables });
  }
}

export function noSuchColumn(name: string, choices: readonly string[]): Obstacle {
  const advice = suggestion(name, choices);
  return new Obstacle('fail', `There is no column ${quoted(name)}.`, advice.startsWith('Did') ? advice : '');
}

/**
 * Whether the row's values are those of some row that the SELECT returns. With `IS NOT DISTINCT FROM`, NULL equals
 * NULL. Unlike `IN`, the result is never unknown.
 */
export function isAmong(values: readonly string[], select: string, equals: '=' | 'IS NOT DISTINCT FROM'): string {
  const names = values.map((_, place) => `__among_${place}`);
  const same = values.map((value, place) => `__among_${place} ${equals} ${value}`);
  return `EXISTS (SELECT 1 FROM (${select}) AS __among(${names.join(', ')}) WHERE ${same.join(' AND ')})`;
}
