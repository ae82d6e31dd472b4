// The commands of the CLI as calls on a store of the test's choice, with one engine for a whole test file.
import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDbEngine } from '../../lib/engines/duckdb/engine';
import type { Store } from '../../lib/lake/store';
import * as pipeline from '../../lib/pipeline';
import { loadFile } from '../../lib/pipeline/load-file';
import { maintain as maintainLake } from '../../lib/pipeline/maintain';
import { rebuild as rebuildLake } from '../../lib/pipeline/rebuild';
import { replayDataset } from '../../lib/pipeline/replay';
import { restore as restoreTable } from '../../lib/pipeline/restore';
import type { BatchReport } from '../../lib/quality/judgement';
import { resolveSpec } from '../../lib/spec/resolve';
import { validateSpec } from '../../lib/spec/validate';
import { type Hook, hooked } from '../support/hooked-store';
import { temporaryFolder } from '../support/lake';
import { MemoryStore } from './memory-store';

type Worker = pipeline.PipelineContext;

export const NOW = '2026-03-01T00:00:00.000Z';
export const FUZZ = Number(process.env.ASSAY_FUZZ ?? 1);

jest.setTimeout(180_000 * FUZZ);

const folder = temporaryFolder();
let engine: DuckDbEngine;

beforeAll(async () => {
  engine = await DuckDbEngine.open({ readable: [folder] });
});
afterAll(() => engine.close());
afterEach(() => jest.restoreAllMocks());

export const emptyLake = () => new MemoryStore(folder);

/** Makes workers for a spec. Each has a run id and a view of the store of its own, as a process does. */
export function workersOf(spec: object, environment?: string) {
  const model = resolveSpec(validateSpec(spec), environment);
  return (store: Store, hook?: Hook): Worker => ({
    ...{ model, engine, now: NOW },
    store: hooked(store, hook),
    runId: randomUUID(),
  });
}

/** A local file, or with the second of its arrival a version of an S3 object. */
export function file(dataset: string, name: string, content: string, second?: number): pipeline.Delivery {
  const path = join(folder, `${randomUUID()}.csv`);
  writeFileSync(path, content);
  const raw = { name, size: content.length, localPath: async () => path };
  if (second === undefined) return { dataset, file: raw };
  const arrivedAt = new Date(Date.parse(NOW) + second * 1000).toISOString();
  return { dataset, file: raw, arrivedAt, objectVersion: `raw/${name}/${second}` };
}

async function follow(worker: Worker, batches: readonly Pick<BatchReport, 'dataset' | 'batchId'>[]) {
  await pipeline.releaseWaiting(worker, batches);
  await pipeline.buildGold(worker);
}

export async function run(worker: Worker, ...files: pipeline.Delivery[]) {
  await pipeline.createTables(worker);
  const batches: BatchReport[] = [];
  for (const delivery of files) batches.push(await loadFile(worker, delivery));
  await pipeline.finishAbandoned(worker, 0);
  await follow(worker, batches);
  return batches;
}

export async function replay(worker: Worker, halted = false) {
  await pipeline.finishAbandoned(worker, 0);
  const batches: BatchReport[] = [];
  for (const dataset of worker.model.datasets)
    for await (const report of replayDataset(worker, dataset, { halted })) batches.push(report);
  await follow(worker, batches);
}

export async function rebuild(worker: Worker) {
  const reports = await rebuildLake(worker, worker.model.datasets);
  await follow(
    worker,
    reports.filter((report) => report.status === 'published'),
  );
}

export async function restore(worker: Worker, dataset: string, version: number) {
  const table = worker.model.datasets.find(({ name }) => name === dataset)!;
  const report = await restoreTable(worker, table, { version });
  await follow(worker, report.batchId === undefined ? [] : [{ dataset, batchId: report.batchId }]);
  return report;
}

export async function maintain(worker: Worker, retentionMs?: number) {
  const tables = await maintainLake(worker, { retentionMs });
  const error = tables.find((table) => table.error !== undefined)?.error;
  if (error !== undefined) throw new Error(error);
  return tables;
}

/** Runs `work` with the real clock set ahead. */
export async function daysLater<Result>(days: number, work: () => Promise<Result>) {
  const clock = jest.spyOn(Date, 'now').mockImplementation(() => new Date().getTime() + days * 86_400_000);
  try {
    return await work();
  } finally {
    clock.mockRestore();
  }
}
