import type { RuleLayer } from '../spec/model';
import type { RuleAction, Severity } from '../spec/rule-types';

/** `skipped` means that the rule was disabled or had nothing to judge. An `error` halts the batch. */
export type RuleOutcome = 'pass' | 'fail' | 'skipped' | 'error';

/** How one rule or file check ended for one batch. */
export interface RuleResult {
  readonly name: string;
  readonly layer: RuleLayer;
  /** A file check that fails can `reject` the file. */
  readonly action: RuleAction | 'reject';
  readonly outcome: RuleOutcome;
  /** A sentence that says what was found. */
  readonly message: string;
  /** The rows that failed. A table rule has this when it counts groups, values or rows. */
  readonly failedRows?: number;
  /** How many of those the rule applied to. */
  readonly checkedRows?: number;
  /** What a table rule measured. For a row rule, the share of rows that failed. */
  readonly measure?: number;
  /** Further numbers, by name. */
  readonly metrics?: Readonly<Record<string, number>>;
  /** The first few rows that failed. */
  readonly samples?: readonly FailingSample[];
  /** Present on the result of a rule, as opposed to a file check. */
  readonly severity?: Severity;
  /** Changes whenever the meaning of the rule does. */
  readonly fingerprint?: string;
  /** Changes whenever what the rule measures does, and not with its limits. */
  readonly series?: string;
}

/** A row that failed a rule. */
export interface FailingSample {
  /** The record's position in its file, from 1. */
  readonly row: number;
  /** The values that the rule looked at, as the file had them. */
  readonly values: Readonly<Record<string, string | null>>;
}
