/** What a quality entry demands of its number. */
import { listed } from '../../common/words';
import { plainDigits } from '../../spec/literals';
import { NotCarried } from '../import/not-carried';
import type { Reading } from './found-rule';
import { type Data, inBrief } from './part';
import { OPERATORS, OPERATOR_KEYS } from './vocabulary';

type Limit = number | string;

export interface Demand {
  /** Under the keys of a measure. */
  readonly limits: Readonly<Record<string, Limit>>;
  /** The ranges that the number must stay out of, which no measure can say. */
  readonly excluded: readonly (readonly [Limit] | readonly [Limit, Limit])[];
}

function limitOf(value: unknown, key: string): Limit {
  if (typeof value === 'boolean') return Number(value);
  const digits = typeof value === 'string' ? plainDigits(value.trim()) : undefined;
  if (digits !== undefined) return String(Number(digits)) === digits ? Number(digits) : digits;
  if (typeof value === 'number') return value;
  throw new NotCarried(`"${key}" needs a number, and has ${inBrief(value)}. Correct it in the contract.`);
}

function rangeOf(value: unknown, key: string): [Limit, Limit] {
  if (Array.isArray(value) && value.length === 2) return [limitOf(value[0], key), limitOf(value[1], key)];
  throw new NotCarried(`"${key}" needs a list of two numbers. Correct it in the contract.`);
}

export function hasOperator(entry: Data): boolean {
  return OPERATOR_KEYS.some((key) => (entry[key] ?? undefined) !== undefined);
}

/** The standard defines `mustBeBetween` as greater than the first number and less than the second. */
export function readDemand(entry: Data): Demand {
  if (!hasOperator(entry)) throw new NotCarried(`It has no operator. Add ${listed(OPERATOR_KEYS, 'or')}.`);
  const has = (key: string): boolean => (entry[key] ?? undefined) !== undefined;
  const limits: Record<string, Limit> = {};
  if (has('mustBeBetween')) [limits.above, limits.below] = rangeOf(entry.mustBeBetween, 'mustBeBetween');
  for (const [key, operator] of Object.entries(OPERATORS)) {
    if (!has(operator)) continue;
    if (key in limits) throw new NotCarried(`It has both "mustBeBetween" and "${operator}". Keep one.`);
    limits[key] = limitOf(entry[operator], operator);
  }
  const excluded = [
    ...(has('mustNotBe') ? [[limitOf(entry.mustNotBe, 'mustNotBe')] as const] : []),
    ...(has('mustNotBeBetween') ? [rangeOf(entry.mustNotBeBetween, 'mustNotBeBetween')] : []),
  ];
  return { limits, excluded };
}

/** Whether a count of bad rows, or their percentage, may only be 0. */
export function allowsNone({ limits, excluded }: Demand, isPercent: boolean): boolean {
  const isNone = limits.equals === 0 || limits.atMost === 0 || (!isPercent && limits.below === 1);
  return isNone && excluded.length === 0 && Object.keys(limits).length === 1;
}

/** The demand as a table rule: on `measure` where one is given and can say it, and otherwise on the query. */
export function demandOn(demand: Demand, sql: string, label: string, measure?: (limits: Data) => Data): Reading {
  const { limits, excluded } = demand;
  if (excluded.length === 0)
    return { level: 'table', label, check: measure?.(limits) ?? { query: { sql, ...limits } } };
  const signs: Data = { equals: '=', above: '>', atLeast: '>=', below: '<', atMost: '<=' };
  const conditions = [
    ...Object.entries(limits).map(([key, limit]) => `measure ${String(signs[key])} ${limit}`),
    ...excluded.map(([low, high]) =>
      high === undefined ? `measure <> ${low}` : `(measure <= ${low} OR measure >= ${high})`,
    ),
  ];
  const holds = `SELECT CAST(${conditions.join(' AND ')} AS INT) FROM (SELECT (${sql}) AS measure)`;
  return { level: 'table', label, check: { query: { sql: holds, equals: 1 } } };
}
