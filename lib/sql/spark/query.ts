import { orderSql } from './aggregates';
import { pieceOf, pieceSql } from './pieces';
import { sparkName } from './quote';
import { type Source, sourceOf } from './relation';
import { type Aggregation, type Scope, type Translated, sqlOf, untranslatable } from './scope';
import { type Expression, type Query, type Select, type SetOperation, type Star, constantOf } from './tree';

/** One entry of a select list. A bare star over unknown columns has no names. */
interface Item {
  readonly sql: string;
  readonly names?: readonly string[];
}

export function querySql(node: Query, outer: Scope): Translated {
  const ctes = new Map(outer.ctes);
  const scope = { ...outer, ctes, aggregation: undefined };
  const definitions = node.cte_map.map.map(({ key, value }) => {
    const translated = querySql(value.query.node, scope);
    ctes.set(key.toLowerCase(), translated);
    return `${sparkName(key)} AS (${translated.sql})`;
  });
  const isDistinct = node.modifiers.some(({ type }) => type === 'DISTINCT_MODIFIER');
  const { sql, columns } = node.type === 'SELECT_NODE' ? selectSql(node, isDistinct, scope) : setSql(node, scope);
  const endings = node.modifiers.flatMap((modifier) => {
    if (modifier.type === 'ORDER_MODIFIER') return orderSql(modifier.orders, scope);
    return modifier.type === 'LIMIT_MODIFIER' ? `LIMIT ${sqlOf(modifier.limit, scope)}` : [];
  });
  const start = definitions.length > 0 ? [`WITH ${definitions.join(', ')}`] : [];
  return { sql: [...start, sql, ...endings].join(' '), columns };
}

function setSql({ setop_type: type, setop_all: all, left, right }: SetOperation, scope: Scope): Translated {
  let sides = [querySql(left, scope), querySql(right, scope)];
  if (type === 'UNION_BY_NAME') {
    const names = [...new Set(sides.flatMap(({ columns }) => known(columns)))];
    sides = sides.map(({ sql, columns }) => {
      const values = names.map((name) => `${columns?.includes(name) ? '' : 'NULL AS '}${sparkName(name)}`);
      return { sql: `SELECT ${values.join(', ')} FROM (${sql})`, columns: names };
    });
  }
  const operator = ` ${type.replace('_BY_NAME', '')}${all ? ' ALL' : ''} `;
  return { sql: sides.map(({ sql }) => `(${sql})`).join(operator), columns: sides[0]?.columns };
}

function selectSql(node: Select, isDistinct: boolean, scope: Scope): Translated {
  const [only] = node.select_list;
  if (only?.class === 'FUNCTION' && pieceOf(only, scope)?.isQuery) return { sql: pieceSql(only, scope) };

  const from = sourceOf(node.from_table, scope);
  const clause = (word: string, condition: Expression | null): string =>
    condition ? ` ${word} ${sqlOf(condition, scope)}` : '';
  const aggregation: Aggregation = {
    source: `${from.sql && `FROM ${from.sql}`}${clause('WHERE', node.where_clause)}`,
    groups: node.group_expressions.map((group) => sqlOf(group, scope)),
    windows: [],
  };
  const items = node.select_list.map((item, position) =>
    item.class === 'STAR' ? starItem(item, node, from, scope) : valueItem(item, position, { ...scope, aggregation }),
  );
  const columns = items.every(({ names }) => names) ? items.flatMap(({ names = [] }) => names) : undefined;
  const { source, groups, windows } = aggregation;
  const rows =
    windows.length > 0
      ? `FROM (SELECT *, ${windows.join(', ')} ${source}) AS ${sparkName(from.columns?.[0]?.of ?? '__rows')}`
      : source;
  const groupBy = node.aggregate_handling === 'FORCE_AGGREGATES' ? 'ALL' : groups.join(', ');
  const rest = `${rows}${groupBy && ` GROUP BY ${groupBy}`}${clause('HAVING', node.having)}`;
  const [select, list] = [isDistinct ? 'SELECT DISTINCT' : 'SELECT', items.map(({ sql }) => sql).join(', ')];
  if (!node.qualify) return { sql: `${select} ${list} ${rest}`, columns };
  const qualifying = `SELECT ${list}, ${sqlOf(node.qualify, scope)} AS __qualifies ${rest}`;
  return {
    sql: `${select} ${known(columns).map(sparkName).join(', ')} FROM (${qualifying}) WHERE __qualifies`,
    columns,
  };
}

function valueItem(node: Expression, position: number, scope: Scope): Item {
  const own = node.class === 'COLUMN_REF' ? node.column_names.at(-1) : undefined;
  const name = node.alias || (own ?? `__column_${position}`);
  return { sql: sqlOf(node, scope) + (name === own ? '' : ` AS ${sparkName(name)}`), names: [name] };
}

/** Spark has no EXCLUDE, REPLACE or COLUMNS, and moves the columns of a USING to the front. */
function starItem(star: Star, select: Select, from: Source, scope: Scope): Item {
  const { relation_name: relation, exclude_list: excluded, replace_list: replaced } = star;
  const pattern = constantOf(star.expr);
  const columns = from.columns?.filter(
    ({ name, of, isCopy }) =>
      (relation === '' ? !isCopy : of === relation) &&
      !excluded.includes(name) &&
      new RegExp(String(pattern ?? '')).test(name),
  );
  const names = columns?.map(({ name }) => name);
  if (excluded.length + replaced.length === 0 && pattern === undefined && select.from_table.type !== 'JOIN')
    return { sql: '*', names };
  const values = known(columns).map(({ name, of }) => {
    const replacement = replaced.find(({ key }) => key === name)?.value;
    if (replacement) return `${sqlOf(replacement, scope)} AS ${sparkName(name)}`;
    return [...(of === undefined ? [] : [of]), name].map(sparkName).join('.');
  });
  return { sql: values.join(', '), names };
}

function known<Column>(columns: readonly Column[] | undefined): readonly Column[] {
  if (!columns) throw untranslatable("a choice among the columns of a user's query");
  return columns;
}
