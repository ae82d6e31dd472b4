import type { Row } from '../rows/row';
import type { Random } from '../values/random';

/** The rows that have no defect yet, in a random order. */
export class FreeRows {
  private readonly positions: number[];

  constructor(
    private readonly rows: readonly Row[],
    private readonly taken: Set<Row>,
    private readonly random: Random,
  ) {
    this.positions = rows.map((_row, position) => position);
  }

  /** A row, and if it is to be a copy the one before it. */
  take(withOriginal: boolean): [row?: Row, original?: Row] {
    const { rows, taken, positions } = this;
    const isFree = (row?: Row): row is Row => row !== undefined && !taken.has(row) && !row.isFiltered;
    for (let tries = 0; positions.length > 0 && tries < 50;) {
      const n = this.random.below(positions.length);
      const position = positions[n] ?? 0;
      const [row, before] = [rows[position], rows[position - 1]];
      if (!isFree(row)) {
        positions[n] = positions.at(-1) ?? 0;
        positions.pop();
      } else if (withOriginal && !isFree(before)) tries++;
      else {
        taken.add(row);
        if (withOriginal && before) taken.add(before);
        return withOriginal ? [row, before] : [row];
      }
    }
    return [];
  }

  /** Only for rows that were taken last, whose positions are still listed. */
  giveBack(rows: readonly Row[]): void {
    for (const row of rows) this.taken.delete(row);
  }
}
