import type { AddFile } from '../../lake/delta/actions';
import type { Snapshot } from '../../lake/delta/snapshot';
import { QUARANTINED } from '../../plan/closing';
import { instantLiteral } from '../../plan/duckdb-types';
import type { Dataset } from '../../spec/model';
import { stringLiteral } from '../../sql/quote';
import type { PipelineContext } from '../context';
import { deltaOf, quarantineTable } from '../tables';
import { undoneBatches } from './undone';

const BATCHES = '__batches';

/**
 * Stages the revision that takes quarantine back with its table: an open row that an undone batch put there is closed,
 * and a record whose last stay an undone batch ended gets a new one.
 *
 * @param restored the silver table as it will be after the restore `batchId`
 */
export function stageRevision(
  { store, engine, now }: PipelineContext,
  dataset: Dataset,
  restored: Snapshot,
  batchId: string,
): Promise<AddFile[]> {
  const quarantine = deltaOf(store, quarantineTable(dataset));
  const undone = undoneBatches(restored);
  const batches = restored.batches.map(
    (each) => `(${stringLiteral(each.batchId)}, ${each.version}, ${undone.has(each.batchId)})`,
  );
  const isUndone = (column: string): string => `${column} IN (SELECT __id FROM ${BATCHES} WHERE __is_undone)`;
  const [at, by] = [instantLiteral(now), stringLiteral(batchId)];
  return engine.withSession(async (session) => {
    const { fields, files } = await quarantine.snapshot();
    await session.attach(QUARANTINED, fields, quarantine.inputs(files));
    await session.table(BATCHES, `FROM (VALUES ${batches.join(', ')}) AS batches (__id, __version, __is_undone)`);
    const revision = `
      SELECT * REPLACE (${at} AS _closed_at, ${by} AS _closed_by, 'Its table was restored to an earlier version.' AS _closed_because)
      FROM ${QUARANTINED} WHERE _closed_at IS NULL AND ${isUndone('_quarantined_by')}
      UNION ALL
      SELECT * REPLACE (${at} AS _quarantined_at, ${by} AS _quarantined_by, NULL AS _closed_at, NULL AS _closed_by, NULL AS _closed_because)
      FROM (SELECT q.* FROM ${QUARANTINED} AS q LEFT JOIN ${BATCHES} ON __id = _quarantined_by WHERE __is_undone IS NOT TRUE
        QUALIFY row_number() OVER (PARTITION BY _batch_id, _source_row ORDER BY __version DESC NULLS LAST) = 1)
      WHERE ${isUndone('_closed_by')}`;
    return quarantine.stage(await session.write(revision, fields));
  });
}
