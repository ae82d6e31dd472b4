import { join } from 'node:path';
import { Option } from 'commander';
import type { DuckDbEngine } from '../engines/duckdb/engine';
import { DEFAULT_LIMITS } from '../engines/limits';
import { SparkEngine } from '../engines/spark/engine';
import { LocalSpark } from '../engines/spark/local-spark';
import { FolderStore } from '../lake/folder-store';
import type { SparkAccess } from '../pipeline/context';
import type { EngineChoice } from '../spec/types';

export function engineOption(): Option {
  const words = 'what runs the rules here: spark needs PySpark, and auto chooses for each step as a stack does';
  return new Option('--engine <name>', words).choices(['duckdb', 'spark', 'auto']).default('duckdb');
}

/** Runs `work` with a Spark on this machine, if the choice can lead to one, and stops it afterwards. */
export async function withSpark<Result>(
  choice: EngineChoice,
  local: DuckDbEngine,
  work: (spark?: SparkAccess) => Promise<Result>,
): Promise<Result> {
  if (choice === 'duckdb') return work();
  const spark = new LocalSpark(new FolderStore(join(local.scratchDir, 'spark')));
  spark.assertInstalled();
  try {
    const engine = new SparkEngine(local, (scratchDir) => spark.hostFor(scratchDir));
    return await work({ engine, limits: DEFAULT_LIMITS, choose: (own) => (choice === 'auto' ? own : choice) });
  } finally {
    await spark.close();
  }
}
