import type { Destination, Intake, RawFile, Session } from '../engines/engine';
import { appendOnce } from '../lake/delta/append';
import type { Dataset } from '../spec/model';
import { readingOf, rejections } from './checks';
import { withTableSession } from './choose-engine';
import { type PipelineContext, tableOf } from './context';
import type { Batch, Journal, StagedBronze } from './journal';
import { ARRIVAL_MARK } from './marks';
import { type Receipt, journalOf } from './receive';
import { refuse } from './refuse';
import { sourcesOf } from './stored-records';
import { bronzeTable, deltaOf } from './tables';

/** Checks the content of a batch, and writes its records as bronze rows. */
export type ReadRecords = (
  session: Session,
  batch: Batch,
  dataset: Dataset,
  destination: Destination,
) => Promise<Intake>;

/** The bronze step: checks the file's content, and commits its records as text or rejects it. */
export function loadBronze(context: PipelineContext, receipt: Receipt, file: RawFile): Promise<Receipt> {
  return commitBronze(context, receipt, (session, batch, dataset, destination) => {
    // When finishing another's batch, the bytes are the same but the name is theirs.
    return session.readRecords({ ...file, name: batch.file }, dataset, batch, destination);
  });
}

export async function commitBronze(context: PipelineContext, receipt: Receipt, read: ReadRecords): Promise<Receipt> {
  if (receipt.decided) return receipt;
  const dataset = tableOf(context.model, { layer: 'silver', name: receipt.dataset });
  const journal = journalOf(context, receipt);
  const batch = await journal.batch();
  const staged = (await journal.stagedBronze()) ?? (await stage(context, dataset, journal, batch, read));
  if (rejections(staged.checks).length > 0) {
    await refuse(context, dataset, journal, 'rejected', [...batch.checks, ...staged.checks]);
    return { ...receipt, decided: true };
  }
  const bronze = deltaOf(context.store, bronzeTable(dataset));
  await appendOnce(bronze, batch.batchId, staged.files, { [ARRIVAL_MARK]: Date.parse(batch.arrivedAt) });
  return receipt;
}

function stage(
  context: PipelineContext,
  dataset: Dataset,
  journal: Journal,
  batch: Batch,
  read: ReadRecords,
): Promise<StagedBronze> {
  const bronze = deltaOf(context.store, bronzeTable(dataset));
  return withTableSession(context, dataset, async (session) => {
    const { files, ...findings } = await read(session, batch, dataset, bronze.destination());
    const own = await bronze.stage(files);
    const staged = await journal.stageBronze({
      ...findings,
      files: own,
      reading: readingOf(dataset),
      sources: sourcesOf(dataset),
    });
    if (staged.files[0]?.path !== own[0]?.path) await bronze.discard(own);
    return staged;
  });
}
