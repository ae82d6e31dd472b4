import { DAY_MS } from '../../common/time';
import type { Field } from '../../spec/column-type';
import {
  type Action,
  type AddFile,
  type Metadata,
  PROTOCOL,
  type Protocol,
  type Tombstone,
  batchMark,
} from './actions';
import type { CheckpointContent } from './checkpoint-file';
import { retentionOf } from './retention';
import { type StoredSchema, parseSchema } from './schema';

const NO_SCHEMA: StoredSchema = { fields: [], foreignColumns: [], constrainedColumns: [] };

/** The partition columns that Assay gave the table, by which it knows them from another tool's. */
export const PARTITION_PROPERTY = 'assay.partitionBy';

const MARK_EXPIRY = 'delta.setTransactionRetentionDuration';

/** The last commit that changed no row, and the last before it that did. */
const UPKEEP_MARK = 'assay/upkeep';
const DATA_MARK = 'assay/upkeep/after';

export function isUpkeepMark(name: string): boolean {
  return name === UPKEEP_MARK || name === DATA_MARK;
}

/** A table at one version. */
export class Snapshot {
  /** A table that has not been created. */
  static readonly ABSENT = new Snapshot(-1, PROTOCOL, undefined, new Map(), new Map(), new Map(), () => []);

  static ofCheckpoint(version: number, { actions, removals }: CheckpointContent): Snapshot {
    const { protocol, metadata, filesByPath, marks, newTombstones } = Snapshot.ABSENT.after([actions]);
    return new Snapshot(version, protocol, metadata, filesByPath, marks, newTombstones, removals);
  }

  private readonly schema: StoredSchema;
  private allTombstones?: ReadonlyMap<string, Tombstone>;
  private batchesByVersion?: ReadonlyMap<number, string>;

  private constructor(
    readonly version: number,
    private readonly protocol: Protocol,
    readonly metadata: Metadata | undefined,
    private readonly filesByPath: ReadonlyMap<string, AddFile>,
    readonly marks: ReadonlyMap<string, number>,
    private readonly newTombstones: ReadonlyMap<string, Tombstone>,
    private readonly oldRemovals: CheckpointContent['removals'],
  ) {
    this.schema = metadata ? parseSchema(metadata.schemaString) : NO_SCHEMA;
  }

  get files(): AddFile[] {
    return [...this.filesByPath.values()];
  }

  get fields(): readonly Field[] {
    return this.schema.fields;
  }

  /** The files that were removed, by path. A checkpoint forgets them after the retention period. */
  get tombstones(): ReadonlyMap<string, Tombstone> {
    if (this.allTombstones) return this.allTombstones;
    const all = new Map<string, Tombstone>();
    for (const { remove } of this.oldRemovals()) if (remove && !this.hasFile(remove.path)) all.set(remove.path, remove);
    for (const [path, tombstone] of this.newTombstones) all.set(path, tombstone);
    return (this.allTombstones = all);
  }

  /** About how much memory it takes. Most of a file's is its statistics, and a batch leaves a mark and a tombstone. */
  get roughBytes(): number {
    const perFile = 400 + 100 * this.fields.length;
    return perFile * (this.filesByPath.size + 1) + 300 * this.marks.size;
  }

  hasFile(path: string): boolean {
    return this.filesByPath.has(path);
  }

  /** The version that gave the table the rows it has. A compaction leaves it as it is. */
  get dataVersion(): number {
    return (this.marks.get(UPKEEP_MARK) === this.version ? this.marks.get(DATA_MARK) : undefined) ?? this.version;
  }

  /** The marks of a next commit that changes no row. */
  get upkeepMarks(): Record<string, number> {
    return { [UPKEEP_MARK]: this.version + 1, [DATA_MARK]: this.dataVersion };
  }

  /** The batches that have changed the table, oldest first, each with the version that it made. */
  get batches(): { batchId: string; version: number }[] {
    return [...this.batchIds].map(([version, batchId]) => ({ batchId, version })).sort((a, b) => a.version - b.version);
  }

  get hasBatches(): boolean {
    return this.batchIds.size > 0;
  }

  hasBatch(batchId: string): boolean {
    return this.marks.has(batchMark(batchId));
  }

  /** The version that the batch made. */
  versionOf(batchId: string): number | undefined {
    return this.marks.get(batchMark(batchId));
  }

  /** The batch that made this version of the table. */
  batchAt(version: number | undefined): string | undefined {
    return version === undefined ? undefined : this.batchIds.get(version);
  }

  /** The table after the next log entries. */
  after(entries: readonly (readonly Action[])[]): Snapshot {
    let { protocol, metadata } = this;
    let files = new Map(this.filesByPath);
    const marks = new Map(this.marks);
    const tombstones = new Map(this.newTombstones);
    for (const actions of entries) {
      files = withPlacesFor(actions, files);
      for (const { remove } of actions) {
        if (!remove) continue;
        files.delete(remove.path);
        tombstones.set(remove.path, remove);
      }
      for (const { protocol: newProtocol, metaData, add, txn } of actions) {
        protocol = newProtocol ?? protocol;
        metadata = metaData ?? metadata;
        if (txn) marks.set(txn.appId, txn.version);
        if (!add) continue;
        files.set(add.path, add);
        tombstones.delete(add.path);
      }
    }
    return new Snapshot(this.version + entries.length, protocol, metadata, files, marks, tombstones, this.oldRemovals);
  }

  /** What a checkpoint of this version holds. */
  checkpointActions(now: number): Action[] {
    // A day more lets the next sweep see when each file was removed.
    const expiry = now - retentionOf(this.metadata) - DAY_MS;
    const tombstones = [...this.tombstones.values()].filter(({ deletionTimestamp = 0 }) => deletionTimestamp > expiry);
    return [
      { protocol: this.protocol },
      { metaData: this.metadata },
      ...this.files.map((file) => ({ add: { ...file, dataChange: false } })),
      ...[...this.marks].map(([appId, version]) => ({ txn: { appId, version } })),
      ...tombstones.map((tombstone) => ({ remove: { ...tombstone, dataChange: false } })),
    ];
  }

  /** What another tool has given the table that Assay cannot read. */
  get unreadableFeature(): string | undefined {
    const { minReaderVersion, readerFeatures } = this.protocol;
    if (minReaderVersion > PROTOCOL.minReaderVersion) return versionInWords('reader', minReaderVersion, readerFeatures);
    const isOutside = this.files.some(({ path }) => /^(\w+:|\/)|(^|\/)\.\.\//.test(decodeURIComponent(path)));
    return isOutside ? 'files outside its folder' : undefined;
  }

  /** What another tool has given the table that Assay could damage by writing. */
  get unwritableFeature(): string | undefined {
    const { minWriterVersion, writerFeatures } = this.protocol;
    const { foreignColumns, constrainedColumns } = this.schema;
    if (minWriterVersion > PROTOCOL.minWriterVersion) return versionInWords('writer', minWriterVersion, writerFeatures);
    const { partitionColumns = [], configuration = {} } = this.metadata ?? {};
    if (partitionColumns.join(',') !== (configuration[PARTITION_PROPERTY] ?? '')) return 'other partitions';
    if (foreignColumns.length > 0) return `a column of another type (${foreignColumns.join(', ')})`;
    if (constrainedColumns.length > 0) return `a constraint on a column (${constrainedColumns.join(', ')})`;
    // With it, another tool's checkpoint drops the marks by which a batch counts once.
    if (configuration[MARK_EXPIRY] !== undefined) return `the property ${MARK_EXPIRY}`;
    return configuration['delta.appendOnly'] === 'true' ? 'the property delta.appendOnly' : undefined;
  }

  private get batchIds(): ReadonlyMap<number, string> {
    if (this.batchesByVersion) return this.batchesByVersion;
    const prefix = batchMark('');
    const ids = new Map<number, string>();
    for (const [name, version] of this.marks) if (name.startsWith(prefix)) ids.set(version, name.slice(prefix.length));
    return (this.batchesByVersion = ids);
  }
}

/** Files are in the order of their commits, and one that a compaction makes takes the place of its first part. */
function withPlacesFor(actions: readonly Action[], files: Map<string, AddFile>): Map<string, AddFile> {
  const first = actions.find(({ remove }) => remove)?.remove;
  if (first?.dataChange !== false || !files.has(first.path)) return files;
  const added = actions.flatMap(({ add }) => add ?? []);
  const placed = [...files.values()].flatMap((file) => (file.path === first.path ? added : file));
  return new Map(placed.map((file) => [file.path, file]));
}

function versionInWords(role: string, version: number, features: readonly string[] = []): string {
  return `Delta ${role} version ${version}${features.length > 0 ? ` (${features.join(', ')})` : ''}`;
}
