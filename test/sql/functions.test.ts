import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { FUNCTION_NAMES } from '../../lib/sql/functions';
import { EXPRESSIONS } from './cases/expressions';
import { QUERIES } from './cases/queries';
import { Database } from './duckdb';

const statements = [
  ...QUERIES,
  ...Object.entries(EXPRESSIONS).map(([table, all]) => `SELECT ${all.join(', ')} FROM silver.${table}`),
];

test('every function has a case that is compared with Spark', () => {
  const called = new Set(Array.from(statements.join(' ').matchAll(/(\w+)\(/g), (match) => match[1]));
  expect(FUNCTION_NAMES.filter((name) => !called.has(name))).toEqual([]);
});

test('docs/sql.md lists exactly the functions that exist', () => {
  const page = readFileSync(join(__dirname, '../../docs/sql.md'), 'utf8');
  const [table = ''] = /(?<=^## Functions\s+)(?:\|.*\n)+/m.exec(page) ?? [];
  const listed = Array.from(table.matchAll(/`(\w+)`/g), (match) => match[1]);
  expect(listed.sort()).toEqual([...FUNCTION_NAMES].sort());
});

test('every case runs on DuckDB', async () => {
  const database = await Database.open();
  try {
    for (const sql of statements) await expect(database.run(sql)).resolves.toHaveProperty('rows');
  } finally {
    database.close();
  }
});
