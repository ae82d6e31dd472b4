import type { Table, TableRef } from './model';

export function isSameTable(a: TableRef, b: TableRef): boolean {
  return a.layer === b.layer && a.name === b.name;
}

/** The tables with each after those that it reads, and otherwise as declared; and the cycles that prevented that. */
export function inDependencyOrder<T extends Table>(tables: readonly T[]): { ordered: T[]; cycles: T[][] } {
  const ordered: T[] = [];
  const cycles: T[][] = [];
  const visit = (table: T, path: readonly T[]): void => {
    if (ordered.includes(table)) return;
    if (path.includes(table)) {
      cycles.push([...path.slice(path.indexOf(table)), table]);
      return;
    }
    for (const input of tables.filter((other) => table.reads.some((read) => isSameTable(read, other)))) {
      visit(input, [...path, table]);
    }
    ordered.push(table);
  };
  for (const table of tables) visit(table, []);
  return { ordered, cycles };
}
