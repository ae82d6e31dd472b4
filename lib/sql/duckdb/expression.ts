import { SqlError, unsupported } from '../error';
import { identifier } from '../quote';
import type { Expression } from '../syntax/tree';
import { translateCall } from './call';
import { castTo, toText } from './casts';
import { choice } from './choices';
import { calendarValue, intervalValue, numberValue, textValue } from './literals';
import { arithmetic, compare, element, negate, numeric } from './operators';
import { translateQuery } from './query';
import type { Scope } from './scope';
import { sqlList, unknown, type Value } from './value';

/** A translation repeats operands of unknown type, so deep nesting multiplies its length. */
const MAX_LENGTH = 1_000_000;
/** DuckDB refuses a depth of 1,000, and one level here can become several there. */
const MAX_DEPTH = 250;

function condition(sql: string): Value {
  return { sql: `(${sql})`, kind: 'boolean' };
}

export function qualifiedName(parts: readonly string[]): string {
  return parts.map(identifier).join('.');
}

function column(parts: readonly string[], scope: Scope): Value {
  if (scope.inSubquery) scope.findings.subqueryColumns.add(parts.at(-1) ?? '');
  else scope.findings.columns.add(parts.join('.'));
  const kind = scope.known?.kindOf(parts.at(-1) ?? '') ?? 'unknown';
  return scope.outputs?.get(parts.join('.').toLowerCase()) ?? { sql: qualifiedName(parts), kind };
}

/** If there is any text among them, Spark compares all the values as text. */
function membership(operand: Value, items: readonly Value[]): Value {
  const asText = [operand, ...items].some(({ kind }) => kind === 'text');
  const write = (value: Value): string => (asText ? toText(value) : value.sql);
  return condition(`${write(operand)} IN (${items.map(write).join(', ')})`);
}

function unary(operator: 'NOT' | '-' | '+' | '~', operand: Value): Value {
  if (operator === 'NOT') return condition(`NOT ${operand.sql}`);
  if (operator === '~') return { sql: `(~ ${operand.sql})`, kind: 'integer' };
  return operator === '-' ? negate(operand) : numeric(operand);
}

function translateNode(expression: Expression, scope: Scope): Value {
  const value = (inner: Expression): Value => translate(inner, scope);
  const inner: Scope = { ...scope, inSubquery: true, outputs: undefined };
  switch (expression.node) {
    case 'null':
      return unknown('NULL');
    case 'boolean':
      return { sql: expression.value ? 'TRUE' : 'FALSE', kind: 'boolean' };
    case 'string':
      return textValue(expression.text);
    case 'number':
      return numberValue(expression.text, expression.at);
    case 'typed':
      return calendarValue(expression.type, expression.text, expression.at);
    case 'interval':
      return intervalValue(expression.parts, expression.at);
    case 'column':
      return column(expression.parts, scope);
    case 'star':
      throw new SqlError('* is not a value', expression.at, 'Name a column; * stands only in SELECT * and count(*).');
    case 'row':
      throw unsupported('A row of values here', expression.at, 'Compare the values one by one.');
    case 'unary':
      return unary(expression.operator, value(expression.operand));
    case 'logical':
      return condition(expression.operands.map((operand) => value(operand).sql).join(` ${expression.operator} `));
    case 'compare':
      return compare(value(expression.left), expression.operator, value(expression.right));
    case 'binary':
      return arithmetic(value(expression.left), expression.operator, value(expression.right));
    case 'is':
      return condition(`${value(expression.operand).sql} IS ${expression.test}`);
    case 'in':
      return membership(value(expression.operand), expression.items.map(value));
    case 'inQuery':
      return condition(`(${sqlList(expression.operands.map(value))}) IN (${translateQuery(expression.query, inner)})`);
    case 'subquery':
      return unknown(`(${translateQuery(expression.query, inner)})`);
    case 'exists':
      return condition(`EXISTS (${translateQuery(expression.query, inner)})`);
    case 'case': {
      const tests = expression.branches.map(({ when }) => `WHEN ${value(when).sql} THEN`);
      const results = expression.branches.map(({ then }) => value(then));
      return choice([...results, expression.otherwise ? value(expression.otherwise) : unknown('NULL')], (options) => {
        return `CASE ${options.map((option, index) => `${tests[index] ?? 'ELSE'} ${option}`).join(' ')} END`;
      });
    }
    case 'cast':
      return castTo(value(expression.operand), expression.type, expression.strict);
    case 'index':
      return element(value(expression.list), value(expression.index));
    case 'call':
      return translateCall(expression, scope);
  }
}

/** A Spark expression as DuckDB SQL with the same meaning. */
export function translate(expression: Expression, scope: Scope): Value {
  const value = scope.depth < MAX_DEPTH && translateNode(expression, { ...scope, depth: scope.depth + 1 });
  if (!value || value.sql.length > MAX_LENGTH) {
    throw new SqlError('The expression is too complex', expression.at, 'Split it into several columns or steps.');
  }
  // The columns inside a group's key are out of reach, so what is built on the key must use it whole.
  if (scope.groupKeys?.has(value.sql)) return { ...value, sample: undefined, factors: undefined, quotient: undefined };
  return value;
}
