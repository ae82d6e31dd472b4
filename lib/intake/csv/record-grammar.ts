/** RFC 4180's records as regular expressions, over a text that has a character for each byte. */
import { type Spellings, TIGHT, usualSpelling } from '../../plan/casts/usual';
import { type Dataset, sourceColumns } from '../../spec/model';
import type { CsvFile } from './open-csv';

/** A pattern for each column of a wider file would take longer to compile than it saves. */
const MOST_SPELT_COLUMNS = 100;

/** Whatever a cast trims, in UTF-8, and a few neighbours. */
const SPACE = String.raw`[\0- ]|\xc2[\x85\xa0]|\xe1\x9a\x80|\xe1\xa0\x8e|\xe2\x80[\x80-\x8b\xa8\xa9\xaf]|\xe2\x81\x9f|\xe3\x80\x80|\xef\xbb\xbf`;
const tight = (text: string): string => `(?!${SPACE})${text}(?<!${SPACE})`;
const quotedText = (barred: string): string => `[^"${barred}]*(?:""[^"${barred}]*)*`;
const LINE_ENDS = String.raw`\r\n`;

interface SpeltColumn {
  readonly name: string;
  readonly spelling: string;
  /** Absent when the file lacks the column. */
  readonly position?: number;
  readonly wholeText: RegExp;
}

/** Matches a file's records, and learns on the way which columns are always in their usual spelling. */
export class RecordGrammar {
  /** The delimiter as a pattern. */
  readonly delimiter: string;
  /** A record of the file's width with its line end. */
  readonly anyRecord: RegExp;
  /** The same on one line, with every field in the spelling that its column has had so far. */
  usualRecord: RegExp;
  private spelt: SpeltColumn[] | undefined;
  private readonly width: number;

  constructor({ dialect, layout }: CsvFile, dataset: Dataset) {
    this.delimiter = `\\x${dialect.delimiter.charCodeAt(0).toString(16).padStart(2, '0')}`;
    this.width = layout.width;
    if (layout.width <= MOST_SPELT_COLUMNS && ',;\t|'.includes(dialect.delimiter))
      this.spelt = speltColumns(dataset, layout.positions);
    this.anyRecord = this.repeating(this.anyField(''));
    this.usualRecord = this.compile();
  }

  /** Nothing if the file's spellings are not followed. */
  get spellings(): Spellings | undefined {
    return this.spelt && Object.fromEntries(this.spelt.map(({ name, spelling }) => [name, spelling]));
  }

  /** Takes note of a well-formed record that `usualRecord` did not match. */
  learn(cells: readonly string[]): void {
    const still = this.spelt?.filter(({ position = -1, wholeText }) => {
      const cell = cells[position];
      return !cell || wholeText.test(Buffer.from(cell).toString('latin1'));
    });
    if (still?.length === this.spelt?.length) return;
    this.spelt = still;
    this.usualRecord = this.compile();
  }

  private compile(): RegExp {
    const { spelt } = this;
    if (!spelt) return this.repeating(this.anyField(LINE_ENDS));
    const fields = Array.from({ length: this.width }, (_, position) =>
      this.field(spelt.find((column) => column.position === position)?.spelling),
    );
    return new RegExp(String.raw`${fields.join(this.delimiter)}\r?\n`, 'y');
  }

  private field(spelling: string | undefined): string {
    if (spelling === undefined) return this.anyField(LINE_ENDS);
    if (spelling !== TIGHT) return `(?:${spelling}|"(?:${spelling})?"|)`;
    return `(?:${tight(`${this.plainCharacter}+`)}|"${tight(quotedText(LINE_ENDS))}"|)`;
  }

  private anyField(barred: string): string {
    return `(?:"${quotedText(barred)}"|${this.plainCharacter}*)`;
  }

  private get plainCharacter(): string {
    return `[^"${this.delimiter}${LINE_ENDS}]`;
  }

  private repeating(field: string): RegExp {
    return new RegExp(String.raw`(?:${field}${this.delimiter}){${this.width - 1}}${field}\r?\n`, 'y');
  }
}

function speltColumns(dataset: Dataset, positions: readonly (number | undefined)[]): SpeltColumn[] {
  return sourceColumns(dataset).flatMap((column, place) => {
    const [spelling, position] = [usualSpelling(column, dataset), positions[place]];
    // A field has one pattern, so of two columns that read it only the first is followed.
    if (spelling === undefined || (position !== undefined && positions.indexOf(position) < place)) return [];
    const wholeText = new RegExp(`^(?:${spelling === TIGHT ? tight('[^]+') : spelling})$`);
    return { name: column.name, spelling, position, wholeText };
  });
}
