/** What the evaluation of DQDL needs from its caller, which is the pipeline or `assay dqdl`. */
import type { HashAlgorithm } from '../../dqdl/file-tests';
import type { ColumnType } from '../../spec/column-type';
import type { FailingSample, RuleOutcome } from '../result';

export interface DqdlColumn {
  readonly name: string;
  readonly type: ColumnType;
  /** SQL for the value as the file wrote it, where the rows keep that besides a typed value. */
  readonly written?: string;
}

export interface DqdlTable {
  readonly columns: readonly DqdlColumn[];
  /** A SELECT of the rows, without those whose value in one of `readable` did not fit its type. */
  rows(readable: readonly DqdlColumn[]): string;
}

/** Glue's two ways to judge `and` and `or`: from the operands' verdicts, or row by row. */
export type CompositeMethod = 'COLUMN' | 'ROW';

export interface DqdlScope {
  readonly primary: DqdlTable;
  /** The column of the primary rows that numbers them, if one does. */
  readonly position?: string;
  readonly references: ReadonlyMap<string, DqdlTable>;
  /** The run's clock, as an ISO instant. */
  readonly now: string;
  readonly method: CompositeMethod;
}

export interface DqdlFile {
  readonly name: string;
  readonly size: number;
  /** In milliseconds since 1970. */
  readonly modifiedAt: number;
  checksum(algorithm: HashAlgorithm): string | undefined;
}

export interface DqdlFacts {
  /** The columns that the data came with, which may be more or fewer than the rows have. */
  readonly columnNames: readonly string[];
  /** Further names that the columns go by, as a spec's do. */
  readonly otherNames?: readonly string[];
  /** None for a table that is made by a query. */
  readonly files: readonly DqdlFile[];
  /** The values that a metric had in earlier runs, newest first. */
  earlier(metric: string): readonly number[];
}

export interface Finding {
  readonly outcome: RuleOutcome;
  readonly message: string;
  readonly measure?: number;
  readonly failedRows?: number;
  readonly checkedRows?: number;
  readonly samples?: readonly FailingSample[];
  /** What a later run's `last(k)` can read. */
  readonly metrics?: Readonly<Record<string, number>>;
}
