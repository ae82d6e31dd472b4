/** Moves the parts of a comparison across it, so that a column may come to stand alone on its left. */
import type { Comparison } from '../../../spec/checks';
import type { Arithmetic, Expression } from '../../../sql/syntax/tree';
import { MIRRORED } from './goal';

export type Equation = readonly [subject: Expression, comparison: Comparison, value: Expression];

/** Equations with a simpler subject, each of which implies this one as long as factors are positive. */
export function rearranged([subject, comparison, value]: Equation): Equation[] {
  const { at } = subject;
  const binary = (left: Expression, operator: Arithmetic, right: Expression): Expression => ({
    node: 'binary',
    operator,
    left,
    right,
    at,
  });
  const call = (name: string, ...args: Expression[]): Expression => ({ node: 'call', name, args, at });
  const mirrored = MIRRORED[comparison];
  if (subject.node === 'binary') {
    const { left, right, operator } = subject;
    if (operator === '+' || operator === '*') {
      const inverse = operator === '+' ? '-' : '/';
      return [
        [left, comparison, binary(value, inverse, right)],
        [right, comparison, binary(value, inverse, left)],
      ];
    }
    if (operator !== '-' && operator !== '/') return [];
    return [
      [left, comparison, binary(value, operator === '-' ? '+' : '*', right)],
      [right, mirrored, binary(left, operator, value)],
    ];
  }
  if (subject.node !== 'call') return [];
  const [first, second] = subject.args;
  if (subject.name === 'datediff' && first && second && subject.args.length === 2) {
    const days: Expression = {
      node: 'cast',
      operand: value,
      type: { kind: 'integer', name: 'INTEGER' },
      strict: false,
      at,
    };
    return [[first, comparison, call('date_add', second, days)]];
  }
  // A difference that must be small may as well be none.
  if (
    subject.name === 'abs' &&
    first?.node === 'binary' &&
    first.operator === '-' &&
    /^(below|atMost)$/.test(comparison)
  )
    return [
      [first.left, 'equals', first.right],
      [first.right, 'equals', first.left],
    ];
  return subject.name === 'round' && first ? [[first, comparison, value]] : [];
}
