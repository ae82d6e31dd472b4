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
  const number = (amount: number): Expression => ({ node: 'number', text: String(amount), at });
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
    if (operator === '%' && comparison === 'equals')
      return [[left, comparison, binary(binary(left, '-', subject), '+', value)]];
    if (operator !== '-' && operator !== '/') return [];
    return [
      [left, comparison, binary(value, operator === '-' ? '+' : '*', right)],
      [right, mirrored, binary(left, operator, value)],
    ];
  }
  if (subject.node !== 'call') return [];
  const [first, second, third] = subject.args;
  if (first && second?.node === 'number' && comparison === 'equals') {
    // A part of a text is put in its place, and the rest is kept.
    const amount = Number(second.text);
    const from = (start: number): Expression => call('substring', first, number(start));
    if (subject.name === 'left') return [[first, comparison, call('concat', value, from(amount + 1))]];
    if (subject.name === 'right') {
      const kept = call('left', first, binary(call('length', first), '-', second));
      return [[first, comparison, call('concat', kept, value)]];
    }
    if (/^substr(ing)?$/.test(subject.name)) {
      const start = Math.max(1, amount);
      const rest = third?.node === 'number' ? [from(start + Number(third.text))] : [];
      return [[first, comparison, call('concat', call('left', first, number(start - 1)), value, ...rest)]];
    }
  }
  if (subject.name === 'split_part' && first && second && third?.node === 'number' && comparison === 'equals') {
    const filler = call('concat', { node: 'string', text: '0', at }, second);
    return [[first, comparison, call('concat', call('repeat', filler, number(Number(third.text) - 1)), value)]];
  }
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
