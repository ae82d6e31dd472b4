/** Decides the plainest SQL conditions with no engine, to which it costs more to hand a row than to draw it. */
import { isNumeric } from '../../../spec/column-type';
import type { Dataset } from '../../../spec/model';
import { sameName } from '../../../spec/names';
import type { UserSql } from '../../../spec/rule-types';
import { expression } from '../../../sql/syntax/expression';
import { readWhole } from '../../../sql/syntax/statement';
import type { Comparison, Expression } from '../../../sql/syntax/tree';
import type { Value } from '../setting';

/** `null` is SQL's, and nothing means that only the engine can tell. */
type Result<Type> = Type | null | undefined;
export type Condition = (values: readonly Value[]) => Result<boolean>;

interface Term {
  readonly type: string;
  /** Whether it comes of arithmetic in doubles, and so cannot decide a near tie. */
  readonly isRough?: boolean;
  readonly of: (values: readonly Value[]) => Result<number | string>;
}

/** Within these limits nothing overflows, and the error of a double is far below a tie. */
const [EXACT_DIGITS, LARGEST_OPERAND, LARGEST_RESULT, TIE] = [15, 1e6, 2 ** 31 - 1, 1e-3];

const ORDERS: Partial<Record<Comparison, (order: number) => boolean>> = {
  '=': (order) => order === 0,
  '<>': (order) => order !== 0,
  '<': (order) => order < 0,
  '<=': (order) => order <= 0,
  '>': (order) => order > 0,
  '>=': (order) => order >= 0,
};

/** Nothing if the SQL has more than comparisons of the file's columns, of literals, and of their sums and products. */
export function plainCondition(sql: UserSql, dataset: Dataset): Condition | undefined {
  return typeof sql === 'string' ? conditionOf(readWhole(sql, expression)[0], dataset) : undefined;
}

function conditionOf(tree: Expression, dataset: Dataset): Condition | undefined {
  switch (tree.node) {
    case 'boolean':
      return () => tree.value;
    case 'logical':
      return joined(
        tree.operands.map((operand) => conditionOf(operand, dataset)),
        tree.operator === 'OR',
      );
    case 'in':
      return joined(
        tree.items.map((item) => comparison(tree.operand, '=', item, dataset)),
        true,
      );
    case 'compare':
      return comparison(tree.left, tree.operator, tree.right, dataset);
    case 'unary': {
      const inner = tree.operator === 'NOT' ? conditionOf(tree.operand, dataset) : undefined;
      return inner && ((values) => mapped(inner(values), (holds) => !holds));
    }
    case 'is': {
      const term = tree.test === 'NULL' ? termOf(tree.operand, dataset) : undefined;
      return term && ((values) => (term.of(values) === undefined ? undefined : term.of(values) === null));
    }
    default:
      return undefined;
  }
}

function mapped<From, To>(value: Result<From>, change: (value: From) => Result<To>): Result<To> {
  return value === null ? null : value === undefined ? undefined : change(value);
}

/** @param decisive the value of one part that settles the whole: true for OR, false for AND */
function joined(conditions: readonly (Condition | undefined)[], decisive: boolean): Condition | undefined {
  if (!conditions.every((condition) => condition !== undefined)) return undefined;
  return (values) => {
    let result: boolean | null = !decisive;
    for (const condition of conditions) {
      const part = condition(values);
      if (part === undefined) return undefined;
      if (part !== !decisive && result !== decisive) result = part;
    }
    return result;
  };
}

function comparison(one: Expression, operator: Comparison, other: Expression, dataset: Dataset): Condition | undefined {
  const [left, right, holds] = [termOf(one, dataset), termOf(other, dataset), ORDERS[operator]];
  if (!left || !right || !holds || left.type !== right.type) return undefined;
  if (left.type === 'string' && operator !== '=' && operator !== '<>') return undefined;
  const isRough = left.isRough === true || right.isRough === true;
  return (values) => {
    const a = left.of(values);
    const b = right.of(values);
    if (
      a === undefined ||
      b === undefined ||
      (isRough && a !== null && b !== null && Math.abs(Number(a) - Number(b)) < TIE)
    )
      return undefined;
    return a === null || b === null ? null : holds(a < b ? -1 : Number(a > b));
  };
}

const numberOf = (text: string): number | undefined => (text.length <= EXACT_DIGITS ? Number(text) : undefined);

function termOf(tree: Expression, dataset: Dataset): Term | undefined {
  switch (tree.node) {
    case 'column': {
      const place = dataset.columns.findIndex(({ name }) => sameName(name, tree.parts.at(-1) ?? ''));
      const column = dataset.columns[place];
      if (!column || column.sql !== undefined) return undefined;
      if (isNumeric(column.type)) return { type: 'number', of: (values) => mapped(values[place], numberOf) };
      return { type: column.type, of: (values) => values[place] };
    }
    case 'number': {
      const value = /^[\d.]+$/.test(tree.text) ? numberOf(tree.text) : undefined;
      return value === undefined ? undefined : { type: 'number', of: () => value };
    }
    case 'string':
      return { type: 'string', of: () => tree.text };
    case 'cast': {
      const inner = termOf(tree.operand, dataset);
      if (tree.type.kind !== 'date' || inner?.type !== 'timestamp') return undefined;
      return { type: 'date', of: (values) => mapped(inner.of(values), (time) => String(time).slice(0, 10)) };
    }
    case 'binary': {
      const [left, right, { operator }] = [termOf(tree.left, dataset), termOf(tree.right, dataset), tree];
      if (left?.type !== 'number' || right?.type !== 'number' || !['+', '-', '*'].includes(operator)) return undefined;
      const of: Term['of'] = (values) => {
        const a = left.of(values);
        const b = right.of(values);
        if (typeof a !== 'number' || typeof b !== 'number')
          return a === undefined || b === undefined ? undefined : null;
        const result = operator === '+' ? a + b : operator === '-' ? a - b : a * b;
        return Math.max(Math.abs(a), Math.abs(b)) < LARGEST_OPERAND && Math.abs(result) < LARGEST_RESULT
          ? result
          : undefined;
      };
      return { type: 'number', isRough: true, of };
    }
    default:
      return undefined;
  }
}
