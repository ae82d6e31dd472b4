import type { BatchReport } from '../quality/judgement';
import { loadBronze } from './bronze';
import { SPEC_CHANGED } from './checks';
import { type PipelineContext, tableOf } from './context';
import { ARRIVAL_MARK } from './marks';
import { type Delivery, isCurrent, journalOf, receive } from './receive';
import { recordBatch } from './record';
import type { Rehearsal } from './rehearsal';
import { loadSilver } from './silver';
import { bronzeTable, deltaOf } from './tables';

export type Step = 'raw' | 'bronze' | 'silver' | 'record';

/** Takes one file through the steps in a row, as the workflow does on AWS. */
export async function loadFile(
  context: PipelineContext,
  delivery: Delivery,
  onStep?: (step: Step) => void,
  rehearsal?: Rehearsal,
): Promise<BatchReport> {
  for (;;) {
    onStep?.('raw');
    let receipt = await receive(context, delivery);
    if (rehearsal) {
      onStep?.('silver');
      const outcome = await rehearsal.judge(context, receipt, delivery.file);
      if ('status' in outcome) return outcome;
      receipt = outcome;
    }
    onStep?.('bronze');
    receipt = await loadBronze(context, receipt, delivery.file);
    onStep?.('silver');
    receipt = await loadSilver(context, receipt);
    onStep?.('record');
    const { report, first } = await recordBatch(context, receipt);
    if (!receipt.onBehalf || (first && (await standsFor(context, report, delivery)))) return report;
  }
}

/**
 * A local file has no identity but its name and bytes, so an interrupted run of it is this same delivery, unless
 * the spec or the table has moved on since.
 */
async function standsFor(
  context: PipelineContext,
  resumed: BatchReport,
  { objectVersion, file, loadDuplicates }: Delivery,
): Promise<boolean> {
  if (objectVersion !== undefined || resumed.file !== file.name) return false;
  if (resumed.status !== 'published') return !resumed.rules.some(({ name }) => name === SPEC_CHANGED.name);
  const dataset = tableOf(context.model, { layer: 'silver', name: resumed.dataset });
  if ((loadDuplicates === true || dataset.loadDuplicates) && dataset.load === 'merge') {
    // The files before it have been loaded again, and would win over the arrival that it was given then.
    const { arrivedAt } = await journalOf(context, resumed).batch();
    const { marks } = await deltaOf(context.store, bronzeTable(dataset)).snapshot();
    if ((marks.get(ARRIVAL_MARK) ?? 0) > Date.parse(arrivedAt)) return false;
  }
  return isCurrent(context, dataset, resumed, file.name);
}
