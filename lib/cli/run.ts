import { Command } from 'commander';
import type { RemoteLakehouse } from '../aws/remote-lakehouse';
import { UsageError } from '../common/errors';
import { counted, printable } from '../common/words';
import { FolderStore } from '../lake/folder-store';
import type { Store } from '../lake/store';
import { type PipelineContext, buildGold, createTables, finishAbandoned, releaseWaiting } from '../pipeline';
import { type Step, loadFile } from '../pipeline/load-file';
import { Rehearsal } from '../pipeline/rehearsal';
import type { BatchReport, GoldReport } from '../quality/judgement';
import { loadSpec } from '../spec/load';
import { resolveSpec } from '../spec/resolve';
import type { EngineChoice } from '../spec/types';
import { type ExitCode, exitCodeOf } from './exit-codes';
import { type FoundFile, findFiles } from '../pipeline/find-files';
import type { Loader } from './loader';
import { environmentOption, examples, jsonOption, lakeOption, parseInstant, specArgument } from './options';
import { Progress } from './progress';
import { DRY_RUN_NOTE, RunOutput, outcomeJson } from './run-output';
import { engineOption, withSpark } from './spark';
import { type StackFlags, assertIsDeployed, deployedEnvironment, onStack, withStack } from './stack';
import { stackLoader } from './stack-loader';
import type { Terminal } from './terminal';
import { assertSpecBinds, checkLakePath, contextsOf, withEngine } from './workspace';

interface RunOptions extends StackFlags {
  readonly dataset?: string;
  readonly lake: string;
  readonly environment?: string;
  readonly engine: EngineChoice;
  readonly now?: string;
  readonly dryRun?: boolean;
  readonly loadDuplicates?: boolean;
  readonly json?: boolean;
  readonly verbose?: boolean;
}

const STEP_WORDS: Readonly<Record<Step, string>> = {
  raw: 'hashing',
  bronze: 'reading into bronze',
  silver: 'judging and publishing',
  record: 'recording',
};

export function runCommand(terminal: Terminal, exit: (code: ExitCode) => void): Command {
  const command = new Command('run')
    .description('judge files, publish their good rows to a local lake or a stack, and rebuild gold')
    .addArgument(specArgument())
    .argument('<paths...>', 'files, or folders of files')
    .option('--dataset <name>', 'send every file to this dataset, whatever its name')
    .addOption(lakeOption());
  return onStack(command)
    .addOption(environmentOption())
    .addOption(engineOption())
    .option('--now <iso>', 'set the clock, for freshness rules and now()', parseInstant)
    .option('--dry-run', 'judge, and write nothing')
    .option('--load-duplicates', 'load a file even if the same bytes were published before')
    .option('--verbose', 'give the built-in checks a line each too')
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples(
        'assay run shop.yaml incoming/',
        'assay run shop.ts export.csv --dataset orders --dry-run',
        'assay run shop.yaml incoming/ --lake /data/lake --environment prod --json',
        'assay run shop.yaml incoming/ --stack AssayShop',
      ),
    )
    .action(async (spec: string, paths: string[], options: RunOptions) => {
      exit(await run(spec, paths, options, terminal));
    });
}

async function run(
  specPath: string,
  paths: readonly string[],
  options: RunOptions,
  terminal: Terminal,
): Promise<ExitCode> {
  const { lake, stack, lakehouse, dryRun } = options;
  const spec = loadSpec(specPath);
  const runOn = (store: Store, environment?: string, remote?: RemoteLakehouse): Promise<ExitCode> => {
    const model = resolveSpec(spec, environment);
    const { files, passedOver } = findFiles(paths, { model, dataset: options.dataset, excluded: [specPath, lake] });
    return withEngine({ lake: remote ? undefined : lake, files: files.map(({ path }) => path) }, async (engine) => {
      await assertSpecBinds(spec, specPath, engine);
      if (passedOver.length > 0) terminal.err(passedOverNote(passedOver));
      return withSpark(options.engine, engine, async (spark) => {
        const context = contextsOf({ model, store, engine, spark }, options);
        if (remote && !dryRun) return loadAll(stackLoader(remote, context(), files), files, options, terminal);
        await createTables(context());
        return loadAll(localLoader(context, files, options), files, options, terminal);
      });
    });
  };
  if (stack === undefined) {
    checkLakePath(lake);
    return runOn(new FolderStore(lake), options.environment);
  }
  const local = {
    '--load-duplicates': options.loadDuplicates,
    '--now': options.now,
    '--engine': options.engine !== 'duckdb',
  };
  const flag = Object.entries(local).find(([, value]) => value)?.[0];
  if (!dryRun && flag !== undefined)
    throw new UsageError(`A stack goes by its own clock and spec, so with --stack, ${flag} needs --dry-run.`);
  return withStack({ stack, lakehouse, specName: spec.name }, (remote) => {
    if (!dryRun) assertIsDeployed(spec, specPath, remote.deployed);
    return runOn(remote.store, deployedEnvironment(remote.deployed, options.environment), remote);
  });
}

function localLoader(
  context: () => PipelineContext,
  files: readonly FoundFile[],
  { lake, dryRun, loadDuplicates }: RunOptions,
): Loader {
  const rehearsal = dryRun ? new Rehearsal(files) : undefined;
  return {
    load(file, show) {
      const onStep = (step: Step): void => {
        show(STEP_WORDS[step]);
      };
      return loadFile(context(), { dataset: file.dataset.name, file, loadDuplicates }, onStep, rehearsal);
    },
    async release(batches) {
      await finishAbandoned(context(), 0);
      return releaseWaiting(
        context(),
        batches.filter(({ batchId }) => !rehearsal?.unrecorded.has(batchId)),
      );
    },
    gold: (onStart) => buildGold(context(), onStart),
    closing: dryRun ? DRY_RUN_NOTE : `The lake is in ${printable(lake)}.`,
  };
}

async function loadAll(
  loader: Loader,
  files: readonly FoundFile[],
  options: RunOptions,
  terminal: Terminal,
): Promise<ExitCode> {
  const output = options.json ? undefined : new RunOutput(terminal, options.verbose ?? false);
  const progress = new Progress(terminal);
  const batches: BatchReport[] = [];
  let released: BatchReport[] = [];
  let gold: GoldReport[] = [];
  try {
    for (const [position, file] of files.entries()) {
      const report = await loader.load(file, (activity) => {
        progress.show(`[${position + 1}/${files.length}] ${activity}: ${file.name}`);
      });
      progress.clear();
      batches.push(report);
      output?.batch(report);
    }
    progress.show('looking for rows that waited for a parent');
    released = await loader.release(batches);
    gold = await loader.gold((table) => {
      progress.show(`building gold.${table}`);
    });
  } finally {
    progress.clear();
    // After a failure, the batches that were finished are still worth knowing of.
    if (options.json && batches.length > 0) terminal.out(outcomeJson({ batches, released, gold }));
  }
  for (const report of released) output?.batch(report);
  for (const report of gold) output?.gold(report);
  output?.summary({ batches, released, gold }, loader.closing);
  return exitCodeOf([...batches, ...released, ...gold]);
}

function passedOverNote(paths: readonly string[]): string {
  const shown = [...paths.slice(0, 5).map(printable), ...(paths.length > 5 ? ['…'] : [])];
  return `Passed over ${counted(paths.length, 'file')} that no dataset asks for: ${shown.join(', ')}\n\n`;
}
