import { boundsOf, endsBefore, mayHold } from '../lake/delta/statistics';
import { instantLiteral } from '../plan/duckdb-types';
import { STORED } from '../plan/relations';
import { arrivedBefore } from '../plan/trace';
import type { Dataset } from '../spec/model';
import { stringLiteral } from '../sql/quote';
import { withTableSession } from './choose-engine';
import type { PipelineContext } from './context';
import { type Batch, Journal } from './journal';
import { bronzeTable, deltaOf } from './tables';

/** A file of the batch's name that arrived after it, but has been judged already. Bronze has it before its verdict. */
export async function laterNamesake(
  context: PipelineContext,
  dataset: Dataset,
  batch: Batch,
): Promise<Batch | undefined> {
  const table = bronzeTable(dataset);
  const bronze = deltaOf(context.store, table);
  const files = (await bronze.snapshot()).files.filter((file) => {
    const { min, max } = boundsOf(file, '_batch_id');
    const isOwn = min === batch.batchId && max === batch.batchId;
    return !isOwn && mayHold(file, '_source_file', batch.file) && !endsBefore(file, '_arrived_at', batch.arrivedAt);
  });
  if (files.length === 0) return undefined;
  const found = await withTableSession(context, dataset, async (session) => {
    await session.attach(STORED, table.fields, bronze.inputs(files));
    return session.query(`SELECT DISTINCT _batch_id AS id FROM ${STORED}
      WHERE _source_file = ${stringLiteral(batch.file)} AND _arrived_at >= ${instantLiteral(batch.arrivedAt)}`);
  });
  for (const { id } of found) {
    const journal = new Journal(context.store, dataset, id as string);
    const other = await journal.batch();
    if (arrivedBefore(batch, other) && (await journal.standing()).decision) return other;
  }
  return undefined;
}
