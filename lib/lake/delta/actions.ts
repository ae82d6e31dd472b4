/** The parts of the Delta transaction log protocol (reader 1, writer 2) that Assay reads and writes. */

export interface Protocol {
  readonly minReaderVersion: number;
  readonly minWriterVersion: number;
  readonly readerFeatures?: readonly string[];
  readonly writerFeatures?: readonly string[];
}

export const PROTOCOL: Protocol = { minReaderVersion: 1, minWriterVersion: 2 };

export interface Metadata {
  readonly id: string;
  readonly name?: string;
  readonly description?: string;
  readonly format: { readonly provider: string; readonly options: Readonly<Record<string, string>> };
  readonly schemaString: string;
  readonly partitionColumns: readonly string[];
  readonly configuration: Readonly<Record<string, string | undefined>>;
  readonly createdTime?: number;
}

export interface AddFile {
  /** A URI relative to the table's folder. */
  readonly path: string;
  readonly partitionValues: Readonly<Record<string, string | null>>;
  readonly size: number;
  readonly modificationTime: number;
  readonly dataChange: boolean;
  readonly stats?: string;
  readonly tags?: Readonly<Record<string, string | null>>;
}

/** The record of a file that the table no longer has, which keeps it from being deleted too soon. */
export interface Tombstone {
  readonly path: string;
  readonly deletionTimestamp?: number;
}

export interface CommitInfo {
  readonly timestamp?: number;
  readonly operation?: string;
  readonly userMetadata?: string;
}

export interface Action {
  readonly commitInfo?: CommitInfo;
  readonly protocol?: Protocol;
  readonly metaData?: Metadata;
  readonly add?: AddFile;
  readonly remove?: Tombstone & { readonly dataChange?: boolean };
  readonly txn?: { readonly appId: string; readonly version: number };
}

/** The operations that change no row. */
export type Upkeep = 'OPTIMIZE' | 'SET TBLPROPERTIES';

/** What one commit does to a table. */
export interface Change {
  readonly operation: 'CREATE TABLE' | 'CHANGE COLUMN' | 'WRITE' | 'MERGE' | 'UPDATE' | 'RESTORE' | Upkeep;
  /** The batch whose rows these are. The table marks it, so that they are added once. */
  readonly batchId?: string;
  /** The batch that caused a change which may safely be made again. */
  readonly onAccountOf?: string;
  /** The versions of the tables that the change was worked out from, by name. */
  readonly readVersions?: Readonly<Record<string, number>>;
  readonly metadata?: Metadata;
  readonly add?: readonly AddFile[];
  readonly remove?: readonly AddFile[];
  /** Numbers that the table keeps under a name until they are set again: Delta's transaction identifiers. */
  readonly marks?: Readonly<Record<string, number>>;
}

/** The mark that a batch leaves on each table that it changed. Its number is the version that it made. */
export function batchMark(batchId: string): string {
  return `assay/batch/${batchId}`;
}

/** The text of the log entry that makes `version`. */
export function logEntry(version: number, change: Change): string {
  const { operation, batchId, onAccountOf = batchId, readVersions, metadata, add = [], remove = [] } = change;
  const timestamp = Date.now();
  const dataChange = operation !== 'OPTIMIZE';
  const marks = { ...change.marks, ...(batchId === undefined ? {} : { [batchMark(batchId)]: version }) };
  const commitInfo = {
    timestamp,
    operation,
    operationParameters: {},
    engineInfo: 'cdk-assay',
    readVersion: version > 0 ? version - 1 : undefined,
    userMetadata: onAccountOf === undefined ? undefined : JSON.stringify({ batchId: onAccountOf, readVersions }),
  };
  const actions = [
    { commitInfo },
    ...(version === 0 ? [{ protocol: PROTOCOL }] : []),
    ...(metadata ? [{ metaData: metadata }] : []),
    ...Object.entries(marks).map(([appId, value]) => ({ txn: { appId, version: value, lastUpdated: timestamp } })),
    ...remove.map(({ path, partitionValues, size }) => ({
      remove: {
        path,
        deletionTimestamp: timestamp,
        dataChange,
        extendedFileMetadata: true,
        partitionValues,
        size,
      },
    })),
    ...add.map((file) => ({ add: { ...file, dataChange } })),
  ];
  return actions.map((action) => `${JSON.stringify(action)}\n`).join('');
}
