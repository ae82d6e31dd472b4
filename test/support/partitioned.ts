import { DuckDbSession } from '../../lib/engines/duckdb/session';
import { DeltaTable } from '../../lib/lake/delta/table';
import { FolderStore } from '../../lib/lake/folder-store';
import type { TestLake } from './lake';

/** Values that a folder's name, a URI or the Delta log could get wrong. */
export const AWKWARD_TEXTS = [
  ...[null, '', ' ', 'NULL', '__HIVE_DEFAULT_PARTITION__', 'a/b', '../up', 'a=b%20c', 'A', 'a', `it's "q" \\`],
  ...['é😀', 'two\nlines', 'é'.repeat(300)],
];

export function deltaTable(lake: TestLake, folder: string) {
  return DeltaTable.at(new FolderStore(lake.lake), folder);
}

/** The paths of a table's files, by the JSON list of their partition values. */
export async function filesByPartition(lake: TestLake, folder: string) {
  const paths: Record<string, string[]> = {};
  for (const { path, partitionValues } of (await deltaTable(lake, folder).snapshot()).files)
    (paths[JSON.stringify(Object.values(partitionValues))] ??= []).push(path);
  return paths;
}

export async function partitionsOf(lake: TestLake, folder: string) {
  return Object.keys(await filesByPartition(lake, folder)).sort();
}

/** A lakehouse whose gold tables are built by partition: one on silver, and one on that. */
export const partitionedSpec = {
  name: 'sales',
  datasets: {
    sales: {
      source: { files: 'sales*' },
      columns: {
        id: 'bigint',
        at: 'timestamp',
        shop: 'string',
        amount: 'decimal(9,2)',
        day: { type: 'date', sql: 'CAST(at AS date)' },
      },
      key: ['id'],
      partitionBy: ['day', 'shop'],
    },
  },
  gold: {
    daily: {
      sql: 'SELECT day, shop, sum(amount) AS total FROM silver.sales GROUP BY day, shop',
      columns: { day: 'date', shop: 'string', total: 'decimal(12,2)' },
      partitionBy: ['day'],
      rules: {
        positive: { column: 'total', above: 0 },
        modest: { column: 'total', below: 50, action: 'mark' },
        some: { dqdl: 'RowCount > 3' },
      },
    },
    monthly: {
      sql: "SELECT trunc(day, 'MM') AS month, sum(total) AS total FROM gold.daily GROUP BY 1",
      columns: { month: 'date', total: 'decimal(12,2)' },
      partitionBy: ['month'],
    },
  },
};

const jsonLines = (...rows: unknown[][]) =>
  rows.map(([id, at, shop, amount]) => JSON.stringify({ id, at: at && `${at} 12:00:00`, shop, amount })).join('\n');

/** To be run one at a time. The second empties a day, moves a key to another month, and corrects a quarantined row. */
export const partitionedFiles: [name: string, content: string][] = [
  [
    'sales_1.jsonl',
    jsonLines(
      [1, '2026-01-01', 'a/b', 10],
      [2, '2026-01-01', 'é😀', 60],
      [3, '2026-01-02', null, -5],
      [4, '2026-02-01', 'a/b', 7],
      [5, null, 'a/b', 1],
      [6, '2026-03-01', 'a/b', 'x'],
    ),
  ],
  ['sales_2.jsonl', jsonLines([4, '2026-03-01', 'a/b', 8], [6, '2026-03-01', 'a/b', 2])],
];

/** Queries, each with its rows after both files. */
export const partitionedResults: [sql: string, rows: unknown[][]][] = [
  [
    'SELECT day, shop, total, _warnings FROM gold.daily ORDER BY day, shop',
    [
      ['2026-01-01', 'a/b', '10.00', null],
      ['2026-01-01', 'é😀', '60.00', ['modest']],
      ['2026-03-01', 'a/b', '10.00', null],
      [null, 'a/b', '1.00', null],
    ],
  ],
  [
    'SELECT month, total FROM gold.monthly ORDER BY month',
    [
      ['2026-01-01', '70.00'],
      ['2026-03-01', '10.00'],
      [null, '1.00'],
    ],
  ],
  ['SELECT day, total FROM quarantine.daily', [['2026-01-02', '-5.00']]],
  ['SELECT id FROM quarantine.sales', []],
];

/** Watches DuckDB until mocks are restored. Gives the files of each time that a name was attached. */
export function watchAttaching() {
  const attach = jest.spyOn(DuckDbSession.prototype, 'attach');
  return (name: string) => attach.mock.calls.filter(([each]) => each === name).map(([, , files]) => files);
}
