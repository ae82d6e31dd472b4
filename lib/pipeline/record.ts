import { mapConcurrently } from '../common/concurrency';
import { isSameTable } from '../spec/dependency-order';
import type { AddFile } from '../lake/delta/actions';
import { appendOnce } from '../lake/delta/append';
import { getJson } from '../lake/store-operations';
import {
  type HistoryEntry,
  batchRowSelect,
  processingSeconds,
  profileRowsSelect,
  resultRowsSelect,
} from '../quality/history';
import type { Judged } from '../quality/issues';
import type { TableRef } from '../spec/model';
import type { BatchReport, Judgement } from '../quality/judgement';
import { runningNow } from './clock';
import { type PipelineContext, tableOf } from './context';
import { Journal, PENDING_FOLDER, type PendingBatch } from './journal';
import { compactInPassing } from './maintain/in-passing';
import { updateQuarantine } from './quarantine';
import { type Receipt, journalOf } from './receive';
import { BATCHES_TABLE, type LakeTable, PROFILES_TABLE, RESULTS_TABLE, deltaOf } from './tables';

/** Longer than a Lambda can run, so a batch this old has no live step working on it. */
const ABANDONED_AFTER_MS = 20 * 60_000;

/** The last step of a batch. `first` is false when another run had already finished it. */
export async function recordBatch(
  context: PipelineContext,
  receipt: Receipt,
): Promise<{ report: BatchReport; first: boolean }> {
  const journal = journalOf(context, receipt);
  const first = await rollForward(context, journal);
  // The batch is done whatever comes of this, and `assay maintain` reports what is in the way.
  if (first) await compactInPassing(context, journal).catch(() => undefined);
  return { report: await readBatchReport(context, receipt), first };
}

export async function readBatchReport(
  context: PipelineContext,
  receipt: Pick<Receipt, 'dataset' | 'batchId'>,
): Promise<BatchReport> {
  const journal = journalOf(context, receipt);
  const [{ file, revisit }, decision] = await Promise.all([journal.batch(), journal.decision()]);
  return { dataset: receipt.dataset, file, batchId: receipt.batchId, revisit, ...judgementOf(decision) };
}

/** A batch or a build that has just been recorded, as alerts see it. */
export async function readJudged(
  context: PipelineContext,
  table: TableRef,
  batchId: string,
): Promise<Judged & Judgement> {
  const journal = new Journal(context.store, table, batchId);
  const [batch, decision] = await Promise.all([journal.batch(), journal.recordedDecision()]);
  const judged = { ...judgementOf(decision), batchId, at: decision.judgedAt };
  if (table.layer === 'gold') return judged;
  const { file, sha256, revisit } = batch;
  const seconds = processingSeconds({ ...batch, finishedAt: runningNow(context) });
  return { ...judged, file, sha256, revisit, processingSeconds: seconds };
}

export function judgementOf({ status, message, rows, rules, profile }: Judgement): Judgement {
  return { status, message, rows, rules, profile };
}

/** The journals of the spec's tables in which a verdict was put forward, and which are not known to be finished. */
export async function* pendingJournals({ store, model }: PipelineContext, olderThanMs = 0): AsyncGenerator<Journal> {
  for (const key of await store.list(PENDING_FOLDER)) {
    const pending = await getJson<PendingBatch>(store, key);
    if (!pending || Date.now() - pending.since < olderThanMs) continue;
    if (![...model.datasets, ...model.gold].some((table) => isSameTable(table, pending.table))) continue;
    yield new Journal(store, pending.table, pending.batchId);
  }
}

/** Finishes the batches that were decided by a run which then died. */
export async function finishAbandoned(context: PipelineContext, olderThanMs = ABANDONED_AFTER_MS): Promise<void> {
  for await (const journal of pendingJournals(context, olderThanMs)) {
    const { decision, attempt } = await journal.standing();
    if (decision) await rollForward(context, journal);
    // A gold build that lost its commit is never tried again under the same id.
    if (decision || (journal.table.layer === 'gold' && attempt > 0)) await journal.clearPending();
  }
}

/** Brings quarantine and the quality tables in line with a decision. Returns whether this run finished the batch. */
export async function rollForward(context: PipelineContext, journal: Journal): Promise<boolean> {
  const finisher = await journal.finishedBy();
  if (finisher !== undefined) return finisher === context.runId;
  const table = tableOf(context.model, journal.table);
  const [batch, decision] = await Promise.all([journal.batch(), journal.decision()]);
  const { status, commit } = decision;
  if (status === 'published' || status === 'halted') await updateQuarantine(context, table, batch, decision);
  const entry: HistoryEntry = {
    ...batch,
    ...decision,
    table: table.name,
    layer: table.layer,
    definition: table,
    finishedAt: runningNow(context),
    version: commit?.version,
  };
  await appendRows(context, batch.batchId, [
    ...(status === 'duplicate' ? [] : [{ table: RESULTS_TABLE, select: resultRowsSelect(entry) }]),
    ...(decision.profile ? [{ table: PROFILES_TABLE, select: profileRowsSelect(entry) }] : []),
    ...(table.layer === 'silver' ? [{ table: BATCHES_TABLE, select: batchRowSelect(entry) }] : []),
  ]);
  return (await journal.finish(context.runId)) === context.runId;
}

/** Adds the rows of each SELECT to its quality table, once for each batch. */
export async function appendRows(
  { store, engine }: PipelineContext,
  batchId: string,
  additions: readonly { table: LakeTable; select: string }[],
): Promise<void> {
  const staged: { table: LakeTable; files: AddFile[] }[] = [];
  try {
    await mapConcurrently(additions, ({ table, select }) =>
      engine.withSession(async (session) => {
        staged.push({ table, files: await deltaOf(store, table).stage(await session.write(select, table.fields)) });
      }),
    );
  } catch (error) {
    await Promise.allSettled(staged.map(({ table, files }) => deltaOf(store, table).discard(files)));
    throw error;
  }
  // The batch's own row comes last, so that whoever sees it finds its results.
  for (const isLast of [false, true]) {
    const due = staged.filter(({ table }) => (table === BATCHES_TABLE) === isLast);
    await mapConcurrently(due, async ({ table, files }) => {
      const delta = deltaOf(store, table);
      if (!(await appendOnce(delta, batchId, files))) await delta.discard(files);
    });
  }
}
