import { counted } from '../common/words';
import { type TypedSpelling, typedSpelling } from '../plan/casts/typed-text';
import { type Column, type Dataset, sourceColumns } from '../spec/model';
import { type Cell, cellText, type GridRow, isBlankCell, isBlankRow, type TypedCell } from './grid';
import { columnFindings, type Layout, placeOf, unnamed } from './grid-layout';
import { extraObject, type Reading, type RecordSink } from './records';
import { cutShort } from './text-file';

/** Turns the rows of a CSV file or sheet into records, leaving out titles, the header, blank rows and footers. */
export class GridRecords {
  private rows = 0;
  private records = 0;
  private blankRows = 0;
  /** The last rows so far, which may turn out to be the footer. */
  private readonly held: GridRow[] = [];
  private readonly filled = new Set<string>();
  private readonly columns: readonly (readonly [Column, TypedSpelling])[];

  constructor(
    private readonly layout: Layout,
    private readonly dataset: Dataset,
    private readonly sink: RecordSink,
  ) {
    this.columns = sourceColumns(dataset).map((column) => [column, typedSpelling(column, dataset.source)]);
  }

  add(row: GridRow): void {
    if (isBlankRow(row)) {
      this.blankRows++;
      return;
    }
    if (++this.rows <= this.layout.leadingRows) return;
    this.held.push(row);
    const next = this.held.length > (this.dataset.source.footerRows ?? 0) ? this.held.shift() : undefined;
    if (next) this.emit(next);
  }

  finish(format: string): Reading {
    const leading = Math.min(this.rows, this.layout.leadingRows) - (this.layout.header ? 1 : 0);
    const skipped = [
      leading > 0 ? `${counted(leading, 'row')} above the data` : '',
      this.blankRows > 0 ? counted(this.blankRows, 'row of empty cells', 'rows of empty cells') : '',
      this.held.length > 0 ? counted(this.held.length, 'footer row') : '',
    ];
    const columns = columnFindings(this.layout, this.filled);
    return { format, columns, records: this.records, skipped: skipped.filter(Boolean) };
  }

  private emit(row: GridRow): void {
    this.records++;
    const fault = row.fault ?? this.faultOf(row);
    if (fault !== undefined) {
      const place = placeOf(row, this.layout.kind).replace(/^./, (letter) => letter.toUpperCase());
      this.sink.malformed(`${place} ${fault}`, row.raw ?? JSON.stringify(row.cells.map(cellText)));
      return;
    }
    const values = this.columns.map(([column, spelling], place) => {
      const cell = row.cells[this.layout.positions[place] ?? Infinity] ?? '';
      if (typeof cell === 'object') return typedText(cell, column, spelling);
      return cell === '' ? null : cell;
    });
    this.sink.record(values, this.extraOf(row.cells));
  }

  private faultOf(row: GridRow): string | undefined {
    const { kind, width, header, positions } = this.layout;
    const { cells } = row;
    if (header && repeats(header.cells, cells)) return 'repeats the header, as when two files are joined.';
    if (kind === 'sheet') {
      const unreadable = positions
        .map((position) => cells[position ?? Infinity])
        .find((cell) => typeof cell === 'object' && cell.kind === 'unreadable');
      return unreadable === undefined ? undefined : cellText(unreadable);
    }
    const named = header?.cells.length ?? width;
    if (cells.length === width && (width <= named || cells.slice(named).every(isBlankCell))) return undefined;
    if (cells.length === named) return undefined;
    const counts = `has ${counted(cells.length, 'field')}, where ${header ? 'the header has' : 'others have'} ${named}`;
    if (cells.length > named) return `${counts}. A value that holds the delimiter must be in quotes.`;
    if (row.unterminated) {
      throw cutShort(
        `its last line (${placeOf(row, kind)}) has no line end and ${counts.slice(4)}; if that is a footer, set source.footerRows`,
      );
    }
    return `${counts}. Write every field, also an empty one, or set source.footerRows if this is a footer.`;
  }

  private extraOf(cells: readonly Cell[]): string | null {
    const { extras, width, positions } = this.layout;
    if (extras.length === 0 && cells.length <= width) return null;
    const beyond = cells
      .slice(width)
      .map((_, offset) => ({ position: width + offset, name: unnamed(width + offset), named: false }))
      .filter(({ position }) => !positions.includes(position));
    const entries: [string, string][] = [];
    for (const { position, name, named } of [...extras, ...beyond]) {
      const text = cellText(cells[position]);
      if (named ? text === '' : /^ *$/.test(text)) continue;
      if (!named) this.filled.add(name);
      entries.push([name, JSON.stringify(text)]);
    }
    return extraObject(entries);
  }
}

function repeats(header: readonly Cell[], cells: readonly Cell[]): boolean {
  if (header.length < 2 || cells.length !== header.length || cells[1] !== header[1]) return false;
  return cells.every((cell, position) => cellText(cell).replace(/^\ufeff/, '') === header[position]);
}

function typedText({ kind, text, width = 0 }: TypedCell, { type }: Column, spelling: TypedSpelling): string {
  if (kind === 'boolean') return text === 'true' ? spelling.true : spelling.false;
  if (kind === 'date') return spelling.datePrefix + text;
  if (type === 'string' && /^\d+$/.test(text)) return text.padStart(width, '0');
  return (type === 'double' ? text : withoutNoise(text)).replace('.', spelling.decimalMark);
}

/** Binary arithmetic makes 0.1 + 0.2 into 0.30000000000000004, which a spreadsheet shows, to 15 digits, as 0.3. */
function withoutNoise(text: string): string {
  if (text.length < 17 || !text.includes('.') || text.includes('e+')) return text;
  const shown = Number(Number(text).toPrecision(15));
  return shown === Number(shown.toPrecision(12)) ? String(shown) : text;
}
