import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Profile } from '../../lib/interop/profile';
import { assay, temporaryFolder, TestLake } from '../support/lake';

export type Files = Record<string, string | Uint8Array>;

export function folderOf(files: Files) {
  const folder = join(temporaryFolder(), 'incoming');
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export async function profileOf(...args: string[]) {
  const { stdout, stderr, exitCode } = await assay('profile', ...args, '--json');
  if (stdout === '') throw new Error(stderr);
  return { ...(JSON.parse(stdout) as Profile), exitCode };
}

/** A CSV file from its columns, of which the shorter ones end in empty cells. */
export function csvOf(columns: Record<string, readonly string[]>, delimiter = ',') {
  const length = Math.max(...Object.values(columns).map((values) => values.length));
  const rows = Array.from({ length }, (_, row) => Object.values(columns).map((values) => `"${values[row] ?? ''}"`));
  return [Object.keys(columns), ...rows].map((cells) => `${cells.join(delimiter)}\n`).join('');
}

/** A lake whose spec says what the profile does. A value that does not fit is published as NULL. */
export function lakeOf({ datasets }: Profile) {
  const specs = datasets.map(({ name, source, columns }) => [
    name,
    {
      source,
      onInvalid: 'warn',
      loadDuplicates: true,
      columns: Object.fromEntries(columns.map((column) => [column.name, { type: column.type, ...column.reading }])),
    },
  ]);
  return new TestLake({ name: 'profiled', datasets: Object.fromEntries(specs) });
}

/** Runs the files by the spec that their profile gives, and expects the rows and figures that it promised. */
export async function expectRunToAgree(profile: Profile, path: string) {
  const lake = lakeOf(profile);
  expect((await lake.run(path)).exitCode).toBe(0);
  for (const { name, rows, columns } of profile.datasets) {
    const figures = columns.map((column) => `count("${column.name}"), count(DISTINCT "${column.name}")`);
    const [found] = await lake.values(`SELECT count(*), ${figures.join(', ')} FROM silver."${name}"`);
    expect(found.map(Number)).toEqual([
      rows,
      ...columns.flatMap((column) => [rows - column.nulls - column.invalid, column.distinct]),
    ]);
  }
  return lake;
}
