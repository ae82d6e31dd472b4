import { randomUUID } from 'node:crypto';
import { mapConcurrently } from '../common/concurrency';
import { AssayError, UsageError } from '../common/errors';
import { listed } from '../common/words';
import { CONFLICT, untilNoConflict } from '../lake/conflicts';
import type { Metadata } from '../lake/delta/actions';
import { schemaString } from '../lake/delta/schema';
import { PARTITION_PROPERTY, type Snapshot } from '../lake/delta/snapshot';
import type { Store } from '../lake/store';
import type { PipelineContext } from './context';
import { type LakeTable, deltaOf, lakeTables, withStoredFields } from './tables';

/** The version of the columns, marks and control files that this release stores. */
const FORMAT = 1;
const FORMAT_PROPERTY = 'assay.format';
const KEY_PROPERTY = 'assay.key';

/**
 * Makes every table exist with the spec's columns. If any change would damage stored rows, nothing is changed.
 * A table in `deferred` that has rows keeps its columns until its next batch, which commits both.
 */
export function createTables(
  { model, store }: Pick<PipelineContext, 'model' | 'store'>,
  deferred?: readonly LakeTable['database'][],
): Promise<void> {
  return createLakeTables(store, lakeTables(model), deferred);
}

export async function createLakeTables(
  store: Store,
  tables: readonly LakeTable[],
  deferred: readonly LakeTable['database'][] = ['gold'],
): Promise<void> {
  const snapshots = await mapConcurrently(
    tables,
    async (table) => [table, await deltaOf(store, table).writableSnapshot()] as const,
  );
  refuseDamage(snapshots.flatMap(([table, snapshot]) => damageBy(table, snapshot)));
  const outdated = snapshots.filter(([table, snapshot]) => changedMetadata(table, snapshot));
  await mapConcurrently(outdated, ([table]) => createTable(store, table, deferred.includes(table.database)));
}

/** The latest version of a table as the base of a change, if the spec can write to it without damage. */
export async function baseFor(store: Store, table: LakeTable): Promise<Snapshot> {
  const snapshot = await deltaOf(store, table).writableSnapshot();
  refuseDamage(damageBy(table, snapshot));
  return snapshot;
}

/** The metadata that the table should have, if it has other. */
export function changedMetadata(table: LakeTable, stored: Snapshot): Metadata | undefined {
  const { metadata } = stored;
  // Bronze and quarantine keep the text of columns that the spec no longer has.
  const keepsFormer = table.database !== 'silver' && table.database !== 'gold';
  const wanted: Metadata = {
    id: randomUUID(),
    format: { provider: 'parquet', options: {} },
    createdTime: Date.now(),
    ...metadata,
    name: table.name,
    partitionColumns: table.partitionBy,
    description: table.description,
    schemaString: schemaString(keepsFormer ? withStoredFields(table, stored) : table.fields),
    configuration: {
      ...metadata?.configuration,
      [FORMAT_PROPERTY]: String(FORMAT),
      [KEY_PROPERTY]: table.uniqueKey?.join(','),
      [PARTITION_PROPERTY]: table.partitionBy.join(',') || undefined,
    },
  };
  return JSON.stringify(essence(wanted)) === JSON.stringify(metadata && essence(metadata)) ? undefined : wanted;
}

function essence({ description, schemaString: schema, partitionColumns, configuration }: Metadata): unknown[] {
  return [description, schema, partitionColumns, configuration[FORMAT_PROPERTY], configuration[KEY_PROPERTY]];
}

function createTable(store: Store, table: LakeTable, isDeferred: boolean): Promise<boolean> {
  const delta = deltaOf(store, table);
  return untilNoConflict(delta.location, async () => {
    const base = await baseFor(store, table);
    const metadata = changedMetadata(table, base);
    if (!metadata || (isDeferred && base.files.length > 0)) return false;
    const operation = base.version < 0 ? 'CREATE TABLE' : 'CHANGE COLUMN';
    return (await delta.tryCommit(base, { operation, metadata })) || CONFLICT;
  });
}

export function damageBy(table: LakeTable, snapshot: Snapshot): string[] {
  const label = `${table.database}.${table.name}`;
  const { configuration = {} } = snapshot.metadata ?? {};
  if (Number(configuration[FORMAT_PROPERTY]) > FORMAT) {
    throw new AssayError(`${label} was written by a later release of cdk-assay. Upgrade the package to use this lake.`);
  }
  if (snapshot.files.length === 0) return [];
  if (configuration[FORMAT_PROPERTY] === undefined) return [`${label} holds a table that Assay did not make.`];
  if (table.database !== 'silver') return [];
  const damage = snapshot.fields.flatMap(({ name, type }) => {
    const field = table.fields.find((candidate) => candidate.name === name);
    if (!field) return [`${label} has the column ${name}, which the spec lacks.`];
    return field.type === type ? [] : [`${label} stores ${name} as ${type}, and the spec says ${field.type}.`];
  });
  const [stored, wanted] = [snapshot.metadata?.partitionColumns ?? [], table.partitionBy].map(partitionsInWords);
  if (stored !== wanted) damage.push(`${label} has ${stored}, and the spec asks for ${wanted}.`);
  const storedKey = configuration[KEY_PROPERTY]?.split(',');
  const { uniqueKey } = table;
  if (!uniqueKey || uniqueKey.toSorted().join() === storedKey?.toSorted().join()) return damage;
  const before = storedKey ? `one row for each ${listed(storedKey)}` : 'rows that were not merged by a key';
  return [...damage, `${label} has ${before}, and the spec merges by ${listed(uniqueKey)}.`];
}

function partitionsInWords(columns: readonly string[]): string {
  return columns.length > 0 ? `partitions by ${listed(columns)}` : 'no partitions';
}

function refuseDamage(damage: readonly string[]): void {
  if (damage.length === 0) return;
  throw new UsageError(
    [
      'The spec does not fit the rows that the lake already has, so nothing was changed:',
      ...damage.map((line) => `  ${line}`),
      'Columns can be added, and rules changed, at any time. For any other change, run "assay rebuild" with the new spec',
      'first (on AWS with --stack): it makes silver and gold again from bronze.',
    ].join('\n'),
  );
}
