import { open, rm } from 'node:fs/promises';
import { Command, Option } from 'commander';
import { AssayError, UsageError, codeOf, reasonOf } from '../common/errors';
import { counted, listed, printable, quoted, suggestion } from '../common/words';
import type { PipelineContext } from '../pipeline';
import { exportRepairs } from '../pipeline/replay/export-repairs';
import { type QuarantineView, viewQuarantine } from '../pipeline/replay/quarantine-view';
import { type CommandTarget, commandLine } from '../quality/alerts/next-steps';
import { namedTable } from '../spec/find-table';
import { type Dataset, type Table, sourceColumns } from '../spec/model';
import { type LakeFlags, lakeArguments, onLake, withLake } from './lake';
import { asJson, examples, jsonOption, parseWhole } from './options';
import { quarantineText } from './quarantine-output';
import type { Terminal } from './terminal';

interface QuarantineFlags extends LakeFlags {
  readonly dataset?: string;
  readonly batch?: string;
  readonly rule?: string;
  readonly limit?: number;
  readonly export?: string;
  readonly includeSensitive?: boolean;
  readonly json?: boolean;
}

/** Shown once the view is narrowed to a dataset, a batch or a rule. */
const DEFAULT_ROWS = 10;

export function quarantineCommand(terminal: Terminal): Command {
  return onLake(new Command('quarantine'))
    .description('show why rows are in quarantine and since when, or export them for repair')
    .option('--dataset <name>', 'only this dataset or gold table')
    .option('--batch <id>', "only this batch's rows")
    .option('--rule <name>', 'only the rows that failed this rule')
    .option('--limit <count>', `list this many rows (default: ${DEFAULT_ROWS} with one of the flags above)`, parseWhole)
    .addOption(
      new Option('--export <file>', 'write the open rows to a new CSV file, to edit and replay').conflicts('json'),
    )
    .option('--include-sensitive', 'export the sensitive columns too')
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples(
        'assay quarantine shop.yaml',
        'assay quarantine shop.yaml --dataset orders --rule known_status',
        'assay quarantine shop.yaml --dataset orders --export orders-to-repair.csv',
      ),
    )
    .action((spec: string, flags: QuarantineFlags) =>
      withLake(spec, flags, {}, async (context) => {
        const isNarrowed = (flags.dataset ?? flags.batch ?? flags.rule) !== undefined;
        const views: QuarantineView[] = [];
        for (const table of chosenTables(context, flags))
          views.push(await viewQuarantine(context, table, flags, flags.limit ?? (isNarrowed ? DEFAULT_ROWS : 0)));
        const target = { spec, flags: lakeArguments(flags), environment: flags.environment };
        if (flags.export !== undefined) terminal.out(await exportRows(context, views, flags.export, flags, target));
        else terminal.out(flags.json ? asJson(views) : quarantineText(views, target, terminal));
      }),
    );
}

function chosenTables({ model }: PipelineContext, { dataset, rule }: QuarantineFlags): Table[] {
  const tables = dataset === undefined ? [...model.datasets, ...model.gold] : [namedTable(model, dataset)];
  const names = [...new Set(tables.flatMap(({ rules }) => rules.map(({ name }) => name)))];
  if (rule !== undefined && !names.includes(rule))
    throw new UsageError(`The spec has no rule ${quoted(rule)} there. ${suggestion(rule, names)}`);
  return tables;
}

async function exportRows(
  context: PipelineContext,
  views: readonly QuarantineView[],
  path: string,
  flags: QuarantineFlags,
  target: CommandTarget,
): Promise<string> {
  const batchesOf = ({ name }: Dataset): QuarantineView['batches'] =>
    views.find(({ table }) => table === `silver.${name}`)?.batches ?? [];
  const { datasets } = context.model;
  const [dataset, ...others] = datasets.filter((one) => batchesOf(one).some(({ halted }) => !halted));
  const held = datasets.flatMap(batchesOf).reduce((sum, { halted, rows }) => sum + (halted ? rows : 0), 0);
  const heldNote = `Left out: ${counted(held, 'row')} of halted batches. Send a corrected file, or use assay replay --halted.`;
  const notes = held > 0 ? [heldNote] : [];
  if (!dataset) return ['No dataset has an open row to repair, so no file was written.', ...notes, ''].join('\n');
  if (others.length > 0) {
    const names = [dataset, ...others].map(({ name }) => name);
    throw new UsageError(`A file holds the rows of one dataset. Add --dataset with ${listed(names, 'or')}.`);
  }

  const count = await writeNewFile(path, (write) => exportRepairs(context, dataset, flags, write));
  const hidden = sourceColumns(dataset).filter(({ sensitive }) => sensitive && !flags.includeSensitive);
  if (hidden.length > 0)
    notes.push(
      `Left out as sensitive: ${listed(hidden.map(({ name }) => name))}. Add --include-sensitive to repair that.`,
    );
  const next = `Correct the values, then run:\n  ${printable(commandLine(target, 'replay', '--repairs', path))}`;
  return [`Wrote ${counted(count, 'row')} of ${dataset.name} to ${printable(path)}. ${next}`, ...notes, ''].join('\n');
}

/** An existing file may hold someone's repairs, so it is never overwritten. */
async function writeNewFile<Result>(
  path: string,
  fill: (write: (text: string) => Promise<void>) => Promise<Result>,
): Promise<Result> {
  const file = await open(path, 'wx').catch((cause: unknown) => {
    const why =
      codeOf(cause) === 'EEXIST' ? 'it exists, and may hold repairs. Remove it, or name another.' : reasonOf(cause);
    throw new UsageError(`Cannot write ${printable(path)}: ${why}`, { cause });
  });
  const write = (text: string): Promise<void> =>
    file.appendFile(text).catch((cause: unknown) => {
      throw new AssayError(`Cannot write ${printable(path)}: ${reasonOf(cause)}`, { cause });
    });
  try {
    return await fill(write).finally(() => file.close());
  } catch (error) {
    await rm(path, { force: true });
    throw error;
  }
}
