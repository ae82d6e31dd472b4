import { Command, Option } from 'commander';
import { UsageError } from '../common/errors';
import { type RowSearch, traceRows } from '../pipeline/trace-rows';
import { type Direction, lineageAround, lineageOf } from '../quality/lineage';
import { findPoint } from '../quality/lineage/find';
import { lineageMermaid } from '../quality/lineage/mermaid';
import { lineageText } from '../quality/lineage/text';
import { namedDataset } from '../spec/find-table';
import { loadSpec } from '../spec/load';
import { resolveSpec } from '../spec/resolve';
import { type LakeFlags, choosingLake, withLake } from './lake';
import { tracedText } from './lineage-rows';
import { asJson, countUpTo, environmentOption, examples, jsonOption } from './options';
import type { Terminal } from './terminal';

const FORMATS = ['text', 'mermaid', 'json'] as const;
const DIRECTIONS: readonly Direction[] = ['upstream', 'downstream'];
const NARROWING = [...DIRECTIONS, 'direct', 'references'] as const;

interface LineageFlags extends LakeFlags, Partial<Record<Direction, boolean>> {
  readonly format: (typeof FORMATS)[number];
  readonly json?: boolean;
  readonly tables?: boolean;
  readonly direct?: boolean;
  readonly references?: boolean;
  readonly row?: string;
  readonly limit: number;
  readonly includeSensitive?: boolean;
}

export function lineageCommand(terminal: Terminal): Command {
  return choosingLake(new Command('lineage'))
    .addOption(environmentOption())
    .description('show where each table and column comes from, and what it reaches')
    .argument('[name]', 'only what leads to or from this table or column, such as orders or gold.sales.revenue')
    .option('--upstream', 'only what leads to it')
    .option('--downstream', 'only what it reaches')
    .option('--direct', 'follow only values, and no filter, join or grouping')
    .option('--references', 'also follow references between tables')
    .option('--tables', 'leave out the columns')
    .addOption(new Option('--format <format>', 'how to print it').choices(FORMATS).default('text'))
    .addOption(jsonOption().conflicts('format'))
    .addOption(
      new Option(
        '--row <condition>',
        "lead the dataset's rows that meet this DuckDB condition back to their files",
      ).conflicts([...NARROWING, 'tables']),
    )
    .option('--limit <count>', 'with --row, show at most this many records', countUpTo(9999), 20)
    .option('--include-sensitive', 'with --row, show the values of sensitive columns')
    .addHelpText(
      'after',
      examples(
        'assay lineage shop.yaml --tables --format mermaid',
        'assay lineage shop.yaml gold.daily_sales.revenue --upstream --direct',
        'assay lineage shop.yaml orders.status --downstream --json',
        'assay lineage shop.yaml orders --row "order_id = 1042"',
      ),
    )
    .action(async (spec: string, name: string | undefined, flags: LineageFlags) => {
      terminal.out(
        flags.row === undefined ? lineageOutput(spec, name, flags) : await rowOutput(spec, name, flags.row, flags),
      );
    });
}

async function rowOutput(
  spec: string,
  name: string | undefined,
  condition: string,
  flags: LineageFlags,
): Promise<string> {
  if (name === undefined) throw new UsageError('--row needs a dataset. Name one after the spec.');
  if (flags.format === 'mermaid') throw new UsageError('--row prints text or JSON. Remove --format mermaid.');
  const [, layer, dataset = ''] = /^(?:(bronze|silver|quarantine|gold)\.)?([^]*)$/.exec(name) ?? [];
  const traced = await withLake(spec, flags, {}, (context) => {
    const { datasets, gold } = context.model;
    const isGold = gold.some((table) => table.name === dataset) && !datasets.some((table) => table.name === dataset);
    if (layer === 'gold' || isGold) {
      throw new UsageError(
        'A gold row can come from many records. Find its datasets with --upstream, and use --row on one of those.',
      );
    }
    const search = { ...flags, condition, layer: layer as RowSearch['layer'] };
    return traceRows(context, namedDataset(context.model, dataset), search);
  });
  return flags.json || flags.format === 'json' ? asJson(traced) : tracedText(traced);
}

function lineageOutput(spec: string, name: string | undefined, flags: LineageFlags): string {
  const narrowing = NARROWING.find((flag) => flags[flag]);
  if (name === undefined && narrowing) {
    throw new UsageError(`--${narrowing} needs a table or a column to start from. Name one after the spec.`);
  }
  const whole = lineageOf(resolveSpec(loadSpec(spec), flags.environment));
  const chosen = DIRECTIONS.filter((direction) => flags[direction]);
  const following = { directOnly: flags.direct, references: flags.references };
  const lineage =
    name === undefined
      ? whole
      : lineageAround(whole, findPoint(whole, name), chosen.length > 0 ? chosen : DIRECTIONS, following);
  if (!flags.json && flags.format !== 'json') {
    return (flags.format === 'text' ? lineageText : lineageMermaid)(lineage, !flags.tables);
  }
  if (!flags.tables) return asJson(lineage);
  return asJson({
    tables: lineage.tables.map((table) => ({ ...table, columns: undefined })),
    tableEdges: lineage.tableEdges,
  });
}
