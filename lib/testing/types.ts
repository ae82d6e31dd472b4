import type { BatchStatus, RowCounts } from '../quality/judgement';
import type { DatasetDefinition } from '../spec/builders';

/** The spec's rules and the parts of a DQDL ruleset, the implicit rules, the file checks, and gold's errors. */
export type RuleName<Dataset extends DatasetDefinition = DatasetDefinition> =
  | (keyof NonNullable<Dataset['rules']> & string)
  | `${keyof Dataset['columns'] & string}.${'type' | 'required'}`
  | `${keyof NonNullable<Dataset['rules']> & string}[${number}]`
  | `${'file' | 'batch' | 'gold'}.${string}`;

/** A row by column name. A text is read as the text of a file would be, and a column that is left out is NULL. */
export type TestRow<Dataset extends DatasetDefinition = DatasetDefinition> = {
  readonly [Name in keyof Dataset['columns'] & string]?: string | number | bigint | boolean | Date | null;
};

/** A row of silver or gold. Dates and timestamps are ISO text, and a number that JavaScript would round is its digits. */
export type StoredRow<Name extends string = string> = Record<Name, string | number | boolean | null> & {
  /**
   * The `mark` rules that the row failed.
   *
   * @default - it failed none
   */
  readonly _warnings?: string[];
};

/** One delivery: either `rows` or a `file`. */
export interface TestBatch<Dataset extends DatasetDefinition = DatasetDefinition> {
  /**
   * The dataset, by name or by its definition.
   *
   * @default - for an earlier batch of rows, the dataset under test; else the one whose glob takes the file, or the only one
   */
  readonly dataset?: string | Dataset;
  /**
   * Rows by column name, whatever the source's headers and format are.
   *
   * @default - those of `file`
   */
  readonly rows?: readonly TestRow<NoInfer<Dataset>>[];
  /**
   * The path of a file, which is read and checked as `assay run` does it.
   *
   * @default - `rows` are loaded
   */
  readonly file?: string;
  /**
   * The name under which the rows or the file arrive.
   *
   * @default - the file's own, and for rows a new one each time
   */
  readonly fileName?: string;
  /**
   * The clock. A text is an ISO time, in UTC unless it has an offset.
   *
   * @default - for an earlier batch, that of the batch under test; else the real time
   */
  readonly now?: Date | string;
}

/** What `tryLoad` takes: the batch under test, and what the lake has before it. */
export interface LoadOptions<Dataset extends DatasetDefinition = DatasetDefinition> extends TestBatch<Dataset> {
  /**
   * The rows that silver tables hold at the start, by dataset. They need their key and must fit their types, and no
   * other rule judges them.
   *
   * @default - every table is empty
   */
  readonly given?: Readonly<Record<string, readonly TestRow[]>>;
  /**
   * Batches to load first, in order and by every rule. Each must be published.
   *
   * @default - none
   */
  readonly earlier?: readonly TestBatch[];
  /**
   * Enables the rules that are limited to this environment.
   *
   * @default - none
   */
  readonly environment?: string;
}

/** How the batch under test fared, as plain data. */
export interface LoadResult<Dataset extends DatasetDefinition = DatasetDefinition> {
  /** The verdict on the batch. */
  readonly status: BatchStatus;
  /**
   * Each rule that failed, whatever its action. A row rule has the positions of its failing rows, from 1. A table
   * rule, a file check, and any rule that could not be evaluated has its message. It is empty only if all went well.
   */
  readonly failures: { readonly [Name in RuleName<Dataset>]?: number[] | string };
  /** Why each of the spec's rules that was not evaluated was not. */
  readonly skipped: { readonly [Name in RuleName<Dataset>]?: string };
  /** What became of the batch's rows. */
  readonly counts: RowCounts;
  /** The silver table afterwards, earlier rows included, in the order of arrival. */
  readonly published: StoredRow<keyof Dataset['columns'] & string>[];
  /** The batch's rows in quarantine, in order. */
  readonly quarantined: {
    /** The row's position, from 1. */
    readonly row: number;
    /** Its text, by column. */
    readonly values: { readonly [Name in keyof Dataset['columns'] & string]?: string | null };
    /** A sentence for each rule that it failed, after the rule's name. */
    readonly reasons: string[];
  }[];
  /** Each gold table afterwards, by name. */
  readonly gold: Readonly<Record<string, GoldResult>>;
}

/** A gold table after its latest build. */
export interface GoldResult {
  /** It is `unbuilt` while none of its inputs has had a batch. */
  readonly status: 'published' | 'halted' | 'unbuilt';
  /** The message of each rule that failed. */
  readonly failures: Readonly<Record<string, string>>;
  /** Sorted by the key, and then by each column. A halted table has those of its last good version. */
  readonly rows: StoredRow[];
}
