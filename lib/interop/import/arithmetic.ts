/** The sums and products in an expression, which decide whether a guessed number can be a double. */
import type { Expression } from '../../sql/syntax/tree';

/** These give one of their arguments. */
export const CHOOSERS = new Set(['coalesce', 'nvl', 'ifnull', 'nullif', 'greatest', 'least', 'min', 'max']);

/** These are as exact as their arguments. */
const EXACT_FUNCTIONS = new Set([...CHOOSERS, 'abs', 'round', 'sum']);

/** The columns that an expression adds, subtracts or multiplies. */
export function termsOf(value: Expression): Expression[] {
  return value.node === 'column' ? [value] : exactPartsOf(value).flatMap(termsOf);
}

export function isArithmetic(value: Expression): boolean {
  const parts = exactPartsOf(value);
  return (value.node === 'binary' && parts.length > 0) || parts.some(isArithmetic);
}

function exactPartsOf(value: Expression): readonly Expression[] {
  if (value.node === 'binary') return ['+', '-', '*'].includes(value.operator) ? [value.left, value.right] : [];
  if (value.node === 'unary') return [value.operand];
  return value.node === 'call' && EXACT_FUNCTIONS.has(value.name) ? value.args : [];
}

/** Each factor takes 8 of a decimal's 38 digits for its places, so a fourth leaves too few for the whole part. */
export const isLongProduct = (value: Expression): boolean => factorsOf(value) > 3;

function factorsOf(value: Expression): number {
  const factors = exactPartsOf(value).map(factorsOf);
  if (value.node === 'binary' && value.operator === '*') return factors.reduce((sum, each) => sum + each);
  return Math.max(value.node === 'column' ? 1 : 0, ...factors);
}
