import type { Row } from '../common/json';

/** How a rule ended for an earlier batch. */
export interface PastResult {
  /** When it was judged, as an ISO instant. */
  readonly at: string;
  readonly outcome: 'pass' | 'fail' | 'skipped' | 'error';
  /** Whether that batch was published. */
  readonly published: boolean;
  readonly measure?: number;
  /** Further numbers that the rule recorded, by name. */
  readonly metrics: Readonly<Record<string, number>>;
}

/** What a custom check is given. */
export interface CustomCheckInput {
  /** The result of the rule's query. 64-bit integers, decimals, dates and timestamps are strings. */
  readonly rows: readonly Row[];
  /** The rule's earlier results, newest first. */
  readonly history: readonly PastResult[];
  /** The clock of the run. */
  readonly now: Date;
}

/** What a custom check answers. */
export interface CustomCheckVerdict {
  readonly outcome: 'pass' | 'fail' | 'skipped';
  /** A sentence that says what was found. */
  readonly message: string;
  /**
   * A number to record, which later calls find in `history`.
   *
   * @default - none
   */
  readonly measure?: number;
  /**
   * Further numbers to record.
   *
   * @default - none
   */
  readonly metrics?: Readonly<Record<string, number>>;
}

/** The function that a rule's `custom` names. If it throws, the rule's outcome is `error`, which halts the batch. */
export type CustomCheck = (input: CustomCheckInput) => CustomCheckVerdict | Promise<CustomCheckVerdict>;
