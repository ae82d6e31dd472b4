import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { DqdlReport } from '../../lib/cli/dqdl-output';
import { assay, temporaryFolder } from '../support/lake';

/** Writes the files into a new folder, and gives the path of a name in it. */
export function folderOf(files: Record<string, string | Uint8Array>): (name: string) => string {
  const folder = temporaryFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return (name) => join(folder, name);
}

/** `assay dqdl --json`. */
export async function judge(...args: string[]) {
  const { exitCode, stdout, stderr } = await assay('dqdl', ...args, '--json');
  if (exitCode > 1) throw new Error(`exit ${exitCode}: ${stderr}`);
  return { exitCode, tables: (JSON.parse(stdout) as { tables: DqdlReport[] }).tables };
}

/** JSON Lines from columns of values. */
export function jsonLines(columns: Record<string, readonly unknown[]>): string {
  const entries = Object.entries(columns);
  const row = (place: number) => Object.fromEntries(entries.map(([name, values]) => [name, values[place]]));
  return entries[0][1].map((_, place) => `${JSON.stringify(row(place))}\n`).join('');
}
