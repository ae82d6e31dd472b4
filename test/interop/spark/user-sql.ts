import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import type { JsonValue } from '../../../lib/common/json';
import type { SparkSession } from '../../../lib/engines/spark/session';
import { expressionSql, querySql } from '../../../lib/plan/user-sql';
import type { Field } from '../../../lib/spec/column-type';
import { perEngine } from '../../../lib/sql/per-engine';
import { identifier, stringLiteral } from '../../../lib/sql/quote';
import { EXPRESSIONS } from '../../sql/cases/expressions';
import { QUERIES } from '../../sql/cases/queries';
import { TABLES } from '../../sql/cases/tables';
import { type Cell, Database, NOW, type Result, exactCell, tableSelect } from '../../sql/duckdb';
import type { SharedSpark } from '../support/spark';

/** Spark takes about as long for many expressions in one SELECT as for one. */
const BATCH_SIZE = 40;
const DOUBLE_DIGITS = 13;
const CLOCK = `${NOW.split("'")[1].replace(' ', 'T')}Z`;

const batches = Object.entries(EXPRESSIONS).flatMap(([table, expressions]) =>
  Array.from({ length: Math.ceil(expressions.length / BATCH_SIZE) }, (_, index) => {
    const members = expressions.slice(index * BATCH_SIZE, (index + 1) * BATCH_SIZE);
    // Each expression twice: as written, and as a plan and DQDL have it.
    const items = members.flatMap((sql) => [perEngine('NULL', { sql, now: CLOCK }), expressionSql(sql, CLOCK)]);
    return { table, members, sql: `SELECT id, ${items.join(', ')} FROM silver.${table} ORDER BY id` };
  }),
);

function cellOf(value: JsonValue, type: string): Cell {
  if (value === null || typeof value === 'boolean') return value;
  if (Array.isArray(value)) return value.map((item) => cellOf(item, type.slice('array<'.length, -1)));
  const text = String(value);
  if (type === 'string') return text;
  return ['double', 'date', 'timestamp'].includes(type) ? ({ [type]: text } as Cell) : exactCell(text);
}

/** Doubles may differ in their last digits, and in the sign of zero. All else must be the same. */
function comparable(cell: Cell | undefined): string {
  return JSON.stringify(cell, (key, value) => (key === 'double' ? Number(value).toPrecision(DOUBLE_DIGITS) : value));
}

export function userSqlCases({ engines, folder }: SharedSpark) {
  let database: Database;
  const results = new Map<string, Result | Error>();
  const planOf = (query: string) => `FROM ${querySql(query, CLOCK)}`;
  const onSpark = (sql: string): Result => {
    const result = results.get(sql)!;
    if (result instanceof Error) throw result;
    return result;
  };

  beforeAll(async () => {
    database = await Database.open();
    await engines.spark.withSession(async (own) => {
      const session = own as SparkSession;
      for (const table of TABLES) {
        const fields = Object.entries(table.columns).map(
          ([name, type]) => ({ name, type: type.toLowerCase() }) as Field,
        );
        const path = join(folder, `${table.name}.parquet`);
        copyFileSync((await session.local.write(tableSelect(table, identifier, stringLiteral), fields))[0].path, path);
        await session.attach(`silver.${table.name}`, fields, [{ size: 1, localPath: async () => path }]);
      }
      for (const sql of [...batches.map((batch) => batch.sql), ...QUERIES.map(planOf)]) {
        const result = await session.select(sql).then(
          ({ columns, rows }) => ({
            columns: columns.map(({ name }) => name),
            rows: rows.map((row) => row.map((value, n) => cellOf(value, columns[n].type))),
          }),
          (error: Error) => error,
        );
        results.set(sql, result);
      }
    });
  }, 900_000);
  afterAll(() => database.close());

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

  test.each(QUERIES)('%s', async (sql) => {
    const ordered = /ORDER BY (?:[^()]|\([^()]*\))*$/.test(sql);
    const outline = ({ columns, rows }: Result): object => ({
      columns: columns.map((name) => name.toLowerCase()),
      rows: ordered ? rows.map(comparable) : rows.map(comparable).sort(),
    });
    expect(outline(await database.run(sql))).toEqual(outline(onSpark(planOf(sql))));
  });
}
