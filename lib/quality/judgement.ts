import type { ColumnProfile } from '../plan/profile';
import type { RuleResult } from '../rules/result';

/** What became of a batch's rows: read = published + quarantined + dropped + superseded + held. */
export interface RowCounts {
  readonly read: number;
  readonly published: number;
  readonly quarantined: number;
  /** Removed by the filter or by a rule with the action `drop`. */
  readonly dropped: number;
  /** Lost to a later row with the same key, or to a later file. */
  readonly superseded: number;
  /** The rest of a halted batch. */
  readonly held: number;
}

export const NO_ROWS: RowCounts = { read: 0, published: 0, quarantined: 0, dropped: 0, superseded: 0, held: 0 };

export type BatchStatus = 'published' | 'halted' | 'rejected' | 'duplicate';

/** How a batch was judged. */
export interface Judgement {
  readonly status: BatchStatus;
  /** Why, unless it was published. */
  readonly message?: string;
  readonly rows: RowCounts;
  /** Every file check and rule. */
  readonly rules: readonly RuleResult[];
  /** Each declared column in a few numbers. Absent when no rows were judged. */
  readonly profile?: readonly ColumnProfile[];
}

/** A second look at rows that bronze has already. */
export type Revisit =
  | {
      /** A `replay` judges a published batch's open quarantine rows again, and a `retry` a halted batch as a whole. */
      readonly kind: 'replay' | 'retry';
      /** The batch that brought the rows. */
      readonly of: string;
    }
  | { readonly kind: 'rebuild'; readonly of?: undefined }
  | { readonly kind: 'restore'; readonly of?: undefined };

/** How one file fared, when it was delivered or on a second look. */
export interface BatchReport extends Judgement {
  /** Absent for a delivery. */
  readonly revisit?: Revisit;
  readonly dataset: string;
  readonly file: string;
  readonly batchId: string;
}

/** How a partitioned gold table was built. The counts are of partitions, and a halted build has none. */
export type PartitionedBuild =
  | { readonly byPartition: true; readonly replaced?: number; readonly kept?: number }
  | { readonly byPartition: false; readonly because: string };

/** How one build of a gold table fared. Its status is `published` or `halted`. */
export interface GoldReport extends Judgement {
  readonly table: string;
  readonly buildId: string;
  /** Absent for a table without partitions. */
  readonly build?: PartitionedBuild;
}

/** A halted batch that nothing has taken the place of. */
export interface HaltedBatch {
  readonly dataset: string;
  readonly batchId: string;
  readonly file: string;
  readonly arrivedAt: string;
  readonly message: string;
  /** The rows that passed, and wait in bronze. */
  readonly heldRows: number;
  readonly quarantinedRows: number;
}
