import { listed } from '../common/words';
import { parameter } from '../dqdl/print';
import { isSameTable } from '../spec/dependency-order';
import { type Column, type Table, keepsOneRowPerKey } from '../spec/model';
import { identifier } from '../sql/quote';
import { SPARK } from './dialects';
import type { RowKind } from './kind';
import { NEEDS_SECOND_TABLE, OF_ONE_BATCH } from './omissions';

export function nameList(columns: readonly Column[]): string {
  return columns.map(({ name }) => identifier(name)).join(', ');
}

export function namesInWords(columns: readonly Column[]): string {
  return listed(columns.map(({ name }) => name));
}

export function allPresent(columns: readonly Column[]): string {
  return columns.map(({ name }) => `${identifier(name)} IS NOT NULL`).join(' AND ');
}

/** The key, where rows are merged by one that the unique columns do not cover. */
function keyOfHolders(columns: readonly Column[], table: Table): string | undefined {
  const isCovered = table.key.every((name) => columns.some((column) => column.name === name));
  return keepsOneRowPerKey(table) && !isCovered ? table.key.map(identifier).join(', ') : undefined;
}

export const unique: RowKind<'unique'> = {
  columns: ({ columns }) => columns,
  demand: ({ columns }) => [namesInWords(columns), columns.length > 1 ? 'be unique together' : 'be unique'],
  holds({ columns, inBatch }, context) {
    const { table, rows, storedRows } = context;
    const [values, present] = [nameList(columns), allPresent(columns)];
    const key = inBatch ? undefined : keyOfHolders(columns, table);
    // Asked of the key that rows are merged by, the rule means "once in a batch".
    const sides = inBatch === true || (keepsOneRowPerKey(table) && key === undefined) ? [rows] : [rows, storedRows];
    const all = sides
      .map((side) => `SELECT ${values}, (${key ?? 'NULL'}) AS __holder FROM ${side}`)
      .join(' UNION ALL ');
    const shared = `SELECT (${values}) FROM (${all}) WHERE ${present} GROUP BY ALL HAVING count(${key ? 'DISTINCT __holder' : '*'}) > 1`;
    if (key === undefined) return `CASE WHEN ${present} THEN (${values}) NOT IN (${shared}) END`;
    // A row's own versions are not copies of it, and a version that a later one replaces holds nothing.
    const standing = context.standingRows(`(SELECT __holder FROM (${all}) WHERE (${values}) IN (${shared}))`);
    const copies = `SELECT __new_row FROM ${standing} WHERE ${present} QUALIFY count(DISTINCT (${key})) OVER (PARTITION BY ${values}) > 1`;
    return `CASE WHEN ${present} THEN _source_row NOT IN (SELECT __new_row FROM (${copies}) WHERE __new_row IS NOT NULL) END`;
  },
  leansOn({ columns, inBatch }, { table, allRows, allStoredRows }) {
    const key = inBatch ? undefined : keyOfHolders(columns, table);
    const keys = `SELECT (${key ?? ''}) AS __key FROM ${allRows} UNION ALL SELECT (${key ?? ''}) FROM ${allStoredRows}`;
    return key && `(${key}) IN (SELECT __key FROM (${keys}) GROUP BY ALL HAVING count(*) > 1)`;
  },
  readsStored: ({ inBatch }) => !inBatch,
  // Glue counts a key with some NULL parts, and has no verdict on no rows, so the copies are counted in SQL.
  dqdl({ columns, inBatch }, context) {
    if (inBatch) return { reason: OF_ONE_BATCH };
    const names = columns.map((column) => SPARK.name(column));
    const present = names.map((name) => `${name} IS NOT NULL`).join(' AND ');
    if (columns.length === 1 && columns[0]?.required)
      return [`IsUnique ${parameter(columns[0].name)}${context.where()}`];
    const copies = `SELECT 1 FROM ${context.rows} WHERE ${present} GROUP BY ${names.join(', ')} HAVING count(*) > 1`;
    return [`CustomSql ${parameter(`SELECT count(*) FROM (${copies})`)} = 0`];
  },
};

export const references: RowKind<'references'> = {
  columns: ({ columns }) => columns,
  demand: ({ columns, parent, parentColumns }) => [
    namesInWords(columns),
    `exist in ${listed(parentColumns.map(({ name }) => `${parent.name}.${name}`))}`,
  ],
  holds({ columns, parent, parentColumns }, context) {
    // A row may refer to another of its own file, as an employee does to a manager.
    const parents = isSameTable(parent, context.table)
      ? [context.survivingRows, context.allStoredRows]
      : [context.published(parent)];
    // One NULL among the parents would make the answer unknown for every orphan.
    const keys = parents.map(
      (rows) => `SELECT (${nameList(parentColumns)}) FROM ${rows} WHERE ${allPresent(parentColumns)}`,
    );
    return `CASE WHEN ${allPresent(columns)} THEN (${nameList(columns)}) IN (${keys.join(' UNION ALL ')}) END`;
  },
  leansOn: ({ columns, parent, parentColumns }, { table, allRows }) =>
    isSameTable(parent, table)
      ? `(${nameList(parentColumns)}) IN (SELECT (${nameList(columns)}) FROM ${allRows})`
      : undefined,
  readsStored: ({ parent }, table) => isSameTable(parent, table),
  dqdl: () => ({ reason: NEEDS_SECOND_TABLE }),
};
