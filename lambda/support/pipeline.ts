import { S3Store } from '../../lib/lake/s3-store';
import type { Store } from '../../lib/lake/store';
import type { PipelineContext } from '../../lib/pipeline';
import type { Model } from '../../lib/spec/model';
import { resolveSpec } from '../../lib/spec/resolve';
import { s3 } from './clients';
import { deployment, loadModule, setting } from './deployment';
import { LazyEngine } from './lazy-engine';
import type { SparkSetup } from './spark-step';
import { WarmMemory } from './warm-memory';

const memory = new WarmMemory();
let deployedModel: Model | undefined;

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
  openStore?: (scratchDir: string) => Store,
): Promise<Result> {
  const { spec, environment } = deployment();
  const model = (deployedModel ??= resolveSpec(spec, environment));
  const engine = new LazyEngine();
  const workOn = (store: Store): Promise<Result> => {
    const startedAt = Date.now();
    return work({ model, store, engine, runId, loadModule, now: new Date(startedAt).toISOString(), startedAt });
  };
  try {
    if (openStore) return await workOn(openStore((await engine.started()).scratchDir));
    return await memory.using(deployedStore(), workOn);
  } finally {
    await engine.close();
  }
}
