import { AssayError } from '../common/errors';
import type { Session } from '../engines/engine';
import { CONFLICT, untilNoConflict } from '../lake/conflicts';
import type { Snapshot } from '../lake/delta/snapshot';
import { countsOf } from '../lake/delta/statistics';
import { Publication } from '../plan/publication';
import { RECORDS } from '../plan/relations';
import { arrivedBefore } from '../plan/trace';
import type { Dataset } from '../spec/model';
import { SPEC_CHANGED, readingOf } from './checks';
import { type PipelineContext, tableOf } from './context';
import { baseFor } from './create-tables';
import { decide } from './decide';
import { type Input, attachInputs, latestInputs, versionsOf } from './inputs';
import { type Batch, Journal } from './journal';
import { type BatchJudgement, account, attachStored, judge } from './judge';
import { currentBatchId } from './marks';
import { type Receipt, journalOf } from './receive';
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
    const looksAgain = round++ < SECOND_LOOKS;
    const decided = await context.engine.withSession((session) =>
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
  const [batch, staged] = await Promise.all([journal.batch(), journal.stagedBronze()]);
  if (!staged) throw new AssayError(`The batch ${batch.batchId} has not been read into bronze yet.`);
  const [bronze, silver] = [bronzeTable(dataset), publishedTable(dataset)];
  const base = await baseFor(store, silver);
  // A twin of this worker may have published the batch since the journal was read.
  if (base.hasBatch(batch.batchId)) return true;
  const inputs = await latestInputs(context, dataset);
  const publication = new Publication(dataset, batch.file, await isOutdated(context, dataset, batch, base));

  await session.attach(RECORDS, bronze.fields, deltaOf(store, bronze).inputs(staged.files));
  await attachStored(session, publication, deltaOf(store, silver).inputs(base.files));
  await attachInputs(context, session, inputs);
  const checks = [...staged.checks, ...(staged.reading === readingOf(dataset) ? [] : [SPEC_CHANGED])];
  const judged = await judge(context, session, publication, batch, { ...staged, checks });
  const records = staged.files.reduce((sum, file) => sum + (countsOf(file).numRecords ?? 0), 0);
  account('the rows judged', judged.rows.read, records);

  if (looksAgain && (await parentsHaveMoved(context, dataset, inputs, judged))) return false;
  return decide(
    context,
    session,
    { journal, number, batch, publication, base, readVersions: versionsOf(inputs) },
    judged,
  );
}

async function isOutdated(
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
  const parents = failed.flatMap(({ checks }) =>
    checks.flatMap((check) => (check.kind === 'references' ? check.parent.name : [])),
  );
  if (parents.length === 0) return false;
  const latest = await latestInputs(context, dataset);
  return inputs.some(
    ({ table, snapshot }, n) => parents.includes(table.name) && latest[n]?.snapshot.version !== snapshot.version,
  );
}
