import { Command } from 'commander';
import { assay } from '../support/lake';
import type { Block } from '../support/pages';

export interface CommandLine {
  /** Without `npx` and settings of the environment, and up to a comment, a pipe or a redirection. */
  readonly words: readonly string[];
  /** What a `console` block shows below it. */
  readonly shown: string;
}

export const isShell = ({ language }: Block) => language === 'sh' || language === 'console';

export function commandLinesOf({ language, code }: Block): CommandLine[] {
  const text = code.replace(/\\\n/g, '');
  const entries = language === 'console' ? text.split(/^\$ /m).slice(1) : text.split('\n');
  return entries.flatMap((entry) => {
    const [line, ...shown] = entry.split('\n');
    const tokens: string[] = line.match(/(?:"[^"]*"|'[^']*'|[^\s"'])+/g) ?? [];
    const end = tokens.findIndex((token) => /^(#|\||\d?>)/.test(token));
    const commands: string[][] = [[]];
    for (const token of end < 0 ? tokens : tokens.slice(0, end)) {
      const words = commands[commands.length - 1];
      if (token === '&&') commands.push([]);
      else if (words.length > 0 || !/^(npx$|[A-Z_]+=)/.test(token)) words.push(token.replace(/(["'])(.*?)\1/g, '$2'));
    }
    return commands.filter((words) => words.length > 0).map((words) => ({ words, shown: shown.join('\n') }));
  });
}

/** Has the real command line parse these arguments, and stops it before the command's action. */
export async function parseOnly(args: readonly string[]) {
  const action = jest.spyOn(Command.prototype, 'action').mockReturnThis();
  try {
    return await assay(...args);
  } finally {
    action.mockRestore();
  }
}

/** The flags of each command, such as `export dqdl`. */
export async function flagsByCommand() {
  const parse = jest.spyOn(Command.prototype, 'parseAsync').mockImplementation(async function (this: Command) {
    return this;
  });
  await assay();
  const [program] = parse.mock.contexts as Command[];
  parse.mockRestore();
  const flagsOf = (command: Command, path: string[]): [string, string[]][] => [
    [path.join(' '), command.options.flatMap(({ long }) => long ?? [])],
    ...command.commands.flatMap((child) => flagsOf(child, [...path, child.name()])),
  ];
  return new Map(program.commands.flatMap((command) => flagsOf(command, [command.name()])));
}
