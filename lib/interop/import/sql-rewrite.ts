/** The source's SQL with the spec's names for its columns, and with a cast where Spark would have made one unasked. */
import { sameName } from '../../spec/names';
import { parseExpression, parseQuery } from '../../sql';
import type { Position } from '../../sql/error';
import { matchAt } from '../../sql/syntax/lexer';
import { type DraftColumn, type Use, sqlName } from './draft-column';
import type { Scope } from './draft-table';
import { type SqlUses, usesIn } from './sql-uses';

const NAME = String.raw`(?:\x60(?:[^\x60]|\x60\x60)+\x60|\w+)`;
const DOTTED_NAME = new RegExp(String.raw`${NAME}(?:\s*\.\s*${NAME})*`, 'y');

/** The column that a dotted name means, and the name of its table if that has to stay. */
type Finder = (parts: readonly string[]) => { column: DraftColumn; qualifier?: string } | undefined;

export interface Edit {
  readonly at: Position;
  /** Takes the dotted name that starts there. */
  readonly replace: (written: string) => string;
}

/** A condition on one row. A dotted name is a path into a nested field. */
export function rewriteCondition(sql: string, scope: Scope): string {
  parseExpression(sql);
  return rewriteRow(sql, usesIn(sql, 'condition'), scope);
}

export function rewriteValue(sql: string, scope: Scope, wanted?: Use): string {
  parseExpression(sql);
  return rewriteRow(sql, usesIn(sql, 'value', wanted), scope);
}

function rewriteRow(sql: string, found: SqlUses, scope: Scope): string {
  // In a subquery over another table, a name that is not ours already is taken for that table's.
  const find: Finder = (parts) =>
    found.tables.length > 0 && !scope.find(parts.join('.')) ? undefined : { column: scope.column(parts.join('.')) };
  return edited(sql, columnEdits(found, find, scope.isBronze));
}

/** `scopeOf` gives the columns of each table that the query reads. */
export function queryEdits(sql: string, scopeOf: (parts: readonly string[]) => Scope): Edit[] {
  parseQuery(sql);
  const found = usesIn(sql, 'query');
  const { tables: read, defined } = found;
  const tables = read
    .filter(({ parts }) => !defined.has(parts.join('.').toLowerCase()))
    .map(({ parts, alias }) => ({ name: alias ?? parts.at(-1) ?? '', scope: scopeOf(parts) }));
  const isPlainJoin = sql.match(/\b(?:select|using|natural)\b/gi)?.length === 1;
  const find: Finder = (parts) => {
    const name = parts.at(-1) ?? '';
    const owner = parts.at(-2);
    const named = tables.find((table) => owner !== undefined && sameName(table.name, owner));
    if (named) return { column: named.scope.column(name), qualifier: owner };
    const isOfSubquery = owner !== undefined && defined.has(owner.toLowerCase());
    const path = isOfSubquery ? name : parts.join('.');
    const holders = tables.filter(({ scope }) => scope.find(path));
    // Two sides of a join cannot both have it, and the one that gives it a type surely does.
    const [sure, ...others] = holders.filter(({ scope }) => scope.find(path)?.isGuessed === false);
    if (isPlainJoin && holders.length > 1 && sure && others.length === 0)
      return { column: sure.scope.column(path), qualifier: sure.name };
    const [holder] = holders;
    if (!holder && (defined.has(path.toLowerCase()) || sameName(path, 'all'))) return undefined;
    const { scope } = holder ?? tables.find((table) => table.scope.isOpen()) ?? tables[0] ?? {};
    return scope && { column: scope.column(path), qualifier: isOfSubquery ? owner : undefined };
  };
  return columnEdits(
    found,
    find,
    tables.some(({ scope }) => scope.isBronze),
  );
}

function columnEdits({ uses, calculated, inLongProducts }: SqlUses, find: Finder, isBronze = false): Edit[] {
  return uses.flatMap(({ column: node, use, peer }) => {
    const { parts, at } = node;
    const found = find(parts);
    if (!found) return [];
    const { column, qualifier } = found;
    if (calculated.has(node)) column.isCalculated = true;
    if (inLongProducts.has(node)) column.isInLongProduct = true;
    const compared = peer && find(peer.column.parts)?.column.comparedWith(column, peer);
    const value = isBronze ? column.bronzeSql(use ?? compared) : peer ? column.comparedSql(compared) : column.sql(use);
    const name = sqlName(column.name);
    const spelt = parts.length - (qualifier ? 1 : 0) === 1 && sameName(parts.at(-1) ?? '', column.name);
    const replace = (written: string): string => {
      if (spelt && value === name) return written;
      // The table's name goes inside each cast.
      return qualifier ? value.replace(/(?:^|(?<=CAST\())(?!\w+\()/g, () => `${sqlName(qualifier)}.`) : value;
    };
    return [{ at, replace }];
  });
}

export function edited(sql: string, edits: readonly Edit[]): string {
  const lineStarts = [0, ...[...sql.matchAll(/\n/g)].map(({ index }) => index + 1)];
  const byOffset = new Map(edits.map(({ at, replace }) => [(lineStarts[at.line - 1] ?? 0) + at.column - 1, replace]));
  return [...byOffset]
    .sort(([a], [b]) => b - a)
    .reduce((text, [offset, replace]) => {
      const written = matchAt(DOTTED_NAME, text, offset)?.[0] ?? '';
      return text.slice(0, offset) + replace(written) + text.slice(offset + written.length);
    }, sql);
}
