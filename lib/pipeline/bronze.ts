import type { RawFile } from '../engines/engine';
import { appendOnce } from '../lake/delta/append';
import type { Dataset } from '../spec/model';
import { readingOf, rejections } from './checks';
import { type PipelineContext, tableOf } from './context';
import type { Batch, Journal, StagedBronze } from './journal';
import { ARRIVAL_MARK } from './marks';
import { type Receipt, journalOf } from './receive';
import { refuse } from './refuse';
import { bronzeTable, deltaOf } from './tables';

/** The bronze step: checks the file's content, and commits its records as text or rejects it. */
export async function loadBronze(context: PipelineContext, receipt: Receipt, file: RawFile): Promise<Receipt> {
  if (receipt.decided) return receipt;
  const dataset = tableOf(context.model, { layer: 'silver', name: receipt.dataset });
  const journal = journalOf(context, receipt);
  const batch = await journal.batch();
  const staged = (await journal.stagedBronze()) ?? (await stage(context, dataset, journal, batch, file));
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
  file: RawFile,
): Promise<StagedBronze> {
  const bronze = deltaOf(context.store, bronzeTable(dataset));
  // When finishing another's batch, the bytes are the same but the name is theirs.
  const named: RawFile = { name: batch.file, size: file.size, localPath: (folder) => file.localPath(folder) };
  return context.engine.withSession(async (session) => {
    const { files, ...findings } = await session.readRecords(named, dataset, batch);
    const own = await bronze.stage(files);
    const staged = await journal.stageBronze({ ...findings, files: own, reading: readingOf(dataset) });
    if (staged.files[0]?.path !== own[0]?.path) await bronze.discard(own);
    return staged;
  });
}
