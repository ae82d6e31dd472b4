// What a quality gate and its handler agree on. The handler bundles this, so it may not load the CDK.
import type { S3Location } from '../lake/s3-store';
import type { RowCounts } from '../quality/judgement';

/**
 * What fails a gate. Each includes those before it.
 *
 * - `stoppedFile`: a file that is rejected or halted, or that no dataset takes.
 * - `quarantinedRow`: a row that would go to quarantine.
 * - `failedRule`: any rule that fails, a warning too.
 */
export type GateFailure = 'stoppedFile' | 'quarantinedRow' | 'failedRule';

export const GATE_FAILURES: readonly GateFailure[] = ['stoppedFile', 'quarantinedRow', 'failedRule'];

export interface GateRequest {
  readonly source: S3Location;
  /** An object or a folder in `source`. */
  readonly key: string;
  readonly dataset?: string;
  readonly failOn: GateFailure;
  readonly execution: { readonly id: string };
  /** When the state was entered, which a retry does not change. */
  readonly enteredAt: string;
}

/** What a gate puts in the workflow's state. It holds no value from the data. */
export interface GateVerdict {
  /** False too when there is no file. */
  readonly passed: boolean;
  /** One sentence, such as `3 files: 1 stopped, 2 rows for quarantine, 2 failed rules.` */
  readonly summary: string;
  readonly files: {
    readonly total: number;
    /** Those that would be published. */
    readonly accepted: number;
    readonly duplicate: number;
    readonly halted: number;
    readonly rejected: number;
    readonly unmatched: number;
  };
  /** What would become of the rows of all the files. */
  readonly rows: RowCounts;
  /** How many rules failed, summed over the files. */
  readonly failedRules: number;
  /** The S3 URI of a JSON file with the result of every rule for every file. */
  readonly findings: string;
}
