/** What the built handlers ask of S3 for a small file of the example, and how long they take, cold and warm. */
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { shopFiles } from '../../examples/shop/generate';
import { customerRows, filesOf, orderRows } from '../../examples/shop/habits';
import { shop } from '../../examples/shop/spec';
import type { HandlerName } from '../../lib/constructs/handler-contract';
import { Random } from '../../lib/interop/generate/values/random';
import { Functions, bundleOf } from './functions';
import { LoopbackAws, type RequestKind } from './loopback-aws';
import { type StepRun, runWorkflow } from './workflow';

const ORDERS_PER_FILE = 80;
/** The example's customers up to here have no defect. */
const CUSTOMERS = 117;

/** Requests and bytes are means for one file, and times are medians. */
export interface Usage {
  readonly gets: number;
  readonly puts: number;
  readonly lists: number;
  readonly deletes: number;
  readonly bytesUp: number;
  readonly bytesDown: number;
  readonly milliseconds: number;
  readonly cpuMilliseconds: number;
}

export interface StepUsage {
  readonly step: string;
  readonly handler: HandlerName;
  readonly bundleBytes: number;
  /** With new processes for the file. A handler's first step includes the start of Node and the loading of its bundle. */
  readonly cold: Usage;
  readonly warm: Usage;
}

export interface HandlerUsage {
  readonly steps: readonly StepUsage[];
  /** All the steps of a file. */
  readonly cold: Usage;
  readonly warm: Usage;
}

/** Each file has 80 orders, one of them bad, and both gold tables are built again. It needs a build. */
export async function measureHandlers({ coldFiles = 5, warmFiles = 16 } = {}): Promise<HandlerUsage> {
  const { cold, warm } = await runFiles(coldFiles, warmFiles);
  const ofStep = (files: StepRun[][], position: number): Usage =>
    usageOf(files.map((steps) => steps.slice(position, position + 1)));
  const steps = (cold[0] ?? []).map(({ step, handler }, position) => ({
    step,
    handler,
    bundleBytes: statSync(bundleOf(handler)).size,
    cold: ofStep(cold, position),
    warm: ofStep(warm, position),
  }));
  return { steps, cold: usageOf(cold), warm: usageOf(warm) };
}

/** The steps of each file. The cold files come first. */
export async function runFiles(coldFiles: number, warmFiles: number): Promise<Record<'cold' | 'warm', StepRun[][]>> {
  const folder = mkdtempSync(join(tmpdir(), 'assay-handlers-'));
  const aws = await LoopbackAws.start();
  const functions = new Functions(folder, aws.endpoint, { name: shop.name, spec: shop });
  try {
    await functions.invoke('tables', { state: {}, execution: { id: 'deploy', name: 'deploy' } });
    await runWorkflow(aws, functions, 'customers.csv', shopFiles().get('customers.csv') ?? '');
    const files: StepRun[][] = [];
    for (let day = 0; day < coldFiles + warmFiles; day++) {
      if (day < coldFiles) await functions.stop();
      files.push(await runWorkflow(aws, functions, `orders_${day}.csv`, ordersOf(day)));
    }
    return { cold: files.slice(0, coldFiles), warm: files.slice(coldFiles) };
  } finally {
    await functions.stop();
    aws.close();
    rmSync(folder, { recursive: true, force: true });
  }
}

function ordersOf(day: number): string {
  const date = new Date(Date.UTC(2026, 2, 1 + day)).toISOString().slice(0, 10);
  const random = new Random(day);
  const orders = orderRows(date, 1000 * (day + 1), ORDERS_PER_FILE, customerRows(0, CUSTOMERS, random), random);
  const rows = orders.map((order, position) => (position === 0 ? { ...order, status: 'shiped' } : order));
  return [...filesOf({ [`orders_${day}.csv`]: rows }).values()].join('');
}

function usageOf(files: readonly (readonly StepRun[])[]): Usage {
  const sum = (values: readonly number[]): number => values.reduce((all, value) => all + value, 0);
  const requests = files.flat().flatMap((run) => run.requests);
  const perFile = (total: number): number => Number((total / files.length).toFixed(1));
  const count = (kind: RequestKind): number => perFile(requests.filter((request) => request.kind === kind).length);
  const median = (clock: 'milliseconds' | 'cpuMilliseconds'): number => {
    const times = files.map((steps) => sum(steps.map((run) => run[clock]))).sort((a, b) => a - b);
    return Math.round(times[times.length >> 1] ?? NaN);
  };
  return {
    gets: count('get'),
    puts: count('put'),
    lists: count('list'),
    deletes: count('delete'),
    bytesUp: Math.round(perFile(sum(requests.map(({ bytesUp }) => bytesUp)))),
    bytesDown: Math.round(perFile(sum(requests.map(({ bytesDown }) => bytesDown)))),
    milliseconds: median('milliseconds'),
    cpuMilliseconds: median('cpuMilliseconds'),
  };
}
