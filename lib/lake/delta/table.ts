import { randomUUID } from 'node:crypto';
import { mapConcurrently } from '../../common/concurrency';
import { AssayError } from '../../common/errors';
import type { Destination, InputFile, WrittenFile } from '../../engines/engine';
import type { Store } from '../store';
import { settle } from '../store-operations';
import { type Action, type AddFile, type Change, logEntry } from './actions';
import { Snapshot } from './snapshot';
import { partitionOf, statisticsJson } from './statistics';

const opened = new WeakMap<Store, Map<string, DeltaTable>>();

/** A Delta Lake table. A commit is the creation of the next log entry, which only one writer can achieve. */
export class DeltaTable {
  /** The table in a folder. One object serves each store and folder, so that each log entry is read once. */
  static at(store: Store, folder: string): DeltaTable {
    const tables = opened.get(store) ?? new Map<string, DeltaTable>();
    const table = tables.get(folder) ?? new DeltaTable(store, folder);
    opened.set(store, tables.set(folder, table));
    return table;
  }

  private known = Snapshot.ABSENT;

  private constructor(
    private readonly store: Store,
    readonly folder: string,
  ) {}

  get location(): string {
    return this.store.locate(this.folder);
  }

  /** The latest version. */
  async snapshot(): Promise<Snapshot> {
    const base = this.known;
    const keys = await this.store.list(this.logFolder, base.version < 0 ? undefined : this.entryKey(base.version));
    const latest = keys.reduce((highest, key) => Math.max(highest, versionIn(key)), base.version);
    const versions = Array.from({ length: latest - base.version }, (_, offset) => base.version + 1 + offset);
    if (versions.length === 0) return base;
    const snapshot = base.after(await mapConcurrently(versions, (version) => this.readEntry(version)));
    this.refuse(snapshot.unreadableFeature, 'read');
    if (snapshot.version > this.known.version) this.known = snapshot;
    return snapshot;
  }

  /** An earlier version. */
  async snapshotAt(version: number): Promise<Snapshot> {
    const latest = await this.snapshot();
    if (latest.version === version) return latest;
    const versions = Array.from({ length: version + 1 }, (_, each) => each);
    return Snapshot.ABSENT.after(await mapConcurrently(versions, (each) => this.readEntry(each)));
  }

  /** The latest version, as the base of a change. */
  async writableSnapshot(): Promise<Snapshot> {
    const snapshot = await this.snapshot();
    this.refuse(snapshot.unwritableFeature, 'write');
    return snapshot;
  }

  inputs(files: readonly AddFile[]): InputFile[] {
    return files.map((file) => ({
      size: file.size,
      location: this.store.locate(this.fileKey(file)),
      partition: partitionOf(file),
      localPath: (scratchDir) => this.store.localPath(this.fileKey(file), scratchDir),
    }));
  }

  destination(partitionBy?: readonly string[]): Destination {
    return { location: this.location, partitionBy };
  }

  /** Puts files in the table's folder, where no reader sees them until a commit names them. */
  stage(files: readonly WrittenFile[]): Promise<AddFile[]> {
    return mapConcurrently(files, async (file) => {
      const path = file.isInPlace ? file.path : `part-${randomUUID()}.snappy.parquet`;
      const stats = statisticsJson(file);
      const added = {
        path,
        partitionValues: file.partition ?? {},
        size: file.size,
        modificationTime: Date.now(),
        dataChange: true,
        stats,
      };
      if (!file.isInPlace) await this.store.upload(this.fileKey(added), file.path);
      return added;
    });
  }

  /**
   * Removes staged files that no commit can ever name. Those that Spark wrote in place, in a folder of their own, are
   * left for `assay maintain`: another try of the same step is given the same files, and may yet commit them.
   */
  async discard(files: readonly AddFile[]): Promise<void> {
    const uploaded = files.filter(({ path }) => !path.includes('/'));
    await mapConcurrently(uploaded, (file) => this.store.delete(this.fileKey(file)));
  }

  /** Makes the change the next version after `base`, unless another writer was first. */
  tryCommit(base: Snapshot, change: Change): Promise<boolean> {
    return this.tryEntry(base.version + 1, logEntry(base.version + 1, change));
  }

  /** Whether the log has exactly this entry at `version` afterwards, whoever wrote it. */
  async tryEntry(version: number, entry: string): Promise<boolean> {
    return (await settle(this.store, this.entryKey(version), entry)) === entry;
  }

  private get logFolder(): string {
    return `${this.folder}/_delta_log/`;
  }

  private entryKey(version: number): string {
    return `${this.logFolder}${String(version).padStart(20, '0')}.json`;
  }

  private fileKey({ path }: AddFile): string {
    return `${this.folder}/${decodeURIComponent(path)}`;
  }

  private async readEntry(version: number): Promise<Action[]> {
    const key = this.entryKey(version);
    const text = await this.store.get(key);
    const damaged = (how: string): AssayError =>
      new AssayError(`The log entry ${this.store.locate(key)} ${how}. Assay needs the whole log: restore the entry.`);
    if (text === undefined) throw damaged('is missing');
    if (text.trim() === '') throw damaged('is empty');
    try {
      return text.split('\n').flatMap((line) => (line.trim() ? [JSON.parse(line) as Action] : []));
    } catch {
      throw damaged('is not JSON');
    }
  }

  private refuse(feature: string | undefined, verb: string): void {
    if (feature === undefined) return;
    throw new AssayError(
      `Another tool has changed the table ${this.location} to use ${feature}, which Assay cannot ${verb}. ` +
        'The table is untouched. Undo that change, or give the other tool a copy.',
    );
  }
}

/** The version of a log entry or a checkpoint. A checkpoint counts so that a cleaned log is never taken for none. */
function versionIn(key: string): number {
  return Number(/\/(\d{20})\.(?:json|checkpoint\..*)$/.exec(key)?.[1] ?? -1);
}
