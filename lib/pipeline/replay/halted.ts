import { mapConcurrently } from '../../common/concurrency';
import type { Session } from '../../engines/engine';
import type { AddFile } from '../../lake/delta/actions';
import { mayHold } from '../../lake/delta/statistics';
import type { HaltedBatch } from '../../quality/judgement';
import { Mask } from '../../quality/masking';
import type { Dataset } from '../../spec/model';
import { stringLiteral } from '../../sql/quote';
import type { PipelineContext } from '../context';
import { Journal } from '../journal';
import { undoneBatchesOf } from '../restore/undone';
import { BATCHES_TABLE, deltaOf } from '../tables';

const BATCHES = '__batches';
const CORRECTS = { judged: 'true', published: `l.status = 'published' AND l.kind = 'file'`, never: 'false' };

/**
 * A dataset's halted batches that were not retried, sent again or replaced, in the order of their arrival.
 *
 * @param namesakeIs when a later file of the same name counts as a correction
 */
export async function haltedBatches(
  { model, store, engine }: Pick<PipelineContext, 'model' | 'store' | 'engine'>,
  dataset: Dataset,
  namesakeIs: keyof typeof CORRECTS = 'judged',
): Promise<HaltedBatch[]> {
  const batches = deltaOf(store, BATCHES_TABLE);
  const files = (await batches.snapshot()).files.filter((file) => mayHold(file, 'dataset', dataset.name));
  const withHalts = files.filter((file) => mayHold(file, 'status', 'halted'));
  if (withHalts.length === 0) return [];
  const attach = (session: Session, some: readonly AddFile[]): Promise<void> =>
    session.attach(BATCHES, BATCHES_TABLE.fields, batches.inputs(some));
  const undone = ['', ...(await undoneBatchesOf(store, dataset))].map(stringLiteral);
  const own = `SELECT * FROM ${BATCHES} WHERE dataset = ${stringLiteral(dataset.name)} AND kind IN ('file', 'retry')
    AND batch_id NOT IN (${undone.join(', ')})`;

  return engine.withSession(async (session) => {
    await attach(session, withHalts);
    await session.execute(`CREATE TABLE __halted AS ${own} AND status = 'halted'`);
    const halts = await session.query('SELECT DISTINCT file, sha256 FROM __halted');
    const mayFollow = (file: AddFile): boolean =>
      dataset.load === 'snapshot' ||
      halts.some((halt) => ['file', 'sha256'].some((column) => mayHold(file, column, halt[column] as string)));
    await attach(session, files.filter(mayFollow));
    const replaces = dataset.load === 'snapshot' ? ` OR l.status = 'published'` : '';
    const rows = await session.query(`
      SELECT batch_id, file, epoch_ms(arrived_at) AS arrival, message, rows_held, rows_quarantined FROM __halted AS h
      WHERE NOT EXISTS (FROM (${own}) AS l WHERE l.origin_id = h.batch_id OR (l.status IN ('published', 'halted')
        AND (l.arrived_at, l.file) > (h.arrived_at, h.file) AND (l.file = h.file AND ${CORRECTS[namesakeIs]} OR l.sha256 = h.sha256${replaces})))
      ORDER BY arrived_at, file`);
    const mask = new Mask(model, dataset);
    const masked = async (message: string, batchId: string): Promise<string> =>
      mask.isNeeded
        ? mask.batchMessage(message, (await new Journal(store, dataset, batchId).decision()).rules)
        : message;
    return mapConcurrently(rows, async (row) => ({
      dataset: dataset.name,
      batchId: row.batch_id as string,
      file: row.file as string,
      arrivedAt: new Date(Number(row.arrival)).toISOString(),
      message: await masked(row.message as string, row.batch_id as string),
      heldRows: Number(row.rows_held),
      quarantinedRows: Number(row.rows_quarantined),
    }));
  });
}
