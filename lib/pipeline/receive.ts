import { createHash, randomUUID } from 'node:crypto';
import { quoted } from '../common/words';
import type { RawFile } from '../engines/engine';
import { checkDelivery } from '../intake/delivery-checks';
import { CONFLICT, untilNoConflict } from '../lake/conflicts';
import { getJson, settleJson } from '../lake/store-operations';
import type { RuleResult } from '../rules/result';
import type { Dataset } from '../spec/model';
import { REPEAT_CHECK, rejections, skipped } from './checks';
import { withTableSession } from './choose-engine';
import { type PipelineContext, tableOf } from './context';
import { idOf } from '../common/identity';
import { type Batch, Journal } from './journal';
import { ARRIVAL_MARK, contentMark, currentBatchId } from './marks';
import { refuse } from './refuse';
import { undoneBatches } from './restore/undone';
import { bronzeTable, deltaOf, publishedTable } from './tables';

const LOAD_ANYWAY = "To load them again, use --load-duplicates or the dataset's loadDuplicates.";

const HASHED_IN_MEMORY_BYTES = 8 * 2 ** 20;

/** A file that has arrived for a dataset. */
export interface Delivery {
  readonly dataset: string;
  readonly file: RawFile;
  /** Names one version of an S3 object, which never counts twice. A local file is a new delivery each time. */
  readonly objectVersion?: string;
  /** An ISO instant. Without it, the file arrives now, and after every file before it. */
  readonly arrivedAt?: string;
  /** Load the file even if the same bytes were published. */
  readonly loadDuplicates?: boolean;
}

/** Points at a batch. It is all that the steps pass on. */
export interface Receipt {
  readonly dataset: string;
  readonly batchId: string;
  /** The batch has its verdict, and only recording is left. */
  readonly decided: boolean;
  /** The batch is an unfinished one with the same bytes. Finish it, then receive the delivery again. */
  readonly onBehalf: boolean;
}

export function journalOf(
  { store }: PipelineContext,
  { dataset, batchId }: Pick<Receipt, 'dataset' | 'batchId'>,
): Journal {
  return new Journal(store, { layer: 'silver', name: dataset }, batchId);
}

/** The raw step: checks the name and size, and claims the content so that the same bytes are published once. */
export async function receive(context: PipelineContext, delivery: Delivery): Promise<Receipt> {
  const { file, objectVersion } = delivery;
  const dataset = tableOf(context.model, { layer: 'silver', name: delivery.dataset });
  const batchId = idOf(dataset.name, objectVersion ?? randomUUID());
  const own = { dataset: dataset.name, batchId, onBehalf: false };
  const journal = journalOf(context, own);
  if (objectVersion !== undefined && (await journal.standing()).decision) return { ...own, decided: true };

  const checks = checkDelivery(file, dataset);
  const unhashed: Batch = {
    batchId,
    runId: context.runId,
    file: file.name,
    arrivedAt: delivery.arrivedAt ?? (await nextArrival(context, dataset)),
    ingestedAt: context.now,
    size: file.size,
    objectVersion,
    checks,
    resends: [],
  };
  if (rejections(checks).length > 0) {
    await journal.open(unhashed);
    await refuse(context, dataset, journal, 'rejected', checks);
    return { ...own, decided: true };
  }
  const batch = { ...unhashed, sha256: await contentHash(context, dataset, file) };
  const loadDuplicates = dataset.loadDuplicates || delivery.loadDuplicates === true;
  return claimContent(context, dataset, batch, loadDuplicates);
}

/** A small file in S3 needs no session, so its function starts no engine. */
async function contentHash(context: PipelineContext, dataset: Dataset, file: RawFile): Promise<string> {
  const { spark } = context;
  const isForSpark =
    spark && (spark.choose !== undefined || dataset.engine === 'spark' || file.size > spark.limits.rawBytes);
  if (isForSpark || !file.bytesAt || file.size === 0 || file.size > HASHED_IN_MEMORY_BYTES)
    return withTableSession(context, dataset, (session) => session.sha256(file));
  return createHash('sha256')
    .update(await file.bytesAt(0, file.size))
    .digest('hex');
}

/** Claims the bytes of a batch, or finds that they are published, or that another batch is at work on them. */
export function claimContent(
  context: PipelineContext,
  dataset: Dataset,
  batch: Batch,
  loadDuplicates: boolean,
): Promise<Receipt> {
  return untilNoConflict(`the claims on ${batch.file}`, () => claim(context, dataset, batch, loadDuplicates));
}

/** Claims on one content are numbered, and the next can be made only when the last one's batch is finished. */
async function claim(
  context: PipelineContext,
  dataset: Dataset,
  batch: Batch,
  loadDuplicates: boolean,
): Promise<Receipt | typeof CONFLICT> {
  const keyOf = (number: number): string => `control/claims/${dataset.name}/${batch.sha256 ?? ''}/${number}.json`;
  const earlier: Batch[] = [];
  const halted: string[] = [];
  let original: Batch | undefined;
  for (let holder; (holder = await getJson<Batch>(context.store, keyOf(earlier.length))); earlier.push(holder)) {
    const journal = journalOf(context, { dataset: dataset.name, batchId: holder.batchId });
    if (holder.batchId === batch.batchId || (await journal.finishedBy()) === undefined) {
      return takeUp(context, dataset, holder, batch);
    }
    const { status } = await journal.decision();
    if (status === 'halted') halted.push(holder.batchId);
    if (status === 'published' && !loadDuplicates && (await isCurrent(context, dataset, holder, batch.file)))
      original = holder;
  }

  if (original) {
    const message = `The same bytes were published as ${quoted(original.file, 200)}, which arrived at ${original.arrivedAt}. ${LOAD_ANYWAY}`;
    const own = { dataset: dataset.name, batchId: batch.batchId, onBehalf: false };
    const journal = journalOf(context, own);
    await journal.open(batch);
    await refuse(context, dataset, journal, 'duplicate', [...batch.checks, repeatResult('fail', message)]);
    return { ...own, decided: true };
  }
  const repeat = loadDuplicates
    ? skipped(REPEAT_CHECK, 'Duplicates are loaded.')
    : repeatResult('pass', 'These bytes are not published yet.');
  const mine: Batch = { ...batch, checks: [...batch.checks, repeat], resends: halted };
  const holder = await settleJson(context.store, keyOf(earlier.length), mine);
  return holder.batchId === batch.batchId ? takeUp(context, dataset, holder, batch) : CONFLICT;
}

async function takeUp(context: PipelineContext, { name }: Dataset, holder: Batch, own: Batch): Promise<Receipt> {
  const receipt = { dataset: name, batchId: holder.batchId, onBehalf: holder.batchId !== own.batchId };
  const journal = journalOf(context, receipt);
  await journal.open(holder);
  return { ...receipt, decided: (await journal.standing()).decision !== undefined };
}

/**
 * Where files replace each other, published bytes are news again once they have been replaced, and also when they
 * arrive under a name that holds something else. So are those that a restore has undone.
 */
export async function isCurrent(
  { store }: PipelineContext,
  dataset: Dataset,
  published: Pick<Batch, 'file' | 'batchId'>,
  arriving: string,
): Promise<boolean> {
  const silver = await deltaOf(store, publishedTable(dataset)).snapshot();
  if (undoneBatches(silver).has(published.batchId)) return false;
  if (contentMark(dataset, arriving) === undefined) return true;
  const current = currentBatchId(dataset, arriving, silver) ?? currentBatchId(dataset, published.file, silver);
  return current === undefined || current === published.batchId;
}

function repeatResult(outcome: 'pass' | 'fail', message: string): RuleResult {
  return { ...skipped(REPEAT_CHECK, message), outcome };
}

async function nextArrival({ store, now }: PipelineContext, dataset: Dataset): Promise<string> {
  const { marks } = await deltaOf(store, bronzeTable(dataset)).snapshot();
  return new Date(Math.max(Date.parse(now), (marks.get(ARRIVAL_MARK) ?? -Infinity) + 1)).toISOString();
}
