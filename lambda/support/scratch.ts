import { mkdir, readFile, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';

/**
 * This process's folder in `root`. /tmp outlives an invocation that timed out, so the folders of processes that have
 * ended are removed first. Those of live ones stay, since an emulator runs many functions on one /tmp.
 */
export async function scratchFolder(root: string): Promise<string> {
  const own = join(root, await identityOf(process.pid));
  await mkdir(root, { recursive: true });
  for (const name of await readdir(root)) {
    if (name !== (await identityOf(parseInt(name, 10)))) await rm(join(root, name), { recursive: true, force: true });
  }
  // Last, since what they left may have filled the disk.
  await mkdir(own, { recursive: true });
  return own;
}

/** A restarted runtime can have the pid of the one before it, but not its start time. */
async function identityOf(pid: number): Promise<string> {
  const stat = await readFile(`/proc/${pid}/stat`, 'utf8').catch(() => '');
  const startTime = stat.slice(stat.lastIndexOf(')') + 2).split(' ')[19];
  return `${pid}-${startTime ?? 'ended'}`;
}
