import { Command, InvalidArgumentError } from 'commander';
import { UsageError } from '../common/errors';
import { DAY_MS } from '../common/time';
import { counted, formatCount, printable } from '../common/words';
import { type TableUpkeep, maintain } from '../pipeline/maintain';
import { inColumns } from './columns';
import { EXIT, type ExitCode } from './exit-codes';
import { type LakeFlags, choosingLake, withLake } from './lake';
import { asJson, examples, jsonOption } from './options';
import { Progress } from './progress';
import { DRY_RUN_NOTE } from './run-output';
import type { Terminal } from './terminal';

interface MaintainFlags extends LakeFlags {
  readonly retain?: number;
  readonly force?: boolean;
  readonly dryRun?: boolean;
  readonly json?: boolean;
}

export function maintainCommand(terminal: Terminal, exit: (code: ExitCode) => void): Command {
  // It has no --now: a clock that is set ahead would delete the files of running batches.
  return choosingLake(new Command('maintain'))
    .description('compact small files, write checkpoints, and delete the files that no table needs any more')
    .option(
      '--retain <time>',
      "how long a removed file is kept, such as 30d (default: the table's, or 7d)",
      parseRetention,
    )
    .option('--force', 'allow --retain to be under a day')
    .option('--dry-run', 'show what would be done, and write nothing')
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples('assay maintain shop.yaml --dry-run', 'assay maintain shop.yaml --retain 30d --stack Shop'),
    )
    .action(async (spec: string, flags: MaintainFlags) => {
      const { retain: retentionMs, dryRun } = flags;
      if (retentionMs !== undefined && retentionMs < DAY_MS && !flags.force) {
        throw new UsageError(
          'With --retain under a day, a running batch or query could lose the files that it reads. If none is running, add --force.',
        );
      }
      const progress = new Progress(terminal);
      const onTable = (table: string): void => {
        progress.show(`maintaining ${table}`);
      };
      const tables = await withLake(spec, flags, { dryRun }, (lake) =>
        maintain(lake, { retentionMs, dryRun, onTable }),
      ).finally(() => {
        progress.clear();
      });
      terminal.out(
        flags.json ? asJson({ tables }) : [...summary(tables), ...(dryRun ? [DRY_RUN_NOTE] : []), ''].join('\n'),
      );
      for (const { table, error } of tables) if (error !== undefined) terminal.err(`error: ${table}: ${error}\n`);
      exit(tables.some(({ error }) => error !== undefined) ? EXIT.failure : EXIT.ok);
    });
}

function parseRetention(text: string): number {
  const [, count, unit] = /^(\d{1,5}) ?([hd])$/.exec(text) ?? [];
  if (unit === undefined) throw new InvalidArgumentError('Give whole hours or days, such as 36h or 30d.');
  return (Number(count) * DAY_MS) / (unit === 'h' ? 24 : 1);
}

function summary(tables: readonly TableUpkeep[]): string[] {
  const rows = tables.flatMap(({ table, compacted, deleted, checkpoint, postponed }) => {
    const cells = [
      compacted.files > 0 ? `${counted(compacted.files, 'file')} → ${formatCount(compacted.into)}` : '',
      deleted.files > 0 ? `${counted(deleted.files, 'file')}, ${counted(deleted.bytes, 'byte')}` : '',
      checkpoint === undefined ? '' : `version ${checkpoint}`,
      postponed === undefined ? '' : `Left for the next run. ${postponed}`,
    ];
    return cells.some((cell) => cell !== '') ? [[printable(table), ...cells]] : [];
  });
  if (rows.length > 0) return inColumns([['table', 'compacted', 'deleted', 'checkpoint'], ...rows]);
  return tables.some(({ error }) => error !== undefined) ? [] : ['Every table is in order.'];
}
