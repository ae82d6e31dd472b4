import { DeltaTable } from '../../lib/lake/delta/table';
import { FolderStore } from '../../lib/lake/folder-store';
import type { TestLake } from './lake';

/** Values that a folder's name, a URI or the Delta log could get wrong. */
export const AWKWARD_TEXTS = [
  ...[null, '', ' ', 'NULL', '__HIVE_DEFAULT_PARTITION__', 'a/b', '../up', 'a=b%20c', 'A', 'a', `it's "q" \\`],
  ...['é😀', 'two\nlines', 'é'.repeat(300)],
];

export function deltaTable(lake: TestLake, folder: string) {
  return DeltaTable.at(new FolderStore(lake.lake), folder);
}

/** The paths of a table's files, by the JSON list of their partition values. */
export async function filesByPartition(lake: TestLake, folder: string) {
  const paths: Record<string, string[]> = {};
  for (const { path, partitionValues } of (await deltaTable(lake, folder).snapshot()).files)
    (paths[JSON.stringify(Object.values(partitionValues))] ??= []).push(path);
  return paths;
}

export async function partitionsOf(lake: TestLake, folder: string) {
  return Object.keys(await filesByPartition(lake, folder)).sort();
}
