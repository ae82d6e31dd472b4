import { listed } from '../common/words';
import type { RowLimit } from '../spec/model';
import type { Bounds } from '../spec/rule-types';

const COMPARISONS = [
  { key: 'above', operator: '>', words: 'above', holds: (a: number, b: number) => a > b },
  { key: 'atLeast', operator: '>=', words: 'at least', holds: (a: number, b: number) => a >= b },
  { key: 'below', operator: '<', words: 'below', holds: (a: number, b: number) => a < b },
  { key: 'atMost', operator: '<=', words: 'at most', holds: (a: number, b: number) => a <= b },
] as const;

/** The limits that are set, each with its comparison. */
export function limitsOf<Value>(bounds: Bounds<Value>): ((typeof COMPARISONS)[number] & { limit: Value })[] {
  return COMPARISONS.flatMap((comparison) => {
    const limit = bounds[comparison.key];
    return limit === undefined ? [] : [{ ...comparison, limit }];
  });
}

export function boundsInWords(bounds: Bounds<string | number>): string {
  return listed(limitsOf(bounds).map(({ words, limit }) => `${words} ${limit}`));
}

/** SQL that is true when `subject` is outside the limits. */
export function outsideSql<Value>(subject: string, bounds: Bounds<Value>, literal: (limit: Value) => string): string {
  return `NOT (${limitsOf(bounds)
    .map(({ operator, limit }) => `${subject} ${operator} ${literal(limit)}`)
    .join(' AND ')})`;
}

/** Compared in whole numbers, so that 7 of 100 rows is not above 7%. */
export function exceeds(limit: RowLimit, failed: number, of: number): boolean {
  return 'rows' in limit ? failed > limit.rows : BigInt(failed) * limit.denominator > BigInt(of) * limit.numerator;
}
