/** Folders for temporary files, each named after its process, so that what a killed one left can be told and removed. */
import { mkdtemp, readdir, readlink, realpath, rm } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { AssayError, codeOf, isDiskFull, reasonOf } from './errors';
import { idOf } from './identity';

/** Makes a scratch folder in `parent`, once those of dead processes are out of the way. */
export async function makeScratch(parent: string): Promise<string> {
  // A pid means nothing on another machine or in another container that shares the folder.
  const place = idOf(hostname(), await readlink('/proc/self/ns/pid').catch(() => '')).slice(0, 8);
  const pattern = new RegExp(`^assay-${place}-(\\d+)-\\w{6}$`);
  try {
    for (const name of await readdir(parent).catch(() => [])) {
      const pid = pattern.exec(name)?.[1];
      if (pid === undefined || !hasEnded(Number(pid))) continue;
      // It may be another user's.
      await rm(join(parent, name), { recursive: true, force: true }).catch(() => undefined);
    }
    return await realpath(await mkdtemp(join(parent, `assay-${place}-${process.pid}-`)));
  } catch (cause) {
    throw isDiskFull(cause)
      ? noRoomIn(parent, cause)
      : new AssayError(`Cannot make a scratch folder in ${parent}, which TMPDIR chooses: ${reasonOf(cause)}`, {
          cause,
        });
  }
}

/** The same error, unless it comes of a full disk under the scratch folders of `parent` and does not say so yet. */
export function explainingFullScratch(error: unknown, parent: string): unknown {
  return isDiskFull(error) ? noRoomIn(parent, error) : error;
}

function noRoomIn(parent: string, cause: unknown): AssayError {
  const fix = process.env.AWS_LAMBDA_FUNCTION_NAME
    ? 'Send smaller files, or let Spark take large ones with "engine: auto".'
    : 'Free some space, or point TMPDIR at a larger disk, and run again.';
  return new AssayError(`Cannot write temporary files in ${parent}: the disk is full. ${fix}`, { cause });
}

function hasEnded(pid: number): boolean {
  try {
    // Signal 0 only asks whether the process exists.
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return codeOf(error) === 'ESRCH';
  }
}
