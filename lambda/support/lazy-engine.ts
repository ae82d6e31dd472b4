import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { DuckDbEngine } from '../../lib/engines/duckdb/engine';
import type { Limits, LocalEngine, LocalSession } from '../../lib/engines/engine';
import { scratchFolder } from './scratch';

/** The rest is for Node, for what DuckDB does not count, and for the parts of uploads. */
const ENGINE_SHARE_OF_MEMORY = 0.6;

/** DuckDB for one invocation. Many run no SQL, so it is loaded and started only for the first session. */
export class LazyEngine implements LocalEngine {
  private engine?: Promise<DuckDbEngine>;

  started(): Promise<DuckDbEngine> {
    return (this.engine ??= start());
  }

  async withSession<Result>(work: (session: LocalSession) => Promise<Result>, limits?: Limits): Promise<Result> {
    return (await this.started()).withSession(work, limits);
  }

  async close(): Promise<void> {
    // Whoever asked for it has been told that it did not start.
    await (await this.engine?.catch(() => undefined))?.close();
  }
}

async function start(): Promise<DuckDbEngine> {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- The bundler runs the module only when this does.
  const duckdb = require('../../lib/engines/duckdb/engine') as { DuckDbEngine: typeof DuckDbEngine };
  const memoryMiB = process.env.AWS_LAMBDA_FUNCTION_MEMORY_SIZE;
  return duckdb.DuckDbEngine.open({
    memoryLimitMiB: memoryMiB === undefined ? undefined : Math.floor(Number(memoryMiB) * ENGINE_SHARE_OF_MEMORY),
    scratchParent: await scratchFolder(join(tmpdir(), 'assay-scratch')),
  });
}
