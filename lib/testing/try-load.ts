import { UsageError } from '../common/errors';
import { DuckDbEngine } from '../engines/duckdb/engine';
import { createTables } from '../pipeline';
import { bindingProblems } from '../pipeline/bind';
import type { DatasetDefinition } from '../spec/builders';
import { SpecError } from '../spec/problems';
import { resolveSpec } from '../spec/resolve';
import type { LakehouseSpec } from '../spec/types';
import { type Plan, planOf } from './batches';
import { readResult, unmet } from './read-result';
import { ScratchLake } from './scratch-lake';
import { specOf } from './subject';
import type { LoadOptions, LoadResult } from './types';

/** The tests of one file mostly share a spec, whose SQL need be bound only once. */
let lastBound: string | undefined;

/**
 * Loads rows or a file into a temporary lake, as `assay run` would, and says how they fared.
 *
 * @param spec a spec, the path of one, or one dataset's definition
 * @throws if the spec is not valid, a name is unknown, or what was to come before the batch cannot be loaded
 * @example
 * const { failures } = await tryLoad(orders, { rows: [{ id: 1, quantity: 2 }, { id: 2, quantity: 0 }] });
 * expect(failures).toEqual({ positive_quantity: [2] });
 */
export async function tryLoad<Dataset extends DatasetDefinition = DatasetDefinition>(
  spec: LakehouseSpec | Dataset | string,
  options: LoadOptions<Dataset>,
): Promise<LoadResult<Dataset>> {
  const { spec: whole, alone } = specOf(spec);
  const model = resolveSpec(whole, (options as LoadOptions | undefined)?.environment);
  const plan = planOf(options, model, alone);
  const readable = [...plan.earlier, plan.tested].flatMap(({ content }) =>
    typeof content === 'string' ? [] : [content.path],
  );
  const engine = await DuckDbEngine.open({ readable });
  try {
    await assertBinds(whole, engine, typeof spec === 'string' ? spec : undefined);
    const lake = new ScratchLake(model, engine);
    const { dataset, now } = plan.tested;
    await createTables(lake.contextAt(now));
    await prepare(lake, plan);
    const loaded = await lake.load(plan.tested);
    await lake.finishRun(loaded.report, now);
    return (await readResult(lake.contextAt(now), dataset, loaded, lake.builds)) as LoadResult<Dataset>;
  } finally {
    await engine.close();
  }
}

async function assertBinds(spec: LakehouseSpec, engine: DuckDbEngine, path?: string): Promise<void> {
  const text = JSON.stringify(spec);
  if (text === lastBound) return;
  const problems = await bindingProblems(spec, engine);
  if (problems.length > 0) throw new SpecError(problems, path);
  lastBound = text;
}

/** A test must not go on without the rows that it counts on. */
async function prepare(lake: ScratchLake, { given, earlier }: Plan): Promise<void> {
  for (const batch of given) {
    const [fault] = unmet((await lake.load(batch)).report.rules);
    if (fault) throw new UsageError(`${batch.place} cannot be stored. ${fault.name}: ${fault.message}`);
  }
  for (const batch of earlier) {
    const { report } = await lake.load(batch);
    if (report.status !== 'published')
      throw new UsageError(
        `${batch.place} must be published, and its status is ${report.status}. ${report.message ?? ''}`,
      );
    await lake.finishRun(report, batch.now);
  }
}
