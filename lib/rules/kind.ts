import type { Column, RowCheck, Table, TableCheck } from '../spec/model';
import type { UserSql } from '../spec/rule-types';
import type { RuleOutcome } from './result';

/** What a row check's SQL can build on. Each column is there under its name, with its type. */
export interface RowContext {
  readonly table: Table;
  /** The batch's rows that passed the filter, as a relation. */
  readonly batchRows: string;
  /** The published rows that the batch does not replace outright, as a relation. */
  readonly storedRows: string;
  /** The rule's `where`, or `true`. */
  readonly applies: string;
  /** A condition from the spec in the engine's SQL. */
  condition(sql: UserSql): string;
  /** True when the column had a value that did not fit its type. */
  misfit(column: Column): string;
}

/** How a check is stated to Glue Data Quality. */
export interface DqdlContext {
  /** ` where "..."` with these conditions and the rule's own, or nothing when there are none. */
  where(...conditions: string[]): string;
  /** A rule that no row meets the Spark SQL condition. */
  noRowWhere(condition: string): string;
}

/** DQDL rules, or why there are none. */
export type DqdlForm = readonly string[] | { readonly reason: string };

/** A check that each row passes or fails. */
export interface RowKind<Kind extends RowCheck['kind']> {
  /** The columns that it looks at. A row whose value in one did not fit its type is not judged. */
  columns(check: RowCheck & { kind: Kind }, table: Table): readonly Column[];
  /** What a good row is like: `quantity must be above 0`. */
  expectation(check: RowCheck & { kind: Kind }): string;
  /** SQL that is true for a failing row. NULL passes. */
  failure(check: RowCheck & { kind: Kind }, context: RowContext): string;
  dqdl(check: RowCheck & { kind: Kind }, context: DqdlContext): DqdlForm;
}

/** What is known of a batch when its table checks are judged. */
export interface BatchFacts {
  /** The run's clock, as an ISO instant. */
  readonly now: string;
  readonly timeZone: string;
  /** The rows that the filter kept, and those of them that a rule quarantined or dropped. */
  readonly judgedRows: number;
  readonly removedRows: number;
}

export interface Verdict {
  readonly outcome: RuleOutcome;
  readonly message: string;
  readonly measure?: number;
}

/** A check that the rows pass or fail together. */
export interface TableKind<Kind extends TableCheck['kind']> {
  expectation(check: TableCheck & { kind: Kind }): string;
  /** The aggregate that it needs, if any. */
  measure(check: TableCheck & { kind: Kind }): string | undefined;
  /** `measured` is the aggregate's value as text, or null. */
  judge(check: TableCheck & { kind: Kind }, measured: string | null, facts: BatchFacts): Verdict;
  dqdl(check: TableCheck & { kind: Kind }, context: DqdlContext): DqdlForm;
}
