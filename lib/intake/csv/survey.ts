/**
 * Proves, record by record, that an engine's own reader cannot misread a CSV file, and counts its records
 * independently. One regular expression takes a whole record, and no field is built. The few that it does not take go
 * to our own reader.
 */
import { isUtf8 } from 'node:buffer';
import { closeSync, openSync, readSync, rmSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Spellings } from '../../plan/casts/usual';
import type { Dataset } from '../../spec/model';
import { Refusal } from '../file-checks';
import { type GridRow, isBlankRow } from '../grid';
import { GridRecords } from '../grid-records';
import type { StagedRecords } from '../records';
import { lineEnds } from '../text-file';
import { headerTest, type LineTest } from './header-lines';
import { INPUT_BYTES, NumberedCopy, type Piece } from './numbered-copy';
import type { CsvFile } from './open-csv';
import { RecordGrammar } from './record-grammar';
import { CsvTokenizer } from './tokenizer';

/** Small enough for its string to be collected while young. */
const CHUNK_BYTES = 96 * 1024;
const CHUNKS_IN_A_TURN = 16;
/** Past this, a file with many odd records is quicker to give to our own reader whole. */
const FEW_ODD_RECORDS = 1000;
const [LF, CR, SPACE, QUOTE, LAST_ASCII] = [10, 13, 32, 34, 127];

/** Whether the file's start allows it to be clean: the data follows a header on the first line, in RFC 4180's manner. */
export function startsClean({ dialect, layout, wrapped }: CsvFile, { source }: Dataset): boolean {
  const { header, leadingRows, width } = layout;
  const isPlain = dialect.quote === '"' && (dialect.escape ?? '"') === '"' && /^[\t!#-/:-~]$/.test(dialect.delimiter);
  const startsAtTop = header
    ? header.line === 1 && leadingRows === 1 && header.cells.length === width
    : leadingRows === 0;
  return isPlain && startsAtTop && !wrapped && !source.footerRows;
}

/** The file must be read record by record: it is not UTF-8, or has a row of empty cells, a later header or a bare CR. */
export class NotClean extends Error {
  override readonly name: string = 'NotClean';
}

export class Survey {
  records = 0;
  /** Those among them that went to our own reader. */
  oddRecords = 0;
  private line = 1;
  private awaitsHeader: boolean;
  private readonly delimiter: number;
  private readonly grammar: RecordGrammar;
  private readonly copy: NumberedCopy;
  private readonly ownReader: GridRecords;
  private readonly isHeader?: LineTest;
  /** Delimiters, quotes, and the bytes that Unicode's spaces are made of. */
  private readonly blank: RegExp;

  /** @param odd takes the records that are malformed, or quoted in an unusual way */
  constructor(
    private readonly file: CsvFile,
    dataset: Dataset,
    scratchDir: string,
    private readonly odd: StagedRecords,
  ) {
    const { dialect, layout } = file;
    this.awaitsHeader = layout.header !== undefined;
    this.delimiter = dialect.delimiter.charCodeAt(0);
    this.grammar = new RecordGrammar(file, dataset);
    this.copy = new NumberedCopy(scratchDir, this.delimiter);
    this.ownReader = new GridRecords(layout, dataset, odd);
    const { delimiter } = this.grammar;
    this.isHeader = layout.header && headerTest(layout.header, dialect, delimiter, dataset);
    this.blank = new RegExp(
      String.raw`[${delimiter}"\s\x1a\xc2\xe1-\xe3\xef\x80-\x8a\x9a\x9f\xa8\xa9\xaf\xbb\xbf]*?\n`,
      'y',
    );
  }

  get spellings(): Spellings | undefined {
    return this.grammar.spellings;
  }

  /** Yields the ordinary records in pieces of about that size. Throws `NotClean` where it cannot go on. */
  async *pieces(pieceBytes: number): AsyncGenerator<Piece> {
    const { copy } = this;
    const { input } = copy;
    // A read from the disk's cache is quicker than a trip through the thread pool, which the engine is using.
    const descriptor = openSync(this.file.text.path, 'r');
    try {
      for (let chunks = 1, position = this.file.text.start, held = 0; ; chunks++) {
        const room = INPUT_BYTES - 1 - held;
        if (room === 0) throw new NotClean();
        // What is held is scanned again, so the chunks grow with it.
        const read = readSync(descriptor, input, held, Math.min(Math.max(CHUNK_BYTES, held), room), position);
        if (read === 0) return yield* this.finish(held);
        position += read;
        const scanned = this.scan(input.lastIndexOf(LF, held + read - 1) + 1);
        input.copyWithin(0, scanned, held + read);
        held += read - scanned;
        const piece = copy.size >= pieceBytes && copy.cut(false);
        if (piece) yield piece;
        if (chunks % CHUNKS_IN_A_TURN === 0) await nextTurn();
      }
    } finally {
      closeSync(descriptor);
      const unfinished = copy.close();
      if (unfinished !== undefined) rmSync(unfinished);
    }
  }

  /** An odd last line with no line end may be a file that is cut short. */
  private finish(held: number): Piece[] {
    const oddBefore = this.oddRecords;
    this.copy.input[held] = LF;
    if (held > 0 && (this.scan(held + 1) <= held || this.oddRecords > oddBefore)) throw new NotClean();
    const piece = this.copy.cut(true);
    return piece ? [piece] : [];
  }

  /** Takes the whole records among the input's first bytes, which end a line. Returns where the rest starts. */
  private scan(length: number): number {
    const { input } = this.copy;
    if (!isUtf8(input.subarray(0, length))) throw new NotClean();
    const text = input.toString('latin1', 0, length);
    let start = 0;
    while (start < length) {
      const { usualRecord } = this.grammar;
      usualRecord.lastIndex = start;
      const isUsual = !this.awaitsHeader && usualRecord.test(text);
      const next = isUsual ? this.take(text, start, usualRecord.lastIndex) : this.takeUnusual(text, start);
      if (next === start) break;
      start = next;
    }
    return start;
  }

  /** Takes a record that the engine can read, and returns `next`, where the one after it starts. */
  private take(text: string, start: number, next: number): number {
    const end = endOf(text, start, next);
    const first = text.charCodeAt(start);
    if (first <= SPACE || first === this.delimiter || first === QUOTE || first > LAST_ASCII) {
      this.blank.lastIndex = start;
      if (this.blank.test(text)) throw new NotClean();
    }
    if (this.isHeader?.(text, start, end)) throw new NotClean();
    this.copy.add(start, end);
    this.records++;
    this.line++;
    return next;
  }

  /** Returns `start` if the record goes on beyond the text. */
  private takeUnusual(text: string, start: number): number {
    const { anyRecord } = this.grammar;
    anyRecord.lastIndex = start;
    if (!anyRecord.test(text)) return this.takeOdd(text, start);
    const next = anyRecord.lastIndex;
    const record = text.slice(start, next);
    const spanned = lineEnds(record) - 1;
    this.line += spanned;
    if (this.awaitsHeader) {
      this.awaitsHeader = false;
      this.line++;
      return next;
    }
    if (spanned > 0) this.copy.spansLines = true;
    this.grammar.learn((this.rowOf(record)?.cells ?? []) as readonly string[]);
    return this.take(text, start, next);
  }

  private takeOdd(text: string, start: number): number {
    const next = text.indexOf('\n', start) + 1;
    const end = endOf(text, start, next);
    if (end > start) {
      const record = text.slice(start, end);
      const row = this.rowOf(`${record}\n`);
      if (!row) return start;
      if (this.awaitsHeader || record.includes('\r') || record === '\x1a' || isBlankRow(row)) throw new NotClean();
      this.emitOdd(row);
    }
    this.line++;
    return next;
  }

  private emitOdd(row: GridRow): void {
    this.odd.position = this.records++;
    this.copy.skip();
    this.ownReader.emit(row);
    const isMostlyOdd = ++this.oddRecords > Math.max(FEW_ODD_RECORDS, this.records / 4);
    if (isMostlyOdd || this.ownReader.isBelowOtherHeader) throw new NotClean();
    // Any other row is malformed, and has no values.
    if (row.cells.length === this.file.layout.width) this.grammar.learn(row.cells as readonly string[]);
  }

  /** Nothing if a quote is still open at the end. */
  private rowOf(record: string): GridRow | undefined {
    const rows: GridRow[] = [];
    const tokenizer = new CsvTokenizer(this.file.dialect, (row) => rows.push(row), this.line);
    try {
      tokenizer.write(Buffer.from(record, 'latin1').toString());
      tokenizer.end();
      return rows[0];
    } catch (error) {
      if (error instanceof Refusal) return undefined;
      throw error;
    }
  }
}

/** Where the line end before `next` starts. */
function endOf(text: string, start: number, next: number): number {
  return next - 2 >= start && text.charCodeAt(next - 2) === CR ? next - 2 : next - 1;
}
