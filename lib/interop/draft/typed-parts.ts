/** What the builders' types accept, as far as the writer of rules must know it. */
import { BOUND_KEYS } from '../../spec/limits';
import type { Bounds } from '../../spec/rule-types';
import type { Code } from './layout';
import { literal } from './literals';
import { isMap } from './notes';

export interface TableInScope {
  /** The name of its constant. */
  readonly variable: string;
  readonly types: ReadonlyMap<string, string>;
}

export interface RuleScope {
  /** The type of each column of the rule's own table. */
  readonly types: ReadonlyMap<string, string>;
  table(name: string): TableInScope | undefined;
}

/** A builder's call, without the rule's options. */
export interface Builder {
  readonly callee: string;
  /** The arguments before the options. An optional one that has no value is `undefined`. */
  readonly values: readonly (Code | undefined)[];
  /** The keys of the rule that it says. */
  readonly covers: readonly string[];
  /** @default "row" */
  readonly level?: 'table';
  /** The options that it takes besides those of its level. */
  readonly alsoTakes?: readonly string[];
  /** Parts of the check that it takes among the options. */
  readonly options?: object;
}

/** The family of builders that a column of this type has. */
export function kindOf(type: string | undefined): string {
  if (type === undefined || type === 'string' || type === 'boolean') return String(type);
  return type === 'date' || type === 'timestamp' ? 'time' : 'number';
}

export function fitsValue(value: unknown, kind: string): boolean {
  if (typeof value !== 'string') return typeof value === kind;
  if (kind === 'time') return /^\d+-\d+-/.test(value);
  return kind === 'string' || (kind === 'number' && /^-?\d+(\.\d+)?$/.test(value));
}

/** Whether it is a value of the kind, another column of the kind, or SQL. */
export function fitsOperand(operand: unknown, kind: string, { types }: RuleScope): boolean {
  if (!isMap(operand)) return fitsValue(operand, kind);
  return typeof operand.column !== 'string' || kindOf(types.get(operand.column)) === kind;
}

/** The method for the limits among the keys, if it takes them all. */
export function limitsCall(bounds: Bounds<unknown>, fits: (limit: unknown) => boolean): Builder | undefined {
  const covers = BOUND_KEYS.filter((key) => key in bounds);
  const [first] = covers;
  if (first === undefined || !covers.every((key) => fits(bounds[key]))) return undefined;
  const values = covers.map((key) => literal(bounds[key]));
  if (covers.length === 1) return { callee: first, values, covers };
  if (covers.join() === 'atLeast,atMost') return { callee: 'between', values, covers };
  return { callee: 'within', values: [literal(Object.fromEntries(covers.map((key) => [key, bounds[key]])))], covers };
}
