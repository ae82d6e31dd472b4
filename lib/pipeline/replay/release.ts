import { QUARANTINED } from '../../plan/closing';
import { hasFate } from '../../plan/verdicts';
import { childrenOf, parentsOf, referenceRules } from '../../plan/parents';
import { Publication } from '../../plan/publication';
import { FILE_COLUMN, JUDGED, RECORDS } from '../../plan/relations';
import { IS_REPLAYABLE, isOrphanSql, isWaitingSql } from '../../plan/replayed-rows';
import type { BatchReport } from '../../quality/judgement';
import type { RuleResult } from '../../rules/result';
import type { Dataset, RowRule } from '../../spec/model';
import { qualifiedName } from '../../spec/user-sql';
import { withTableSession } from '../choose-engine';
import { type PipelineContext, tableOf } from '../context';
import { evaluate } from '../evaluate';
import type { Decision } from '../journal';
import { hasOpenRows } from '../quarantine';
import { type Receipt, journalOf } from '../receive';
import { attachTables } from '../silver';
import { deltaOf, publishedTable, quarantineTable } from '../tables';
import { replayBatch } from './batch';
import { haltedBatches } from './halted';
import { retryBatch } from './retry';

type Pointer = Pick<Receipt, 'dataset' | 'batchId'>;

/**
 * Publishes the rows and the halted batches that only waited for a parent in these recorded batches, then those that
 * waited for them, and so on. A child is recorded before it looks at its parent's version, and a parent is committed
 * before it looks for children, so of two that arrive at once, at least one sees the other.
 */
export async function releaseWaiting(context: PipelineContext, batches: readonly Pointer[]): Promise<BatchReport[]> {
  const { datasets } = context.model;
  const due = new Set<Dataset>();
  for (const batch of batches) {
    for (const child of childrenOf(datasets, batch.dataset)) due.add(child);
    const own = tableOf(context.model, { layer: 'silver', name: batch.dataset });
    if (due.has(own) || referenceRules(own).length === 0) continue;
    if (await hasNewerParents(context, own, await journalOf(context, batch).decision())) due.add(own);
  }
  // Every descendant is looked at, as an earlier run may have died between two generations.
  for (const dataset of due) for (const child of childrenOf(datasets, dataset.name)) due.add(child);

  const reports: BatchReport[] = [];
  for (let next; (next = datasets.find((dataset) => due.has(dataset)));) {
    due.delete(next);
    const released = [...(await retryWaitingBatches(context, next)), ...(await replayWaitingRows(context, next))];
    if (released.some(({ rows }) => rows.published > 0))
      for (const child of childrenOf(datasets, next.name)) due.add(child);
    reports.push(...released);
  }
  return reports;
}

/** Whether a table in which the batch missed a parent has changed since. */
async function hasNewerParents(
  { model, store }: PipelineContext,
  dataset: Dataset,
  decision: Decision,
): Promise<boolean> {
  const missed = referenceRules(dataset).filter((rule) =>
    decision.rules.some(({ name, outcome }) => name === rule.name && outcome === 'fail'),
  );
  for (const parent of parentsOf(missed)) {
    const { dataVersion } = await deltaOf(store, publishedTable(tableOf(model, parent))).snapshot();
    if (dataVersion !== decision.readVersions?.[qualifiedName(parent)]) return true;
  }
  return false;
}

async function retryWaitingBatches(context: PipelineContext, dataset: Dataset): Promise<BatchReport[]> {
  const names = referenceRules(dataset).map(({ name }) => name);
  const mayBeForOrphans = (name: string): boolean =>
    names.includes(name) ||
    dataset.rules.some(
      (rule) => rule.name === name && rule.level === 'table' && (rule.implicit || rule.scope === 'table'),
    );
  const haltsAnyway = ({ name, action, outcome }: RuleResult): boolean =>
    outcome === 'error' || (outcome === 'fail' && action === 'halt' && !mayBeForOrphans(name));
  const reports: BatchReport[] = [];
  // A daily file may keep its name. Where rows are merged, taking a correction for one does no harm.
  for (const halted of await haltedBatches(context, dataset, dataset.load === 'merge' ? 'published' : 'judged')) {
    const decision = await journalOf(context, halted).decision();
    if (decision.rules.some(haltsAnyway) || !(await hasNewerParents(context, dataset, decision))) continue;
    const report = await retryBatch(context, dataset, halted.batchId);
    if (report.batchId !== halted.batchId) reports.push(report);
  }
  return reports;
}

export async function replayWaitingRows(context: PipelineContext, dataset: Dataset): Promise<BatchReport[]> {
  const rules = referenceRules(dataset);
  if (rules.length === 0) return [];
  const reports: BatchReport[] = [];
  for (const batchId of await batchesWithFoundParents(context, dataset, rules))
    reports.push(...(await replayBatch(context, { dataset, batchId, onlyWaiting: true })));
  return reports;
}

/** One scan of all waiting rows, by the reference rules alone, spares a replay of each batch whose orphans still are. */
async function batchesWithFoundParents(
  context: PipelineContext,
  dataset: Dataset,
  rules: readonly RowRule[],
): Promise<string[]> {
  const batchColumn = { name: '_batch_id', type: 'string', required: true } as const;
  const references: Dataset = {
    ...dataset,
    load: 'append',
    filter: undefined,
    rules: rules.map((rule) => ({ ...rule, failsGroup: rule.failsGroup && [...rule.failsGroup, batchColumn] })),
  };
  const quarantine = quarantineTable(dataset);
  const open = (await deltaOf(context.store, quarantine).snapshot()).files.filter(hasOpenRows);
  if (open.length === 0) return [];
  return withTableSession(context, dataset, async (session) => {
    await session.attach(QUARANTINED, quarantine.fields, deltaOf(context.store, quarantine).inputs(open), FILE_COLUMN);
    // The row at fault in a group may have failed other rules too.
    await session.table(
      RECORDS,
      `SELECT * REPLACE (row_number() OVER () AS _source_row)
      FROM ${QUARANTINED} WHERE ${IS_REPLAYABLE} AND ${isOrphanSql(dataset)}`,
    );
    const waiting = `SELECT _source_row FROM ${RECORDS} WHERE ${isWaitingSql(dataset)}`;
    if ((await session.query(`${waiting} LIMIT 1`)).length === 0) return [];
    const base = await deltaOf(context.store, publishedTable(dataset)).snapshot();
    await attachTables(context, session, new Publication(references, '', false), base);
    await evaluate(session, references, context.now);
    const batches = await session.query(
      `SELECT _batch_id AS id FROM ${JUDGED} SEMI JOIN (${waiting}) USING (_source_row)
      WHERE NOT ${hasFate('quarantined')} GROUP BY ALL ORDER BY min(_arrived_at), id`,
    );
    return batches.map(({ id }) => id as string);
  });
}
