import { Command, InvalidArgumentError, Option } from 'commander';
import type { TableName } from '../aws/glue-recommendation';
import { sourceOption } from './dqdl-inputs';
import type { InitFlags } from './init-action';
import { examples, jsonOption } from './options';
import type { Terminal } from './terminal';

export function initCommand(terminal: Terminal): Command {
  return new Command('init')
    .description('write a spec and a CDK app for sample files, with their types, keys, references and suggested rules')
    .argument('[files...]', 'CSV, TSV, JSON, JSON Lines, Parquet or xlsx files, or folders of them')
    .option('--out <spec>', 'write the spec to this .yaml, .json or .ts file, and a CDK app beside it')
    .option('--name <name>', "the lakehouse's name (default: that of the spec's file)")
    .option('--dataset <name>', 'take all the files as this one dataset')
    .addOption(sourceOption())
    .option('--no-app', 'write the spec alone')
    .option('--force', 'replace the spec if it exists; no other file is ever replaced')
    .option('--glue-table <database.table>', 'add the rules that Glue recommends for this catalog table', parseTable)
    .option('--glue-role <role>', 'the IAM role with which Glue reads that table')
    .addOption(
      new Option('--glue-run <id>', 'add the rules of a recommendation run that was started before').conflicts([
        'glueTable',
        'glueRole',
      ]),
    )
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples(
        'assay init incoming/ --out shop.yaml',
        'assay init customers.csv orders_*.csv --out shop.ts --no-app',
        'assay init --glue-table sales.orders --glue-role GlueDataQuality --out sales.yaml',
      ),
    )
    .action(async (paths: string[], flags: InitFlags) => {
      const { init } = await import('./init-action.js');
      await init(paths, flags, terminal);
    });
}

function parseTable(text: string): TableName {
  const [, database, name] = /^([^.]+)\.(.+)$/.exec(text) ?? [];
  if (database !== undefined && name !== undefined) return { database, name };
  throw new InvalidArgumentError('Write the database and the table, such as sales.orders.');
}
