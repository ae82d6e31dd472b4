/** What a rule asks of a row, in terms that a value can be drawn for. */
import type { Comparison, RowCheck } from '../../../spec/checks';
import type { Column } from '../../../spec/model';
import type { Random } from '../values/random';

export type ColumnCheck = Extract<RowCheck, { column: Column }>;

/** A column that must compare so with what DuckDB's SQL gives for its row. */
export interface Computed {
  readonly kind: 'computed';
  readonly column: Column;
  readonly comparison: Comparison;
  readonly sql: string;
  /** The other column, if that is all that the SQL is. */
  readonly operand?: Column;
}

export type Goal =
  | { readonly kind: 'all' | 'any'; readonly goals: readonly Goal[] }
  | { readonly kind: 'absent'; readonly column: Column }
  /** Nothing is known but that other values of these columns may do. */
  | { readonly kind: 'other'; readonly columns: readonly Column[] }
  | Computed
  | ColumnCheck
  | Extract<RowCheck, { kind: 'unique' | 'references' }>;

export const all = (goals: readonly Goal[]): Goal => ({ kind: 'all', goals });
export const any = (goals: readonly Goal[]): Goal => (goals.length === 1 ? all(goals) : { kind: 'any', goals });
export const other = (...columns: readonly Column[]): Goal => ({ kind: 'other', columns });

/** The parts that hold whichever way the goal is met. */
export function certainParts(goal: Goal): Goal[] {
  return goal.kind === 'all' ? goal.goals.flatMap(certainParts) : [goal];
}

/** The parts of one way to meet the goal. */
export function oneWay(goal: Goal, random: Random): Exclude<Goal, { goals: unknown }>[] {
  if (!('goals' in goal)) return [goal];
  const chosen = goal.kind === 'all' || goal.goals.length === 0 ? goal.goals : [random.pick(goal.goals)];
  return chosen.flatMap((each) => oneWay(each, random));
}

export function everyPart(goal: Goal): Goal[] {
  return 'goals' in goal ? goal.goals.flatMap(everyPart) : [goal];
}

export function isColumnCheck(goal: Goal): goal is ColumnCheck {
  return 'column' in goal && goal.kind !== 'absent' && goal.kind !== 'computed';
}

export function compared(column: Column, comparison: Comparison, literal: string): Goal {
  return comparison === 'equals'
    ? { kind: 'oneOf', column, values: [literal] }
    : { kind: 'range', column, bounds: { [comparison]: literal } };
}

const OPPOSITES = { above: 'atMost', atLeast: 'below', below: 'atLeast', atMost: 'above' } as const;
export const MIRRORED = {
  above: 'below',
  atLeast: 'atMost',
  below: 'above',
  atMost: 'atLeast',
  equals: 'equals',
} as const;

export function opposite(goal: Goal): Goal {
  switch (goal.kind) {
    case 'all':
      return any(goal.goals.map(opposite));
    case 'any':
      // These are ways to meet one comparison, so each reversed is a way to miss it.
      return (goal.goals.every(({ kind }) => kind === 'computed') ? any : all)(goal.goals.map(opposite));
    case 'absent':
      return { kind: 'required', column: goal.column };
    case 'required':
      return { kind: 'absent', column: goal.column };
    case 'range': {
      const limits = Object.entries(goal.bounds) as [keyof typeof OPPOSITES, string | undefined][];
      return any(limits.flatMap(([key, limit]) => (limit ? compared(goal.column, OPPOSITES[key], limit) : [])));
    }
    case 'computed':
    case 'compare':
      return goal.comparison === 'equals' ? other(goal.column) : { ...goal, comparison: OPPOSITES[goal.comparison] };
    default:
      return 'column' in goal ? other(goal.column) : other(...goal.columns);
  }
}
