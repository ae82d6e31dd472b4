/** The aggregates and window functions of a plan. */
import { type Aggregation, type Scope, listOf, sqlOf, untranslatable } from './scope';
import type { Call, Expression, Order, WindowCall } from './tree';

const SAME = new Set('avg bool_and bool_or count count_if lag max min row_number stddev_pop var_pop'.split(' '));
const OTHERS = new Set('any_value corr count_star entropy first fsum median min_by quantile_cont sum'.split(' '));

export function isAggregate({ function_name: name }: Call): boolean {
  return SAME.has(name) || OTHERS.has(name);
}

export function orderSql(orders: readonly Order[], scope: Scope): string {
  const keys = orders.map(
    ({ type, null_order: nulls, expression }) =>
      `${sqlOf(expression, scope)}${type === 'DESCENDING' ? ' DESC' : ''} ${nulls === 'NULLS FIRST' ? nulls : 'NULLS LAST'}`,
  );
  return `ORDER BY ${keys.join(', ')}`;
}

function plainSql(name: string, nodes: readonly Expression[], distinct: boolean, scope: Scope): string {
  const values = listOf(nodes, scope);
  if (name === 'count_star' || (name === 'count' && nodes.length === 0)) return 'count(*)';
  if (SAME.has(name)) return `${name}(${distinct ? 'DISTINCT ' : ''}${values})`;
  // A sum of whole numbers would wrap around at 64 bits. This makes them decimals, and leaves other types as they are.
  if (name === 'sum' || name === 'fsum') return `sum(coalesce(${values}, CAST(NULL AS DECIMAL(1, 0))))`;
  if (name === 'median') return `percentile(${values}, 0.5)`;
  if (name === 'quantile_cont') return `percentile(${values})`;
  if (name === 'any_value') return `any_value(${values}, true)`;
  throw untranslatable(`the aggregate ${name}`);
}

export function aggregateSql(call: Call, scope: Scope): string {
  const { function_name: name, children: nodes, filter, distinct } = call;
  if ((name === 'min' && nodes.length === 2) || (name === 'min_by' && nodes.length === 3))
    return fewestSql(call, scope);
  if (name === 'entropy') return entropySql(listOf(nodes, scope), aggregationOf(scope));
  if (name === 'first') return firstSql(call, scope);
  if (name === 'corr') {
    const values = listOf(nodes, scope);
    return `CASE WHEN count(${values}) > 0 THEN coalesce(corr(${values}), CAST('NaN' AS DOUBLE)) END`;
  }
  return plainSql(name, nodes, distinct, scope) + (filter ? ` FILTER (WHERE ${sqlOf(filter, scope)})` : '');
}

function aggregationOf({ aggregation }: Scope): Aggregation {
  if (!aggregation) throw untranslatable('an aggregate outside a select list');
  return aggregation;
}

/** The list of the first few values. Gathering them all to sort them could fill an executor's memory. */
function fewestSql({ children, filter }: Call, scope: Scope): string {
  const { source, groups } = aggregationOf(scope);
  if (groups.length > 0) throw untranslatable('the first values of each group');
  const [value, key, count] = [children[0], children.at(-2), children.at(-1)].map((node) => sqlOf(node, scope));
  const rows = `SELECT ${key} AS key, ${value} AS value, ${filter ? sqlOf(filter, scope) : 'true'} AS wanted ${source}`;
  return `(SELECT CASE WHEN count(*) > 0 THEN sort_array(collect_list(struct(key, value))).value END
    FROM (SELECT * FROM (${rows}) WHERE wanted AND key IS NOT NULL ORDER BY key LIMIT ${count}))`;
}

/** In bits, from the number of copies that each row's value has in its group. */
function entropySql(value: string, { groups, windows }: Aggregation): string {
  const copies = `__copies_${windows.length}`;
  const count = `count(*) OVER (PARTITION BY ${[...groups, value].join(', ')})`;
  windows.push(`CASE WHEN ${value} IS NOT NULL THEN ${count} END AS ${copies}`);
  return `CASE WHEN max(${copies}) = count(${copies}) THEN 0e0 ELSE log2(count(${copies})) - avg(log2(${copies})) END`;
}

/** The keys that descend are numbers or booleans. */
function firstSql({ children, order_bys: { orders } }: Call, scope: Scope): string {
  const keys = orders.map(({ type, expression }) => {
    const key = sqlOf(expression, scope);
    return type === 'DESCENDING' ? `- CAST(${key} AS DOUBLE)` : key;
  });
  return `min_by(${listOf(children, scope)}, struct(${keys.join(', ')}))`;
}

export function windowSql(call: WindowCall, scope: Scope): string {
  const { function_name: name, children, partitions, orders, distinct } = call;
  const parts = [
    ...(partitions.length > 0 ? [`PARTITION BY ${listOf(partitions, scope)}`] : []),
    ...(orders.length > 0 ? [orderSql(orders, scope)] : []),
    ...frameSql(call, scope),
  ];
  const over = `OVER (${parts.join(' ')})`;
  // Numbers with no gaps would take every row through one executor. These have gaps, and the same order.
  if (name === 'row_number' && parts.length === 0) return '(monotonically_increasing_id() + 1)';
  if (name === 'count' && distinct) return `size(collect_set(${listOf(children, scope)}) ${over})`;
  return `${plainSql(name, children, distinct, scope)} ${over}`;
}

function frameSql({ start, end, start_expr: from, end_expr: to }: WindowCall, scope: Scope): string[] {
  if (start === 'UNBOUNDED_PRECEDING' && end === 'CURRENT_ROW_RANGE') return [];
  const bound = (kind: string, rows: Expression | null): string => {
    if (kind === 'EXPR_PRECEDING_ROWS') return `${sqlOf(rows, scope)} PRECEDING`;
    if (kind === 'UNBOUNDED_PRECEDING') return 'UNBOUNDED PRECEDING';
    throw untranslatable(`the window frame ${kind}`);
  };
  return [`ROWS BETWEEN ${bound(start, from)} AND ${bound(end, to)}`];
}
