import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Imported } from '../../lib/interop/import/types';
import { TestLake, assay, temporaryFolder } from '../support/lake';

/** Writes the files, data as JSON, and gives the path of a name among them. */
export function filesOf(files: Record<string, string | Uint8Array | object>) {
  const folder = temporaryFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    const isWritten = typeof content === 'string' || content instanceof Uint8Array;
    writeFileSync(join(folder, name), isWritten ? content : JSON.stringify(content));
  }
  return (name: string) => join(folder, name);
}

/** Imports a file, and gives the report and a lake with the spec that was written. */
export async function imported(path: string, ...flags: string[]) {
  const lake = new TestLake('');
  const { exitCode, stdout, stderr } = await assay(
    'import',
    path,
    ...flags,
    '--out',
    lake.specPath,
    '--force',
    '--json',
  );
  if (exitCode !== 0) throw new Error(`exit ${exitCode}: ${stderr}`);
  const report = JSON.parse(stdout) as Omit<Imported, 'notes'> & { kind: string };
  return { ...report, lake, text: readFileSync(lake.specPath, 'utf8') };
}

export const places = (parts: readonly { where: string }[]) => parts.map(({ where }) => where);

/** The cause that is given for each place. */
export const causes = (parts: readonly { where: string; why: string }[]) =>
  Object.fromEntries(parts.map(({ where, why }) => [where, why]));
