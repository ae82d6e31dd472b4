/** How each table's files are best laid out for those who read them. */
import type { AddFile } from '../../lake/delta/actions';
import { boundsOf, partitionOf } from '../../lake/delta/statistics';
import { ROW_ORDER } from '../../plan/trace';
import { type Model, type Table, keepsOneRowPerKey } from '../../spec/model';
import { hasOpenRows } from '../quarantine';
import {
  BATCHES_TABLE,
  type LakeTable,
  PROFILES_TABLE,
  RESULTS_TABLE,
  bronzeTable,
  publishedTable,
  quarantineTable,
} from '../tables';

const MIB = 2 ** 20;

export interface Layout {
  readonly table: LakeTable;
  /** For silver and gold, the table whose running batch a commit would void. */
  readonly published?: Table;
  /** The most that one commit rewrites. A file is small below a quarter of it. */
  readonly most: { readonly bytes: number; readonly rows: number };
  /** The columns to sort by. With none, rows keep their order. */
  readonly order: readonly string[];
  /** Only files that agree in this are joined. */
  readonly groupOf: (file: AddFile) => unknown;
}

/** A batch's rows are found by the time of their arrival, and a whole file is fetched for them. */
function bronzeLayout(table: LakeTable): Layout {
  return { table, most: { bytes: 32 * MIB, rows: Infinity }, order: ROW_ORDER, groupOf: () => null };
}

function publishedLayout(published: Table): Layout {
  return {
    table: publishedTable(published),
    published,
    // The files of 18 MB that DuckDB writes must not count as small, or they would be rewritten each time.
    most: { bytes: 64 * MIB, rows: Infinity },
    order: orderOf(published),
    groupOf: (file) => published.partitionBy.map((name) => partitionOf(file)[name]),
  };
}

function orderOf(table: Table): readonly string[] {
  if (table.layer === 'gold') return [];
  return table.clusterBy ?? (keepsOneRowPerKey(table) ? table.key : ROW_ORDER);
}

/** Each batch reads the files with open rows, and closing one row rewrites its file. */
function quarantineLayout(table: LakeTable): Layout {
  return { table, most: { bytes: 16 * MIB, rows: Infinity }, order: ROW_ORDER, groupOf: hasOpenRows };
}

/** They are read by dataset and by time, and in order, which DuckDB keeps in a write of one row group. */
export const QUALITY_LAYOUTS: readonly Layout[] = [BATCHES_TABLE, RESULTS_TABLE, PROFILES_TABLE].map((table) => ({
  table,
  most: { bytes: 4 * MIB, rows: 100_000 },
  order: [],
  groupOf: (file) => boundsOf(file, 'dataset'),
}));

export function layoutsOf(table: Table): Layout[] {
  const bronze = table.layer === 'silver' ? [bronzeLayout(bronzeTable(table))] : [];
  return [...bronze, publishedLayout(table), quarantineLayout(quarantineTable(table))];
}

export function lakeLayouts({ datasets, gold }: Model): Layout[] {
  return [...[...datasets, ...gold].flatMap(layoutsOf), ...QUALITY_LAYOUTS];
}
