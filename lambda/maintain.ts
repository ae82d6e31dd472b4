import type { Context } from 'aws-lambda';
import type { MaintenanceSettings } from '../lib/constructs/maintenance';
import { maintain } from '../lib/pipeline/maintain';
import { setting } from './support/deployment';
import { withPipeline } from './support/pipeline';

/** The share of its time in which it starts new work. The rest is for the compaction that is then under way. */
const STARTING_SHARE = 2 / 3;

/** Runs on a schedule. What it has no time for is found again by the next run. */
export function handler(
  { id }: { readonly id: string },
  lambda: Pick<Context, 'getRemainingTimeInMillis'>,
): Promise<void> {
  const until = Date.now() + lambda.getRemainingTimeInMillis() * STARTING_SHARE;
  const { retentionMs } = setting('ASSAY_OPTIONS') as MaintenanceSettings;
  return withPipeline(id, async (pipeline) => {
    const tables = await maintain(pipeline, { retentionMs, until });
    for (const upkeep of tables) console.log(JSON.stringify(upkeep));
    const failures = tables.flatMap(({ table, error }) => (error === undefined ? [] : `${table}: ${error}`));
    if (failures.length > 0) throw new Error(failures.join('\n'));
  });
}
