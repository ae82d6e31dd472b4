import type { BatchReport, GoldReport } from '../quality/judgement';
import type { FoundFile } from '../pipeline/find-files';

/** Where `assay run` has its files judged: in this process, or by a stack's workflow. */
export interface Loader {
  load(file: FoundFile, show: (activity: string) => void): Promise<BatchReport>;
  /** After the last file, the replays and retries of what only waited for a parent. */
  release(batches: readonly BatchReport[]): Promise<BatchReport[]>;
  /** After those, the last build of each gold table that changed. */
  gold(onStart: (table: string) => void): Promise<GoldReport[]>;
  /** The last line of the output. */
  readonly closing: string;
}
