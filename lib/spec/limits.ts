import type { Place } from './problems';
import type { Bounds } from './rule-types';

export const BOUND_KEYS = ['above', 'atLeast', 'below', 'atMost'] as const;

/** Reads each limit that is set, and reports a pair that contradicts itself. */
export function readBounds<Given, Value>(
  given: Bounds<Given>,
  read: (limit: Given, place: Place) => Value | undefined,
  compare: (a: Value, b: Value) => number,
  place: Place,
): Bounds<Value> {
  const bounds: Partial<Record<keyof Bounds<Value>, Value>> = {};
  for (const key of BOUND_KEYS) {
    const limit = given[key] === undefined ? undefined : read(given[key], place.at(key));
    if (limit !== undefined) bounds[key] = limit;
  }
  const { above, atLeast, below, atMost } = given;
  if (bounds.above !== undefined && bounds.atLeast !== undefined) {
    place.report({ above, atLeast }, 'There are two lower limits.', 'Keep "above" or "atLeast".');
  }
  if (bounds.below !== undefined && bounds.atMost !== undefined) {
    place.report({ below, atMost }, 'There are two upper limits.', 'Keep "below" or "atMost".');
  }
  const [lower, upper] = [bounds.above ?? bounds.atLeast, bounds.below ?? bounds.atMost];
  const order = lower === undefined || upper === undefined ? -1 : compare(lower, upper);
  if (order > 0 || (order === 0 && (bounds.above ?? bounds.below) !== undefined)) {
    place.report(
      [above ?? atLeast, below ?? atMost],
      'No value lies between these limits.',
      'Make the lower limit less than the upper.',
    );
  }
  return bounds;
}

export function readCount(count: number, least: number, place: Place): number {
  if (!Number.isSafeInteger(count) || count < least)
    place.report(count, 'This is not a count.', `Write a whole number, ${least} or more.`);
  return count;
}

export function readPositive(value: number, place: Place): number {
  if (value <= 0) place.report(value, 'Every value could fail.', 'Write a number above 0.');
  return value;
}
