import { mapConcurrently } from '../common/concurrency';
import type { Session } from '../engines/engine';
import type { Snapshot } from '../lake/delta/snapshot';
import type { Table } from '../spec/model';
import { qualifiedName } from '../spec/user-sql';
import { type PipelineContext, tableOf } from './context';
import { deltaOf, publishedTable } from './tables';

/** A table that a batch's SQL or rules read, at the version that they see. */
export interface Input {
  readonly table: Table;
  readonly snapshot: Snapshot;
}

export function latestInputs(
  { model, store }: Pick<PipelineContext, 'model' | 'store'>,
  { reads }: Table,
): Promise<Input[]> {
  return mapConcurrently(reads, async (read) => {
    const table = tableOf(model, read);
    return { table, snapshot: await deltaOf(store, publishedTable(table)).snapshot() };
  });
}

/**
 * The latest inputs, or those that an earlier call of this step took for the same purpose.
 *
 * @param oldest the version that an input must have at least
 */
export async function steadyInputs(
  context: PipelineContext,
  table: Table,
  purpose: string,
  oldest: (input: Table) => number | undefined = () => undefined,
): Promise<Input[]> {
  const latest = await latestInputs(context, table);
  const first = await context.spark?.remember?.(`inputs of ${purpose}`, versionsOf(latest, 'version'));
  if (!first) return latest;
  return mapConcurrently(latest, async ({ table: input, snapshot }) => {
    const version = Math.max(first[qualifiedName(input)] ?? snapshot.version, oldest(input) ?? -1);
    return { table: input, snapshot: await deltaOf(context.store, publishedTable(input)).snapshotAt(version) };
  });
}

export async function attachInputs(
  { store }: PipelineContext,
  session: Session,
  inputs: readonly Input[],
): Promise<void> {
  for (const { table, snapshot } of inputs) {
    const stored = publishedTable(table);
    await session.attach(qualifiedName(table), stored.fields, deltaOf(store, stored).inputs(snapshot.files));
  }
}

/** By default those that gave the inputs their rows, so that a compaction is no news. */
export function versionsOf(
  inputs: readonly Input[],
  which: 'dataVersion' | 'version' = 'dataVersion',
): Record<string, number> {
  return Object.fromEntries(inputs.map(({ table, snapshot }) => [qualifiedName(table), snapshot[which]]));
}
