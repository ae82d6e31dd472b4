/** A key is an expression over the partition columns of one input, so it has one value in each of its partitions. */
import { isAggregate } from '../functions';
import type { Expression } from '../syntax/tree';

type Part = Partial<Record<string, unknown>>;

/** The expressions directly within one, or within any part of a query. Those of a subquery are left out. */
export function operandsOf(part: object): Expression[] {
  return Object.entries(part).flatMap(([name, value]: [string, unknown]): Expression[] => {
    if (typeof value !== 'object' || value === null || name === 'at' || name === 'query') return [];
    return 'node' in value && 'at' in value ? [value as Expression] : operandsOf(value);
  });
}

/** The expression and all within it. */
export function partsOf(expression: Expression): Expression[] {
  return [expression, ...operandsOf(expression).flatMap(partsOf)];
}

function needsMoreThanItsRow(part: Expression): boolean {
  if (part.node === 'call') return part.over !== undefined || isAggregate(part.name) || part.name === 'explode';
  return part.node === 'star' || 'query' in part;
}

/** The expression as a key, if each of its columns is one. */
export function asKey(
  expression: Expression,
  keyOfColumn: (parts: readonly string[]) => Expression | undefined,
): Expression | undefined {
  const parts = partsOf(expression);
  const columns = parts.filter((part) => part.node === 'column');
  if (columns.length === 0 || parts.some(needsMoreThanItsRow)) return undefined;
  const keys = new Map<unknown, Expression | undefined>(columns.map((column) => [column, keyOfColumn(column.parts)]));
  if ([...keys.values()].includes(undefined)) return undefined;
  const replaced = (part: unknown): unknown => {
    if (typeof part !== 'object' || part === null) return part;
    if (Array.isArray(part)) return part.map(replaced);
    return (
      keys.get(part) ?? Object.fromEntries(Object.entries(part as Part).map(([name, value]) => [name, replaced(value)]))
    );
  };
  return replaced(expression) as Expression;
}

export function sameKey(a: Expression | undefined, b: Expression | undefined): boolean {
  const shape = (key: Expression): string =>
    JSON.stringify(key, (name, value: unknown) => (name === 'at' ? undefined : value));
  return a !== undefined && b !== undefined && shape(a) === shape(b);
}

/** Whether rows that agree in all of `given` agree in `key`. */
export function follows(key: Expression, given: readonly (Expression | undefined)[]): boolean {
  if (given.some((other) => sameKey(key, other))) return true;
  return key.node !== 'column' && operandsOf(key).every((operand) => follows(operand, given));
}
