// A parent, its children and a gold table, with files that take a run through all its parts.
import { type Tables, lines, openRows } from './reader';

export const FAMILY = {
  name: 'family',
  datasets: {
    parents: { source: { files: 'parents*' }, columns: { id: 'int' }, load: 'snapshot' },
    items: {
      source: { files: 'items*' },
      columns: { id: 'int', parent: 'int', n: 'int' },
      key: ['id'],
      rules: {
        known: { column: 'parent', references: 'parents.id', haltAbove: 1 },
        small: { column: 'n', atMost: 1000, environments: ['strict'] },
      },
    },
  },
  gold: {
    totals: {
      sql: 'SELECT parent, sum(n) AS n FROM silver.items GROUP BY parent',
      columns: { parent: 'int', n: 'bigint' },
      rules: { even: { sql: 'n % 2 = 0' } },
    },
  },
};

const items = (...rows: string[]) => ['id,parent,n', ...rows, ''].join('\n');

export const FILES = {
  'parents-1.csv': 'id\n1\n',
  // Item 2 is malformed, and item 3 an orphan.
  'items-1.csv': items('1,1,1', '2,1,x', '3,2,4'),
  // Two orphans halt it.
  'items-2.csv': items('4,2,8', '5,2,16'),
  'parents-2.csv': 'id\n1\n2\n',
  'items-3.csv': items('1,1,32', '2,1,64', '6,1,y'),
};

export type FileName = keyof typeof FILES;

export const EARLIER: FileName[] = ['parents-1.csv', 'items-1.csv', 'items-2.csv'];
/** They release the orphan, retry the halted batch, replace a row, close a row, open one, and mend gold. */
export const LATER: FileName[] = ['parents-2.csv', 'items-3.csv'];

export function summaryOf(tables: Tables) {
  return {
    silver: lines(tables['silver/items'], 'id', 'n'),
    open: lines(openRows(tables['quarantine/items']), 'id', 'n'),
    gold: lines(tables['gold/totals'], 'parent', 'n'),
  };
}

export const AFTER_ALL = { silver: ['1 32', '2 64', '3 4', '4 8', '5 16'], open: ['6 y'], gold: ['1 96', '2 28'] };
