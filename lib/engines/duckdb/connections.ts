import type { DuckDBConnection, DuckDBInstance } from '@duckdb/node-api';

/** A session's own database in memory, with a connection for each statement that runs at one time. */
export class Connections {
  private readonly idle: DuckDBConnection[] = [];

  constructor(
    private readonly instance: DuckDBInstance,
    private readonly database: string,
  ) {}

  async lend<Result>(work: (connection: DuckDBConnection) => Promise<Result>): Promise<Result> {
    const connection = this.idle.pop() ?? (await this.open());
    try {
      return await work(connection);
    } finally {
      this.idle.push(connection);
    }
  }

  async close(): Promise<void> {
    const [last, ...others] = this.idle.splice(0);
    for (const connection of others) connection.closeSync();
    // A fatal error in the session makes this fail too, and the first error is the one to report.
    await last?.run(`USE memory; DETACH DATABASE IF EXISTS ${this.database}`).catch(() => undefined);
    last?.closeSync();
  }

  private async open(): Promise<DuckDBConnection> {
    const connection = await this.instance.connect();
    await connection.run(`ATTACH IF NOT EXISTS ':memory:' AS ${this.database}; USE ${this.database}`);
    return connection;
  }
}
