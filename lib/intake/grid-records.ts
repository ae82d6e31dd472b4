import { counted } from '../common/words';
import { type TypedSpelling, typedSpelling } from '../plan/casts/typed-text';
import { type Column, type Dataset, sourceColumns } from '../spec/model';
import { nullMarkers } from '../spec/source-values';
import { type Cell, cellText, type GridRow, isBlankCell, isBlankRow, type TypedCell } from './grid';
import { columnFindings, type Layout, placeOf, unnamed } from './grid-layout';
import { LaterHeaders } from './header-rows';
import { extraObject, jsonText, type Reading, type RecordSink } from './records';
import { cutShort } from './text-file';
import { ThousandsWatch } from './thousands';
import { withoutNoise } from './xlsx/noise';

/** Turns the rows of a CSV file or sheet into records, leaving out titles, the header, blank rows and footers. */
export class GridRecords {
  private rows = 0;
  private records = 0;
  private blankRows = 0;
  /** The last rows so far, which may turn out to be the footer. */
  private readonly held: GridRow[] = [];
  /** The unnamed columns that have a value, by their positions. */
  private readonly filled = new Map<number, string>();
  private readonly columns: readonly (readonly [Column, TypedSpelling])[];
  /** The titles above the header and the rows skipped below it, which come again where files were joined. */
  private readonly framing = new Set<string>();
  private readonly laterHeaders?: LaterHeaders;
  /** The place of a header with other columns, while the rows are below it. */
  private otherHeader?: string;

  constructor(
    private readonly layout: Layout,
    private readonly dataset: Dataset,
    private readonly sink: RecordSink,
    private readonly thousands = new ThousandsWatch(dataset),
  ) {
    this.laterHeaders = layout.header && new LaterHeaders(layout.header, dataset);
    this.columns = sourceColumns(dataset).map((column) => [column, typedSpelling(column, dataset.source)]);
  }

  add(row: GridRow): void {
    if (isBlankRow(row)) {
      this.blankRows++;
      return;
    }
    if (++this.rows <= this.layout.leadingRows) {
      const { header } = this.layout;
      // What headerRow skips may be another table, whose records can recur in this one.
      const isFraming = header && (row.line > header.line || this.dataset.source.headerRow === undefined);
      if (isFraming && row.line !== header.line) this.framing.add(textOf(row));
      return;
    }
    this.held.push(row);
    const next = this.held.length > (this.dataset.source.footerRows ?? 0) ? this.held.shift() : undefined;
    if (next) this.emit(next);
  }

  finish(format: string): Reading {
    this.thousands.finish();
    const skipped = skippedRows(this.layout, { filled: this.rows, blank: this.blankRows, footer: this.held.length });
    const filled = [...this.filled].sort(([a], [b]) => a - b).map(([, name]) => name);
    return { format, columns: columnFindings(this.layout, filled), records: this.records, skipped };
  }

  /** Whether the rows from here on belong to a later header with other columns. */
  get isBelowOtherHeader(): boolean {
    return this.otherHeader !== undefined;
  }

  /** Takes a row that is known to be a record. */
  emit(row: GridRow): void {
    this.records++;
    const fault =
      row.fault ?? this.headerFault(row) ?? (this.layout.kind === 'csv' ? this.widthFault(row) : this.cellFault(row));
    if (fault !== undefined) {
      const place = placeOf(row, this.layout.kind).replace(/^./, (letter) => letter.toUpperCase());
      this.sink.malformed(`${place} ${fault}`, textOf(row));
      return;
    }
    const values = this.columns.map(([column, spelling], place) => {
      const cell = row.cells[this.layout.positions[place] ?? Infinity] ?? '';
      if (typeof cell === 'object') return typedText(cell, column, spelling);
      this.thousands.see(place, cell, this.records);
      return cell === '' ? null : cell;
    });
    this.sink.record(values, this.extraOf(row.cells));
  }

  private headerFault(row: GridRow): string | undefined {
    const kind = this.laterHeaders?.kindOf(row.cells);
    if (kind) this.otherHeader = kind === 'other' ? placeOf(row, this.layout.kind) : undefined;
    if (kind === 'same') return 'repeats the header, as when two files are joined.';
    if (this.framing.size > 0 && this.framing.has(textOf(row)))
      return 'repeats a row from above the data, as when two files are joined.';
    if (this.otherHeader === undefined) return undefined;
    const cause = kind ? 'is a second header' : `is below a second header (${this.otherHeader})`;
    return `${cause}, with other columns or another order. Send each table as a file of its own, or set source.headerRow to skip the first.`;
  }

  private cellFault({ cells }: GridRow): string | undefined {
    for (const [place, [column]] of this.columns.entries()) {
      const cell = cells[this.layout.positions[place] ?? Infinity];
      if (typeof cell !== 'object') continue;
      if (cell.kind === 'unreadable') return cell.text;
      // In a column of any other type an error fails its cast. As text, bronze could not tell it from a value.
      if (
        cell.kind === 'error' &&
        column.type === 'string' &&
        !nullMarkers(column, this.dataset.source).includes(cell.text)
      ) {
        return `has the spreadsheet error ${cell.text} in ${column.name}. Correct the formula, or list it in source.nulls.`;
      }
    }
    return undefined;
  }

  private widthFault(row: GridRow): string | undefined {
    const { kind, width, header } = this.layout;
    const { cells } = row;
    const named = Math.min(header?.cells.length ?? width, width);
    const endsEmpty = (): boolean => cells.slice(named).every(isBlankCell);
    if (cells.length === width && (width === named || endsEmpty())) return undefined;
    // Where records end with a delimiter, one may lack it. If it has it, it lacks a field.
    if (cells.length === named && !isBlankCell(cells.at(-1))) return undefined;
    const expected = cells.length === named ? width : named;
    const others = expected === header?.cells.length ? 'the header has' : 'others have';
    const counts = `has ${counted(cells.length, 'field')}, where ${others} ${expected}`;
    if (cells.length > named) {
      const mayTrail = width === named && cells.length === named + 1 && endsEmpty();
      const setting = mayTrail ? ' If every record ends with a delimiter, set source.trailingDelimiter: true.' : '';
      return `${counts}. A value that holds the delimiter must be in quotes.${setting}`;
    }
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
      if (!named) this.filled.set(position, name);
      entries.push([name, jsonText(text)]);
    }
    return extraObject(entries);
  }
}

/** What `Reading` says was skipped, from the counts of a whole file's rows. */
export function skippedRows(
  { leadingRows, header }: Layout,
  { filled, blank, footer }: Record<'filled' | 'blank' | 'footer', number>,
): string[] {
  const leading = Math.min(filled, leadingRows) - (header ? 1 : 0);
  return [
    leading > 0 ? `${counted(leading, 'row')} above the data` : '',
    blank > 0 ? counted(blank, 'row of empty cells', 'rows of empty cells') : '',
    footer > 0 ? counted(footer, 'footer row') : '',
  ].filter(Boolean);
}

function textOf({ raw, cells }: GridRow): string {
  return raw ?? JSON.stringify(cells.map(cellText));
}

function typedText({ kind, text, width = 0 }: TypedCell, column: Column, spelling: TypedSpelling): string {
  if (kind === 'error') return text;
  if (kind === 'boolean') return text === 'true' ? spelling.true : spelling.false;
  if (kind === 'date') return spelling.datePrefix + text;
  if (column.type === 'string' && /^\d+$/.test(text)) return text.padStart(width, '0');
  return withoutNoise(text, column).replace('.', spelling.decimalMark);
}
