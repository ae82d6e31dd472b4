import { Command } from 'commander';
import { printable } from '../common/words';
import { type TableListing, listTables } from '../pipeline/listing';
import { loadSpec } from '../spec/load';
import { inColumns } from './columns';
import { asJson, environmentOption, examples, jsonOption, specArgument } from './options';
import type { Terminal } from './terminal';

interface ListFlags {
  readonly environment?: string;
  readonly json?: boolean;
}

export function listCommand(terminal: Terminal): Command {
  return new Command('list')
    .description('show the datasets and gold tables of a spec, with their rules')
    .addArgument(specArgument())
    .addOption(environmentOption())
    .addOption(jsonOption())
    .addHelpText('after', examples('assay list shop.yaml', 'assay list shop.ts --environment prod --json'))
    .action((spec: string, { environment, json }: ListFlags) => {
      const tables = listTables(loadSpec(spec), { environment });
      terminal.out(json ? asJson(tables) : tables.map((table) => asText(table, terminal)).join('\n'));
    });
}

function asText(
  { name, layer, description, files, load, key, partitionBy, build, rules }: TableListing,
  terminal: Terminal,
): string {
  const facts = [
    ...(files === undefined ? [] : [`files ${printable(files)}`]),
    ...(load === undefined ? [] : [`load ${load}`]),
    ...(key.length > 0 ? [`key ${key.join(', ')}`] : []),
    ...(partitionBy ? [`partitioned by ${partitionBy.join(', ')}`] : []),
    ...(build === undefined ? [] : [printable(build)]),
  ];
  const rows = rules.map((rule) => [
    printable(rule.name),
    rule.layer,
    rule.haltAbove === undefined ? rule.action : `${rule.action}, halt above ${rule.haltAbove}`,
    rule.enabled ? 'enabled' : 'disabled',
    printable(rule.description),
  ]);
  const [header = '', ...body] = inColumns([['rule', 'layer', 'action', 'state', 'description'], ...rows]);
  return [
    terminal.paint('bold', `${layer}.${name}`) + (facts.length > 0 ? ` (${facts.join('; ')})` : ''),
    ...[...(description === undefined ? [] : [printable(description)]), terminal.paint('dim', header), ...body].map(
      (line) => `  ${line}`,
    ),
    '',
  ].join('\n');
}
