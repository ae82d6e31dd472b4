import { createRequire } from 'node:module';
import { inspect } from 'node:util';
import { Command, CommanderError } from 'commander';
import { AssayError, UsageError, codeOf, messageOf } from '../common/errors';
import { auditCommand } from './audit';
import { dictionaryCommand } from './dictionary';
import { diffCommand } from './diff';
import { dqdlCommand } from './dqdl';
import { emulateCommand } from './emulate';
import { EXIT, type ExitCode } from './exit-codes';
import { exportCommand } from './export';
import { generateCommand } from './generate';
import { historyCommand } from './history';
import { importCommand } from './import';
import { initCommand } from './init';
import { lineageCommand } from './lineage';
import { listCommand } from './list';
import { maintainCommand } from './maintain';
import { examples } from './options';
import { profileCommand } from './profile';
import { quarantineCommand } from './quarantine';
import { queryCommand } from './query';
import { rebuildCommand } from './rebuild';
import { replayCommand } from './replay';
import { reportCommand } from './report';
import { restoreCommand } from './restore';
import { runCommand } from './run';
import { statusCommand } from './status';
import type { Terminal } from './terminal';
import { validateCommand } from './validate';

const COMMANDS: readonly ((terminal: Terminal, exit: (code: ExitCode) => void) => Command)[] = [
  profileCommand,
  initCommand,
  generateCommand,
  runCommand,
  statusCommand,
  queryCommand,
  reportCommand,
  quarantineCommand,
  replayCommand,
  rebuildCommand,
  maintainCommand,
  historyCommand,
  restoreCommand,
  auditCommand,
  emulateCommand,
  listCommand,
  lineageCommand,
  dictionaryCommand,
  validateCommand,
  diffCommand,
  dqdlCommand,
  importCommand,
  exportCommand,
];

const EXIT_CODE_HELP = `
Exit codes:
  0  every file was published, or was a duplicate
  1  a file was rejected, or a batch or a gold table was halted
  2  the command or the spec is wrong
  3  reading or writing failed, or Assay did`;

/** Runs the command line `assay ...args` and returns its exit code. It never throws. */
export async function main(args: readonly string[], terminal: Terminal): Promise<ExitCode> {
  let exitCode: ExitCode = EXIT.ok;
  const exit = (code: ExitCode): void => {
    exitCode = code;
  };
  try {
    await assayCommand(terminal, exit).parseAsync(args, { from: 'user' });
    return exitCode;
  } catch (error) {
    return reportFailure(error, terminal);
  }
}

/** The command `assay`, with all its commands. */
export function assayCommand(terminal: Terminal, exit: (code: ExitCode) => void): Command {
  const { version } = createRequire(__filename)('cdk-assay/package.json') as { version: string };
  const program = new Command('assay')
    .description('Checks every file before it publishes it: raw → bronze → silver → gold.')
    .version(version)
    .addHelpText(
      'after',
      examples(
        'assay run shop.yaml incoming/',
        'assay query shop.yaml "SELECT * FROM quarantine.orders"',
        'assay list shop.yaml',
      ),
    )
    .addHelpText('afterAll', EXIT_CODE_HELP)
    .configureOutput({ writeOut: terminal.out.bind(terminal), writeErr: terminal.err.bind(terminal) })
    .showHelpAfterError('Add --help for usage and examples.')
    .exitOverride();
  for (const command of COMMANDS) program.addCommand(inheriting(command(terminal, exit), program));
  // So that `restore --version` is the command's own. It comes last, since no command is to inherit it.
  return program.enablePositionalOptions();
}

function inheriting(command: Command, parent: Command): Command {
  for (const subcommand of command.commands) inheriting(subcommand, parent);
  return command.copyInheritedSettings(parent);
}

function reportFailure(error: unknown, terminal: Terminal): ExitCode {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.ok : EXIT.badUsage;
  const isForeseen = error instanceof AssayError || codeOf(error)?.match(/^E[A-Z]+$/);
  const advice = isForeseen ? '' : '\nThis looks like a bug in Assay. Set ASSAY_DEBUG=1 for the details to report.';
  terminal.err(process.env.ASSAY_DEBUG ? `${inspect(error)}\n` : `error: ${messageOf(error)}${advice}\n`);
  return error instanceof UsageError ? EXIT.badUsage : EXIT.failure;
}
