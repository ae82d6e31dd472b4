import { formatCount } from '../../common/words';
import { type Cell, cellText, type GridRow } from '../grid';
import { LIMITS, recordTooLong, tooManyColumns } from '../limits';
import { numberCell, unescaped } from './cell-values';
import { type Attributes, damaged, type XmlHandlers } from './package';
import { RichText, type SharedStrings } from './shared-strings';
import type { Workbook } from './workbook';

const UNCALCULATED =
  'has a formula with no saved value. Open the workbook in a spreadsheet program and save it, which calculates it.';

/** Turns the XML of a sheet into rows. Each cell is read by its own type, and a formula by its saved value. */
export class SheetRows implements XmlHandlers {
  private isInData = false;
  private line = 0;
  private cells: Cell[] = [];
  private characters = 0;
  private position = -1;
  private cell: Attributes = {};
  private stored?: string;
  private isInValue = false;
  private hasFormula = false;
  private readonly inline = new RichText();

  constructor(
    private readonly workbook: Workbook,
    private readonly strings: SharedStrings,
    private readonly onRow: (row: GridRow, characters: number) => void,
  ) {}

  open(name: string, attributes: Attributes): void {
    if (name === 'sheetData') this.isInData = true;
    if (!this.isInData) return;
    if (name === 'c') {
      this.position = attributes.r === undefined ? this.position + 1 : columnOf(attributes.r);
      [this.cell, this.stored, this.hasFormula] = [attributes, undefined, false];
    } else if (name === 'v') {
      [this.isInValue, this.stored] = [true, ''];
    } else if (name === 'row') {
      const line = attributes.r === undefined ? this.line + 1 : Number(attributes.r);
      if (!(line > this.line)) throw damaged(`the row after row ${this.line} is out of order`);
      [this.line, this.cells, this.position, this.characters] = [line, [], -1, 0];
    } else if (name === 'f') {
      this.hasFormula = true;
    } else {
      this.inline.open(name);
    }
  }

  text(text: string): void {
    if (this.isInValue) this.stored = (this.stored ?? '') + text;
    else this.inline.text(text);
  }

  close(name: string): void {
    if (!this.isInData) return;
    if (name === 'v') this.isInValue = false;
    else if (name === 'c') this.place(this.value());
    else if (name === 'row') this.onRow({ line: this.line, cells: this.cells }, this.characters);
    else if (name === 'sheetData') this.isInData = false;
    else this.inline.close(name);
  }

  private value(): Cell {
    const { t: type = 'n', s: style = '0' } = this.cell;
    const inline = this.inline.take();
    if (type === 'inlineStr' && (inline !== '' || this.stored === undefined)) return inline;
    if ((type === 'str' || type === 'inlineStr') && this.stored !== undefined) return unescaped(this.stored);
    const stored = this.stored?.trim() ?? '';
    if (stored === '') return this.hasFormula ? { kind: 'unreadable', text: UNCALCULATED } : '';
    if (type === 'b') return { kind: 'boolean', text: String(stored === '1' || stored === 'true') };
    if (type === 'd') return /^\d{4}-/.test(stored) ? { kind: 'date', text: stored } : stored;
    if (type === 'e') return { kind: 'error', text: stored };
    if (type !== 's') {
      return numberCell(stored, this.workbook.styles[Number(style)] ?? { shows: 'number' }, this.workbook.date1904);
    }
    const shared = this.strings.get(Number(stored));
    if (shared === undefined) throw damaged(`row ${this.line} refers to a text that the workbook lacks`);
    return shared;
  }

  private place(cell: Cell): void {
    if (cell === '') return;
    const subject = (): string => `Row ${formatCount(this.line)}`;
    if (this.position >= LIMITS.columns) throw tooManyColumns(subject());
    if (this.position < 0 || this.cells[this.position]) throw damaged(`row ${this.line} has a misplaced cell`);
    this.characters += cellText(cell).length;
    if (this.characters > LIMITS.recordCharacters) throw recordTooLong(subject(), 'Shorten its cells.');
    while (this.cells.length < this.position) this.cells.push('');
    this.cells[this.position] = cell;
  }
}

/** The position, from 0, of the column in a reference such as `AB12`. */
function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) >= 65; at++) column = column * 26 + (reference.charCodeAt(at) & 31);
  return column - 1;
}
