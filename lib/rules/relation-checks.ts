import { listed } from '../common/words';
import { parameter } from '../dqdl/print';
import { isSameTable } from '../spec/dependency-order';
import { keepsOneRowPerKey } from '../spec/model';
import { identifier } from '../sql/quote';
import type { RowKind } from './kind';

const tuple = (names: readonly string[]): string => `(${names.map(identifier).join(', ')})`;

export const unique: RowKind<'unique'> = {
  columns: ({ columns }) => columns,
  expectation: ({ columns }) =>
    `${listed(columns.map(({ name }) => name))} must be unique${columns.length > 1 ? ' together' : ''}`,
  failure({ columns }, { table, batchRows, storedRows, applies }) {
    const names = columns.map(({ name }) => name);
    const merges = keepsOneRowPerKey(table);
    // A row's own earlier versions are not copies of it. Asked of the key itself, the rule means "once in a batch".
    const isKey = merges && table.key.every((name) => names.includes(name));
    const holders = merges && !isKey ? `DISTINCT ${tuple(table.key)}` : '*';
    const needed = [...new Set([...names, ...table.key])].map(identifier).join(', ');
    const rows = (isKey ? [batchRows] : [batchRows, storedRows]).map(
      (relation) => `SELECT ${needed} FROM ${relation} WHERE ${applies}`,
    );
    const present = names.map((name) => `${identifier(name)} IS NOT NULL`).join(' AND ');
    return `${tuple(names)} IN (SELECT ${tuple(names)} FROM (${rows.join(' UNION ALL ')}) WHERE ${present}
      GROUP BY ALL HAVING count(${holders}) > 1)`;
  },
  dqdl: ({ columns }, context) => [
    `IsUnique ${columns.map(({ name }) => parameter(name)).join(' ')}${context.where()}`,
  ],
};

export const references: RowKind<'references'> = {
  columns: ({ column }) => [column],
  expectation: ({ column, parent, parentColumn }) => `${column.name} must exist in ${parent.name}.${parentColumn}`,
  failure({ column, parent, parentColumn }, { table, batchRows, storedRows }) {
    const [child, key] = [identifier(column.name), identifier(parentColumn)];
    // A row may refer to another of its own file, as an employee does to a manager.
    const parents = isSameTable(parent, table)
      ? [batchRows, storedRows]
      : [`${parent.layer}.${identifier(parent.name)}`];
    // One NULL among the parents would make NOT IN unknown for every orphan.
    const keys = parents.map((relation) => `SELECT ${key} FROM ${relation} WHERE ${key} IS NOT NULL`);
    return `${child} IS NOT NULL AND ${child} NOT IN (${keys.join(' UNION ALL ')})`;
  },
  dqdl: () => ({ reason: 'It needs a second table, and a stored ruleset has one.' }),
};
