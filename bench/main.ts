/** `npm run bench`. docs/performance.md has the method. */
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { constants, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { Argument, Command, InvalidArgumentError } from 'commander';
import { formatCount } from '../lib/common/words';
import { floor, smallFile } from './cases/against-copy';
import { deequ, deequSmall, dryRun } from './cases/against-peers';
import { EARLY_BATCH, growth } from './cases/growth';
import { handlers } from './cases/handlers';
import { memory } from './cases/memory';
import { merge } from './cases/merge';
import { profile } from './cases/profile';
import { synth } from './cases/synth';
import type { Bench, Case, Outcome } from './harness/case';
import { describeMachine } from './harness/machine';
import { outcomeTables, table, verdictTable } from './harness/markdown';
import { Orders } from './harness/orders';
import { type InstallPeer, Peers } from './harness/peers';

/** The longest come last, so that a run that is cut short still says most. */
const CASES = {
  'small-file': smallFile,
  floor,
  profile,
  synth,
  handlers,
  merge,
  'dry-run': dryRun,
  'deequ-small': deequSmall,
  deequ,
  growth,
  memory,
} satisfies Record<string, Case>;

type CaseName = keyof typeof CASES;
type Result = Outcome & { readonly name: string; readonly totalSeconds: number; readonly error?: string };

interface Options {
  readonly rows: number;
  readonly batches: number;
  readonly rounds?: number;
  readonly out?: string;
}

const FULL_SIZE = { rows: 5_000_000, batches: 1000 };

export async function main(argv: readonly string[], installPeer: InstallPeer): Promise<void> {
  const all = Object.keys(CASES) as CaseName[];
  await new Command('npm run bench --')
    .description('time whole processes side by side, and judge each ratio against its target')
    .addArgument(new Argument('[cases...]', 'all, if none is named').choices(all))
    .option('--rows <count>', 'rows of the main workload', atLeast(1000), FULL_SIZE.rows)
    .option('--batches <count>', 'the late batch of the growth case', atLeast(2 * EARLY_BATCH), FULL_SIZE.batches)
    .option('--rounds <count>', 'runs of every process (default: 1 to 11, by how long it takes)', atLeast(1))
    .option('--out <file>', 'also write the results as JSON, after each case')
    .action((names: CaseName[], options: Options) => run(names.length > 0 ? names : all, options, installPeer))
    .parseAsync(argv);
}

async function run(names: readonly CaseName[], { out, ...options }: Options, installPeer: InstallPeer): Promise<void> {
  const scratch = temporaryFolder();
  const log = (line: string): boolean => process.stderr.write(`  ${line}\n`);
  const orders = new Orders(scratch, log);
  const peers = new Peers(installPeer, orders.customersPath);
  const [startedAt, machine] = [new Date().toISOString(), describeMachine()];
  const results: Result[] = [];
  const save = (): void => {
    if (out === undefined) return;
    mkdirSync(dirname(out), { recursive: true });
    writeFileSync(out, `${JSON.stringify({ startedAt, options, machine, peers: peers.versions, results }, null, 2)}\n`);
  };

  save();
  for (const name of names) {
    console.log(`## ${name}\n`);
    const result = await runCase(name, {
      ...options,
      orders,
      peers,
      log,
      scratch: mkdtempSync(join(scratch, 'case-')),
    });
    results.push(result);
    save();
    const body = result.error === undefined ? outcomeTables(result) : `FAILED: ${result.error}`;
    console.log(`\n${body}\n\nWith its set-up, this case took ${result.totalSeconds} s.\n`);
  }

  const failed = results.filter(({ error }) => error !== undefined).map(({ name }) => name);
  const isFullSize = options.rows === FULL_SIZE.rows && options.batches === FULL_SIZE.batches;
  const summary = [
    '## Summary',
    verdictTable(results.flatMap(({ verdicts }) => verdicts)),
    !isFullSize &&
      `The targets are for ${formatCount(FULL_SIZE.rows)} rows and ${formatCount(FULL_SIZE.batches)} batches.`,
    failed.length > 0 && `FAILED, with no figures: ${failed.join(', ')}.`,
    table(Object.entries({ ...machine, ...peers.versions }).map(([part, value]) => ({ Part: part, Used: value }))),
  ];
  console.log(summary.filter(Boolean).join('\n\n'));
  if (failed.length > 0) process.exitCode = 1;
}

async function runCase(name: CaseName, bench: Bench): Promise<Result> {
  const start = performance.now();
  const outcome = await CASES[name](bench).catch((error: unknown) => ({
    timings: [],
    verdicts: [],
    error: error instanceof Error ? error.message : String(error),
  }));
  rmSync(bench.scratch, { recursive: true, force: true });
  return { name, ...outcome, totalSeconds: Math.round((performance.now() - start) / 1000) };
}

/** It is removed when the process ends, also by Ctrl-C, and holds the temporary files of every child. */
function temporaryFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'assay-bench-'));
  process.env.TMPDIR = folder;
  process.on('exit', () => {
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const)
    process.on(signal, () => process.exit(128 + constants.signals[signal]));
  return folder;
}

function atLeast(least: number): (text: string) => number {
  return (text) => {
    const count = Number(text);
    if (Number.isInteger(count) && count >= least) return count;
    throw new InvalidArgumentError(`Give a whole number of at least ${least}.`);
  };
}
