/** The file that a command's `--out` names. */
import { type BigIntStats, lstatSync, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { AssayError, UsageError, reasonOf } from '../common/errors';
import { printable } from '../common/words';

/** Whether anything has this name, even a link that leads nowhere. */
export function isTaken(path: string): boolean {
  try {
    lstatSync(path);
    return true;
  } catch {
    return false;
  }
}

/** Refuses a folder, one of the command's inputs under any of its names, and unless `force` a file that exists. */
export function checkOutFile(
  out: string,
  { force, inputs = [] }: { readonly force?: boolean; readonly inputs?: readonly string[] },
): void {
  if (!isTaken(out)) return;
  const name = printable(out);
  const target = statsOf(out);
  if (target?.isDirectory()) throw new UsageError(`${name} is a folder. Give --out the name of a file.`);
  if (target && inputs.map(statsOf).some((input) => input?.ino === target.ino && input.dev === target.dev))
    throw new UsageError(`${name} is the spec or another input of this command. Choose another --out.`);
  if (!force) throw new UsageError(`${name} exists already. Choose another --out, or add --force to replace it.`);
}

/** Writes the file and makes its folders. `what` is its name in a message, such as `report`. */
export function writeOutFile(out: string, text: string, what: string, { force }: { readonly force?: boolean }): void {
  try {
    mkdirSync(dirname(out), { recursive: true });
    writeFileSync(out, text, { flag: force ? 'w' : 'wx' });
  } catch (cause) {
    throw new AssayError(`Cannot write the ${what} to ${printable(out)}: ${reasonOf(cause)}`, { cause });
  }
}

function statsOf(path: string): BigIntStats | undefined {
  try {
    return statSync(path, { bigint: true });
  } catch {
    return undefined;
  }
}
