/** A table's late batches against its early ones, in a lake that is never maintained. */
import { statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { formatCount } from '../../lib/common/words';
import { DuckDbEngine } from '../../lib/engines/duckdb/engine';
import { FolderStore } from '../../lib/lake/folder-store';
import { withOperations } from '../../lib/lake/per-store';
import type { Store } from '../../lib/lake/store';
import * as pipeline from '../../lib/pipeline';
import { loadSpec } from '../../lib/spec/load';
import { resolveSpec } from '../../lib/spec/resolve';
import { type InputFile, type Lake, ROOT, assayRun, copyLake } from '../harness/assay';
import { type Case, ratio } from '../harness/case';
import { type Contestant, race } from '../harness/race';
import { writeBatches } from '../workload';

export const EARLY_BATCH = 10;
const ROWS = 100;
/** Checkpoints and compactions fall on some batches only, so requests are also averaged over this many. */
const SPAN = 16;

interface Requests {
  gets: number;
  others: number;
}

export const growth: Case = async (bench) => {
  const { scratch, batches: late } = bench;
  const lake = { spec: join(ROOT, 'bench/growth.yaml'), folder: join(scratch, 'lake') };
  const lakeBefore = (batch: number): Lake => ({ ...lake, folder: join(scratch, `before-${batch}`) });
  // The neighbours show whether a checkpoint decides the ratio.
  const timed = [late, EARLY_BATCH, late + 1, EARLY_BATCH + 1] as const;

  const paths = await writeBatches(lake.spec, join(scratch, 'batches'), late + SPAN, ROWS);
  const fileOf = (batch: number): InputFile => ({ path: paths[batch - 1] ?? '', rows: ROWS });
  const requests: Requests[] = [];
  const engine = await DuckDbEngine.open({ folders: [scratch], scratchParent: scratch });
  try {
    const base = { model: resolveSpec(loadSpec(lake.spec)), engine };
    for (let batch = 1; batch < late + SPAN; batch++) {
      if (batch % 100 === 1) bench.log(`Loading batch ${batch}`);
      if (timed.includes(batch)) copyLake(lake, lakeBefore(batch).folder);
      requests.push(await loadCounting(base, lake, batch, fileOf(batch)));
    }
  } finally {
    await engine.close();
  }

  const run = (batch: number): Contestant =>
    assayRun(`batch ${formatCount(batch)}`, 5, { lake: lakeBefore(batch), file: fileOf(batch) });
  const timings = await race([run(timed[0]), run(timed[1]), run(timed[2]), run(timed[3])], bench);
  return {
    timings,
    verdicts: [ratio(timings[0], timings[1], 'at most', 1.5), ratio(timings[2], timings[3], 'at most', 1.5)],
    details: [EARLY_BATCH, late].map((batch) => {
      const span = requests.slice(batch - 1, batch - 1 + SPAN);
      const mean = (kind: keyof Requests): number => Math.round(span.reduce((sum, one) => sum + one[kind], 0) / SPAN);
      return {
        [`Mean of ${SPAN} batches from`]: batch,
        Gets: mean('gets'),
        'Puts, lists and deletes': mean('others'),
      };
    }),
  };
};

/** Counts what S3 would be asked, with a store for each step as on AWS. */
async function loadCounting(
  base: Pick<pipeline.PipelineContext, 'model' | 'engine'>,
  lake: Lake,
  batch: number,
  { path }: InputFile,
): Promise<Requests> {
  const requests = { gets: 0, others: 0 };
  const step = (): pipeline.PipelineContext => ({
    ...base,
    store: countingStore(lake, requests),
    runId: `run-${batch}`,
    now: new Date().toISOString(),
  });
  const file = { name: basename(path), size: statSync(path).size, localPath: () => Promise.resolve(path) };
  if (batch === 1) await pipeline.createTables(step());
  const received = await pipeline.receive(step(), { dataset: 'orders', file });
  const inBronze = await pipeline.loadBronze(step(), received, file);
  await pipeline.recordBatch(step(), await pipeline.loadSilver(step(), inBronze));
  await pipeline.buildGold(step());
  return requests;
}

function countingStore({ folder }: Lake, requests: Requests): Store {
  const real = new FolderStore(folder);
  const counted = ['get', 'getBytes', 'localPath', 'list', 'walk', 'put', 'putIfAbsent', 'upload', 'delete'] as const;
  const methods = counted.map((name) => [
    name,
    (...args: unknown[]): unknown => {
      requests[/^(get|local)/.test(name) ? 'gets' : 'others']++;
      return Reflect.apply(real[name].bind(real), real, args);
    },
  ]);
  return withOperations(real, Object.fromEntries(methods) as Partial<Store>);
}
