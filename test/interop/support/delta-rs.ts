import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { TestLake } from '../../support/lake';
import { pythonPath } from './python';

export interface DeltaAnswer {
  version: number;
  marks: Record<string, number | null>;
  /** The files that it knows to have been removed. */
  removed: string[];
  types: Record<string, unknown>;
  arrowTypes: Record<string, string>;
  rows: Record<string, unknown>[];
  rowsByPyarrow: number;
}

export function deltaRs(...requests: object[]): DeltaAnswer[] {
  const options = { input: JSON.stringify(requests), encoding: 'utf8', maxBuffer: Infinity } as const;
  return JSON.parse(execFileSync(pythonPath, [join(__dirname, '../delta-rs.py')], options));
}

export const inAnyOrder = (rows: object[]) => rows.map((row) => JSON.stringify(row)).sort();

const DUCKDB_TYPES: Record<string, string> = { string: 'VARCHAR', long: 'BIGINT', array: 'VARCHAR[]' };

/** Expects delta-rs and `assay query` to agree on the rows and types of every table, and returns how many there are. */
export async function expectSameByDeltaRs(lake: TestLake) {
  const tables = ['bronze', 'silver', 'gold', 'quarantine', 'quality'].flatMap((layer) =>
    readdirSync(lake.lake).includes(layer) ? readdirSync(join(lake.lake, layer)).map((name) => ({ layer, name })) : [],
  );
  const answers = deltaRs(...tables.map(({ layer, name }) => ({ path: join(lake.lake, layer, name) })));
  for (const [position, { layer, name }] of tables.entries()) {
    const { rows, types, rowsByPyarrow } = answers[position];
    const table = `${layer === 'quarantine' ? 'quarantine_history' : layer}.${name}`;
    const own = await lake.query(`SELECT * FROM ${table}`);
    expect([table, rowsByPyarrow, ...inAnyOrder(rows)]).toEqual([table, own.length, ...inAnyOrder(own)]);
    const expected = Object.entries(types).map(([column, type]) => {
      const kind = typeof type === 'string' ? type : (type as { type: string }).type;
      return [column, DUCKDB_TYPES[kind] ?? kind.toUpperCase()];
    });
    expect(await lake.values(`SELECT column_name, column_type FROM (DESCRIBE ${table})`)).toEqual(expected);
  }
  return tables.length;
}
