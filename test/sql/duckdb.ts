import { type DuckDBConnection, DuckDBInstance, type DuckDBType, DuckDBTypeId, type Json } from '@duckdb/node-api';
import { parseQuery } from '../../lib/sql';
import { identifier, stringLiteral } from '../../lib/sql/quote';
import { type Table, TABLES } from './cases/tables';

export const NOW = "TIMESTAMP '2026-03-07 12:30:00'";

/** A value with enough of its type to tell 1 from '1' and from 1.0D. */
export type Cell =
  null | boolean | string | Cell[] | { exact: string } | { double: string } | { date: string } | { timestamp: string };

export interface Result {
  readonly columns: string[];
  readonly rows: Cell[][];
}

/** A SELECT of a table's rows, given how an engine quotes names and text. */
export function tableSelect(table: Table, name: (text: string) => string, literal: (text: string) => string): string {
  const casts = Object.entries(table.columns).map(([column, type], at) => `CAST(c${at} AS ${type}) AS ${name(column)}`);
  const rows = table.rows.map((row) => `(${row.map((cell) => (cell === null ? 'NULL' : literal(cell))).join(', ')})`);
  return `SELECT ${casts.join(', ')} FROM (VALUES ${rows.join(', ')}) AS v (${casts.map((_, at) => `c${at}`).join(', ')})`;
}

function cellOf(value: Json, type: DuckDBType): Cell {
  if (value === null || typeof value === 'boolean') return value;
  if (type.typeId === DuckDBTypeId.LIST) return (value as Json[]).map((item) => cellOf(item, type.valueType));
  const text = String(value);
  if (type.typeId === DuckDBTypeId.VARCHAR) return text;
  if (type.typeId === DuckDBTypeId.DOUBLE) return { double: text };
  if (type.typeId === DuckDBTypeId.DATE) return { date: text };
  if (type.typeId === DuckDBTypeId.TIMESTAMP) return { timestamp: text };
  return exactCell(text);
}

export function exactCell(text: string): Cell {
  return { exact: text.replace(/^(-?)\./, '$10.').replace(/\.0+$|(\.\d*?)0+$/, '$1') };
}

/** DuckDB holding the test tables, set up as the pipeline's engine is. */
export class Database {
  private constructor(
    private readonly instance: DuckDBInstance,
    private readonly connection: DuckDBConnection,
  ) {}

  static async open(): Promise<Database> {
    const settings = { autoinstall_known_extensions: 'false', autoload_known_extensions: 'false', threads: '1' };
    const instance = await DuckDBInstance.create(':memory:', settings);
    const connection = await instance.connect();
    await connection.run("SET TimeZone = 'UTC'; CREATE SCHEMA silver");
    for (const table of TABLES) {
      await connection.run(`CREATE TABLE silver.${table.name} AS ${tableSelect(table, identifier, stringLiteral)}`);
    }
    return new Database(instance, connection);
  }

  /** Translates a Spark query and runs it. */
  async run(sparkSql: string): Promise<Result> {
    return this.runNative(parseQuery(sparkSql).toDuckDb({ now: NOW }));
  }

  async runNative(sql: string): Promise<Result> {
    const reader = await this.connection.runAndReadAll(sql);
    const rows = reader.getRowsJson().map((row) => row.map((value, at) => cellOf(value, reader.columnType(at))));
    return { columns: reader.columnNames(), rows };
  }

  close(): void {
    this.connection.closeSync();
    this.instance.closeSync();
  }
}
