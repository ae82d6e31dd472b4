import { idOf } from '../../common/identity';
import { RECORD_COLUMNS } from '../../plan/bronze-rows';
import { RECORDS } from '../../plan/relations';
import { traceSql } from '../../plan/trace';
import type { BatchReport } from '../../quality/judgement';
import { type Dataset, sourceColumns } from '../../spec/model';
import { identifier } from '../../sql/quote';
import { type ReadRecords, commitBronze } from '../bronze';
import { REPEAT_CHECK } from '../checks';
import { withTableSession } from '../choose-engine';
import type { PipelineContext } from '../context';
import { baseFor } from '../create-tables';
import type { Batch, Journal } from '../journal';
import { claimContent, journalOf } from '../receive';
import { recordBatch } from '../record';
import { undoneBatchesOf } from '../restore/undone';
import { judgeRecords, loadSilver } from '../silver';
import { attachRecords } from '../stored-records';
import { bronzeTable, publishedTable } from '../tables';

/**
 * Judges a halted batch again from bronze, by the spec and the tables as they are now. If it would be halted again,
 * nothing is written and the report says why. Otherwise it is loaded as if its file had been sent again, but keeps its
 * arrival, so it never wins over a later row.
 */
export async function retryBatch(context: PipelineContext, dataset: Dataset, haltedId: string): Promise<BatchReport> {
  const halted = journalOf(context, { dataset: dataset.name, batchId: haltedId });
  const delivered = await halted.batch();
  // One id for all who retry this batch, so that it counts once, and a new one after a restore has undone it.
  const undone = await undoneBatchesOf(context.store, dataset);
  let batchId = idOf('retry', haltedId);
  while (undone.has(batchId)) batchId = idOf('retry', batchId);
  const batch: Batch = {
    ...delivered,
    batchId,
    revisit: { kind: 'retry', of: haltedId },
    runId: context.runId,
    ingestedAt: context.now,
    checks: delivered.checks.filter(({ name }) => name !== REPEAT_CHECK.name),
  };
  const own = { dataset: dataset.name, batchId: batch.batchId };
  if (!(await journalOf(context, own).standing()).decision) {
    const trial = await tryOut(context, dataset, halted, batch);
    if (trial.status === 'halted') return trial;
  }
  for (;;) {
    const claimed = await claimContent(context, dataset, batch, dataset.loadDuplicates);
    const receipt = await loadSilver(context, await commitBronze(context, claimed, copying(context, dataset, halted)));
    const { report } = await recordBatch(context, receipt);
    if (!receipt.onBehalf) return report;
  }
}

function tryOut(context: PipelineContext, dataset: Dataset, halted: Journal, batch: Batch): Promise<BatchReport> {
  return withTableSession(context, dataset, async (session) => {
    const { staged } = await attachRecords(context, session, dataset, halted);
    const base = await baseFor(context.store, publishedTable(dataset));
    const { status, message, rows, rules } = (await judgeRecords(context, session, dataset, batch, base, staged))
      .judged;
    const { file, revisit } = batch;
    return { dataset: dataset.name, file, batchId: halted.batchId, revisit, status, message, rows, rules };
  });
}

function copying(context: PipelineContext, dataset: Dataset, halted: Journal): ReadRecords {
  return async (session, batch, _dataset, destination) => {
    const { checks, header } = (await attachRecords(context, session, dataset, halted)).staged;
    const texts = sourceColumns(dataset).map(({ name }) => identifier(name));
    const copy = `SELECT ${texts.join(', ')}, ${traceSql(batch)}, _source_row, ${RECORD_COLUMNS}, _repair FROM ${RECORDS}`;
    return { checks, header, files: await session.write(copy, bronzeTable(dataset).fields, destination) };
  };
}
