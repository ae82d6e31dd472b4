import { mapConcurrently } from '../../common/concurrency';
import { messageOf } from '../../common/errors';
import { bytesIn } from '../../engines/files';
import { CONFLICT, untilNoConflict } from '../../lake/conflicts';
import { DEFAULT_RETENTION_MS, retentionOf, withRetention } from '../../lake/delta/retention';
import { baseFor } from '../create-tables';
import { deltaOf } from '../tables';
import { type Bin, allBins } from './bins';
import { type Lake, compact } from './compact';
import { type Layout, lakeLayouts } from './layout';
import { beginSweep } from './sweep';
import { reasonToWait } from './unfinished';

export interface MaintenanceOptions {
  /** How long a removed file is kept, in milliseconds. Without it, each table's own period applies. */
  readonly retentionMs?: number;
  /** Only count the files to compact. The lake's store must keep every write aside. */
  readonly dryRun?: boolean;
  /** Start nothing after this time. The next run takes up what is left. */
  readonly until?: number;
  readonly onTable?: (table: string) => void;
}

/** What was done to one table. */
export interface TableUpkeep {
  readonly table: string;
  /** The small files that were joined, their size, and the files that took their place. */
  readonly compacted: { files: number; bytes: number; into: number };
  readonly deleted: { files: number; bytes: number };
  /** The version of the checkpoint that was written. */
  checkpoint?: number;
  /** Why some of the work is left for the next run. */
  postponed?: string;
  /** Why the work on it stopped. */
  error?: string;
}

const OUT_OF_TIME = 'The time was up.';

/** Deletes old files, compacts small ones, and writes checkpoints. One table's failure does not stop the others. */
export async function maintain(lake: Lake, options: MaintenanceOptions = {}): Promise<TableUpkeep[]> {
  const jobs = lakeLayouts(lake.model).map((layout) => new Job(lake, layout, options));
  const { until = Infinity } = options;
  // With a limit, no table and no kind of work may always come last.
  const first = until === Infinity ? 0 : Math.floor(Math.random() * jobs.length);
  const inTurn = [...jobs.slice(first), ...jobs.slice(0, first)];
  const halfTime = (Date.now() + until) / 2;
  for (const job of inTurn) await job.attempt(halfTime, () => job.sweep(halfTime));
  for (const job of inTurn) await job.attempt(until, () => job.plan());
  for (let busy; (busy = inTurn.filter((job) => job.hasBins)).length > 0;)
    for (const job of busy) await job.attempt(until, () => job.compactNext());
  for (const job of inTurn) await job.attempt(until, () => job.checkpoint());
  return jobs.map(({ report }) => report);
}

/** The upkeep of one table. */
class Job {
  readonly report: TableUpkeep;
  private bins: Bin[] = [];

  constructor(
    private readonly lake: Lake,
    private readonly layout: Layout,
    private readonly options: MaintenanceOptions,
  ) {
    const table = `${layout.table.database}.${layout.table.name}`;
    this.report = { table, compacted: { files: 0, bytes: 0, into: 0 }, deleted: { files: 0, bytes: 0 } };
  }

  get hasBins(): boolean {
    return this.bins.length > 0 && this.report.error === undefined;
  }

  async attempt(until: number, work: () => Promise<void>): Promise<void> {
    if (this.report.error !== undefined) return;
    this.options.onTable?.(this.report.table);
    try {
      if (Date.now() < until) await work();
      else this.postpone(OUT_OF_TIME);
    } catch (error) {
      this.report.error = messageOf(error);
    }
  }

  async sweep(until: number): Promise<void> {
    const { store } = this.lake;
    const { metadata } = await baseFor(store, this.layout.table);
    if (!metadata) return;
    const { retentionMs } = this.options;
    if (retentionMs !== undefined) await this.keepTombstonesFor(Math.max(retentionMs, DEFAULT_RETENTION_MS));
    const files = await beginSweep(store, deltaOf(store, this.layout.table), retentionMs ?? retentionOf(metadata));
    await mapConcurrently(files, async ({ key, size }) => {
      if (Date.now() < until) {
        await store.delete(key);
        this.report.deleted.files++;
        this.report.deleted.bytes += size;
      } else this.postpone(OUT_OF_TIME);
    });
  }

  async plan(): Promise<void> {
    this.bins = allBins(this.layout, (await baseFor(this.lake.store, this.layout.table)).files);
  }

  async compactNext(): Promise<void> {
    const { lake, layout } = this;
    const bin = this.bins.shift() ?? [];
    const base = await deltaOf(lake.store, layout.table).writableSnapshot();
    const reason = await reasonToWait(lake, layout, base);
    if (reason !== undefined) this.postpone(reason);
    if (reason !== undefined || !bin.every(({ path }) => base.hasFile(path))) return;
    const into = this.options.dryRun ? 1 : (await compact(lake, layout, base, bin))?.length;
    if (into === undefined) return;
    const { compacted } = this.report;
    compacted.files += bin.length;
    compacted.bytes += bytesIn(bin);
    compacted.into += into;
  }

  async checkpoint(): Promise<void> {
    const delta = deltaOf(this.lake.store, this.layout.table);
    const { version } = await delta.writableSnapshot();
    if (await delta.checkpoint()) this.report.checkpoint = version;
  }

  private postpone(reason: string): void {
    this.report.postponed = reason;
    this.bins = [];
  }

  /** Checkpoints, ours and other tools', forget a removed file by the table's property. */
  private async keepTombstonesFor(milliseconds: number): Promise<void> {
    const delta = deltaOf(this.lake.store, this.layout.table);
    await untilNoConflict(delta.location, async () => {
      const base = await delta.writableSnapshot();
      const metadata = base.metadata && withRetention(base.metadata, milliseconds);
      if (retentionOf(metadata) === retentionOf(base.metadata)) return true;
      return (
        (await delta.tryCommit(base, { operation: 'SET TBLPROPERTIES', metadata, marks: base.upkeepMarks })) || CONFLICT
      );
    });
  }
}
