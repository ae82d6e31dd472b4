import { mapConcurrently } from '../../common/concurrency';
import { AssayError, messageOf } from '../../common/errors';
import type { Store } from '../store';
import { settle } from '../store-operations';
import type { Action } from './actions';
import { decodeCheckpoint, encodeCheckpoint } from './checkpoint-file';
import { type Checkpoint, checkpointsIn, isEntry, padded, versionIn } from './log-files';
import { Snapshot } from './snapshot';

/** The most commits between two checkpoints. */
export const CHECKPOINT_INTERVAL = 10;

export interface LogState {
  readonly snapshot: Snapshot;
  /** The version of the latest checkpoint that is not known to be damaged, or -1. */
  readonly checkpointed: number;
  /** The text of the entry that made this version, if it was read. Its time and ids tell this table from any other. */
  readonly lastEntry?: string;
}

export const NO_LOG: LogState = { snapshot: Snapshot.ABSENT, checkpointed: -1 };

/** The `_delta_log` of a table. A version is read from the nearest sound checkpoint and the entries after it. */
export class DeltaLog {
  readonly folder: string;

  constructor(
    private readonly store: Store,
    tableFolder: string,
  ) {
    this.folder = `${tableFolder}/_delta_log/`;
  }

  /** The latest version, which is `known` itself if there is none after it. */
  async latest(known: LogState): Promise<LogState> {
    const { version } = known.snapshot;
    if (version < 0) return this.read(await this.lastCheckpoint(), NO_LOG);
    // Mostly there is no news, and asking for one file is cheaper than a listing.
    return (await this.store.get(this.entryKey(version + 1))) === undefined ? known : this.read(version + 1, known);
  }

  /** The latest version, read on from one that was seen long ago, unless the table has been replaced since. */
  async resume(earlier: LogState): Promise<LogState> {
    const { version } = earlier.snapshot;
    const [entry, keys] = await Promise.all([this.store.get(this.entryKey(version)), this.listFrom(version)]);
    if (entry !== undefined && entry === earlier.lastEntry) return this.build(keys, version, earlier);
    const state = await this.latest(NO_LOG);
    // Otherwise a table that rests at a checkpoint would never have an entry to be known by.
    return state.snapshot.version === version ? { lastEntry: entry, ...state } : state;
  }

  async at(version: number): Promise<Snapshot> {
    if (version < 0) return Snapshot.ABSENT;
    return (await this.read(Math.max(0, version - CHECKPOINT_INTERVAL), NO_LOG, version)).snapshot;
  }

  /** The versions whose entries are still there, in order. */
  async versions(): Promise<number[]> {
    return (await this.store.list(this.folder)).filter(isEntry).map(versionIn);
  }

  async entry(version: number): Promise<Action[]> {
    return (await this.readEntry(version)).actions;
  }

  /** Whether the log has exactly this entry at `version` afterwards, whoever wrote it. */
  async tryEntry(version: number, entry: string): Promise<boolean> {
    return (await settle(this.store, this.entryKey(version), entry)) === entry;
  }

  /** Two writers may race, since their checkpoints say the same, and a reader looks past a pointer that is behind. */
  async writeCheckpoint(snapshot: Snapshot): Promise<void> {
    const { version, files } = snapshot;
    const actions = snapshot.checkpointActions(Date.now());
    const bytes = encodeCheckpoint(actions);
    await this.store.put(`${this.folder}${padded(version)}.checkpoint.parquet`, bytes);
    const pointer = { version, size: actions.length, sizeInBytes: bytes.length, numOfAddFiles: files.length };
    await this.store.put(this.pointerKey, JSON.stringify(pointer));
  }

  /** Where to start listing. The pointer is only a hint, so a damaged one counts as none. */
  private async lastCheckpoint(): Promise<number> {
    const text = await this.store.get(this.pointerKey);
    try {
      const { version } = JSON.parse(text ?? '{}') as { version?: number };
      return version !== undefined && Number.isSafeInteger(version) ? Math.max(0, version) : 0;
    } catch {
      return 0;
    }
  }

  /** @param note more on why the entry is needed */
  private async readEntry(version: number, note = ''): Promise<{ text: string; actions: Action[] }> {
    const key = this.entryKey(version);
    const text = await this.store.get(key);
    const damaged = (how: string): AssayError =>
      new AssayError(
        `The log entry ${this.store.locate(key)} ${how}, and no checkpoint takes its place.${note} Restore it from a backup.`,
      );
    if (text === undefined) throw damaged('is missing');
    if (text.trim() === '') throw damaged('is empty');
    try {
      return { text, actions: parseEntry(text) };
    } catch {
      throw damaged('is not JSON');
    }
  }

  private listFrom(version: number): Promise<string[]> {
    return this.store.list(this.folder, version > 0 ? this.folder + padded(version) : undefined);
  }

  private async read(from: number, known: LogState, wanted?: number): Promise<LogState> {
    return this.build(await this.listFrom(from), from, known, wanted);
  }

  /** Reads the log by its keys from a version on, or all of it if that part has nothing to start from. */
  private async build(keys: readonly string[], from: number, known: LogState, wanted?: number): Promise<LogState> {
    // A checkpoint counts, so that a cleaned log is never taken for none.
    const version = wanted ?? keys.reduce((highest, key) => Math.max(highest, versionIn(key)), known.snapshot.version);
    const newer = checkpointsIn(keys).filter((each) => each.version <= version);
    let start = known;
    let note = '';
    if (known !== NO_LOG && version - known.snapshot.version <= CHECKPOINT_INTERVAL) {
      start = { ...known, checkpointed: newer[0]?.version ?? known.checkpointed };
    } else {
      for (const checkpoint of newer) {
        const loaded = await this.load(checkpoint);
        if (typeof loaded === 'string') {
          note ||= ` The checkpoint ${this.store.locate(checkpoint.keys[0] ?? '')} cannot be read: ${loaded}.`;
          continue;
        }
        start = { snapshot: loaded, checkpointed: loaded.version };
        break;
      }
    }
    if (start === NO_LOG && from > 0) return this.read(0, known, wanted);
    const first = start.snapshot.version + 1;
    const versions = Array.from({ length: version + 1 - first }, (_, offset) => first + offset);
    if (versions.length === 0) return start;
    const entries = await mapConcurrently(versions, (each) => this.readEntry(each, note));
    const snapshot = start.snapshot.after(entries.map(({ actions }) => actions));
    return { snapshot, checkpointed: start.checkpointed, lastEntry: entries.at(-1)?.text };
  }

  /** The table at a checkpoint, or why it cannot be read. */
  private async load({ version, keys }: Checkpoint): Promise<Snapshot | string> {
    const parts = await mapConcurrently(keys, (key) => this.store.getBytes(key));
    if (!parts.every((part) => part !== undefined)) return 'it is gone';
    try {
      const contents = await mapConcurrently(parts, decodeCheckpoint);
      const actions = ([] as Action[]).concat(...contents.map((content) => content.actions));
      const removals = (): Action[] => contents.flatMap((content) => content.removals());
      const isWhole = actions.some(({ protocol }) => protocol) && actions.some(({ metaData }) => metaData);
      return isWhole ? Snapshot.ofCheckpoint(version, { actions, removals }) : 'it lacks the protocol or the metadata';
    } catch (error) {
      return messageOf(error);
    }
  }

  private entryKey(version: number): string {
    return `${this.folder}${padded(version)}.json`;
  }

  private get pointerKey(): string {
    return `${this.folder}_last_checkpoint`;
  }
}

export function parseEntry(text: string): Action[] {
  return text.split('\n').flatMap((line) => (line.trim() ? [JSON.parse(line) as Action] : []));
}
