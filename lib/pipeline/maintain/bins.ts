/** Chooses the files that one commit joins. */
import type { AddFile } from '../../lake/delta/actions';
import { boundsOf, countsOf, isBelow } from '../../lake/delta/statistics';
import type { Layout } from './layout';

export type Bin = readonly AddFile[];

const MOST_FILES = 1000;
const SMALL_SHARE = 1 / 4;

/** What a batch takes on by the way: no fewer files, no more bytes, and any file up to the size of a crumb. */
const IN_PASSING = { files: 8, bytes: 32 * 2 ** 20, crumb: 256 * 2 ** 10 };

/** All the small files that have a neighbour, each with those nearest to it in the table's order. */
export function allBins(layout: Layout, files: readonly AddFile[]): Bin[] {
  return smallGroups(layout, files).flatMap((group) => {
    const bins: AddFile[][] = [];
    let filled = Infinity;
    for (const file of inOrder(layout, group)) {
      const share = shareOf(layout, file);
      if (filled + share > 1) {
        bins.push([]);
        filled = 0;
      }
      bins.at(-1)?.push(file);
      filled += share;
    }
    return bins.filter((bin) => bin.length > 1);
  });
}

/** The smallest files of each group that has many. Past the first few, one joins only with half its size in others. */
export function quickBins(layout: Layout, files: readonly AddFile[]): Bin[] {
  let budget = IN_PASSING.bytes;
  return smallGroups(layout, files).flatMap((group) => {
    const taken = new Set<AddFile>();
    let [bytes, filled] = [0, 0];
    for (const file of group.toSorted((a, b) => a.size - b.size)) {
      const isOutOfScale = taken.size >= IN_PASSING.files && file.size > Math.max(IN_PASSING.crumb, 2 * bytes);
      filled += shareOf(layout, file);
      if (isOutOfScale || filled > 1 || bytes + file.size > budget) break;
      bytes += file.size;
      taken.add(file);
    }
    if (taken.size < IN_PASSING.files) return [];
    budget -= bytes;
    return [group.filter((file) => taken.has(file))];
  });
}

/** How much of a bin the file takes. */
function shareOf({ most }: Layout, file: AddFile): number {
  const rows = most.rows === Infinity ? 0 : (countsOf(file).numRecords ?? 0);
  return Math.max(file.size / most.bytes, rows / most.rows, 1 / MOST_FILES);
}

function smallGroups(layout: Layout, files: readonly AddFile[]): AddFile[][] {
  const groups = new Map<string, AddFile[]>();
  for (const file of files.filter((each) => shareOf(layout, each) < SMALL_SHARE)) {
    const key = JSON.stringify(layout.groupOf(file));
    const group = groups.get(key) ?? [];
    groups.set(key, group);
    group.push(file);
  }
  return [...groups.values()];
}

function inOrder({ table, order }: Layout, files: readonly AddFile[]): readonly AddFile[] {
  const field = table.fields.find(({ name }) => name === order[0]);
  if (!field) return files;
  return files
    .map((file) => ({ file, start: boundsOf(file, field.name).min }))
    .sort((a, b) => Number(isBelow(field.type, b.start, a.start)) - Number(isBelow(field.type, a.start, b.start)))
    .map(({ file }) => file);
}
