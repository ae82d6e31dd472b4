import type { Journal } from '../journal';
import { tableOf } from '../context';
import { BATCHES_TABLE, deltaOf } from '../tables';
import { quickBins } from './bins';
import { type Lake, compact } from './compact';
import { QUALITY_LAYOUTS, layoutsOf } from './layout';
import { reasonToWait } from './unfinished';

const EVERY = 16;

/**
 * Joins the smallest files of the tables that a recorded batch has written to, so that a lake which is never maintained
 * does not slow down. It falls to the batch that made a sixteenth version, so no two do it at once.
 */
export async function compactInPassing(lake: Lake, journal: Journal): Promise<void> {
  const { commit } = await journal.decision();
  const recorded = await deltaOf(lake.store, BATCHES_TABLE).snapshot();
  const isTurn = (made: number | undefined): boolean => made !== undefined && made % EVERY === 0;
  const layouts = [
    ...(isTurn(commit?.version) ? layoutsOf(tableOf(lake.model, journal.table)) : []),
    ...(isTurn(recorded.versionOf(journal.batchId)) ? QUALITY_LAYOUTS : []),
  ];
  for (const layout of layouts) {
    const base = await deltaOf(lake.store, layout.table).writableSnapshot();
    const bins = quickBins(layout, base.files);
    if (bins.length === 0 || (await reasonToWait(lake, layout, base)) !== undefined) continue;
    for (const bin of bins) await compact(lake, layout, base, bin);
  }
}
