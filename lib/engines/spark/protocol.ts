/** What the runner in runner/ is asked, and what it answers. A request holds all that it needs, so any run can take it. */
import type { JsonValue } from '../../common/json';
import type { ColumnStatistics, ObjectVersion, Partition, ResultColumn } from '../engine';

/** Files that Spark reads as one relation. */
export interface FileSource {
  readonly format: 'parquet' | 'text' | 'json';
  /** Files or folders. None is a glob. */
  readonly paths: readonly string[];
  /** The columns and their types, in Spark's DDL. */
  readonly schema: string;
  readonly options?: Readonly<Record<string, string>>;
  /** Adds this column, with the position in `paths` of each row's file. */
  readonly fileColumn?: string;
  /** For each of `paths`, values that count for all its rows. */
  readonly partitions?: readonly Partition[];
  /** Adds the fields of Spark's `_metadata`, such as `file_path`, as the struct `__metadata`. */
  readonly withMetadata?: boolean;
  /** Gives each task this much of a file, however many cores there are, so that every request sees the same splits. */
  readonly splitBytes?: number;
  /** Another's Parquet. A failure to decode it is answered as an `error`. */
  readonly mayBeDamaged?: boolean;
}

/** A path, or one version of the object at an S3 URI. */
export interface RawSource extends ObjectVersion {
  readonly location: string;
}

/** A temporary view. Its `id` changes with its definition and with those of the views that it reads. */
export type View = { readonly name: string; readonly id: string } & ({ readonly sql: string } | FileSource);

/** A SELECT, after the views that it reads, each before those that read it. */
export interface Statement {
  readonly views: readonly View[];
  readonly sql: string;
  /** The size of the files beneath it, from which the runner sizes its shuffles. */
  readonly bytes: number;
}

/** What a written file's footer says. */
export interface FileFacts {
  /** Its path within the `parent`. */
  readonly name: string;
  readonly size: number;
  readonly rows: number;
  readonly columns: Readonly<Record<string, Omit<ColumnStatistics, 'field'> | undefined>>;
  readonly constants: Partition;
}

/** For each action, the rest of its request and its result. */
export interface Actions {
  query: { request: Statement; result: { readonly columns: ResultColumn[]; readonly rows: JsonValue[][] } };
  /** Writes Parquet into a new folder within `parent`, with a folder for each value of the column `splitBy`. */
  write: {
    request: Statement & {
      readonly parent: string;
      readonly splitBy?: string;
      /** Asks for `files`, each with the one value that it has in these columns. */
      readonly constants?: readonly string[];
    };
    result: {
      readonly folder: string;
      readonly schema: string;
      readonly columns: string[];
      readonly bytes: number;
      readonly files?: readonly FileFacts[];
    };
  };
  sha256: { request: { readonly source: RawSource }; result: { readonly sha256: string } };
  /** Copies a version of an S3 object, which Spark's paths cannot name, to a new plain name within `parent`. */
  copy: { request: { readonly source: RawSource; readonly parent: string }; result: { readonly path: string } };
  /** Unpacks gzip into a new file within `parent`. It may expand to `freeBytes`, and beyond that by `ratio`. */
  gunzip: {
    request: {
      readonly source: RawSource;
      readonly parent: string;
      readonly freeBytes: number;
      readonly ratio: number;
    };
    result:
      | { readonly path: string; readonly size: number; readonly lastByte: number | null }
      | { readonly fault: 'cut' | 'damaged' | 'expands'; readonly detail: string };
  };
}

export type Request<Action extends keyof Actions> = { readonly action: Action } & Actions[Action]['request'];

/** An `error` is the fault of the SQL or of a value. Any other fault ends the runner, and is not answered. */
export type Answer<Action extends keyof Actions> = Actions[Action]['result'] | { readonly error: string };
