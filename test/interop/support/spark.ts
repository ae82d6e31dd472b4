import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DuckDbEngine } from '../../../lib/engines/duckdb/engine';
import { SparkEngine } from '../../../lib/engines/spark/engine';
import { LocalSpark } from '../../../lib/engines/spark/local-spark';
import { FolderStore } from '../../../lib/lake/folder-store';
import { pythonPath } from './python';

/** Defaults that Assay must not depend on. The first is Glue 6's. */
const FOREIGN_DEFAULTS = ['spark.sql.ansi.enabled=true', 'spark.sql.session.timeZone=Asia/Tokyo'];

/** One Spark for a whole test file, which `--engine spark` then uses too. */
export function useSpark(settings: readonly string[] = []) {
  const folder = mkdtempSync(join(tmpdir(), 'assay-spark-'));
  Object.assign(process.env, {
    PYSPARK_PYTHON: pythonPath,
    PYSPARK_SUBMIT_ARGS: `${[...FOREIGN_DEFAULTS, ...settings].map((each) => `--conf ${each}`).join(' ')} pyspark-shell`,
    // On small data the optimising compiler costs more than it saves.
    JAVA_TOOL_OPTIONS: '-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=256m -XX:+UseSerialGC',
  });
  const shared = new LocalSpark(new FolderStore(folder));
  const { hostFor } = LocalSpark.prototype;
  /** The action of each request so far. */
  const asked: string[] = [];
  jest.spyOn(LocalSpark.prototype, 'hostFor').mockImplementation((scratchDir) => {
    const host = hostFor.call(shared, scratchDir);
    return { ...host, ask: (request) => (asked.push(request.action), host.ask(request)) };
  });
  const engines = {} as { duckdb: DuckDbEngine; spark: SparkEngine };
  beforeAll(async () => {
    engines.duckdb = await DuckDbEngine.open({ readable: [folder] });
    engines.spark = new SparkEngine(engines.duckdb, (scratchDir) => shared.hostFor(scratchDir));
  });
  afterAll(async () => {
    await shared.close();
    await engines.duckdb.close();
    rmSync(folder, { recursive: true });
  });
  return { folder, engines, asked };
}

export type SharedSpark = ReturnType<typeof useSpark>;
