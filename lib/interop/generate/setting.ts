import { isNumeric } from '../../spec/column-type';
import type { Column, Dataset, RowRule } from '../../spec/model';
import type { Random } from './values/random';

/** A value in its one spelling, as a rule's literal is, or NULL. */
export type Value = string | null;

/** The values of a column, in place of those that its name and rules suggest. Rules still hold, and may redraw them. */
export type Hint = readonly string[] | ((random: Random, row: HintedRow) => Value);

export interface HintedRow {
  /** The row's position in its dataset, from 0. */
  readonly index: number;
  /** The value of a column that is declared earlier, or that refers to a parent. */
  get(column: string): string;
}

/** What the values of a dataset depend on. */
export interface Setting {
  readonly dataset: Dataset;
  /** An ISO instant. */
  readonly now: string;
  /** The rows of all its files. */
  readonly rows: number;
  /** @default - all of them */
  readonly fileRows?: number;
  readonly hints?: Readonly<Record<string, Hint>>;
}

export function hasCheck({ checks }: RowRule, ...kinds: readonly string[]): boolean {
  return checks.some(({ kind }) => kinds.includes(kind));
}

export function isOrdered({ type }: Column): boolean {
  return isNumeric(type) || type === 'date' || type === 'timestamp';
}

/** Rules on bronze have their own copies of the columns, so a column is found by its name. */
export function placeOf({ name }: Pick<Column, 'name'>, { columns }: Dataset): number {
  return columns.findIndex((column) => column.name === name);
}
