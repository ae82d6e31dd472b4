import { Command } from 'commander';
import { printable } from '../common/words';
import { tableRuleset } from '../rules/ruleset';
import { namedTable } from '../spec/find-table';
import { loadSpec } from '../spec/load';
import { resolveSpec } from '../spec/resolve';
import { qualifiedName } from '../spec/user-sql';
import { asJson, environmentOption, examples, jsonOption, specArgument } from './options';
import type { ContractFlags } from './export-odcs';
import type { Terminal } from './terminal';

interface ExportFlags {
  readonly table?: string;
  readonly environment?: string;
  readonly json?: boolean;
}

export function exportCommand(terminal: Terminal): Command {
  const help = examples(
    'assay export dqdl shop.yaml',
    'assay export dqdl shop.yaml --table silver.orders > orders.dqdl',
  );
  const dqdl = new Command('dqdl')
    .description("print each published table's Glue Data Quality ruleset, and list the rules that it leaves out")
    .addArgument(specArgument())
    .option('--table <name>', 'only this table, such as orders or gold.daily_sales')
    .addOption(environmentOption())
    .addOption(jsonOption())
    .addHelpText('after', help)
    .action((spec: string, { table: name, environment, json }: ExportFlags) => {
      const model = resolveSpec(loadSpec(spec), environment);
      const tables = name === undefined ? [...model.datasets, ...model.gold] : [namedTable(model, name)];
      const rulesets = tables.map((table) => ({ table: qualifiedName(table), ...tableRuleset(table) }));
      terminal.out(json ? asJson(rulesets) : rulesets.map(asDqdl).join('\n'));
    });
  return new Command('export')
    .description('write what a spec says in another language')
    .addHelpText('after', examples('assay export dqdl shop.yaml', 'assay export odcs shop.yaml'))
    .addCommand(dqdl)
    .addCommand(odcsCommand(terminal));
}

function odcsCommand(terminal: Terminal): Command {
  const help = examples(
    'assay export odcs shop.yaml',
    'assay export odcs shop.yaml --environment prod --contract-version 2.1.0 --out shop.odcs.yaml',
  );
  return new Command('odcs')
    .description('write a data contract for the published tables, in the Open Data Contract Standard v3.1')
    .addArgument(specArgument())
    .option('--out <file>', 'write to this .yaml or .json file, and not to standard output')
    .option('--force', 'replace the file if it exists')
    .option('--contract-version <version>', "the contract's own version", '1.0.0')
    .addOption(environmentOption())
    .addOption(jsonOption())
    .addHelpText('after', help)
    .action(async (spec: string, flags: ContractFlags) => {
      const { writeContract } = await import('./export-odcs.js');
      writeContract(spec, flags, terminal);
    });
}

/** The notes are DQDL comments, so one table's text can be pasted into Glue as it is. */
function asDqdl({ table, ruleset, omitted }: ReturnType<typeof tableRuleset> & { table: string }): string {
  const notes = [table, ...omitted.map(({ rule, reason }) => `Left out: ${rule}. ${reason}`)];
  return notes.map((note) => `# ${printable(note)}\n`).join('') + ruleset;
}
