import type { Snapshot } from '../lake/delta/snapshot';
import { DeltaTable } from '../lake/delta/table';
import type { Store } from '../lake/store';
import { bronzeFields, publishedFields, quarantineFields } from '../plan/schemas';
import { BATCH_FIELDS, PROFILE_FIELDS, RESULT_FIELDS } from '../quality/history';
import type { Field } from '../spec/column-type';
import { type Dataset, type Model, type Table, keepsOneRowPerKey } from '../spec/model';
import { sameName } from '../spec/names';

/** One Delta table of the lake. */
export interface LakeTable {
  readonly database: 'bronze' | 'silver' | 'gold' | 'quarantine' | 'quality';
  readonly name: string;
  /** Its key in the store, without a final slash. */
  readonly folder: string;
  readonly fields: readonly Field[];
  readonly description: string;
  /** The columns by which it keeps one row each, if it does. */
  readonly uniqueKey?: readonly string[];
  readonly partitionBy: readonly string[];
}

function lakeTable(
  database: LakeTable['database'],
  name: string,
  fields: readonly Field[],
  description: string,
): LakeTable {
  return { database, name, folder: `${database}/${name}`, fields, description, partitionBy: [] };
}

export function bronzeTable(dataset: Dataset): LakeTable {
  return lakeTable('bronze', dataset.name, bronzeFields(dataset), `Every record of ${dataset.name}, as text.`);
}

export function publishedTable(table: Table): LakeTable {
  const description = table.description ?? `The published rows of ${table.name}.`;
  const uniqueKey = keepsOneRowPerKey(table) ? table.key : undefined;
  const { layer, name, partitionBy } = table;
  return { ...lakeTable(layer, name, publishedFields(table), description), uniqueKey, partitionBy };
}

export function quarantineTable(table: Table): LakeTable {
  const description = `The rows of ${table.name} that failed a rule. A row is open while _closed_at is NULL.`;
  return lakeTable('quarantine', table.quarantineName, quarantineFields(table), description);
}

export const BATCHES_TABLE = lakeTable('quality', 'batches', BATCH_FIELDS, 'A row for each file that was delivered.');
export const RESULTS_TABLE = lakeTable(
  'quality',
  'results',
  RESULT_FIELDS,
  'A row for each rule of each batch and gold build.',
);

export const PROFILES_TABLE = lakeTable(
  'quality',
  'profiles',
  PROFILE_FIELDS,
  'A row for each column of each batch and gold build.',
);

export function lakeTables({ datasets, gold }: Model): LakeTable[] {
  const tables = [...datasets, ...gold];
  return [
    ...datasets.map(bronzeTable),
    ...tables.map(publishedTable),
    ...tables.map(quarantineTable),
    BATCHES_TABLE,
    RESULTS_TABLE,
    PROFILES_TABLE,
  ];
}

/** The table's columns, and after them those that it stores and the spec no longer has. */
export function withStoredFields({ fields }: LakeTable, stored: Snapshot): Field[] {
  return [...fields, ...stored.fields.filter(({ name }) => !fields.some((field) => sameName(field.name, name)))];
}

export function deltaOf(store: Store, { folder }: LakeTable): DeltaTable {
  return DeltaTable.at(store, folder);
}
