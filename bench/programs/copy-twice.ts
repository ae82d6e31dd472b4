/**
 * The least that a run must do: `copy-twice.js ORDERS.csv FOLDER` hashes the file, and has DuckDB write it to Parquet
 * as text and from there in its types. Nothing is checked.
 */
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { sha256Of } from '../../lib/engines/duckdb/hash-file';
import { stringLiteral } from '../../lib/sql/quote';

const TYPES = {
  ...{ order_id: 'BIGINT', customer_id: 'BIGINT', quantity: 'INTEGER' },
  ...{ unit_price: 'DECIMAL(10, 2)', discount: 'DECIMAL(4, 2)', ordered_at: 'TIMESTAMP', shipped_on: 'DATE' },
};

async function copyTwice([path = '', folder = '']: string[]): Promise<void> {
  await sha256Of(path);
  const instance = await DuckDBInstance.create(':memory:', { autoinstall_known_extensions: 'false' });
  const connection = await instance.connect();
  const [text, typed] = [stringLiteral(join(folder, 'text.parquet')), stringLiteral(join(folder, 'typed.parquet'))];
  const casts = Object.entries(TYPES).map(([name, type]) => `CAST(${name} AS ${type}) AS ${name}`);
  await connection.run(`COPY (FROM read_csv(${stringLiteral(path)}, all_varchar = true)) TO ${text}`);
  console.log((await connection.run(`COPY (SELECT * REPLACE (${casts.join()}) FROM ${text}) TO ${typed}`)).rowsChanged);
}

void copyTwice(process.argv.slice(2));
