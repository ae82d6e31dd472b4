// The events that the workflow puts on EventBridge. The handlers bundle this, so it may not load the CDK.
import type { BatchStatus, RowCounts } from '../quality/judgement';

export const EVENT_SOURCE = 'assay';

export const EVENT_TYPES = {
  published: 'Batch Published',
  halted: 'Batch Halted',
  rejected: 'Batch Rejected',
  duplicate: 'Batch Duplicate',
} as const satisfies Record<BatchStatus, string>;

/** The `detail` of an event about a file or a build of a gold table. It holds no value from the data. */
export interface LakeEventDetail {
  /** The lakehouse's `name`. */
  readonly lakehouse: string;
  readonly environment?: string;
  readonly layer: 'silver' | 'gold';
  /** Such as `silver.orders`. */
  readonly table: string;
  /** The S3 URI of the table. */
  readonly location: string;
  /** A delivered `file`, a `replay` of its quarantined rows, a `retry` of a halted one, or a `build` of gold. */
  readonly kind: 'file' | 'replay' | 'retry' | 'build';
  /** Its `batch_id` in the quality tables. An event can come twice, and then has the same one. */
  readonly batchId: string;
  /** Absent for gold. */
  readonly file?: string;
  readonly status: BatchStatus;
  readonly rows: RowCounts;
  /** How many rules failed. */
  readonly failedRules: number;
}
