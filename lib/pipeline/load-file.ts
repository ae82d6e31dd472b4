import type { BatchReport } from '../quality/reports';
import { loadBronze } from './bronze';
import type { PipelineContext } from './context';
import { type Delivery, receive } from './receive';
import { recordBatch } from './record';
import { loadSilver } from './silver';

export type Step = 'raw' | 'bronze' | 'silver' | 'record';

/** Takes one file through the steps in a row, as the workflow does on AWS. */
export async function loadFile(
  context: PipelineContext,
  delivery: Delivery,
  onStep?: (step: Step) => void,
): Promise<BatchReport> {
  for (;;) {
    onStep?.('raw');
    let receipt = await receive(context, delivery);
    onStep?.('bronze');
    receipt = await loadBronze(context, receipt, delivery.file);
    onStep?.('silver');
    receipt = await loadSilver(context, receipt);
    onStep?.('record');
    const { report, first } = await recordBatch(context, receipt);
    // A local file has no identity but its name and bytes, so an interrupted run of it is this same delivery.
    const resumedOwn = first && delivery.objectVersion === undefined && report.file === delivery.file.name;
    if (!receipt.onBehalf || resumedOwn) return report;
  }
}
