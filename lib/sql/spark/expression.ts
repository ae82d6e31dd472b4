import { aggregateSql, isAggregate, windowSql } from './aggregates';
import { castSql } from './casts';
import { functionSql, rowField } from './functions';
import { sparkName, sparkString } from './quote';
import { sourceOf } from './relation';
import { type Scope, listOf, sqlOf, untranslatable } from './scope';
import { type Expression, type Query, type Select, type Subquery, constantOf, isCall } from './tree';

const COMPARISONS: Partial<Record<string, string>> = {
  COMPARE_EQUAL: '=',
  COMPARE_NOTEQUAL: '<>',
  COMPARE_LESSTHAN: '<',
  COMPARE_LESSTHANOREQUALTO: '<=',
  COMPARE_GREATERTHAN: '>',
  COMPARE_GREATERTHANOREQUALTO: '>=',
  COMPARE_DISTINCT_FROM: 'IS DISTINCT FROM',
  COMPARE_NOT_DISTINCT_FROM: '<=>',
};

export function expressionSql(node: Expression, scope: Scope): string {
  const sql = (child: Expression): string => expressionSql(child, scope);
  switch (node.class) {
    case 'CONSTANT': {
      const { value } = node.value;
      return typeof value === 'string' ? sparkString(value) : String(value ?? 'NULL');
    }
    case 'COLUMN_REF':
      return node.column_names.map(sparkName).join('.');
    case 'CAST':
      return castSql(node, scope);
    case 'FUNCTION':
      return isAggregate(node) ? aggregateSql(node, scope) : functionSql(node, scope);
    case 'WINDOW':
      return windowSql(node, scope);
    case 'COMPARISON': {
      const operator = COMPARISONS[node.type];
      if (operator === undefined) throw untranslatable(node.type);
      return `(${sql(node.left)} ${operator} ${sql(node.right)})`;
    }
    case 'CONJUNCTION':
      return `(${node.children.map(sql).join(node.type === 'CONJUNCTION_AND' ? ' AND ' : ' OR ')})`;
    case 'BETWEEN':
      return `(${sql(node.input)} BETWEEN ${sql(node.lower)} AND ${sql(node.upper)})`;
    case 'CASE': {
      const arms = node.case_checks.map((check) => `WHEN ${sql(check.when_expr)} THEN ${sql(check.then_expr)}`);
      return `CASE ${arms.join(' ')} ELSE ${sql(node.else_expr)} END`;
    }
    case 'LAMBDA': {
      const names = node.lhs.class === 'COLUMN_REF' ? node.lhs.column_names : [];
      return `${sql(node.lhs)} -> ${expressionSql(node.expr, { ...scope, bound: new Set([...scope.bound, ...names]) })}`;
    }
    case 'OPERATOR':
      return operatorSql(node.type, node.children, scope);
    case 'SUBQUERY':
      return subquerySql(node, scope);
    default:
      throw untranslatable(`an expression of the class ${node.class}`);
  }
}

function operatorSql(type: string, children: readonly Expression[], scope: Scope): string {
  const [first, ...others] = children;
  const [value, rest] = [sqlOf(first, scope), listOf(others, scope)];
  switch (type) {
    case 'OPERATOR_NOT':
      return `(NOT ${value})`;
    case 'OPERATOR_IS_NULL':
      return `(${value} IS NULL)`;
    case 'OPERATOR_IS_NOT_NULL':
      return `(${value} IS NOT NULL)`;
    case 'OPERATOR_COALESCE':
      return others.length > 0 ? `coalesce(${value}, ${rest})` : value;
    case 'COMPARE_IN':
      return `(${value} IN (${rest}))`;
    case 'COMPARE_NOT_IN':
      return `(${value} NOT IN (${rest}))`;
    case 'OPERATOR_TRY':
      return value;
    case 'ARRAY_EXTRACT':
      // The plan counts from the end only in text.
      return Number(constantOf(others[0])) < 0 ? `substr(${value}, ${rest}, 1)` : `try_element_at(${value}, ${rest})`;
    default:
      throw untranslatable(type);
  }
}

function subquerySql({ subquery_type: kind, subquery, child }: Subquery, scope: Scope): string {
  if (kind === 'EXISTS') return amongSql(subquery.node, scope);
  const { sql, columns } = scope.query(subquery.node, scope);
  if (kind === 'SCALAR') return `(${sql})`;
  const fields = isCall(child, 'row') ? child.children : undefined;
  // Spark compares a row with several columns, and not with one that is a row.
  const values = fields?.map((_, n) => `found.${rowField(n)}`);
  const rows = values && columns?.length === 1 ? `SELECT ${values.join(', ')} FROM (${sql}) AS __in(found)` : sql;
  const test = `(${fields ? listOf(fields, scope) : sqlOf(child, scope)}) IN (${rows})`;
  // The plan keeps NULL out of these tests. For a bare NOT IN, Spark would send the subquery's rows to every executor.
  return `coalesce(${test}, false)`;
}

/**
 * The plan's one EXISTS asks whether a subquery's columns, on the left, equal the row's values. Spark's planner can fail
 * on a correlated subquery that reads the outer query's view, so it becomes an IN. In an array, NULL equals NULL.
 */
function amongSql(query: Query, scope: Scope): string {
  const condition = query.type === 'SELECT_NODE' ? query.where_clause : null;
  const tests = (condition?.class === 'CONJUNCTION' ? condition.children : [condition]).map((test) => {
    if (test?.class !== 'COMPARISON' || !/^COMPARE_(?:EQUAL|NOT_DISTINCT_FROM)$/.test(test.type))
      throw untranslatable('an EXISTS that does more than compare values');
    return test;
  });
  const side = (which: 'left' | 'right'): string =>
    tests
      .map((test) =>
        test.type === 'COMPARE_EQUAL' ? sqlOf(test[which], scope) : `array(${sqlOf(test[which], scope)})`,
      )
      .join(', ');
  const from = sourceOf((query as Select).from_table, scope);
  return `coalesce((${side('right')}) IN (SELECT ${side('left')} FROM ${from.sql}), false)`;
}
