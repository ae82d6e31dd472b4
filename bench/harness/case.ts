import type { Orders } from './orders';
import type { Peers } from './peers';
import type { RaceOptions, Timing } from './race';

/** What a case is given. Its `scratch` is its own, and is removed when it ends. */
export interface Bench extends RaceOptions {
  /** Of the main workload. */
  readonly rows: number;
  readonly batches: number;
  readonly orders: Orders;
  readonly peers: Peers;
}

export type Case = (bench: Bench) => Promise<Outcome>;

export interface Outcome {
  readonly timings: readonly Timing[];
  readonly verdicts: readonly Verdict[];
  /** Figures with no target. */
  readonly details?: readonly TableRow[];
}

/** Cells by their column's heading. */
export type TableRow = Readonly<Record<string, string | number>>;

type Target = readonly [bound: keyof typeof BOUNDS, limit: number];

export interface Verdict {
  readonly what: string;
  readonly value: number;
  readonly unit: '×' | 'MB';
  readonly target: Target;
  readonly isMet: boolean;
}

const BOUNDS = {
  'at most': (value: number, limit: number) => value <= limit,
  'at least': (value: number, limit: number) => value >= limit,
  under: (value: number, limit: number) => value < limit,
  over: (value: number, limit: number) => value > limit,
};

export function verdict(what: string, value: number, unit: Verdict['unit'], target: Target): Verdict {
  return { what, value, unit, target, isMet: BOUNDS[target[0]](value, target[1]) };
}

/** Judges how many times as long the first took as the second, by the clock. */
export function ratio(first: Timing, second: Timing, ...target: Target): Verdict {
  return verdict(`${first.name} ÷ ${second.name}`, first.seconds / second.seconds, '×', target);
}
