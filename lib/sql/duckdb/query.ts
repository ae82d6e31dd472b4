import { identifier } from '../quote';
import type { Alias, Expression, Grouping, Join, Ordering, Query, QueryBody, Relation, Select } from '../syntax/tree';
import { direction } from './call';
import { qualifiedName, translate } from './expression';
import type { Scope } from './scope';
import { sqlList, type Value } from './value';

function clauses(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(' ');
}

function clause(keyword: string, expression: Expression | undefined, scope: Scope): string | undefined {
  return expression && `${keyword} ${translate(expression, scope).sql}`;
}

function tuple(items: readonly Expression[], scope: Scope): string {
  return `(${sqlList(items.map((item) => translate(item, scope)))})`;
}

function aliasText({ name, columns }: Alias): string {
  return identifier(name) + (columns ? `(${columns.map(identifier).join(', ')})` : '');
}

function joinText({ type, natural, left, right, on, using }: Join, scope: Scope): string {
  const condition = clause('ON', on, scope) ?? (using && `USING (${using.map(identifier).join(', ')})`);
  const target = relationText(right, scope);
  return clauses(
    relationText(left, scope),
    natural && 'NATURAL',
    `${type === 'CROSS' ? 'INNER' : type} JOIN`,
    right.node === 'join' ? `(${target})` : target,
    condition ?? (!natural && 'ON TRUE'),
  );
}

function relationText(relation: Relation, scope: Scope): string {
  if (relation.node === 'join') return joinText(relation, scope);
  const { alias } = relation;
  if (relation.node === 'values') {
    const rows = relation.rows.map((row) => tuple(row, scope)).join(', ');
    const columns = alias?.columns ?? relation.rows[0]?.map((_, index) => `col${index + 1}`);
    return `(VALUES ${rows}) AS ${aliasText({ name: alias?.name ?? 'values', columns })}`;
  }
  const named = alias && `AS ${aliasText(alias)}`;
  if (relation.node === 'derived') return clauses(`(${translateQuery(relation.query, scope)})`, named);
  const key = relation.parts.join('.').toLowerCase();
  const isCte = relation.parts.length === 1 && scope.ctes.has(key);
  if (!isCte && !scope.findings.tables.has(key)) scope.findings.tables.set(key, relation.parts);
  const select = isCte ? undefined : scope.known?.select(relation.parts);
  if (select !== undefined) return `(${select}) ${named ?? `AS ${qualifiedName(relation.parts.slice(-1))}`}`;
  return clauses(qualifiedName(relation.parts), named);
}

/** Spark names the cast of a column after the column. */
export function implicitName(value: Expression): string | undefined {
  if (value.node === 'cast') return implicitName(value.operand);
  return value.node === 'column' ? value.parts.at(-1) : undefined;
}

function itemText({ value, alias }: Select['items'][number], scope: Scope): string {
  if (value.node === 'star') return [...value.parts.map(identifier), '*'].join('.');
  const name = alias ?? (value.node === 'cast' ? implicitName(value) : undefined);
  return clauses(translate(value, scope).sql, name !== undefined && `AS ${identifier(name)}`);
}

function groupingText(grouping: Grouping, scope: Scope): string {
  if (grouping.node !== 'sets') return translate(grouping, scope).sql;
  return `${grouping.form} (${grouping.sets.map((set) => tuple(set, scope)).join(', ')})`;
}

/** The expressions that a SELECT groups by, with those that it names by position or alias. */
function groupKeys({ groupBy, items }: Select): Expression[] {
  if (groupBy === undefined || groupBy === 'ALL') return [];
  const named = (key: Expression): Select['items'][number] | undefined => {
    if (key.node === 'number') return items[Number(key.text) - 1];
    if (key.node !== 'column') return undefined;
    return items.find(({ alias }) => alias?.toLowerCase() === key.parts.join('.').toLowerCase());
  };
  return groupBy
    .flatMap((grouping) => (grouping.node === 'sets' ? grouping.sets.flat() : [grouping]))
    .map((key) => named(key)?.value ?? key)
    .filter(({ node }) => node !== 'star');
}

function selectScope(select: Select, outer: Scope): Scope {
  const { windows, items } = select;
  const generator = items.find(({ value }) => value.node === 'call' && value.name === 'explode')?.value;
  const scope = { ...outer, windows, generator, groupKeys: undefined };
  return { ...scope, groupKeys: new Set(groupKeys(select).map((key) => translate(key, scope).sql)) };
}

function selectText(select: Select, outer: Scope): string {
  const scope = selectScope(select, outer);
  const { groupBy } = select;
  const groups = groupBy === 'ALL' ? groupBy : groupBy?.map((grouping) => groupingText(grouping, scope)).join(', ');
  // Over no rows, DuckDB gives a ROLLUP its grand total and Spark does not.
  const hasSets = groupBy !== 'ALL' && groupBy?.some(({ node }) => node === 'sets');
  const having = [select.having && translate(select.having, scope).sql, hasSets && 'count(*) > 0'].filter(Boolean);
  return clauses(
    select.distinct ? 'SELECT DISTINCT' : 'SELECT',
    select.items.map((item) => itemText(item, scope)).join(', '),
    // In Spark a comma binds as tightly as JOIN does.
    select.from.length > 0 && `FROM ${select.from.map((from) => relationText(from, scope)).join(' CROSS JOIN ')}`,
    clause('WHERE', select.where, scope),
    groups && `GROUP BY ${groups}`,
    having.length > 0 && `HAVING ${having.join(' AND ')}`,
  );
}

function bodyText(body: QueryBody, scope: Scope): string {
  if (body.node === 'select') return selectText(body, scope);
  if (body.node === 'query') return `SELECT * FROM (${translateQuery(body, scope)})`;
  return `(${bodyText(body.left, scope)}) ${body.operator} (${bodyText(body.right, scope)})`;
}

/** Inside an ORDER BY expression, Spark prefers an output column to an input of the same name, and DuckDB does not. */
function orderScope(body: QueryBody, outer: Scope): Scope {
  if (body.node !== 'select') return outer;
  const scope = selectScope(body, outer);
  const outputs = new Map<string, Value>();
  for (const { alias, value } of body.items) {
    if (alias !== undefined) outputs.set(alias.toLowerCase(), translate(value, scope));
  }
  return { ...scope, outputs };
}

function orderingText(ordering: Ordering, body: QueryBody, scope: Scope): string {
  const { by } = ordering;
  if (by.node !== 'column') return `${translate(by, orderScope(body, scope)).sql} ${direction(ordering)}`;
  return `${by.parts.join('.').toUpperCase() === 'ALL' ? 'ALL' : translate(by, scope).sql} ${direction(ordering)}`;
}

/** A Spark query as DuckDB SQL with the same meaning. */
export function translateQuery(query: Query, outer: Scope): string {
  let scope = outer;
  const ctes = query.ctes.map((cte) => {
    const definition = `${aliasText(cte)} AS (${translateQuery(cte.query, scope)})`;
    scope = { ...scope, ctes: new Set([...scope.ctes, cte.name.toLowerCase()]) };
    return definition;
  });
  const order = query.orderBy.map((ordering) => orderingText(ordering, query.body, scope));
  return clauses(
    ctes.length > 0 && `WITH ${ctes.join(', ')}`,
    bodyText(query.body, scope),
    order.length > 0 && `ORDER BY ${order.join(', ')}`,
    clause('LIMIT', query.limit, scope),
    clause('OFFSET', query.offset, scope),
  );
}
