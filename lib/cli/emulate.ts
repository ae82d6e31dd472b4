import { Command } from 'commander';
import { UsageError } from '../common/errors';
import { EXIT, type ExitCode } from './exit-codes';
import { examples } from './options';
import type { Terminal } from './terminal';

export function emulateCommand(terminal: Terminal, exit: (code: ExitCode) => void): Command {
  return new Command('emulate')
    .description('run a command, or a shell, against an empty emulated AWS account on this machine')
    .argument('[command...]', 'what to run, after --; it exits with 1 if that fails (default: your shell)')
    .option('--python <path>', 'an interpreter that has the emulators', 'python3')
    .addHelpText(
      'after',
      examples('assay emulate --python .venv/bin/python', 'assay emulate --python .venv/bin/python -- sh try.sh'),
    )
    .action(async ([given, ...args]: string[], { python }: { python: string }) => {
      // A shell with no terminal would end at once, and a script's next line would deploy to real AWS.
      if (given === undefined && !process.stdin.isTTY) {
        throw new UsageError('There is no terminal for a shell. Name a command: assay emulate -- sh try.sh');
      }
      const { Emulator } = await import('../emulator/emulator.js');
      const { runProgram } = await import('../emulator/run-program.js');
      const emulator = await Emulator.start({ python, env: process.env });
      try {
        const ending = given === undefined ? 'you leave this shell with "exit"' : 'the command ends';
        terminal.err(`AWS is emulated at ${emulator.endpoint} until ${ending}.\n`);
        const succeeded = await runProgram(given ?? process.env.SHELL ?? 'sh', args, emulator.env);
        exit(succeeded ? EXIT.ok : EXIT.badData);
      } finally {
        await emulator.stop();
        terminal.err('The emulator has stopped, and what it held is gone. AWS commands reach real AWS again.\n');
      }
    });
}
