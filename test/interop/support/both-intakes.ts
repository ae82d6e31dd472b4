import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { DuckDbSession } from '../../../lib/engines/duckdb/session';
import type { DuckDbEngine } from '../../../lib/engines/duckdb/engine';
import type { Engine } from '../../../lib/engines/engine';
import { bronzeFields } from '../../../lib/plan/schemas';
import type { Dataset } from '../../../lib/spec/model';

const TRACE = { batchId: 'b', runId: 'r', arrivedAt: '2026-01-01T00:00:00Z', ingestedAt: '2026-01-02T03:04:05.678Z' };

/** What each engine makes of a file, and whether Spark read it without DuckDB's intake. */
export async function bothIntakes(engines: { duckdb: DuckDbEngine; spark: Engine }, path: string, dataset: Dataset) {
  const file = { name: basename(path), size: statSync(path).size, localPath: async () => path };
  const read = (engine: Engine) =>
    engine.withSession(async (session) => {
      const { checks, header, files } = await session.readRecords(file, dataset, { ...TRACE, file: file.name });
      const reader = 'local' in session ? (session.local as DuckDbSession) : session;
      const written = files.map((each) => ({ size: each.size, localPath: async () => each.path }));
      await reader.attach('bronze', bronzeFields(dataset), written);
      const rows = await reader.query('FROM bronze ORDER BY _source_row');
      return { found: { checks, header, rows }, files: files.length };
    });
  const duckdb = (await read(engines.duckdb)).found;
  const ownIntake = jest.spyOn(DuckDbSession.prototype, 'readRecords');
  try {
    const { found: spark, files } = await read(engines.spark);
    return { duckdb, spark, files, isNative: ownIntake.mock.calls.length === 0 };
  } finally {
    ownIntake.mockRestore();
  }
}
