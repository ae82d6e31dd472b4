import { Command, InvalidArgumentError, Option } from 'commander';
import type { Counts } from '../interop/generate/plan';
import type { FileFormat } from '../spec/source';
import { environmentOption, examples, jsonOption, parseInstant, parseWhole, specArgument } from './options';
import type { Terminal } from './terminal';

export interface GenerateFlags {
  readonly out: string;
  readonly rows?: Counts;
  readonly files?: Counts;
  readonly dataset?: readonly string[];
  readonly defects?: readonly string[];
  readonly format?: FileFormat;
  readonly seed: number;
  readonly now?: string;
  readonly environment?: string;
  readonly force?: boolean;
  readonly json?: boolean;
}

const FORMATS: readonly FileFormat[] = ['csv', 'tsv', 'json', 'jsonl', 'parquet', 'xlsx'];

const DEFECTS_HELP = `
Defects are [DATASET.[COLUMN.]]KIND=RATE, where RATE is a share such as 1% or a count for each file:
  nulls, blanks      no value, or only spaces
  negatives          a number with a minus sign
  unlisted           a value outside a rule's list
  orphans            a reference to no parent
  duplicates         a repeated row, or a repeated unique value
  wrong-types        text that does not fit the column's type
  out-of-range       a value or a length past a limit
  broken-patterns    text that misses a pattern or a format
  inconsistent       a value that breaks a comparison or a SQL rule
  all                every kind that a rule catches, as a rate alone does`;

function parseCounts(list: string, earlier: Counts = {}): Counts {
  const counts = list.split(',').map((item) => {
    const [, name = '*', count] = /^(?:(\w+)=)?([1-9]\d{0,9})$/.exec(item.trim()) ?? [];
    if (count === undefined)
      throw new InvalidArgumentError('Write a number above 0, or one for a dataset: orders=500.');
    return [name, Number(count)] as const;
  });
  return { ...earlier, ...Object.fromEntries(counts) };
}

const collect = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];

export function generateCommand(terminal: Terminal): Command {
  return new Command('generate')
    .description('write seeded files that satisfy a spec, with planted defects and a record of them')
    .addArgument(specArgument())
    .option('--out <dir>', 'the folder to write to', 'generated')
    .option(
      '--rows <counts>',
      'rows in each file: 500, or 500,orders=10000 (default: 100, if the rules allow)',
      parseCounts,
    )
    .option('--files <counts>', 'files for each dataset, written as --rows is (default: 1)', parseCounts)
    .option('--dataset <name>', 'only this dataset and those that it refers to; may be repeated', collect)
    .option('--defects <list>', 'what to plant, such as nulls=1%,orphans=0.5% (default: nothing)', collect)
    .addOption(
      new Option('--format <format>', 'the format, where the spec leaves it open (default: csv)').choices(FORMATS),
    )
    .option('--seed <number>', 'the same seed and --now give the same bytes', parseWhole, 1)
    .option('--now <iso>', 'the time that dates lead up to (default: the start of today, in UTC)', parseInstant)
    .addOption(environmentOption())
    .option('--force', 'replace files that exist')
    .addOption(jsonOption())
    .addHelpText('after', DEFECTS_HELP)
    .addHelpText(
      'after',
      examples(
        'assay generate shop.yaml',
        'assay generate shop.yaml --out incoming --rows 500,orders=10000 --defects 2%',
        'assay generate shop.ts --files orders=7 --defects nulls=1%,orders.orphans=3 --seed 42',
      ),
    )
    .action(async (spec: string, flags: GenerateFlags) => {
      const { generateFiles } = await import('./generate-files.js');
      await generateFiles(spec, flags, terminal);
    });
}
