import { Command } from 'commander';
import { collectPair } from './dqdl-inputs';
import type { ImportFlags } from './import-action';
import { examples, jsonOption } from './options';
import type { Terminal } from './terminal';

export function importCommand(terminal: Terminal): Command {
  const help = examples(
    'assay import dq-rules/dq-Life-Policies.json --out life.yaml',
    'assay import orders.dqdl --sample orders.csv --out shop.yaml',
    'assay import checks.yml --reference customers=customers.csv --out shop.ts',
    'assay import orders.odcs.yaml --out shop.yaml',
  );
  return new Command('import')
    .description("write a spec from another tool's rules, and list what it cannot carry over")
    .argument('<file>', "InsuranceLake's dq-rules, a DQDL ruleset, a DQX check list or an ODCS v3 contract")
    .option('--out <spec>', 'the .yaml, .json or .ts file to write (default: YAML on standard output)')
    .option('--force', 'replace that file if it exists')
    .option('--name <name>', 'the name of the lakehouse (default: from the file)')
    .option('--dataset <name>', "the name of the dataset, or the one of a contract's tables to keep")
    .option('--sample <path>', 'a file or folder of the data, which gives all columns and their types')
    .option('--reference <alias=file>', 'a file of another table that rules look into; repeat it for each', collectPair)
    .option('--mapping <file>', "InsuranceLake's column mapping (default: found by the workflow's name)")
    .option('--transforms <file>', "InsuranceLake's transformation spec (default: likewise)")
    .option('--sql <file>', "InsuranceLake's Spark SQL (default: likewise)")
    .option('--environment <name>', "take the contract's server of this environment")
    .addOption(jsonOption())
    .addHelpText('after', help)
    .action(async (path: string, flags: ImportFlags) => {
      const { runImport } = await import('./import-action.js');
      await runImport(path, flags, terminal);
    });
}
