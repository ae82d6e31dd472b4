import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseExpression, parseQuery } from '../../lib/sql';
import { EXPRESSIONS } from '../sql/cases/expressions';
import { QUERIES } from '../sql/cases/queries';
import { TABLES } from '../sql/cases/tables';
import { type Cell, Database, type Result, tableSelect } from '../sql/duckdb';
import { pythonPath } from './support/python';

/** Spark takes about as long for many expressions in one SELECT as for one. */
const BATCH_SIZE = 40;
const DOUBLE_DIGITS = 13;

const batches = Object.entries(EXPRESSIONS).flatMap(([table, expressions]) =>
  Array.from({ length: Math.ceil(expressions.length / BATCH_SIZE) }, (_, index) => {
    const members = expressions.slice(index * BATCH_SIZE, (index + 1) * BATCH_SIZE);
    // Each expression twice: as written, and as it is printed for DQDL.
    const items = members.flatMap((sql) => [sql, parseExpression(sql).toSpark()]);
    return {
      table,
      members,
      sql: `SELECT id, ${items.map((sql, at) => `${sql} AS c${at}`).join(', ')} FROM silver.${table}`,
    };
  }),
);

function runOnSpark(queries: string[]): Map<string, Result | { error: string }> {
  const literal = (text: string): string => `'${text.replace(/['\\]/g, '\\$&')}'`;
  const setup = TABLES.map(
    (table) => `CREATE GLOBAL TEMP VIEW ${table.name} AS ${tableSelect(table, (name) => `\`${name}\``, literal)}`,
  );
  const folder = mkdtempSync(join(tmpdir(), 'assay-spark-sql-'));
  try {
    const output = join(folder, 'results.json');
    execFileSync(pythonPath, [join(__dirname, 'spark-sql-runner.py'), output], {
      input: JSON.stringify({ setup, queries }),
      cwd: folder,
      env: { ...process.env, TZ: 'UTC', PYTHONUTF8: '1', SPARK_LOCAL_IP: '127.0.0.1', PYSPARK_PYTHON: pythonPath },
      stdio: 'pipe',
    });
    const results = JSON.parse(readFileSync(output, 'utf8')) as Result[];
    return new Map(queries.map((sql, index) => [sql, results[index] ?? { error: 'Spark gave no result.' }]));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Doubles may differ in their last digits, and in the sign of zero. All else must be the same. */
function comparable(cell: Cell | undefined): string {
  return JSON.stringify(cell, (key, value) => (key === 'double' ? Number(value).toPrecision(DOUBLE_DIGITS) : value));
}

let database: Database;
let sparkResults: ReturnType<typeof runOnSpark>;

function onSpark(sql: string): Result {
  const result = sparkResults.get(sql);
  if (!result || 'error' in result) throw new Error(`Spark failed: ${result?.error}`);
  return result;
}

beforeAll(async () => {
  database = await Database.open();
  sparkResults = runOnSpark([...batches.map(({ sql }) => sql), ...QUERIES.map((sql) => parseQuery(sql).toSpark())]);
}, 600_000);

afterAll(() => database.close());

describe('an expression gives on DuckDB what it gives on Spark', () => {
  for (const { table, members, sql } of batches) {
    test.each(members.map((member, index) => [member, index] as const))('%s', async (expression, index) => {
      const column = ({ rows }: Result, at: number): string[] => rows.map((row) => comparable([row[0]!, row[at]!]));
      const expected = column(onSpark(sql), 2 * index + 1);
      expect(column(onSpark(sql), 2 * index + 2)).toEqual(expected);
      expect(column(await database.run(`SELECT id, ${expression} FROM silver.${table} ORDER BY id`), 1)).toEqual(
        expected,
      );
    });
  }
});

describe('a query gives on DuckDB what it gives on Spark', () => {
  test.each(QUERIES)('%s', async (sql) => {
    const ordered = /ORDER BY (?:[^()]|\([^()]*\))*$/.test(sql);
    const outline = ({ columns, rows }: Result): object => ({
      columns: columns.map((name) => name.toLowerCase()),
      rows: ordered ? rows.map(comparable) : rows.map(comparable).sort(),
    });
    expect(outline(await database.run(sql))).toEqual(outline(onSpark(parseQuery(sql).toSpark())));
  });
});
