import { basename } from 'node:path';
import { Command, Option } from 'commander';
import { UsageError } from '../common/errors';
import { counted, quoted } from '../common/words';
import type { RawFile } from '../engines/engine';
import { type PipelineContext, buildGold, createTables, finishAbandoned, releaseWaiting } from '../pipeline';
import { replayDataset } from '../pipeline/replay';
import { haltedBatches } from '../pipeline/replay/halted';
import { openRowCount } from '../pipeline/replay/quarantine-view';
import { type Repairs, readRepairs } from '../pipeline/replay/read-repairs';
import type { BatchReport } from '../quality/judgement';
import { namedDataset } from '../spec/find-table';
import type { Dataset } from '../spec/model';
import { type ExitCode, exitCodeOf } from './exit-codes';
import { localFile } from '../pipeline/find-files';
import { type LakeFlags, onLake, withLake } from './lake';
import { examples, jsonOption } from './options';
import { Progress } from './progress';
import { DRY_RUN_NOTE, RunOutput, outcomeJson } from './run-output';
import type { Terminal } from './terminal';

interface ReplayFlags extends LakeFlags {
  readonly dataset?: string;
  readonly batch?: string;
  readonly halted?: boolean;
  readonly repairs?: string;
  readonly dryRun?: boolean;
  readonly verbose?: boolean;
  readonly json?: boolean;
}

export function replayCommand(terminal: Terminal, exit: (code: ExitCode) => void): Command {
  return onLake(new Command('replay'))
    .description('judge open quarantine rows again, publish those that now pass, and rebuild gold')
    .option('--dataset <name>', "only this dataset's rows")
    .option('--batch <id>', "only this batch's rows; a halted batch is retried")
    .option('--halted', 'also retry every halted batch from bronze')
    .addOption(
      new Option('--repairs <file>', 'first apply this edited file from assay quarantine --export').conflicts('halted'),
    )
    .option('--dry-run', 'judge, and write nothing')
    .option('--verbose', 'give every rule a line')
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples(
        'assay replay shop.yaml --dry-run',
        'assay replay shop.yaml --repairs orders-to-repair.csv',
        'assay replay shop.yaml --dataset orders --halted',
      ),
    )
    .action(async (spec: string, flags: ReplayFlags) => {
      const file = flags.repairs === undefined ? undefined : localFile(flags.repairs, basename(flags.repairs));
      const use = { judges: true, dryRun: flags.dryRun, files: file && [file.path] };
      exit(
        await withLake(spec, flags, use, (context) =>
          withRepairs(context, file, (repairs) => replay(context, flags, repairs, terminal)),
        ),
      );
    });
}

function withRepairs(
  context: PipelineContext,
  file: RawFile | undefined,
  work: (repairs?: Repairs) => Promise<ExitCode>,
): Promise<ExitCode> {
  return file ? context.engine.withSession(async (session) => work(await readRepairs(context, session, file))) : work();
}

async function replay(
  context: PipelineContext,
  flags: ReplayFlags,
  repairs: Repairs | undefined,
  terminal: Terminal,
): Promise<ExitCode> {
  const datasets = chosenDatasets(context, flags, repairs);
  if (flags.batch !== undefined) await requireWaiting(context, datasets, flags.batch);
  if (repairs?.closedRows)
    terminal.err(
      `Passed over ${counted(repairs.closedRows, 'row')} that ${repairs.closedRows > 1 ? 'are' : 'is'} no longer open.\n`,
    );
  const output = flags.json ? undefined : new RunOutput(terminal, flags.verbose ?? false);
  const progress = new Progress(terminal);
  try {
    await createTables(context);
    await finishAbandoned(context, 0);
    const batches: BatchReport[] = [];
    for (const dataset of datasets) {
      progress.show(`replaying ${dataset.name}`);
      for await (const report of replayDataset(context, dataset, { ...flags, batchId: flags.batch, repairs })) {
        progress.clear();
        output?.batch(report);
        batches.push(report);
        progress.show(`replaying ${dataset.name}`);
      }
    }
    const released = await releaseWaiting(context, batches);
    progress.show('building gold');
    const gold = await buildGold(context);
    progress.clear();
    if (!output) terminal.out(outcomeJson({ batches, released, gold }));
    for (const report of released) output?.batch(report);
    for (const report of gold) output?.gold(report);
    output?.summary({ batches, released, gold }, await closingWords(context, datasets, flags, batches.length > 0));
    return exitCodeOf([...batches, ...released, ...gold]);
  } finally {
    progress.clear();
  }
}

function chosenDatasets({ model }: PipelineContext, flags: ReplayFlags, repairs?: Repairs): readonly Dataset[] {
  if (
    !model.datasets.some(({ name }) => name === flags.dataset) &&
    model.gold.some(({ name }) => name === flags.dataset)
  )
    throw new UsageError(
      'The rows of a gold table are judged again whenever it is built. Replay a dataset that it reads.',
    );
  const named = flags.dataset === undefined ? undefined : namedDataset(model, flags.dataset);
  if (named && repairs && repairs.dataset !== named)
    throw new UsageError(`The repairs are of ${repairs.dataset.name}, not ${named.name}. Leave out --dataset.`);
  const only = repairs?.dataset ?? named;
  return only ? [only] : model.datasets;
}

async function requireWaiting(context: PipelineContext, datasets: readonly Dataset[], batchId: string): Promise<void> {
  for (const dataset of datasets) {
    if ((await openRowCount(context, dataset, batchId)) > 0) return;
    if ((await haltedBatches(context, dataset, 'never')).some((halted) => halted.batchId === batchId)) return;
  }
  throw new UsageError(
    `No batch ${quoted(batchId)} has open rows or waits for a retry. "assay quarantine" lists those that do.`,
  );
}

async function closingWords(
  context: PipelineContext,
  datasets: readonly Dataset[],
  { halted, dryRun }: ReplayFlags,
  hasNews: boolean,
): Promise<string> {
  let [open, waiting] = [0, 0];
  for (const dataset of datasets) {
    open += await openRowCount(context, dataset);
    waiting += (await haltedBatches(context, dataset)).length;
  }
  const batches = counted(waiting, 'halted batch', 'halted batches');
  return [
    ...(hasNews ? [] : ['No row is judged differently now.']),
    `${counted(open, 'row')} left open in quarantine.`,
    ...(waiting > 0 && !halted ? [`Add --halted to retry ${batches}.`] : []),
    ...(dryRun ? [DRY_RUN_NOTE] : []),
  ].join(' ');
}
