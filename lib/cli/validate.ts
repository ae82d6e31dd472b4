import { Command } from 'commander';
import { counted, listed, printable } from '../common/words';
import { listTables } from '../pipeline/listing';
import { loadSpec } from '../spec/load';
import { examples, specArgument } from './options';
import type { Terminal } from './terminal';
import { assertSpecBinds, withEngine } from './workspace';

export function validateCommand(terminal: Terminal): Command {
  return new Command('validate')
    .description('check a spec and all of its SQL, and list every problem')
    .addArgument(specArgument())
    .addHelpText('after', examples('assay validate shop.yaml'))
    .action(async (path: string) => {
      const spec = loadSpec(path);
      await withEngine({}, (engine) => assertSpecBinds(spec, path, engine));
      const [datasets, gold] = [Object.values(spec.datasets), Object.values(spec.gold ?? {})];
      const rules = [...datasets, ...gold].flatMap((table) => Object.keys(table.rules ?? {}));
      const parts = [
        counted(datasets.length, 'dataset'),
        counted(gold.length, 'gold table'),
        counted(rules.length, 'rule'),
      ];
      terminal.out(`${printable(path)} is valid: ${listed(parts)}.\n`);
      for (const { name, build } of listTables(spec))
        if (build !== undefined) terminal.out(`gold.${name} is ${printable(build)}.\n`);
    });
}
