import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { AssayError, UsageError, codeOf, reasonOf } from '../../common/errors';
import { printable } from '../../common/words';

/** A folder that gets its files only once all are written. */
export class Destination {
  private readonly staging: string;

  constructor(
    private readonly folder: string,
    private readonly names: readonly string[],
    force: boolean,
  ) {
    const existing = names
      .map((name) => join(folder, name))
      .find((path) => existsSync(path) && (!force || statSync(path).isDirectory()));
    if (existing !== undefined) {
      const fix = force
        ? 'It is a folder, so choose another --out.'
        : 'Replace it with --force, or choose another folder with --out.';
      throw new UsageError(`${printable(existing)} exists already. ${fix}`);
    }
    try {
      mkdirSync(folder, { recursive: true });
      this.staging = mkdtempSync(join(folder, '.generating-'));
    } catch (cause) {
      const Failure = ['ENOENT', 'ENOTDIR', 'EEXIST'].includes(codeOf(cause) ?? '') ? UsageError : AssayError;
      throw new Failure(`Cannot write to ${printable(folder)}: ${reasonOf(cause)}`, { cause });
    }
    process.once('exit', this.discard);
  }

  /** Where a file is until `commit`. */
  stagedPath(name: string): string {
    return join(this.staging, String(this.names.indexOf(name)));
  }

  commit(): void {
    for (const name of this.names.filter((each) => existsSync(this.stagedPath(each)))) {
      mkdirSync(dirname(join(this.folder, name)), { recursive: true });
      renameSync(this.stagedPath(name), join(this.folder, name));
    }
  }

  readonly discard = (): void => {
    process.off('exit', this.discard);
    rmSync(this.staging, { recursive: true, force: true });
  };
}
