import type { LocalSession } from '../../engines/engine';
import type { ColumnType } from '../../spec/column-type';
import type { Model } from '../../spec/model';
import type { ColumnReading, SourceSpec } from '../../spec/source';

/** What a set of files holds. It is what `assay profile --json` prints. */
export interface Profile {
  readonly datasets: readonly DatasetProfile[];
  /** The files that a run would reject, or that could not be opened. */
  readonly unreadable: readonly UnreadableFile[];
  /** The files of folders that are not data, or that no dataset of the spec takes. */
  readonly passedOver: readonly string[];
}

export interface UnreadableFile {
  readonly path: string;
  /** The cause and the fix. */
  readonly message: string;
}

/** Files of one shape and one pattern of name. */
export interface DatasetProfile {
  /** Valid in a spec, and unlike that of any other dataset. */
  readonly name: string;
  readonly files: readonly ProfiledFile[];
  /** The `source` that reads the files, with a `files` glob that takes no file of another dataset. */
  readonly source: SourceSpec;
  /** The records that could be split into columns. Every count of a column is among these. */
  readonly rows: number;
  /** The other records, which a run would quarantine. */
  readonly malformed: number;
  readonly columns: readonly ColumnProfile[];
  /** Sentences on what was assumed, or needs a look. */
  readonly notes: readonly string[];
}

export interface ProfiledFile {
  readonly path: string;
  readonly bytes: number;
  readonly rows: number;
}

export interface ColumnProfile {
  /** Valid in a spec. */
  readonly name: string;
  /** Its name in the file, or its path in JSON and Parquet. Empty if it has none. */
  readonly header: string;
  readonly type: ColumnType;
  /** The settings that the column needs in a spec besides its type, such as `from` and `formats`. */
  readonly reading: ColumnReading;
  /** The spec marks it as sensitive, so everything that would show a value is left out. */
  readonly sensitive?: true;
  /** The rows with no value: empty, blank or a null marker. */
  readonly nulls: number;
  /** The rows whose text does not fit the type. */
  readonly invalid: number;
  /** The different values that fit the type, counted exactly. */
  readonly distinct: number;
  /** Values are text, so that none loses a digit. Dates and timestamps are ISO 8601, in UTC. */
  readonly minimum?: string;
  readonly maximum?: string;
  /** Of numbers. */
  readonly mean?: number;
  readonly standardDeviation?: number;
  /** Of numbers, dates and timestamps: the least value that this share of the values does not exceed. */
  readonly quantiles?: Quantiles;
  /** Of numbers, dates and timestamps: the rows in bins of one width from `minimum` to `maximum`. */
  readonly histogram?: readonly number[];
  /** Of strings, in characters. */
  readonly length?: { readonly minimum: number; readonly maximum: number; readonly mean: number };
  /** The commonest first. */
  readonly commonest: readonly ValueCount[];
  /** The commonest shapes: `9` is a digit, `A` a capital, `a` a run of other letters and `x` a digit of a hash or UUID. */
  readonly patterns: readonly PatternCount[];
  /** The commonest texts that do not fit the type. */
  readonly invalidValues: readonly InvalidValue[];
  /** Sentences on what was assumed, or needs a look, such as a date with two readings. */
  readonly notes: readonly string[];
}

export type Quantiles = Readonly<Record<'p1' | 'p5' | 'p25' | 'p50' | 'p75' | 'p95' | 'p99', string>>;

export interface ValueCount {
  readonly value: string;
  readonly count: number;
}

export interface PatternCount {
  readonly pattern: string;
  readonly count: number;
  readonly example: string;
}

export interface InvalidValue extends ValueCount {
  /** What a run would say of it. It continues the value. */
  readonly reason: string;
}

export interface ProfileOptions {
  /**
   * Read the files as this spec does, and infer nothing of the columns that it declares.
   *
   * @default - all is inferred
   */
  readonly model?: Model;
  /**
   * The one dataset that takes every file: one of the `model`, or without that any name.
   *
   * @default - files are grouped by shape and name, or by the globs of the `model`
   */
  readonly dataset?: string;
  /**
   * Settings of every file's `source`, which are then not inferred.
   *
   * @default - none
   */
  readonly source?: SourceSpec;
  /**
   * Paths that are never data, even inside a folder that was given.
   *
   * @default - none
   */
  readonly excluded?: readonly string[];
  /**
   * How many of the commonest values and patterns are kept for each column.
   *
   * @default 10
   */
  readonly top?: number;
  /**
   * Hears what is being read, such as `orders.csv`.
   *
   * @default - nobody does
   */
  readonly onProgress?: (step: string) => void;
}

/** A profile whose rows can still be queried. */
export interface ProfiledFiles extends Profile {
  readonly session: LocalSession;
  /**
   * The name in SQL of the dataset's rows, which are cast and stored at the first call. Each column has its `name`
   * and `type`, and is NULL where its text does not fit. `_file` is the place of the row's file in `files`, from 0,
   * and `_source_row` the row's place in that file. Malformed records are left out.
   */
  readonly typedRows: (dataset: DatasetProfile) => Promise<string>;
}
