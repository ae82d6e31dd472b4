import type { Field } from '../../spec/column-type';
import { type Action, type AddFile, type Metadata, PROTOCOL, type Protocol, batchMark } from './actions';
import { type StoredSchema, parseSchema } from './schema';

const NO_SCHEMA: StoredSchema = { fields: [], foreignColumns: [], constrainedColumns: [] };

/** The partition columns that Assay gave the table, by which it knows them from another tool's. */
export const PARTITION_PROPERTY = 'assay.partitionBy';

/** A table at one version. */
export class Snapshot {
  /** A table that has not been created. */
  static readonly ABSENT = new Snapshot(-1, PROTOCOL, undefined, new Map(), new Map());

  private readonly schema: StoredSchema;

  private constructor(
    readonly version: number,
    private readonly protocol: Protocol,
    readonly metadata: Metadata | undefined,
    private readonly filesByPath: ReadonlyMap<string, AddFile>,
    readonly marks: ReadonlyMap<string, number>,
  ) {
    this.schema = metadata ? parseSchema(metadata.schemaString) : NO_SCHEMA;
  }

  get files(): AddFile[] {
    return [...this.filesByPath.values()];
  }

  get fields(): readonly Field[] {
    return this.schema.fields;
  }

  /** The batches that have changed the table, oldest first, each with the version that it made. */
  get batches(): { batchId: string; version: number }[] {
    const prefix = batchMark('');
    return [...this.marks].flatMap(([name, version]) =>
      name.startsWith(prefix) ? { batchId: name.slice(prefix.length), version } : [],
    );
  }

  get hasBatches(): boolean {
    return this.batches.length > 0;
  }

  hasBatch(batchId: string): boolean {
    return this.marks.has(batchMark(batchId));
  }

  /** The batch that made this version of the table. */
  batchAt(version: number | undefined): string | undefined {
    return this.batches.find((batch) => batch.version === version)?.batchId;
  }

  /** The table after the next log entries. */
  after(entries: readonly (readonly Action[])[]): Snapshot {
    let { protocol, metadata } = this;
    const files = new Map(this.filesByPath);
    const marks = new Map(this.marks);
    for (const actions of entries) {
      for (const { remove } of actions) if (remove) files.delete(remove.path);
      for (const action of actions) {
        protocol = action.protocol ?? protocol;
        metadata = action.metaData ?? metadata;
        if (action.add) files.set(action.add.path, action.add);
        if (action.txn) marks.set(action.txn.appId, action.txn.version);
      }
    }
    return new Snapshot(this.version + entries.length, protocol, metadata, files, marks);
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
    const { partitionColumns = [], configuration } = this.metadata ?? {};
    if (partitionColumns.join(',') !== (configuration?.[PARTITION_PROPERTY] ?? '')) return 'other partitions';
    if (foreignColumns.length > 0) return `a column of another type (${foreignColumns.join(', ')})`;
    if (constrainedColumns.length > 0) return `a constraint on a column (${constrainedColumns.join(', ')})`;
    return this.metadata?.configuration['delta.appendOnly'] === 'true' ? 'the property delta.appendOnly' : undefined;
  }
}

function versionInWords(role: string, version: number, features: readonly string[] = []): string {
  return `Delta ${role} version ${version}${features.length > 0 ? ` (${features.join(', ')})` : ''}`;
}
