/** CSV files and sheets are both grids of cells. */

/** A cell of a workbook that holds something other than text. */
export interface TypedCell {
  /** `unreadable` has no value, and its text says why. */
  readonly kind: 'number' | 'boolean' | 'date' | 'error' | 'unreadable';
  readonly text: string;
  /** For a number, the digits that its format pads it to, as for a postal code. */
  readonly width?: number;
}

/** An empty cell is `''`. */
export type Cell = string | TypedCell;

export interface GridRow {
  /** The line on which a CSV record starts, or a sheet's row number. */
  readonly line: number;
  readonly cells: readonly Cell[];
  /** The text of a CSV record. */
  readonly raw?: string;
  /** Why a CSV record is malformed, as it continues "Line 3 ...". */
  readonly fault?: string;
  /** It is the last record of a CSV file, and has no line end. */
  readonly unterminated?: boolean;
}

export function cellText(cell: Cell | undefined): string {
  return typeof cell === 'object' ? cell.text : (cell ?? '');
}

export function isBlankCell(cell: Cell | undefined): boolean {
  return cellText(cell).trim() === '';
}

/** A line that is only `""` is how a table of one column writes an empty value, so it is not blank. */
export function isBlankRow({ cells, raw, fault }: GridRow): boolean {
  return fault === undefined && raw !== '""' && cells.every(isBlankCell);
}

export function filledCells(cells: readonly Cell[]): number {
  return cells.filter((cell) => !isBlankCell(cell)).length;
}

/** The commonest number of fields, and of two that are equally common the nearer to `expected`. */
export function usualWidth(rows: readonly GridRow[], expected: number): number {
  const counts = new Map<number, number>();
  for (const { cells } of rows) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  const ranked = [...counts].sort(([a, ofA], [b, ofB]) => ofB - ofA || Math.abs(a - expected) - Math.abs(b - expected));
  return ranked[0]?.[0] ?? expected;
}
