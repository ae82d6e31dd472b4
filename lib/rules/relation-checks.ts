import { listed } from '../common/words';
import { parameter } from '../dqdl/print';
import { isSameTable } from '../spec/dependency-order';
import { type Column, keepsOneRowPerKey } from '../spec/model';
import { identifier } from '../sql/quote';
import { SPARK } from './dialects';
import type { RowKind } from './kind';

export function nameList(columns: readonly Column[]): string {
  return columns.map(({ name }) => identifier(name)).join(', ');
}

export function namesInWords(columns: readonly Column[]): string {
  return listed(columns.map(({ name }) => name));
}

export function allPresent(columns: readonly Column[]): string {
  return columns.map(({ name }) => `${identifier(name)} IS NOT NULL`).join(' AND ');
}

export const unique: RowKind<'unique'> = {
  columns: ({ columns }) => columns,
  demand: ({ columns }) => [namesInWords(columns), columns.length > 1 ? 'be unique together' : 'be unique'],
  holds({ columns }, { table, rows, storedRows }) {
    const names = columns.map(({ name }) => name);
    const merges = keepsOneRowPerKey(table);
    // A row's own earlier versions are not copies of it. Asked of the key itself, the rule means "once in a batch".
    const isKey = merges && table.key.every((name) => names.includes(name));
    const owner = merges && !isKey ? `(${table.key.map(identifier).join(', ')})` : undefined;
    const sides = (isKey ? [rows] : [rows, storedRows]).map(
      (side) => `SELECT ${nameList(columns)}, ${owner ?? 'NULL'} AS __owner FROM ${side}`,
    );
    return `CASE WHEN ${allPresent(columns)} THEN (${nameList(columns)}) NOT IN (
      SELECT (${nameList(columns)}) FROM (${sides.join(' UNION ALL ')}) WHERE ${allPresent(columns)}
      GROUP BY ALL HAVING count(${owner ? 'DISTINCT __owner' : '*'}) > 1) END`;
  },
  readsStored: () => true,
  // Glue counts a key with some NULL parts, and has no verdict on no rows, so the copies are counted in SQL.
  dqdl({ columns }, context) {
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
      ? [context.allRows, context.allStoredRows]
      : [context.published(parent)];
    // One NULL among the parents would make the answer unknown for every orphan.
    const keys = parents.map(
      (rows) => `SELECT (${nameList(parentColumns)}) FROM ${rows} WHERE ${allPresent(parentColumns)}`,
    );
    return `CASE WHEN ${allPresent(columns)} THEN (${nameList(columns)}) IN (${keys.join(' UNION ALL ')}) END`;
  },
  readsStored: ({ parent }, table) => isSameTable(parent, table),
  dqdl: () => ({ reason: 'It needs a second table, and a stored ruleset has one.' }),
};
