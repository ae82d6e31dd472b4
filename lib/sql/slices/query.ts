import { implicitName } from '../duckdb/query';
import { aggregates } from '../flow/expression';
import { starOutputs } from '../flow/names';
import type { Expression, Query, QueryBody, Relation, Select } from '../syntax/tree';
import { joinedRows } from './join';
import { operandsOf, partsOf, sameKey } from './keys';
import { type Meeting, type Output, type Rows, type Walk, aliased, keyIn, keysInOrder } from './rows';

const NO_ROWS: Rows = { outputs: [], isDriven: false };

export function queryRows(query: Query, outer: Walk): Rows {
  let walk = outer;
  for (const cte of query.ctes) {
    const rows = aliased(queryRows(cte.query, walk), cte);
    walk = { ...walk, ctes: new Map([...walk.ctes, [cte.name.toLowerCase(), rows]]) };
  }
  const rows = bodyRows(query.body, walk);
  // A table has no order, so ORDER BY matters only where rows are cut off.
  if (!query.limit && !query.offset) return rows;
  checkSubqueries(operandsOf([query.orderBy, query.limit, query.offset]), walk);
  if (rows.isDriven) walk.meetings.push({ keys: [], what: 'a LIMIT' });
  return rows;
}

function bodyRows(body: QueryBody, walk: Walk): Rows {
  if (body.node === 'query') return queryRows(body, walk);
  if (body.node === 'select') return selectRows(body, walk);
  const [left, right] = [bodyRows(body.left, walk), bodyRows(body.right, walk)];
  const others = keysInOrder(right);
  const keys = keysInOrder(left).map((key, n) => (sameKey(key, others[n]) ? key : undefined));
  const isDriven = left.isDriven || right.isDriven;
  if (isDriven && (body.operator !== 'UNION ALL' || left.isDriven !== right.isDriven))
    walk.meetings.push({ keys, what: `its ${body.operator}` });
  return { outputs: left.outputs.map(({ name }, n) => ({ name, key: keys[n] })), isDriven };
}

function selectRows(select: Select, walk: Walk): Rows {
  const from = select.from
    .map((relation) => relationRows(relation, walk))
    .reduce((left, right) => joinedRows(left, right, { type: 'CROSS', natural: false }, walk), NO_ROWS);
  const values = select.items.map(({ value }) => value);
  const { where, groupBy, having, windows } = select;
  const expressions = operandsOf([values, where, groupBy, having, [...windows.values()]]);
  checkSubqueries(expressions, walk);

  // An item can use the alias of an earlier one, unless FROM has a column of that name.
  const outputs: Output[] = [];
  for (const { value, alias } of select.items) {
    if (value.node === 'star') outputs.push(...starOutputs(from, value.parts).map(({ name, key }) => ({ name, key })));
    else outputs.push({ name: alias ?? implicitName(value) ?? '', key: keyIn(value, from, { outputs }) });
  }
  const isUnordered = from.isUnordered === true && values.some(({ node }) => node === 'star');
  const rows = { outputs, isDriven: from.isDriven, isUnordered };
  if (!from.isDriven) return rows;

  if (groupBy !== undefined) walk.meetings.push({ keys: groupKeys(groupBy, from, rows), what: 'a GROUP BY' });
  else if (having !== undefined || aggregates(values)) walk.meetings.push({ keys: [], what: 'an aggregate' });
  for (const part of expressions.flatMap(partsOf)) {
    if (part.node !== 'call' || part.over === undefined) continue;
    const window = typeof part.over === 'string' ? windows.get(part.over) : part.over;
    walk.meetings.push({ keys: window?.partitionBy.map((by) => keyIn(by, from, rows)) ?? [], what: 'a window' });
  }
  if (select.distinct) walk.meetings.push({ keys: outputs.map(({ key }) => key), what: 'a DISTINCT' });
  return rows;
}

function groupKeys(groupBy: NonNullable<Select['groupBy']>, from: Rows, rows: Rows): (Expression | undefined)[] {
  if (groupBy === 'ALL') return rows.outputs.map(({ key }) => key);
  const keyOf = (by: Expression): Expression | undefined =>
    by.node === 'number' ? keysInOrder(rows)[Number(by.text) - 1] : keyIn(by, from, rows);
  // A total has NULL for the members of its sets, whatever the rows had.
  const blanked = groupBy.flatMap((by) => (by.node === 'sets' ? by.sets.flat() : []));
  return blanked.some(keyOf) ? [] : groupBy.map((by) => (by.node === 'sets' ? undefined : keyOf(by)));
}

function checkSubqueries(expressions: readonly Expression[], walk: Walk): void {
  for (const part of expressions.flatMap(partsOf)) {
    if (!('query' in part)) continue;
    const meetings: Meeting[] = [];
    const { isDriven } = queryRows(part.query, { ...walk, meetings });
    if (isDriven || meetings.length > 0) walk.meetings.push({ keys: [], what: 'a subquery' });
  }
}

function relationRows(relation: Relation, walk: Walk): Rows {
  if (relation.node === 'join') {
    checkSubqueries(operandsOf([relation.on]), walk);
    return joinedRows(relationRows(relation.left, walk), relationRows(relation.right, walk), relation, walk);
  }
  if (relation.node === 'derived') return aliased(queryRows(relation.query, walk), relation.alias);
  if (relation.node === 'values') {
    checkSubqueries(relation.rows.flat(), walk);
    const outputs = (relation.rows[0] ?? []).map((_, n) => ({ name: `col${n + 1}` }));
    return aliased({ outputs, isDriven: false }, relation.alias);
  }
  const name = relation.parts.join('.').toLowerCase();
  const rows = walk.ctes.get(name) ?? walk.stored(name) ?? NO_ROWS;
  return aliased(rows, relation.alias ?? { name: relation.parts.at(-1) ?? name });
}
