import { randomUUID } from 'node:crypto';
import { copyFile, realpath, symlink } from 'node:fs/promises';
import { join } from 'node:path';

/** A path at which DuckDB reads exactly this file. It takes every path as a glob, so `g[1].csv` needs another name. */
export async function literalPath(path: string, scratchDir: string): Promise<string> {
  const real = await realpath(path);
  if (!/[*?[\]]/.test(real)) return real;
  const alias = join(scratchDir, randomUUID());
  // Windows lets only some users make links.
  await symlink(real, alias).catch(() => copyFile(real, alias));
  return alias;
}
