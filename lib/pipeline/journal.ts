import { AssayError } from '../common/errors';
import { idOf } from '../common/identity';
import { Recent } from '../common/recent';
import type { Intake, Partition } from '../engines/engine';
import type { AddFile } from '../lake/delta/actions';
import { DeltaTable } from '../lake/delta/table';
import { perStore } from '../lake/per-store';
import type { Store } from '../lake/store';
import { getJson, settle, settleJson } from '../lake/store-operations';
import type { Trace } from '../plan/trace';
import type { Judgement, PartitionedBuild, Revisit } from '../quality/judgement';
import type { RuleResult } from '../rules/result';
import type { TableRef } from '../spec/model';

/** What is fixed about a batch from its start. A build of a gold table is a batch too. */
export interface Batch extends Trace {
  readonly revisit?: Revisit;
  readonly sha256?: string;
  readonly size?: number;
  readonly objectVersion?: string;
  /** The file checks made so far. */
  readonly checks: readonly RuleResult[];
  /** The halted batches that had the same bytes. */
  readonly resends: readonly string[];
}

/** Whether the batch has rows of its own in bronze, as opposed to being a replay or a rebuild. */
export function isNewFile({ revisit }: Batch): boolean {
  return revisit === undefined || revisit.kind === 'retry';
}

/** The id of a batch's replay with that number. */
export function replayId(batchId: string, number: number): string {
  return idOf('replay', batchId, number);
}

/** A file's records, staged for bronze, and the checks of its content. */
export interface StagedBronze extends Omit<Intake, 'files'> {
  /** A hash of the parts of the spec that the file was read with. */
  readonly reading: string;
  /** The name or position by which each column was found. */
  readonly sources: Readonly<Record<string, string | number>>;
  readonly files: readonly AddFile[];
}

/** A verdict on a batch, with all that is needed to carry it out. */
export interface Decision extends Judgement {
  readonly judgedAt: string;
  readonly environment?: string;
  /** The versions of the tables that its rules read, by name. */
  readonly readVersions?: Readonly<Record<string, number>>;
  /** The failing rows, or for a replay or a rebuild its revision of quarantine. */
  readonly quarantineFiles: readonly AddFile[];
  /** Which of its batch's replays this is, and whether it took only the rows that waited for a parent. */
  readonly replay?: { readonly number: number; readonly onlyWaiting: boolean };
  /** For a partitioned gold table: how it was built, and the partitions that lack a row or a value of its query's result. */
  readonly build?: PartitionedBuild;
  readonly incompletePartitions?: readonly Partition[];
  /** A replay's repaired records, for bronze. */
  readonly repairFiles?: readonly AddFile[];
  /** Present when the batch is to be published. The decision stands only if this becomes that log entry. */
  readonly commit?: { readonly version: number; readonly entry: string; readonly files: readonly AddFile[] };
}

/** The decision that stands, if any, and the number of the attempt that made it or is next. */
export interface Standing {
  readonly decision?: Decision;
  readonly attempt: number;
}

export interface PendingBatch {
  readonly table: TableRef;
  readonly batchId: string;
  /** Milliseconds since the epoch, by the real clock. */
  readonly since: number;
}

/** A batch that maintenance must leave its files to. */
export interface Hold extends PendingBatch {
  /** Files of its table that it needs, besides those that its journal names. */
  readonly paths?: readonly string[];
}

export const PENDING_FOLDER = 'control/pending/';
export const HOLDS_FOLDER = `${PENDING_FOLDER}holds/`;

/** The files of the last few batches. None ever changes, so none is read twice. */
const filesSeenIn = perStore(() => new Recent<object>(64));

/**
 * A batch's files in the control area. Each is written once, so any number of workers and retries agree on what the
 * batch is and on how it ended.
 */
export class Journal {
  private readonly published: DeltaTable;

  constructor(
    private readonly store: Store,
    readonly table: TableRef,
    readonly batchId: string,
  ) {
    this.published = DeltaTable.at(store, `${table.layer}/${table.name}`);
  }

  /** Records the batch, and returns the record that stands. */
  open(batch: Batch): Promise<Batch> {
    return this.settle('batch', batch);
  }

  async batch(): Promise<Batch> {
    const batch = await this.read<Batch>('batch');
    if (!batch) throw new AssayError(`${this.store.locate(this.key('batch'))} is missing. Restore it from a backup.`);
    return batch;
  }

  /** Tells maintenance of the batch, until it is finished. */
  async hold(paths?: readonly string[]): Promise<void> {
    await this.store.putIfAbsent(this.holdKey, JSON.stringify({ ...this.pending, paths } satisfies Hold));
  }

  release(): Promise<void> {
    return this.store.delete(this.holdKey);
  }

  async stageBronze(staged: StagedBronze): Promise<StagedBronze> {
    await this.hold();
    return this.settle('bronze', staged);
  }

  stagedBronze(): Promise<StagedBronze | undefined> {
    return this.read('bronze');
  }

  /**
   * An attempt to publish is void once another commit has taken its version, and only then may the next be made.
   * Whoever finds one still open completes it, so a worker that died holds nobody up.
   */
  async standing(): Promise<Standing> {
    for (let attempt = 0; ; attempt++) {
      const decision = await this.read<Decision>(`attempt-${attempt}`);
      if (!decision) return { attempt };
      if (await this.stands(decision)) return { decision, attempt };
    }
  }

  /** Puts a decision forward as that attempt. Returns the decision that stands afterwards, which may be another's. */
  async propose(attempt: number, decision: Decision): Promise<{ decided?: Decision; isOwn: boolean }> {
    await this.store.putIfAbsent(this.pendingKey, JSON.stringify(this.pending));
    const body = JSON.stringify(decision);
    const stored = await settle(this.store, this.key(`attempt-${attempt}`), body);
    const candidate = this.seen(`attempt-${attempt}`, JSON.parse(stored) as Decision);
    return (await this.stands(candidate)) ? { decided: candidate, isOwn: stored === body } : { isOwn: false };
  }

  async decision(): Promise<Decision> {
    const { decision } = await this.standing();
    if (!decision) throw new AssayError(`The batch ${this.batchId} has not been judged yet.`);
    return decision;
  }

  /** Like `decision`, without opening the table of a finished batch: no attempt follows one that stands. */
  async recordedDecision(): Promise<Decision> {
    if ((await this.finishedBy()) === undefined) return this.decision();
    let last: Decision | undefined;
    for (let attempt = 0, next; (next = await this.read<Decision>(`attempt-${attempt}`)); attempt++) last = next;
    return last ?? this.decision();
  }

  /** The run that finished the batch, if one has. */
  async finishedBy(): Promise<string | undefined> {
    return (await this.read<{ runId: string }>('done'))?.runId;
  }

  /** Marks the batch as finished, and returns the run that did so first. */
  async finish(runId: string): Promise<string> {
    const done = await this.settle('done', { runId });
    await this.clearPending();
    return done.runId;
  }

  async clearPending(): Promise<void> {
    if (this.table.layer === 'silver') await this.release();
    await this.store.delete(this.pendingKey);
  }

  private async stands({ commit }: Decision): Promise<boolean> {
    if (!commit) return true;
    const snapshot = await this.published.snapshotReaching(commit.version);
    if (snapshot.version >= commit.version) return snapshot.batchAt(commit.version) === this.batchId;
    if (snapshot.version < commit.version - 1) {
      const missing = `${this.published.location} lacks versions that the lake's control folder has a record of.`;
      throw new AssayError(`${missing} Restore the table, or start a new lake.`);
    }
    return this.published.tryEntry(commit.version, commit.entry);
  }

  private async read<Value extends object>(name: string): Promise<Value | undefined> {
    const key = this.key(name);
    const value = (filesSeenIn(this.store).get(key) as Value | undefined) ?? (await getJson<Value>(this.store, key));
    return value && this.seen(name, value);
  }

  private async settle<Value extends object>(name: string, value: Value): Promise<Value> {
    return this.seen(name, await settleJson(this.store, this.key(name), value));
  }

  private seen<Value extends object>(name: string, value: Value): Value {
    filesSeenIn(this.store).set(this.key(name), value);
    return value;
  }

  private key(name: string): string {
    return `control/batches/${this.table.layer}/${this.table.name}/${this.batchId}/${name}.json`;
  }

  private get pending(): PendingBatch {
    const { layer, name } = this.table;
    return { table: { layer, name }, batchId: this.batchId, since: Date.now() };
  }

  private get holdKey(): string {
    return `${HOLDS_FOLDER}${this.batchId}.json`;
  }

  private get pendingKey(): string {
    return `${PENDING_FOLDER}${this.batchId}.json`;
  }
}
