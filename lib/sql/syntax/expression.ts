import { type Position, unsupported } from '../error';
import { type Cursor, keyOf } from './cursor';
import { primary } from './primary';
import { query, seesQuery } from './query';
import type { Arithmetic, Comparison, Expression } from './tree';

/** Spark's binary operators, loosest first. */
const LEVELS: readonly (readonly Arithmetic[])[] = [['|'], ['^'], ['&'], ['+', '-', '||'], ['*', '/', '%', 'DIV']];
const COMPARISONS = ['=', '==', '<>', '!=', '<', '<=', '>', '>=', '<=>'] as const;
const PREDICATES = ['BETWEEN', 'IN', 'LIKE', 'ILIKE', 'RLIKE', 'REGEXP'] as const;

export function expression(cursor: Cursor): Expression {
  return cursor.nested(() => logical(cursor, 'OR', () => logical(cursor, 'AND', () => negation(cursor))));
}

function logical(cursor: Cursor, operator: 'AND' | 'OR', operand: () => Expression): Expression {
  const first = operand();
  const operands = [first];
  while (cursor.accept(operator)) operands.push(operand());
  return operands.length === 1 ? first : { node: 'logical', operator, operands, at: first.at };
}

function not(operand: Expression): Expression {
  return { node: 'unary', operator: 'NOT', operand, at: operand.at };
}

function compare(left: Expression, operator: Comparison, right: Expression): Expression {
  return { node: 'compare', operator, left, right, at: left.at };
}

function negation(cursor: Cursor): Expression {
  if (cursor.acceptAny('NOT', '!')) return not(cursor.nested(() => negation(cursor)));
  const operand = valueExpression(cursor);
  if (cursor.accept('IS')) return cursor.accept('NOT') ? not(isTest(cursor, operand)) : isTest(cursor, operand);
  const negated = PREDICATES.some((word) => cursor.sees(`NOT ${word}`)) && cursor.accept('NOT');
  const { at } = cursor.peek();
  const word = cursor.acceptAny(...PREDICATES);
  if (word === undefined) return operand;
  const signed = (test: Expression): Expression => (negated ? not(test) : test);
  if (word === 'BETWEEN') return signed(between(cursor, operand));
  if (word === 'IN') return signed(cursor.bracketed(() => membership(cursor, operand)));
  return patternTest(cursor, at, (...args) =>
    signed({ node: 'call', name: word.toLowerCase(), args: [operand, ...args], at }),
  );
}

function isTest(cursor: Cursor, operand: Expression): Expression {
  if (cursor.accept('DISTINCT FROM')) return not(compare(operand, '<=>', valueExpression(cursor)));
  const test = cursor.acceptAny('NULL', 'UNKNOWN', 'TRUE', 'FALSE');
  if (test === undefined) throw cursor.unexpected('NULL, TRUE, FALSE or DISTINCT FROM');
  return { node: 'is', operand, test: test === 'UNKNOWN' ? 'NULL' : test, at: operand.at };
}

function between(cursor: Cursor, operand: Expression): Expression {
  const low = compare(operand, '>=', valueExpression(cursor));
  cursor.expect('AND');
  const high = compare(operand, '<=', valueExpression(cursor));
  return { node: 'logical', operator: 'AND', operands: [low, high], at: operand.at };
}

function membership(cursor: Cursor, operand: Expression): Expression {
  const { at } = operand;
  if (seesQuery(cursor)) {
    return { node: 'inQuery', operands: operand.node === 'row' ? operand.items : [operand], query: query(cursor), at };
  }
  return { node: 'in', operand, items: cursor.list(() => expression(cursor)), at };
}

function patternTest(cursor: Cursor, at: Position, test: (...args: Expression[]) => Expression): Expression {
  const quantifier = keyOf(cursor.peek(1)) === '(' ? cursor.acceptAny('ANY', 'SOME', 'ALL') : undefined;
  if (quantifier !== undefined) {
    const operands = cursor.bracketed(() => cursor.list(() => test(expression(cursor))));
    return { node: 'logical', operator: quantifier === 'ALL' ? 'AND' : 'OR', operands, at };
  }
  const pattern = valueExpression(cursor);
  return cursor.accept('ESCAPE') ? test(pattern, primary(cursor)) : test(pattern);
}

/** An expression that stops before AND, IN, LIKE and the like. */
export function valueExpression(cursor: Cursor): Expression {
  let left = binary(cursor, 0);
  for (let symbol = cursor.acceptAny(...COMPARISONS); symbol; symbol = cursor.acceptAny(...COMPARISONS)) {
    if (['ANY (', 'SOME (', 'ALL ('].some((phrase) => cursor.sees(phrase))) {
      throw unsupported('A comparison with ANY or ALL', cursor.peek().at, 'Write IN (...), or use min or max.');
    }
    left = compare(left, symbol === '==' ? '=' : symbol === '!=' ? '<>' : symbol, binary(cursor, 0));
  }
  return left;
}

function binary(cursor: Cursor, level: number): Expression {
  const operators = LEVELS[level];
  if (!operators) return unary(cursor);
  let left = binary(cursor, level + 1);
  for (;;) {
    const { at } = cursor.peek();
    const operator = cursor.acceptAny(...operators);
    if (operator === undefined) return left;
    left = { node: 'binary', operator, left, right: binary(cursor, level + 1), at };
  }
}

function unary(cursor: Cursor): Expression {
  const { at } = cursor.peek();
  const operator = cursor.acceptAny('-', '+', '~');
  if (operator === '-' && cursor.peek().kind === 'number')
    return { node: 'number', text: `-${cursor.next().text}`, at };
  if (operator !== undefined) return { node: 'unary', operator, operand: cursor.nested(() => unary(cursor)), at };
  let value = primary(cursor);
  while (cursor.accept('[')) {
    value = { node: 'index', list: value, index: valueExpression(cursor), at };
    cursor.expect(']');
  }
  return value;
}
