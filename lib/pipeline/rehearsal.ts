/** A dry run gives the reports of a real one, and writes only what a later part of the same run could read. */
import type { LocalSession, RawFile } from '../engines/engine';
import { rowsIn } from '../engines/files';
import { appendOnce } from '../lake/delta/append';
import { childrenOf, parentsOf, referenceRules } from '../plan/parents';
import { RECORDS } from '../plan/relations';
import type { BatchReport } from '../quality/judgement';
import { isSameTable } from '../spec/dependency-order';
import type { Dataset } from '../spec/model';
import { rejections } from './checks';
import { type PipelineContext, tableOf } from './context';
import { baseFor } from './create-tables';
import { decide } from './decide';
import { versionsOf } from './inputs';
import { PENDING_FOLDER } from './journal';
import { account } from './judge';
import { ARRIVAL_MARK } from './marks';
import { type Receipt, journalOf } from './receive';
import { judgementOf } from './record';
import { refuse } from './refuse';
import { judgeRecords } from './silver';
import { bronzeTable, deltaOf, publishedTable } from './tables';

export class Rehearsal {
  /** The batches that were judged and left no trace. */
  readonly unrecorded = new Set<string>();

  /** @param files all that the run loads, in order */
  constructor(private readonly files: readonly (RawFile & { readonly dataset: Dataset })[]) {}

  /**
   * Does the work of the bronze and silver steps without bronze's files, where no release can come to need them.
   * Returns the report of a batch that needs no recording, or else the receipt for the steps that are left.
   */
  async judge(context: PipelineContext, receipt: Receipt, file: RawFile): Promise<Receipt | BatchReport> {
    if (receipt.decided || receipt.onBehalf || context.spark) return receipt;
    const dataset = tableOf(context.model, { layer: 'silver', name: receipt.dataset });
    const due = this.dueForRelease(context);
    const references = referenceRules(dataset);
    const mayGainParents = parentsOf(references).some(({ name }) => due.has(name));
    // A group is also freed when a later row takes the place of its orphan.
    const mayLoseOrphans = due.has(dataset.name) && references.some(({ failsGroup }) => failsGroup);
    // To finish an abandoned batch can publish parents too.
    if (mayGainParents || mayLoseOrphans || (await context.store.list(PENDING_FOLDER)).length > 0) return receipt;
    const hasRowsToRelease =
      due.has(dataset.name) && (await deltaOf(context.store, bronzeTable(dataset)).snapshot()).hasBatches;
    const isSeen = hasRowsToRelease || this.isReadLater(context, dataset, file);
    return context.engine.withSession((session) => this.judgeInPlace(context, session, receipt, file, isSeen));
  }

  private async judgeInPlace(
    context: PipelineContext,
    session: LocalSession,
    receipt: Receipt,
    file: RawFile,
    isSeen: boolean,
  ): Promise<Receipt | BatchReport> {
    const { store, model } = context;
    const dataset = tableOf(model, { layer: 'silver', name: receipt.dataset });
    const journal = journalOf(context, receipt);
    const batch = await journal.batch();
    const intake = await session.viewRecords(RECORDS, file, dataset, batch);
    if (rejections(intake.checks).length > 0) {
      await refuse(context, dataset, journal, 'rejected', [...batch.checks, ...intake.checks]);
      return { ...receipt, decided: true };
    }
    const base = await baseFor(store, publishedTable(dataset));
    const size = { rows: intake.viewedRows ?? rowsIn(intake.files), bytes: file.size / 2 };
    const known = { trace: batch, spellings: intake.spellings, size };
    const { judged, publication, inputs } = await judgeRecords(context, session, dataset, batch, base, intake, known);
    account('the rows judged', judged.rows.read, size.rows);
    if (!isSeen) {
      this.unrecorded.add(batch.batchId);
      return { dataset: dataset.name, file: batch.file, batchId: batch.batchId, ...judgementOf(judged) };
    }
    const arrival = { [ARRIVAL_MARK]: Date.parse(batch.arrivedAt) };
    await appendOnce(deltaOf(store, bronzeTable(dataset)), batch.batchId, [], arrival);
    const attempt = { journal, number: 0, batch, publication, base, readVersions: versionsOf(inputs) };
    return { ...receipt, decided: await decide(context, session, attempt, judged) };
  }

  /** The datasets in which the run will look for rows that waited for a parent. */
  private dueForRelease({ model: { datasets } }: PipelineContext): Set<string> {
    const children = (name: string): string[] => childrenOf(datasets, name).map((child) => child.name);
    const due = new Set([...new Set(this.files.map(({ dataset }) => dataset.name))].flatMap(children));
    for (const name of due) for (const child of children(name)) due.add(child);
    return due;
  }

  private isReadLater({ model }: PipelineContext, dataset: Dataset, file: RawFile): boolean {
    const isLast = this.files.findLast((each) => each.dataset.name === dataset.name) === file;
    return (
      !isLast ||
      [...model.datasets, ...model.gold].some(({ reads }) => reads.some((read) => isSameTable(read, dataset)))
    );
  }
}
