import { randomUUID } from 'node:crypto';
import { mapConcurrently } from '../../common/concurrency';
import { AssayError } from '../../common/errors';
import type { Recent } from '../../common/recent';
import type { Destination, InputFile, WrittenFile } from '../../engines/engine';
import { perStore } from '../per-store';
import type { Store } from '../store';
import { type AddFile, type Change, logEntry } from './actions';
import { CHECKPOINT_INTERVAL, DeltaLog, type LogState, NO_LOG, parseEntry } from './log';
import type { Snapshot } from './snapshot';
import { partitionOf, statisticsJson } from './statistics';

const openedIn = perStore<{ tables: Map<string, DeltaTable>; earlier?: Recent<LogState> }>(() => ({
  tables: new Map(),
}));

/** A Delta Lake table. A commit is the creation of the next log entry, which only one writer can achieve. */
export class DeltaTable {
  /** The table in a folder. One object serves each store and folder, so that each log entry is read once. */
  static at(store: Store, folder: string): DeltaTable {
    const { tables, earlier } = openedIn(store);
    const table = tables.get(folder) ?? new DeltaTable(store, folder, earlier);
    tables.set(folder, table);
    return table;
  }

  /** Has a new store's tables read on from where those of earlier stores got to, and leave their own state there. */
  static resumeFrom(store: Store, earlier: Recent<LogState>): void {
    openedIn(store).earlier = earlier;
  }

  readonly log: DeltaLog;
  private known = NO_LOG;

  private constructor(
    private readonly store: Store,
    readonly folder: string,
    private readonly earlier?: Recent<LogState>,
  ) {
    this.log = new DeltaLog(store, folder);
  }

  get location(): string {
    return this.store.locate(this.folder);
  }

  /** The latest version. */
  async snapshot(): Promise<Snapshot> {
    const before = this.known;
    const earlier = before === NO_LOG ? this.earlier?.get(this.location) : undefined;
    const state = await (earlier ? this.log.resume(earlier) : this.log.latest(before));
    if (state !== before) this.refuse(state.snapshot.unreadableFeature, 'read');
    this.learn(state);
    return state.snapshot;
  }

  /** That version or a later one if it has been seen, which takes no request, and otherwise the latest. */
  async snapshotReaching(version: number): Promise<Snapshot> {
    const { snapshot } = this.known;
    return snapshot.version >= version ? snapshot : this.snapshot();
  }

  /** An earlier version. Past the retention period, its files may be gone. */
  async snapshotAt(version: number): Promise<Snapshot> {
    const { snapshot } = this.known;
    return snapshot.version === version ? snapshot : this.log.at(version);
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
  async stage(files: readonly WrittenFile[]): Promise<AddFile[]> {
    const begun: AddFile[] = [];
    try {
      await mapConcurrently(files, async (file) => {
        const added = {
          path: file.isInPlace ? file.path : `part-${randomUUID()}.snappy.parquet`,
          partitionValues: file.partition ?? {},
          size: file.size,
          modificationTime: Date.now(),
          dataChange: true,
          stats: statisticsJson(file),
        };
        begun.push(added);
        if (!file.isInPlace) await this.store.upload(this.fileKey(added), file.path);
      });
      return begun;
    } catch (error) {
      // On a full disk, each try would otherwise leave less room for the next.
      await this.discard(begun).catch(() => undefined);
      throw error;
    }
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
    if (!(await this.log.tryEntry(version, entry))) return false;
    const { snapshot, checkpointed } = this.known;
    if (snapshot.version !== version - 1) return true;
    this.learn({ snapshot: snapshot.after([parseEntry(entry)]), checkpointed, lastEntry: entry });
    // The commit stands without it. The next one tries again, and `assay maintain` reports what is in the way.
    if (version - Math.max(checkpointed, 0) >= CHECKPOINT_INTERVAL) await this.checkpoint().catch(() => undefined);
    return true;
  }

  /** Writes a checkpoint of the last version that was seen, unless it has one. Returns whether it did. */
  async checkpoint(): Promise<boolean> {
    const { snapshot, checkpointed } = this.known;
    if (snapshot.version <= Math.max(checkpointed, 0)) return false;
    await this.log.writeCheckpoint(snapshot);
    this.keep({ ...this.known, checkpointed: Math.max(this.known.checkpointed, snapshot.version) });
    return true;
  }

  fileKey({ path }: Pick<AddFile, 'path'>): string {
    return `${this.folder}/${decodeURIComponent(path)}`;
  }

  private learn(state: LogState): void {
    if (state.snapshot.version > this.known.snapshot.version) this.keep(state);
  }

  private keep(state: LogState): void {
    this.known = state;
    this.earlier?.set(this.location, state, state.snapshot.roughBytes + (state.lastEntry?.length ?? 0));
  }

  private refuse(feature: string | undefined, verb: string): void {
    if (feature === undefined) return;
    throw new AssayError(
      `Another tool has changed the table ${this.location} to use ${feature}, which Assay cannot ${verb}. ` +
        'The table is untouched. Undo that change, or give the other tool a copy.',
    );
  }
}
