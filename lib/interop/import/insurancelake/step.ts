import type { DraftTable } from '../draft-table';
import type { Ledger, Origin } from '../ledger';

/** What each part of a workflow's import works on. */
export interface Step {
  readonly table: DraftTable;
  readonly ledger: Ledger;
  /** Names a part of the workflow's files. */
  readonly origin: (where: string, what: unknown) => Origin;
}
