import { UsageError } from '../common/errors';
import { printable } from '../common/words';

/** A text is not a valid DQDL ruleset. The message says where, why and what to do. */
export class DqdlError extends UsageError {
  override readonly name: string = 'DqdlError';

  constructor(
    /** The line of the mistake, from 1. */
    readonly line: number,
    /** Its place in the line, in characters, from 1. */
    readonly column: number,
    /** What is wrong. */
    readonly reason: string,
    /** What to do about it. */
    readonly fix: string,
  ) {
    super(printable(`Line ${line}, column ${column}: ${reason} ${fix}`));
  }
}
