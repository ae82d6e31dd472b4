import type { RuleLayer } from '../spec/model';
import type { RuleAction } from '../spec/rule-types';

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
  /** For a row rule, the rows that failed it. */
  readonly failedRows?: number;
  /** For a row rule, the rows that it applied to. */
  readonly checkedRows?: number;
  /** For a table rule, what it measured. */
  readonly measure?: number;
  /** The first few rows that failed. */
  readonly samples?: readonly FailingSample[];
}

/** A row that failed a rule. */
export interface FailingSample {
  /** The record's position in its file, from 1. */
  readonly row: number;
  /** The values that the rule looked at, as the file had them. */
  readonly values: Readonly<Record<string, string | null>>;
}
