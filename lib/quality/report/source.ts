import type { Session } from '../../engines/engine';
import type { Model, Table } from '../../spec/model';
import type { CommandTarget } from '../alerts/next-steps';
import type { HaltedBatch } from '../judgement';
import type { Period, TableFigures } from './types';

/** What a report reads of a lake. */
export interface ReportSource {
  readonly model: Model;
  /** It has `quality.batches`, and `quality.results` from the first day that the report needs. */
  readonly session: Session;
  /** The name in the session of each quarantine that has rows: the open ones, and those of the last two weeks. */
  readonly quarantines: ReadonlyMap<Table, string>;
  readonly halts: readonly HaltedBatch[];
  /** The name in the session of their bronze records, for each dataset that another refers to. */
  readonly haltedRecords: ReadonlyMap<Table, string>;
  /** By the name of the dataset. */
  readonly stored: ReadonlyMap<string, TableFigures['stored']>;
}

/** Gives the line that runs a command of `assay` on the report's spec and lake. */
export type CommandLine = (command: string, ...args: readonly string[]) => string;

export interface ReportOptions {
  readonly period: Period;
  /**
   * The last day, as `yyyy-MM-dd` in the spec's time zone.
   *
   * @default - today, or the day of the latest delivery if the period would have none
   */
  readonly date?: string;
  /** How the commands that it suggests reach the lake. */
  readonly target: CommandTarget;
}
