/** The floor: `copy.js IN.csv FOLDER` has DuckDB copy a file with its default settings and no checks. */
import { DuckDBInstance } from '@duckdb/node-api';

async function copy(paths: string[]): Promise<void> {
  const instance = await DuckDBInstance.create(':memory:', { autoinstall_known_extensions: 'false' });
  const connection = await instance.connect();
  const [from = '', to = ''] = paths.map((path) => path.replaceAll("'", "''"));
  console.log((await connection.run(`COPY (FROM read_csv('${from}')) TO '${to}/copy.parquet'`)).rowsChanged);
}

void copy(process.argv.slice(2));
