import { Command } from 'commander';
import { printable } from '../common/words';
import { type TableVersion, tableVersions } from '../pipeline/restore/versions';
import { inColumns } from './columns';
import { type LakeFlags, choosingLake, withLake } from './lake';
import { asJson, examples, jsonOption, parseWhole } from './options';
import { restorableTable } from './restore';
import type { Terminal } from './terminal';

interface HistoryFlags extends LakeFlags {
  readonly limit: number;
  readonly json?: boolean;
}

export function historyCommand(terminal: Terminal): Command {
  return choosingLake(new Command('history'))
    .description('list the versions of a silver or gold table, for "assay restore"')
    .argument('<table>', 'the table, such as silver.orders')
    .option('--limit <count>', 'how many of the latest to list', parseWhole, 20)
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples('assay history shop.yaml silver.orders', 'assay history shop.yaml gold.daily_sales --limit 100'),
    )
    .action(async (spec: string, name: string, flags: HistoryFlags) => {
      const versions = await withLake(spec, flags, {}, (context) =>
        tableVersions(context, restorableTable(context.model, name), flags.limit),
      );
      const lines = inColumns(
        [['version', 'committed', 'operation', 'of'], ...versions.map(cellsOf)],
        (column) => column === 0,
      );
      terminal.out(flags.json ? asJson({ versions }) : `${lines.join('\n')}\n`);
    });
}

function cellsOf({ version, at = '', operation = '', kind, file, restored, undone }: TableVersion): string[] {
  const cause = restored === undefined ? [kind === 'file' ? undefined : kind, file] : [`version ${restored}`];
  const words = [...cause, undone ? '(undone)' : undefined].filter((word) => word !== undefined);
  return [String(version), at, printable(operation), printable(words.join(' '))];
}
