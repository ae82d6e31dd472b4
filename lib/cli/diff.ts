import { Command, Option } from 'commander';
import type { ExitCode } from './exit-codes';
import { environmentOption, examples, jsonOption } from './options';
import type { Terminal } from './terminal';

const FAIL_ON = ['breaking', 'warning', 'any', 'never'] as const;

export interface DiffFlags {
  readonly environment?: string;
  readonly failOn: (typeof FAIL_ON)[number];
  readonly json?: boolean;
}

export function diffCommand(terminal: Terminal, exit: (code: ExitCode) => void): Command {
  return new Command('diff')
    .description('say what a change of the spec means for stored data, readers, files and the stack')
    .argument('<old>', 'the spec as it is deployed: a .ts, .js, .yaml or .json file')
    .argument('<new>', 'the spec as it is to be')
    .addOption(environmentOption())
    .addOption(
      new Option('--fail-on <level>', 'exit with 1 on a change of this level or worse')
        .choices(FAIL_ON)
        .default('breaking'),
    )
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples(
        'assay diff deployed/shop.yaml shop.yaml',
        'assay diff old/shop.ts shop.ts --environment prod --fail-on warning --json',
      ),
    )
    .action(async (oldPath: string, newPath: string, flags: DiffFlags) => {
      const { diff } = await import('./diff-action.js');
      exit(await diff(oldPath, newPath, flags, terminal));
    });
}
