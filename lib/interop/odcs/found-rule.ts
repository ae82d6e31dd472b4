import type { Origin } from '../import/ledger';
import type { Data } from './part';

/** A rule that was read from a contract, and has yet to get its name and be validated. */
export interface FoundRule {
  /** Each part of the contract that it stands for. */
  readonly origins: readonly Origin[];
  readonly name: string;
  /** Whether the contract gives the name. Such a name goes before one that was made up. */
  readonly isNamed: boolean;
  readonly rule: Data;
  readonly dimension?: string;
  /** A comment for the spec. */
  readonly note?: string;
}

/** A check, and whether each row or the whole table passes it. */
export interface Reading {
  readonly check: Data;
  /** `own` is a whole rule in the spec's words, which needs nothing added. */
  readonly level: 'row' | 'table' | 'own';
  /** The end of a name for it. */
  readonly label: string;
  /** A whole name, where its engine gives one. */
  readonly name?: string;
}
