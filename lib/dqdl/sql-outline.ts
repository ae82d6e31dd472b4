/** The columns that the SQL of a rule reads and returns, as far as its text and the tables' columns show. */
import { implicitName } from '../sql/duckdb/query';
import { Cursor } from '../sql/syntax/cursor';
import { expression } from '../sql/syntax/expression';
import { tokenize } from '../sql/syntax/lexer';
import { query } from '../sql/syntax/query';
import type { Expression, Query, QueryBody, Relation } from '../sql/syntax/tree';

/** The names of a table's columns. */
export type ColumnsOf = (parts: readonly string[]) => readonly string[];

/** A column that a query returns. An expression with no alias has no name. */
type Output = string | undefined;

interface Source {
  readonly name?: string;
  readonly columns: readonly Output[];
}

const fold = (name: string | undefined): string | undefined => name?.toLowerCase();

/** The names that valid SQL uses as columns and does not define itself, and those that it defines. */
export function namesInSql(sql: string, form: 'query' | 'expression'): { used: string[]; defined: string[] } {
  const [used, defined] = [new Set<string>(), new Set<string>()];
  const visit = (part: unknown): void => {
    if (typeof part !== 'object' || part === null) return;
    const { node, parts, alias, columns, using, rows } = part as Partial<Record<string, unknown>>;
    if (node === 'column') used.add((parts as string[]).at(-1) ?? '');
    if (typeof alias === 'string') defined.add(alias);
    for (const name of Array.isArray(columns) ? (columns as string[]) : []) defined.add(name);
    for (const name of Array.isArray(using) ? (using as string[]) : []) used.add(name);
    if (node === 'values') (rows as unknown[][])[0]?.forEach((_, place) => defined.add(`col${place + 1}`));
    for (const inner of part instanceof Map ? part.values() : Object.values(part)) visit(inner);
  };
  visit((form === 'query' ? query : expression)(new Cursor(tokenize(sql))));
  return { used: [...used].filter((name) => fold(name) !== 'all'), defined: [...defined] };
}

/** The columns that a valid query returns, with each `*` spelt out. */
export function outputsOf(sql: string, columnsOf: ColumnsOf): Output[] {
  return bodyOutputs(query(new Cursor(tokenize(sql))), columnsOf);
}

function bodyOutputs(body: QueryBody, columnsOf: ColumnsOf): Output[] {
  if (body.node === 'set') return bodyOutputs(body.left, columnsOf);
  if (body.node === 'query') return bodyOutputs(body.body, body.ctes.reduce(withCte, columnsOf));
  const sources = body.from.flatMap((relation) => sourcesOf(relation, columnsOf));
  const starred = ({ parts }: Expression & { node: 'star' }): Output[] =>
    sources
      .filter(({ name }) => parts.length === 0 || fold(name) === fold(parts.at(-1)))
      .flatMap(({ columns }) => columns);
  return body.items.flatMap(({ value, alias }) =>
    value.node === 'star' ? starred(value) : (alias ?? implicitName(value)),
  );
}

function withCte(columnsOf: ColumnsOf, cte: Query['ctes'][number]): ColumnsOf {
  const columns = cte.columns ?? bodyOutputs(cte.query, columnsOf).map((name) => name ?? '');
  return (parts) => (fold(parts.join('.')) === fold(cte.name) ? columns : columnsOf(parts));
}

function sourcesOf(relation: Relation, columnsOf: ColumnsOf): Source[] {
  if (relation.node === 'join') {
    const left = sourcesOf(relation.left, columnsOf);
    if (relation.type === 'SEMI' || relation.type === 'ANTI') return left;
    const shared = (relation.natural ? left.flatMap(({ columns }) => columns) : (relation.using ?? [])).map(fold);
    const right = sourcesOf(relation.right, columnsOf);
    return [
      ...left,
      ...right.map(({ name, columns }) => ({
        name,
        columns: columns.filter((column) => !shared.includes(fold(column))),
      })),
    ];
  }
  const { alias } = relation;
  if (relation.node === 'table') {
    return [{ name: alias?.name ?? relation.parts.at(-1), columns: alias?.columns ?? columnsOf(relation.parts) }];
  }
  const own =
    relation.node === 'derived'
      ? bodyOutputs(relation.query, columnsOf)
      : (relation.rows[0] ?? []).map((_, place) => `col${place + 1}`);
  return [{ name: alias?.name, columns: alias?.columns ?? own }];
}
