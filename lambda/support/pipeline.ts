import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DuckDbEngine } from '../../lib/engines/duckdb/engine';
import { S3Store } from '../../lib/lake/s3-store';
import type { Store } from '../../lib/lake/store';
import type { PipelineContext } from '../../lib/pipeline';
import { resolveSpec } from '../../lib/spec/resolve';
import { s3 } from './clients';
import { deployment, loadModule, setting } from './deployment';
import { scratchFolder } from './scratch';
import type { SparkSetup } from './spark-step';

/** The rest is for Node, for what DuckDB does not count, and for the parts of uploads. */
const ENGINE_SHARE_OF_MEMORY = 0.6;

export function deployedStore(): Store {
  return new S3Store(s3, setting('ASSAY_LOCATIONS'));
}

export function deployedSpark(): SparkSetup {
  const { scratch, limits } = setting('ASSAY_SPARK');
  return { limits, scratch: new S3Store(s3, { ...setting('ASSAY_LOCATIONS'), control: scratch }) };
}

/** Runs `work` on the deployed lake, with an engine that lasts for this invocation. */
export async function withPipeline<Result>(
  runId: string,
  work: (pipeline: PipelineContext) => Promise<Result>,
  openStore: (scratchDir: string) => Store = deployedStore,
): Promise<Result> {
  const { spec, environment } = deployment();
  const model = resolveSpec(spec, environment);
  const memoryMiB = process.env.AWS_LAMBDA_FUNCTION_MEMORY_SIZE;
  const engine = await DuckDbEngine.open({
    memoryLimitMiB: memoryMiB === undefined ? undefined : Math.floor(Number(memoryMiB) * ENGINE_SHARE_OF_MEMORY),
    scratchParent: await scratchFolder(join(tmpdir(), 'assay-scratch')),
  });
  try {
    const startedAt = Date.now();
    const clock = { now: new Date(startedAt).toISOString(), startedAt };
    return await work({ model, store: openStore(engine.scratchDir), engine, runId, loadModule, ...clock });
  } finally {
    await engine.close();
  }
}
