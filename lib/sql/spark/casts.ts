/** DuckDB's casts on Spark. None raises an error, whatever the ANSI setting. */
import { pieceOf } from './pieces';
import { type Scope, sqlOf, untranslatable } from './scope';
import { type Cast, type Expression, type SqlType, constantOf } from './tree';

const NAMES: Partial<Record<string, string>> = {
  VARCHAR: 'STRING',
  INTEGER: 'INT',
  'TIMESTAMP WITH TIME ZONE': 'TIMESTAMP',
};
const AS_THEY_ARE = /^(?:BOOLEAN|TINYINT|BIGINT|DOUBLE|DATE|TIMESTAMP)$/;
const GIVE_NO_DOUBLE =
  /^(?:\|\||count\w*|concat\w*|left|right|lower|lpad|ltrim|repeat|replace|regexp_\w+|substr|strftime|list_\w+|length)$/;
const GIVE_WHAT_THEY_GET = /^(?:[-+*%]|nullif|abs|min|max|sum)$/;

function sparkType({ id, type_info: info }: SqlType): string {
  if (id === 'DECIMAL') return `DECIMAL(${info?.width ?? 18}, ${info?.scale ?? 3})`;
  if (id === 'LIST' && info?.child_type) return `ARRAY<${sparkType(info.child_type)}>`;
  const name = AS_THEY_ARE.test(id) ? id : NAMES[id];
  if (name === undefined) throw untranslatable(`the type ${id}`);
  return name;
}

export function castSql({ child, cast_type: type }: Cast, scope: Scope): string {
  const constant = constantOf(child);
  if (type.id === 'BOOLEAN' && (constant === 't' || constant === 'f')) return String(constant === 't');
  if (type.id === 'VARCHAR') return textSql(child, scope);
  const [value, name] = [sqlOf(child, scope), sparkType(type)];
  if (child.class === 'CONSTANT' || type.id === 'LIST') return `CAST(${value} AS ${name})`;
  if (!name.endsWith('INT') || isTruthOrCase(child)) return `try_cast(${value} AS ${name})`;
  // DuckDB rounds a fraction and reads "12.0". Spark would cut the one and refuse the other.
  const rounded = `try_cast(try_cast(${value} AS DECIMAL(38, 0)) AS ${name})`;
  if (child.class !== 'COLUMN_REF') return rounded;
  return `coalesce(CASE WHEN typeof(${value}) = 'string' THEN try_cast(${value} AS ${name}) END, ${rounded})`;
}

function isTruthOrCase(node: Expression): boolean {
  if (node.class === 'CASE') return node.case_checks.every(({ then_expr: result }) => result.class === 'CONSTANT');
  return ['COMPARISON', 'CONJUNCTION'].includes(node.class) || /^OPERATOR_(?:NOT|IS_)/.test(node.type);
}

/** Java prints 1.2E7 and 1.0E-5, where DuckDB prints 12000000.0 and 1e-05. */
export const DOUBLE_AS_TEXT = String.raw`__d -> CASE
  WHEN __d RLIKE 'E(?:-4|[789]|1[0-5])$' THEN regexp_replace(try_cast(try_cast(__d AS DECIMAL(38, 21)) AS STRING), '(?<=[^.])0+$', '')
  ELSE replace(lower(regexp_replace(regexp_replace(regexp_replace(__d, '\\.0E', 'E'), 'E(?!-)', 'E+'), 'E-(?=.$)', 'E-0')), 'inity', '') END`;

/** The value as DuckDB prints it. Spark settles `typeof` while it plans, so other types pay nothing. */
export function textSql(node: Expression, scope: Scope): string {
  const value = sqlOf(node, scope);
  if (typeof constantOf(node) === 'string') return value;
  const text = `try_cast(${value} AS STRING)`;
  // A lambda takes no subquery. The plan reads what one gives as a number, and never shows it.
  if (!mayBeDouble(node, scope) || JSON.stringify(node).includes('"class":"SUBQUERY"')) return text;
  return `IF(typeof(${value}) = 'double', transform(array(${text}), ${DOUBLE_AS_TEXT})[0], ${text})`;
}

function mayBeDouble(node: Expression, scope: Scope): boolean {
  const some = (nodes: readonly Expression[]): boolean => nodes.some((each) => mayBeDouble(each, scope));
  switch (node.class) {
    case 'CAST':
      return node.cast_type.id === 'DOUBLE';
    case 'COLUMN_REF':
      return !scope.bound.has(node.column_names[0] ?? '');
    case 'CASE':
      return some([...node.case_checks.map((check) => check.then_expr), node.else_expr]);
    case 'OPERATOR':
      return some(node.children);
    case 'FUNCTION':
      if (GIVE_WHAT_THEY_GET.test(node.function_name)) return some(node.children);
      return !GIVE_NO_DOUBLE.test(node.function_name) && !/^[\d.]+$/.test(pieceOf(node, scope)?.sql ?? '');
    default:
      return node.class === 'WINDOW' || node.class === 'SUBQUERY';
  }
}
