import { Command, Option } from 'commander';
import { UsageError } from '../common/errors';
import { counted, formatCount, someNames } from '../common/words';
import { type PipelineContext, buildGold, releaseWaiting } from '../pipeline';
import { type RestorePoint, type RestoreReport, restore } from '../pipeline/restore';
import type { BatchReport, GoldReport } from '../quality/judgement';
import { namedTable } from '../spec/find-table';
import type { Model, Table } from '../spec/model';
import { type ExitCode, exitCodeOf } from './exit-codes';
import { type LakeFlags, onLake, withLake } from './lake';
import { asJson, examples, jsonOption, parseInstant, parseWhole } from './options';
import { DRY_RUN_NOTE, RunOutput } from './run-output';
import type { Terminal } from './terminal';

interface RestoreFlags extends LakeFlags {
  readonly version?: number;
  readonly to?: string;
  readonly dryRun?: boolean;
  readonly json?: boolean;
}

interface Restored extends RestoreReport {
  readonly released: readonly BatchReport[];
  readonly gold: readonly GoldReport[];
}

export function restoreCommand(terminal: Terminal, exit: (code: ExitCode) => void): Command {
  return onLake(new Command('restore'))
    .description('give a silver or gold table the rows of an earlier version')
    .argument('<table>', 'the table, such as silver.orders')
    .addOption(
      new Option('--version <number>', 'the version, from "assay history"').argParser(parseWhole).conflicts('to'),
    )
    .option('--to <iso>', 'the version that the table had at this time', parseInstant)
    .option('--dry-run', 'show what would change, and write nothing')
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples(
        'assay restore shop.yaml silver.orders --version 41 --dry-run',
        'assay restore shop.yaml silver.orders --to 2026-01-31T08:00:00Z',
      ),
    )
    .action(async (spec: string, name: string, flags: RestoreFlags) => {
      const point = pointOf(flags);
      const use = { judges: true, beforeDeploy: true, dryRun: flags.dryRun };
      const restored = await withLake(spec, flags, use, (context) => restoreAndFollow(context, name, point));
      if (flags.json) terminal.out(asJson(restored));
      else print(restored, flags, terminal);
      exit(exitCodeOf([...restored.released, ...restored.gold]));
    });
}

/** The silver or gold table of that name. */
export function restorableTable(model: Model, name: string): Table {
  if (!/^(bronze|quarantine|quality)\./.test(name)) return namedTable(model, name);
  throw new UsageError(
    'Bronze and the quality tables are the record of what happened, and quarantine follows its table. Name a silver or gold table.',
  );
}

function pointOf({ version, to }: RestoreFlags): RestorePoint {
  if (version !== undefined) return { version };
  if (to !== undefined) return { time: to };
  throw new UsageError('Say which version to restore, with --version or --to. "assay history" lists them.');
}

async function restoreAndFollow(context: PipelineContext, name: string, point: RestorePoint): Promise<Restored> {
  const table = restorableTable(context.model, name);
  const report = await restore(context, table, point);
  // A build would at once replace a gold table that was restored.
  if (table.layer === 'gold') return { ...report, released: [], gold: [] };
  const batches = report.batchId === undefined ? [] : [{ dataset: table.name, batchId: report.batchId }];
  return { ...report, released: await releaseWaiting(context, batches), gold: await buildGold(context) };
}

function print(restored: Restored, { dryRun }: RestoreFlags, terminal: Terminal): void {
  const { table, status, restoredVersion, version, rows, undone, batchId } = restored;
  const title = terminal.paint('bold', table);
  const lines = [
    `${title}: ${terminal.paint('green', 'restored')} version ${restoredVersion} as version ${version}`,
    `  rows: ${formatCount(rows.before)} → ${formatCount(rows.after)}`,
    ...(undone.length > 0
      ? [`  ${counted(undone.length, 'file')} undone, and free to be loaded again: ${someNames(undone)}`]
      : []),
    ...(batchId === undefined ? ['  The next run builds it again if its inputs or its definition are newer.'] : []),
  ];
  terminal.out(
    status === 'restored'
      ? `${lines.join('\n')}\n\n`
      : `${title} has the rows of version ${restoredVersion} already.\n`,
  );
  const output = new RunOutput(terminal, false);
  for (const report of restored.released) output.batch(report);
  for (const report of restored.gold) output.gold(report);
  if (dryRun) terminal.out(`${DRY_RUN_NOTE}\n`);
}
