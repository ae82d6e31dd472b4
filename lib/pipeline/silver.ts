import type { Intake, Session } from '../engines/engine';
import { bytesIn } from '../engines/files';
import { CONFLICT, untilNoConflict } from '../lake/conflicts';
import type { Snapshot } from '../lake/delta/snapshot';
import { rowsInFiles } from '../lake/delta/statistics';
import { parentsOf } from '../plan/parents';
import { Publication } from '../plan/publication';
import { RECORDS } from '../plan/relations';
import { arrivedBefore } from '../plan/trace';
import type { Dataset } from '../spec/model';
import { SPEC_CHANGED, readingOf } from './checks';
import { withTableSession } from './choose-engine';
import { type PipelineContext, tableOf } from './context';
import { baseFor } from './create-tables';
import { decide } from './decide';
import { type KnownOfRecords, evaluate } from './evaluate';
import { type Input, attachInputs, latestInputs, steadyInputs, versionsOf } from './inputs';
import { type Batch, Journal } from './journal';
import { type BatchJudgement, account, judge } from './judge';
import { currentBatchId } from './marks';
import { type Receipt, journalOf } from './receive';
import { attachStored } from './stored-files';
import { attachRecords, changedColumns, stagedBronzeOf } from './stored-records';
import { bronzeTable, deltaOf, publishedTable } from './tables';

/** After this many fresh starts a batch is judged against the version it has, however busy its parent is. */
const SECOND_LOOKS = 3;

/** The silver step: judges the batch's bronze rows, and publishes or halts it. Silver's commit is the decisive one. */
export async function loadSilver(context: PipelineContext, receipt: Receipt): Promise<Receipt> {
  if (receipt.decided) return receipt;
  const dataset = tableOf(context.model, { layer: 'silver', name: receipt.dataset });
  const journal = journalOf(context, receipt);
  let round = 0;
  await untilNoConflict(`silver.${dataset.name}`, async () => {
    const { decision, attempt } = await journal.standing();
    if (decision) return true;
    // A step that keeps to the versions that it first saw would only see them again.
    const looksAgain = round++ < SECOND_LOOKS && context.spark?.remember === undefined;
    const decided = await withTableSession(context, dataset, (session) =>
      tryBatch(context, session, dataset, journal, attempt, looksAgain),
    );
    return decided || CONFLICT;
  });
  return { ...receipt, decided: true };
}

async function tryBatch(
  context: PipelineContext,
  session: Session,
  dataset: Dataset,
  journal: Journal,
  number: number,
  looksAgain: boolean,
): Promise<boolean> {
  const { store } = context;
  const [batch, staged] = await Promise.all([journal.batch(), stagedBronzeOf(journal)]);
  const base = await baseFor(store, publishedTable(dataset));
  // A twin of this worker may have published the batch since the journal was read.
  if (base.hasBatch(batch.batchId)) return true;

  const bronze = bronzeTable(dataset);
  // A deploy can come between the two steps.
  const isAsStaged = changedColumns(dataset, staged).length === 0;
  if (isAsStaged) await session.attach(RECORDS, bronze.fields, deltaOf(store, bronze).inputs(staged.files));
  else await attachRecords(context, session, dataset, journal);
  const checks = [...staged.checks, ...(staged.reading === readingOf(dataset) ? [] : [SPEC_CHANGED])];
  const findings = { ...staged, checks };
  const size = { rows: rowsInFiles(staged.files), bytes: bytesIn(staged.files) };
  const known = isAsStaged ? { trace: batch, spellings: staged.spellings, size } : { size };
  const { judged, publication, inputs } = await judgeRecords(context, session, dataset, batch, base, findings, known);
  account('the rows judged', judged.rows.read, size.rows);

  if (looksAgain && (await parentsHaveMoved(context, dataset, inputs, judged))) return false;
  return decide(
    context,
    session,
    { journal, number, batch, publication, base, readVersions: versionsOf(inputs) },
    judged,
  );
}

/** Judges the session's records as a whole batch on top of `base`. */
export async function judgeRecords(
  context: PipelineContext,
  session: Session,
  dataset: Dataset,
  batch: Batch,
  base: Snapshot,
  findings: Omit<Intake, 'files'>,
  known: KnownOfRecords = {},
): Promise<{ judged: BatchJudgement; publication: Publication; inputs: Input[] }> {
  const publication = new Publication(dataset, batch.file, await isOutdated(context, dataset, batch, base));
  const inputs = await attachTables(context, session, publication, base, batch.batchId);
  const evaluateRules: typeof evaluate = (_session, table, now) => evaluate(session, table, now, known);
  const judged = await judge(context, session, { publication, batch, base }, findings, evaluateRules);
  return { judged, publication, inputs };
}

/** Makes the table's own rows readable, and the latest versions of those that its rules read, which it returns. */
export async function attachTables(
  context: PipelineContext,
  session: Session,
  publication: Publication,
  base: Snapshot,
  purpose = `${publication.table.name}@${base.version}`,
): Promise<Input[]> {
  const { table } = publication;
  const inputs = await steadyInputs(context, table, purpose);
  await attachStored(context, session, publication, base);
  await attachInputs(context, session, inputs);
  return inputs;
}

/** Whether a file that arrived later has replaced this one. */
export async function isOutdated(
  { store }: PipelineContext,
  dataset: Dataset,
  batch: Batch,
  base: Snapshot,
): Promise<boolean> {
  const currentId = currentBatchId(dataset, batch.file, base);
  return currentId !== undefined && arrivedBefore(batch, await new Journal(store, dataset, currentId).batch());
}

/** The parents of the batch's orphans may have been published while it was being judged. */
async function parentsHaveMoved(
  context: PipelineContext,
  dataset: Dataset,
  inputs: readonly Input[],
  { rowJudgement: { failed } }: BatchJudgement,
): Promise<boolean> {
  const parents = parentsOf(failed).map(({ name }) => name);
  if (parents.length === 0) return false;
  const latest = await latestInputs(context, dataset);
  return inputs.some(
    ({ table, snapshot }, n) =>
      parents.includes(table.name) && latest[n]?.snapshot.dataVersion !== snapshot.dataVersion,
  );
}
