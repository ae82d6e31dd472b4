import { AssayError } from '../../common/errors';
import type { Snapshot } from '../../lake/delta/snapshot';
import { FolderStore } from '../../lake/folder-store';
import { ShadowStore } from '../../lake/shadow-store';
import { Publication } from '../../plan/publication';
import { RECORDS } from '../../plan/relations';
import type { Judgement } from '../../quality/judgement';
import type { Dataset } from '../../spec/model';
import { type PipelineContext, tableOf } from '../context';
import { createTables } from '../create-tables';
import { decide } from '../decide';
import { versionsOf } from '../inputs';
import type { Batch } from '../journal';
import { judge } from '../judge';
import { updateQuarantine } from '../quarantine';
import { journalOf } from '../receive';
import { rollForward } from '../record';
import { replayBatch } from '../replay/batch';
import { replayWaitingRows } from '../replay/release';
import { restoresOf } from '../restore/undone';
import { awaitingRepairs, forRebuild, forRebuiltTable, forReplay } from '../second-look';
import { attachTables, judgeRecords } from '../silver';
import { attachRecords } from '../stored-records';
import { bronzeTable, deltaOf, publishedTable, quarantineTable } from '../tables';
import type { Step } from './steps';

/** A lake in a scratch folder, which goes through the real one's history under the spec as it is now. */
export class Shadow {
  static async create(lake: PipelineContext, folder: string): Promise<Shadow> {
    const model = { ...lake.model, datasets: lake.model.datasets.map(forRebuild), gold: [] };
    const shadow = new Shadow(lake, {
      ...lake,
      model,
      original: lake.store,
      store: new ShadowStore(lake.store, 'bronze', new FolderStore(folder)),
    });
    await createTables(shadow.context);
    return shadow;
  }

  private readonly taken = new Set<string>();
  private readonly restores = new Map<string, number>();
  private readonly totals = new Map<string, { read: number; dropped: number }>();

  private constructor(
    private readonly lake: PipelineContext,
    readonly context: PipelineContext,
  ) {}

  /** The records of the dataset's batches so far, and those of them that were dropped. */
  totalsOf({ name }: Dataset): { read: number; dropped: number } {
    const totals = this.totals.get(name) ?? { read: 0, dropped: 0 };
    this.totals.set(name, totals);
    return totals;
  }

  /** Steps cannot be taken back, so a restore must not come between two rounds. It is finished if it was not. */
  async assertFollows(dataset: Dataset, silver: Snapshot): Promise<void> {
    const made = restoresOf(silver)[0]?.made ?? -1;
    if (made !== (this.restores.get(dataset.name) ?? made))
      throw new AssayError(`silver.${dataset.name} was restored while it was being rebuilt. Run the rebuild again.`);
    this.restores.set(dataset.name, made);
    const batchId = silver.batchAt(made);
    if (batchId !== undefined) await rollForward(this.lake, journalOf(this.lake, { dataset: dataset.name, batchId }));
  }

  /** Takes a step, at the time of day that it had, unless it has been taken. Returns why it is halted, if it is. */
  async take(step: Step): Promise<string | undefined> {
    const { batch, judgedAt } = step;
    if (this.taken.has(batch.batchId)) return undefined;
    this.taken.add(batch.batchId);
    const context = { ...this.context, now: judgedAt };
    const dataset = tableOf(context.model, step.dataset);
    const tables = [publishedTable(dataset), quarantineTable(dataset)].map((table) => deltaOf(context.store, table));
    const before = await Promise.all(tables.map((table) => table.snapshot()));
    const judgements = await this.repeat(context, dataset, step);
    for (const { rows } of judgements) this.totalsOf(dataset).dropped += rows.dropped;
    // Nobody reads the shadow's old versions, and with them a long history of merges would fill the disk.
    for (const [position, table] of tables.entries()) {
      const live = new Set((await table.snapshot()).files.map(({ path }) => path));
      await table.discard(before[position]?.files.filter(({ path }) => !live.has(path)) ?? []);
    }
    return judgements.find(({ status }) => status === 'halted')?.message;
  }

  /** Releases the rows that the new spec has made wait, then judges the table whole. Returns why it is halted, if it is. */
  async complete(dataset: Dataset, batch: Batch): Promise<string | undefined> {
    const { context } = this;
    await releaseAll(context, tableOf(context.model, dataset));
    const base = await deltaOf(context.store, publishedTable(dataset)).snapshot();
    return context.engine.withSession(async (session) => {
      const publication = new Publication(forRebuiltTable(dataset), batch.file, false, true);
      await session.attach(RECORDS, bronzeTable(dataset).fields, []);
      await attachTables(context, session, publication, base);
      return (await judge(context, session, { publication, batch, base }, { checks: [] })).message;
    });
  }

  private async repeat(
    context: PipelineContext,
    dataset: Dataset,
    { batch, replay, isReplaced }: Step,
  ): Promise<Judgement[]> {
    const { revisit } = batch;
    if (revisit?.kind === 'rebuild') return releaseAll(context, dataset);
    if (revisit?.of !== undefined && replay) {
      return replayBatch(context, {
        dataset: awaitingRepairs(dataset, revisit.of, replay.number),
        batchId: revisit.of,
        lastRepair: replay.number,
        onlyWaiting: replay.onlyWaiting,
      });
    }
    // Rows that will be replaced matter only as parents, and must not halt anything.
    return [
      await this.load(context, awaitingRepairs(isReplaced ? forReplay(dataset) : dataset, batch.batchId, 0), batch),
    ];
  }

  private async load(context: PipelineContext, dataset: Dataset, batch: Batch): Promise<Judgement> {
    const pointer = { dataset: dataset.name, batchId: batch.batchId };
    const journal = journalOf(context, pointer);
    await journal.open(batch);
    const base = await deltaOf(context.store, publishedTable(dataset)).snapshot();
    await context.engine.withSession(async (session) => {
      const { staged } = await attachRecords(context, session, dataset, journalOf(this.lake, pointer), 0);
      await journal.stageBronze(staged);
      const { judged, publication, inputs } = await judgeRecords(context, session, dataset, batch, base, staged);
      const attempt = { journal, number: 0, batch, publication, base, readVersions: versionsOf(inputs) };
      await decide(context, session, attempt, judged);
    });
    const decision = await journal.decision();
    await updateQuarantine(context, dataset, batch, decision);
    await journal.finish(context.runId);
    this.totalsOf(dataset).read += decision.rows.read;
    return decision;
  }
}

/** Rows that refer to their own table can be released by others that just were. */
async function releaseAll(context: PipelineContext, dataset: Dataset): Promise<Judgement[]> {
  const reports = await replayWaitingRows(context, dataset);
  return reports.some(({ rows }) => rows.published > 0)
    ? [...reports, ...(await releaseAll(context, dataset))]
    : reports;
}
