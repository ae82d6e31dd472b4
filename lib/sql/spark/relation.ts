/** The FROM clause of a SELECT, and the columns that it has. */
import { sparkName, viewName } from './quote';
import { type Scope, listOf, sqlOf, untranslatable } from './scope';
import type { Join, Relation } from './tree';

export interface SourceColumn {
  readonly name: string;
  /** The name of its relation, if that has one. */
  readonly of?: string;
  /** It is the right side's column of a USING, which a bare star leaves out. */
  readonly isCopy?: boolean;
}

export interface Source {
  readonly sql: string;
  readonly columns?: readonly SourceColumn[];
}

const JOINS: Partial<Record<string, string>> = {
  INNER: 'JOIN',
  LEFT: 'LEFT JOIN',
  FULL: 'FULL JOIN',
  SEMI: 'LEFT SEMI JOIN',
  ANTI: 'LEFT ANTI JOIN',
};

export function sourceOf(node: Relation, scope: Scope): Source {
  const named = (sql: string, alias: string, names?: readonly string[], renames = false): Source => {
    const list = renames ? `(${(names ?? []).map(sparkName).join(', ')})` : '';
    return {
      sql: alias === '' ? sql : `${sql} AS ${sparkName(alias)}${list}`,
      columns: names?.map((name) => ({ name, of: alias === '' ? undefined : alias })),
    };
  };
  switch (node.type) {
    case 'EMPTY':
      return { sql: '', columns: [] };
    case 'JOIN':
      return joinOf(node, scope);
    case 'EXPRESSION_LIST': {
      const rows = node.values.map((row) => `(${listOf(row, scope)})`);
      const names = (node.values[0] ?? []).map((_, n) => `col${n}`);
      return named(`VALUES ${rows.join(', ')}`, node.alias, names, true);
    }
    case 'SUBQUERY': {
      const { sql, columns } = scope.query(node.subquery.node, scope);
      const renames = node.column_name_alias.length > 0;
      return named(`(${sql})`, node.alias, renames ? node.column_name_alias : columns, renames);
    }
    case 'BASE_TABLE': {
      const name = [node.schema_name, node.table_name].filter(Boolean).join('.').toLowerCase();
      const relation = scope.ctes.get(name) ?? scope.catalog.get(name);
      if (!relation) throw untranslatable(`the unknown relation ${name}`);
      if (!scope.ctes.has(name)) scope.reads.add(name);
      return named(sparkName(viewName(name)), node.alias || node.table_name, relation.columns);
    }
    default:
      throw untranslatable('a table function');
  }
}

function joinOf(node: Join, scope: Scope): Source {
  const [left, right] = [sourceOf(node.left, scope), sourceOf(node.right, scope)];
  const { join_type: type, using_columns: using, condition } = node;
  const join = node.ref_type === 'CROSS' ? 'CROSS JOIN' : JOINS[type];
  if (join === undefined) throw untranslatable(`a join of the kind ${type}`);
  const on = condition ? ` ON ${sqlOf(condition, scope)}` : '';
  const sql = `${left.sql} ${join} ${right.sql}${using.length > 0 ? ` USING (${using.map(sparkName).join(', ')})` : on}`;
  if (type === 'SEMI' || type === 'ANTI') return { sql, columns: left.columns };
  const added = right.columns?.map((column) => ({ ...column, isCopy: using.includes(column.name) }));
  return { sql, columns: left.columns && added && [...left.columns, ...added] };
}
