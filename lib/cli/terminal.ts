import { styleText } from 'node:util';
import { codeOf } from '../common/errors';

export type Style = 'bold' | 'dim' | 'green' | 'yellow' | 'red';

/** Where a command writes. Results go to `out`; notes, progress and errors go to `err`. */
export interface Terminal {
  out(text: string): void;
  err(text: string): void;
  /** Whether `err` is a screen on which a line can be rewritten. */
  readonly isInteractive: boolean;
  paint(style: Style, text: string): string;
}

export function processTerminal(): Terminal {
  const { stdout, stderr, env } = process;
  // A reader such as `head` may stop listening, which must not stop a load halfway.
  stdout.on('error', (error) => {
    if (codeOf(error) !== 'EPIPE') throw error;
  });
  const colours = stdout.isTTY && stdout.hasColors();
  return {
    out: (text) => stdout.write(text),
    err: (text) => stderr.write(text),
    isInteractive: stderr.isTTY && env.TERM !== 'dumb',
    paint: (style, text) => (colours ? styleText(style, text) : text),
  };
}
