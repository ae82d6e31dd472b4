import { Command } from 'commander';
import { PROFILE_SETTINGS, sourceOption } from './dqdl-inputs';
import type { ExitCode } from './exit-codes';
import { countUpTo, examples, jsonOption } from './options';
import type { ProfileFlags } from './profile-action';
import type { Terminal } from './terminal';

const MOST_LISTED = 100;

const HELP = `
Files with the same columns and one pattern of name are one dataset. The exit code is 1 if a file cannot be read.
The settings of --source are ${PROFILE_SETTINGS.join(', ')}.`;

export function profileCommand(terminal: Terminal, exit: (code: ExitCode) => void): Command {
  return new Command('profile')
    .description('show the type, nulls, range, commonest values and patterns of each column of files')
    .argument('<files...>', 'CSV, TSV, JSON, JSON Lines, Parquet or xlsx files, or folders of them')
    .option('--spec <spec>', 'read the files as this spec does, and hide the values of its sensitive columns')
    .option('--dataset <name>', 'take all the files as this one dataset')
    .addOption(sourceOption().conflicts('spec'))
    .option(
      '--limit <count>',
      'how many values and patterns to list (default: 3 in the terminal, else 10)',
      countUpTo(MOST_LISTED),
    )
    .option('--out <file>', 'write the profile to an .html or .json file')
    .option('--force', 'replace the file of --out if it exists')
    .addOption(jsonOption())
    .addHelpText('after', HELP)
    .addHelpText(
      'after',
      examples(
        'assay profile orders.csv',
        'assay profile incoming/ --out profile.html',
        'assay profile export.txt --source encoding=windows-1250 --json',
        'assay profile incoming/ --spec shop.yaml',
      ),
    )
    .action(async (paths: string[], flags: ProfileFlags) => {
      const { showProfile } = await import('./profile-action.js');
      exit(await showProfile(paths, flags, terminal));
    });
}
