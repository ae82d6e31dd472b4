import type { DqdlColumn, DqdlFacts } from './scope';

/** The values of a gauge's SQL as text, with the counts of the rows that it judged. */
export interface Readings {
  readonly rows: number;
  readonly failedRows: number;
  readonly values: Readonly<Partial<Record<string, string | null>>>;
}

/** What a gauge made of its readings. */
export type Reading =
  | {
      readonly measure: number;
      /** A sentence with no full stop: `The mean of price is 3.5`. */
      readonly words: string;
      /** The verdict for a rule with no condition on its measure. */
      readonly passes?: boolean;
    }
  /** Why there is no measure. `isEmpty` if there were no values to measure. */
  | { readonly problem: string; readonly isEmpty?: boolean };

/** How one rule type is measured. */
export interface Gauge {
  /** True for a row that passes, where rows can. */
  readonly passes?: string;
  /** The columns whose values explain a failing row. */
  readonly shown?: readonly DqdlColumn[];
  /** Aggregates over the judged rows, or subqueries. Absent if the rule needs no SQL. */
  readonly values?: Readonly<Record<string, string>>;
  /** Whether the rule passes on a table with no rows. */
  readonly passesEmpty?: boolean;
  read(readings: Readings, facts: DqdlFacts): Reading;
}

/** A double as DuckDB prints it. NULL is NaN. */
export function numberIn(text: string | null | undefined): number {
  return typeof text === 'string' ? Number(text.replace('inf', 'Infinity')) : NaN;
}

/** A measure for people: 6 significant digits, unless that would hide a fraction or round to a whole number. */
export function shown(measure: number): string {
  const short = Number(measure.toPrecision(Math.abs(measure) < 1000 ? 6 : 15));
  return String(Number.isInteger(short) ? measure : short);
}
