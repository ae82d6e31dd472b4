/** What the checks of one value demand, worked out with no SQL. The record's verdicts rest on this. */
import { COMPARISONS, limitsOf } from '../../../rules/bounds';
import { formatPattern } from '../../../rules/text-checks';
import type { Comparison, RowCheck } from '../../../spec/checks';
import { type ColumnType, isNumeric } from '../../../spec/column-type';
import { compareLiterals, dayIn, inUtc, plainDigits } from '../../../spec/literals';
import type { Bounds } from '../../../spec/rule-types';
import type { Setting } from '../setting';
import { mayBacktrack, wholeMatcher } from './patterns';

export type Test = (value: string) => boolean;

export function order(a: string, b: string, type: ColumnType): number {
  return type === 'double' ? Number(a) - Number(b) : compareLiterals(a, b, type);
}

export function holds(comparison: Comparison, difference: number): boolean {
  return comparison === 'equals' ? difference === 0 : COMPARISONS[comparison].holds(difference);
}

/** The same text for equal values, whatever their scale. */
export function identityOf(value: string, type: ColumnType): string {
  return type === 'double' || type.startsWith('decimal') ? (plainDigits(value) ?? value) : value;
}

/** The limits that a check sets on a value. */
export function boundsOf(check: RowCheck, { now, dataset }: Setting): Bounds<string> | undefined {
  if (check.kind === 'range') return check.bounds;
  if (check.kind === 'notInFuture') {
    const limit = Date.parse(now) + (check.allowance?.milliseconds ?? 0);
    const isDate = check.column.type === 'date';
    return { atMost: isDate ? dayIn(limit, dataset.timeZone) : inUtc(new Date(limit).toISOString(), 'UTC') };
  }
  if (check.kind !== 'compare' || !('literal' in check.operand) || check.tolerance) return undefined;
  const { literal } = check.operand;
  return check.comparison === 'equals' ? { atLeast: literal, atMost: literal } : { [check.comparison]: literal };
}

/** The test of a value that is present, if the check is about that value alone and needs no engine. */
export function testOf(check: RowCheck, setting: Setting): Test | undefined {
  if (!('column' in check)) return undefined;
  const { type } = check.column;
  const bounds = boundsOf(check, setting);
  if (bounds) return within(bounds, type);
  switch (check.kind) {
    case 'required':
    case 'type':
      return () => true;
    case 'oneOf': {
      const values = new Set(check.values.map((value) => identityOf(value, type)));
      return (value) => values.has(identityOf(value, type));
    }
    case 'matches':
      return mayBacktrack(check.pattern) ? undefined : matching(check.pattern);
    case 'length': {
      const limits = limitsOf(check.bounds);
      return (value) => {
        const length = /[\ud800-\udbff]/.test(value) ? Array.from(value).length : value.length;
        for (const each of limits) if (!each.holds(length - each.limit)) return false;
        return true;
      };
    }
    case 'notBlank': {
      const blanks = new Set(['', ...check.placeholders.map((text) => text.trim().toLowerCase())]);
      return (value) => !blanks.has(value.trim().toLowerCase());
    }
    case 'format':
      return check.format === 'json' ? isJson : matching(formatPattern(check.format));
    default:
      return undefined;
  }
}

function within(bounds: Bounds<string>, type: ColumnType): Test {
  const isNumber = isNumeric(type);
  const tests = limitsOf(bounds).map((each): Test => {
    const near = Number(each.limit);
    if (!isNumber) return (value) => each.holds(value < each.limit ? -1 : Number(value > each.limit));
    // Only numbers that are one double need their digits compared.
    return (value) => each.holds(Number(value) - near || order(value, each.limit, type));
  });
  return tests.reduce(
    (first, second) => (value) => first(value) && second(value),
    () => true,
  );
}

function matching(pattern: string): Test | undefined {
  const matcher = wholeMatcher(pattern);
  return matcher && ((value) => matcher.test(value));
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}
