import { AssayError } from '../common/errors';
import type { Row } from '../common/json';
import type { Spellings } from '../plan/casts/usual';
import type { Trace } from '../plan/trace';
import type { FileFacts } from '../rules/kind';
import type { RuleResult } from '../rules/result';
import type { Field } from '../spec/column-type';
import type { Dataset } from '../spec/model';

/** Reads files, runs SQL and writes Parquet aside. It decides nothing and commits nothing. */
export interface Engine {
  /** Runs `work` with its own tables and scratch folder, which are gone afterwards. */
  withSession<Result>(work: (session: Session) => Promise<Result>): Promise<Result>;
}

/** The engine in this process. */
export interface LocalEngine extends Engine {
  /** Past its `limits`, the session throws `OutOfRoom` before it reads anything more. */
  withSession<Result>(work: (session: LocalSession) => Promise<Result>, limits?: Limits): Promise<Result>;
  close(): Promise<void>;
}

/** The most that one session takes on. */
export interface Limits {
  /** The size of a raw file. */
  readonly rawBytes: number;
  /** The size of all the Parquet files that it attaches. */
  readonly tableBytes: number;
}

/** What both engines can do. SQL is the plan's: DuckDB's, of which Spark takes what lib/sql/spark can translate. */
export interface Session {
  /**
   * Makes Parquet files readable as the view `name`, which may have a schema (`silver.orders`). A field that a file
   * lacks is NULL. With `fileColumn`, that column holds the position in `files` of each row's file.
   */
  attach(name: string, fields: readonly Field[], files: readonly InputFile[], fileColumn?: string): Promise<void>;
  /** From now on no error's message quotes a value. Writing a sensitive field has the same effect. */
  conceal(): void;
  /** Gives a SELECT a name. It is run each time that it is read, over the relations that then have the names in it. */
  view(name: string, select: string): Promise<void>;
  /**
   * Runs a SELECT now, and keeps its rows under a name, which the SELECT may read for the rows kept before.
   *
   * @param expectedBytes about how much memory the rows would take
   */
  table(name: string, select: string, expectedBytes?: number): Promise<void>;
  /** The rows of a SELECT, which must be few. 64-bit integers, decimals, dates and timestamps are strings. */
  query(sql: string): Promise<Row[]>;
  /** Writes the `fields` of a SELECT as Parquet that no reader sees yet. No rows give no files. */
  write(sql: string, fields: readonly Field[], destination?: Destination, hints?: WriteHints): Promise<WrittenFile[]>;
  /** Does two pieces of work that need nothing of each other, at once if the engine can. */
  both<First, Second>(first: () => Promise<First>, second: () => Promise<Second>): Promise<[First, Second]>;
  /** A raw file's SHA-256, in hexadecimal. */
  sha256(file: RawFile): Promise<string>;
  /** Checks a raw file and writes its records as bronze rows. */
  readRecords(file: RawFile, dataset: Dataset, trace: Trace, destination?: Destination): Promise<Intake>;
}

export interface LocalSession extends Session {
  readonly scratchDir: string;
  execute(sql: string): Promise<void>;
  /** Like `query`, with the columns that the SELECT returns. */
  select(sql: string): Promise<QueryResult>;
  /** The columns that a SELECT would return. */
  describe(sql: string): Promise<ResultColumn[]>;
  /** Like `readRecords`, but makes the records readable as the view `name`, and writes them only where it must. */
  viewRecords(name: string, file: RawFile, dataset: Dataset, trace: Trace): Promise<Intake>;
}

/** The table that files are written for. */
export interface Destination {
  /** Its folder, as a path or an S3 URI. An engine on another machine writes straight into a new folder within it. */
  readonly location: string;
  /** Each file has one value in these columns, and holds them too. */
  readonly partitionBy?: readonly string[];
}

/** What an engine may use to write faster. */
export interface WriteHints {
  /** What every row has in its trace columns. */
  readonly trace?: Trace;
  /** For records of text, where they go. */
  readonly layer?: 'bronze' | 'quarantine';
}

/** The values of a file's partition columns, as the Delta log spells them. */
export type Partition = Readonly<Record<string, string | null>>;

export interface ResultColumn {
  readonly name: string;
  /** The engine's name for the type. */
  readonly type: string;
}

export interface QueryResult {
  readonly columns: readonly ResultColumn[];
  readonly rows: Row[];
}

/** A file in a folder or in S3. */
export interface InputFile {
  readonly size: number;
  /** Its path or S3 URI, where an engine on another machine can read it. */
  readonly location?: string;
  /** Values that count for all its rows, whether or not it holds those columns. */
  readonly partition?: Partition;
  /** Its path on this machine, after a download into `scratchDir` if it is remote. */
  localPath(scratchDir: string): Promise<string>;
}

/** A file as it arrived. */
export interface RawFile extends InputFile {
  /** Its name, or its path under the raw prefix. */
  readonly name: string;
  /** Which content is meant of the S3 object at `location`: a version, and where none are kept also an ETag. */
  readonly version?: ObjectVersion;
  /**
   * Some of its bytes, without a download of the rest. The range is within the file, and not empty.
   * @default - they are read from `localPath`
   */
  readonly bytesAt?: (position: number, length: number) => Promise<Buffer>;
}

export interface ObjectVersion {
  readonly versionId?: string;
  readonly etag?: string;
}

/** A file is rejected, and has no `files`, when a check with the action `reject` failed. */
export interface Intake {
  readonly checks: readonly RuleResult[];
  readonly files: readonly WrittenFile[];
  /** Absent when the file was rejected. */
  readonly header?: Pick<FileFacts, 'columns' | 'absent'>;
  /** Absent when the reader did not follow how the columns are spelt. */
  readonly spellings?: Spellings;
  /** The number of records, where they were given a name and not written. */
  readonly viewedRows?: number;
}

export interface WrittenFile {
  /** In the scratch folder, or with `isInPlace` relative to its destination. */
  readonly path: string;
  readonly isInPlace?: boolean;
  readonly partition?: Partition;
  readonly size: number;
  readonly rows: number;
  readonly columns: readonly ColumnStatistics[];
}

/** The bounds are in the engine's text form, and absent when it does not know them. */
export interface ColumnStatistics {
  readonly field: Field;
  readonly nulls?: number;
  readonly min?: string;
  readonly max?: string;
}

/** The work is more than the engine in this process has the memory, the disk or the leave for. */
export class OutOfRoom extends AssayError {
  override readonly name: string = 'OutOfRoom';
}

/** The SQL itself, or a value that it met, is at fault: trying again would fail the same way. */
export class QueryError extends AssayError {
  override readonly name: string = 'QueryError';
  /** A private field, so that no logger that lists an error's properties finds it. */
  readonly #detail: string;

  constructor(message: string, { detail = message, ...options }: ErrorOptions & { readonly detail?: string } = {}) {
    super(message, options);
    this.#detail = detail;
  }

  /** The engine's own words, which can quote a sensitive value where the message does not. */
  detail(): string {
    return this.#detail;
  }
}
