/** Tells the rows of a CSV file or sheet that name columns: its header, and any later one. */
import { foldedName } from '../common/words';
import { type Column, type Dataset, sourceColumns } from '../spec/model';
import { nameInFile } from './column-names';
import { type Cell, cellText, filledCells, type GridRow } from './grid';

export const HEADER_SEARCH_ROWS = 100;

export interface LikelyHeader {
  readonly index: number;
  /** How many of the declared columns it names. */
  readonly named: number;
  /** It names a column, and every one that a file must have. */
  readonly suffices: boolean;
}

function folded(cell: Cell | undefined): string {
  return foldedName(cellText(cell).slice(0, 1000));
}

function foldedNames(columns: readonly Column[]): string[] {
  return columns.filter(({ position }) => position === undefined).map((column) => foldedName(nameInFile(column)));
}

/** The first row that would do as the header, or else the first of those that name the most declared columns. */
export function likelyHeader(head: readonly GridRow[], dataset: Dataset): LikelyHeader {
  const { headerRow } = dataset.source;
  const columns = sourceColumns(dataset);
  const wanted = new Set(foldedNames(columns));
  const needed = foldedNames(columns.filter(({ mayBeAbsent }) => !mayBeAbsent));
  const judged = (index: number): LikelyHeader => {
    const names = new Set(head[index]?.cells.map(folded).filter((name) => wanted.has(name)));
    return { index, named: names.size, suffices: names.size > 0 && needed.every((name) => names.has(name)) };
  };
  if (headerRow !== undefined) return judged(head.findIndex((row) => row.line === headerRow));
  let best: LikelyHeader = { index: 0, named: 0, suffices: false };
  for (let index = 0; index < Math.min(head.length, HEADER_SEARCH_ROWS) && best.named < wanted.size; index++) {
    const row = judged(index);
    // A title or a label can be the name of one column, but hardly of two, nor followed by values of that column.
    const isAlone = (at: number): boolean => filledCells(head[at]?.cells ?? []) === 1;
    const startsList = (): boolean => isAlone(index) && isAlone(index + 1) && judged(index + 1).named === 0;
    if (row.suffices && (row.named > 1 || startsList())) return row;
    if (row.named > best.named) best = row;
  }
  return best;
}

/** Recognises a header among the records, as where files were joined. */
export class LaterHeaders {
  /** The folded names of the header and the spec. A number or one letter is too common a value to count. */
  readonly names: ReadonlySet<string>;
  private readonly own: readonly string[];
  private readonly longest: number;

  constructor(
    private readonly header: GridRow,
    dataset: Dataset,
  ) {
    this.own = header.cells.map(folded);
    this.names = new Set(
      [...this.own, ...foldedNames(sourceColumns(dataset))].filter((name) => name.length > 1 && /\p{L}/u.test(name)),
    );
    this.longest = 2 * [...this.names].reduce((most, { length }) => Math.max(most, length), 0) + 100;
  }

  /** `other` has other columns or another order, so the rows below it do not fit the file's header. */
  kindOf(cells: readonly Cell[]): 'same' | 'other' | undefined {
    if (this.repeats(cells)) return 'same';
    if (!this.isName(cells[0]) && !this.isName(cells[1])) return undefined;
    // A record such as `7,home,away` starts with a number or a date, as a header does not.
    if (/^\s*\d\P{L}*$/u.test(cellText(cells[0])) && !this.own.includes(folded(cells[0]))) return undefined;
    const names = cells.map(folded);
    const known = new Set(names.filter((name) => this.names.has(name))).size;
    if (known < 2 || 2 * known < filledCells(cells)) return undefined;
    const longer = names.length > this.own.length ? names : this.own;
    return longer.every((_, at) => (names[at] ?? '') === (this.own[at] ?? '')) ? 'same' : 'other';
  }

  private isName(cell: Cell | undefined): boolean {
    return typeof cell === 'string' && cell.length <= this.longest && this.names.has(folded(cell));
  }

  private repeats(cells: readonly Cell[]): boolean {
    const { cells: names } = this.header;
    const isSame = (cell: Cell, at: number): boolean =>
      cell === names[at] || (at === 0 && typeof cell === 'string' && cell.replace(/^\ufeff/, '') === names[0]);
    return cells.length === names.length && cells.every(isSame);
  }
}
