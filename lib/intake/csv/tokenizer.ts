import { formatCount } from '../../common/words';
import { Refusal } from '../file-checks';
import type { GridRow } from '../grid';
import { LIMITS, recordTooLong, tooManyColumns } from '../limits';
import { lineEnds } from '../text-file';

export interface Dialect {
  readonly delimiter: string;
  /** Empty when fields are never quoted. */
  readonly quote: string;
  /** Absent when a quote is doubled. */
  readonly escape?: string;
}

interface Split {
  readonly cells: string[];
  /** Where the record's line end is, or the end of the text. */
  readonly end: number;
  readonly strayQuote: boolean;
}

const QUOTING_FIX = 'A quote within a quoted field must be doubled; otherwise set source.escape, or source.quote: "".';

/** Finds the next place of one text, searching each stretch only once. */
class Finder {
  private found = -1;

  constructor(
    private readonly text: string,
    private readonly wanted: string,
  ) {}

  /** `position` never decreases. The answer is the text's length when there is no more. */
  from(position: number): number {
    if (this.found < position) {
      const found = this.wanted === '' ? -1 : this.text.indexOf(this.wanted, position);
      this.found = found < 0 ? this.text.length : found;
    }
    return this.found;
  }
}

/**
 * Splits text into records as it arrives. Unlike the CSV libraries it keeps each record's own text and line, goes on
 * after a malformed record, and tells such a record from one whose end cannot be known.
 */
export class CsvTokenizer {
  private text = '';
  /** An unfinished record is tried again only once it has doubled, which keeps the work linear. */
  private retryAt = 0;

  /** @param line the line of the file on which the text starts */
  constructor(
    private readonly dialect: Dialect,
    private readonly onRow: (row: GridRow) => void,
    private line = 1,
  ) {}

  write(chunk: string): void {
    this.text += chunk;
    if (this.text.length >= this.retryAt) this.drain(false);
  }

  end(): void {
    this.drain(true);
  }

  private drain(isLast: boolean): void {
    const { text } = this;
    const { delimiter, quote } = this.dialect;
    const [feeds, returns] = [new Finder(text, '\n'), new Finder(text, '\r')];
    const [quotes, delimiters] = [new Finder(text, quote), new Finder(text, delimiter)];
    const lineEnd = (position: number): number => Math.min(feeds.from(position), returns.from(position));
    let start = 0;
    while (start < text.length) {
      const plainEnd = lineEnd(start);
      const quoted = quotes.from(start) < plainEnd ? this.splitQuoted(start, lineEnd, delimiters) : undefined;
      if (quoted === 'open') {
        if (isLast) throw this.unknownBounds('is never closed, so the file is cut short or its quotes are unbalanced');
        break;
      }
      const end = quoted?.end ?? plainEnd;
      // The last character may be the CR of a CRLF.
      if (!isLast && end >= text.length - 1) break;
      if (end - start > LIMITS.recordCharacters) throw this.tooLong();
      if (end > start) {
        const raw = text.slice(start, end);
        const spanned = end > plainEnd ? lineEnds(raw) : 0;
        if (quoted?.strayQuote && spanned > 0) throw this.unknownBounds('is not closed where its field ends');
        const cells = quoted?.cells ?? raw.split(delimiter, LIMITS.columns + 1);
        if (cells.length > LIMITS.columns) throw tooManyColumns(`Line ${formatCount(this.line)}`);
        const fault = quoted?.strayQuote ? `has text after a closing quote. ${QUOTING_FIX}` : undefined;
        this.onRow({ line: this.line, cells, raw, fault, unterminated: end === text.length });
        this.line += spanned;
      }
      this.line++;
      start = end + (text.startsWith('\r\n', end) ? 2 : 1);
    }
    this.text = text.slice(start);
    if (this.text.length > LIMITS.recordCharacters + 2) throw this.tooLong();
    this.retryAt = Math.min(2 * this.text.length, LIMITS.recordCharacters + 3);
  }

  /** A quote opens a field only at its start, spaces aside. Elsewhere it is an ordinary character, as in `5" disk`. */
  private splitQuoted(start: number, lineEnd: (position: number) => number, delimiters: Finder): Split | 'open' {
    const { text } = this;
    const { delimiter, quote } = this.dialect;
    const afterSpaces = (position: number): number => {
      let at = position;
      while (text[at] === ' ' && !text.startsWith(delimiter, at)) at++;
      return at;
    };
    const cells: string[] = [];
    let strayQuote = false;
    for (let at = start; ;) {
      const first = afterSpaces(at);
      const field = text[first] === quote ? this.quotedField(first + 1) : undefined;
      if (field === 'open') return field;
      const rest = field ? afterSpaces(field.after) : at;
      const recordEnd = lineEnd(rest);
      const end = Math.min(delimiters.from(rest), recordEnd);
      if (field && end > rest) strayQuote = true;
      if (cells.length <= LIMITS.columns) cells.push(field ? field.value : text.slice(at, end));
      if (end === recordEnd) return { cells, end, strayQuote };
      at = end + delimiter.length;
    }
  }

  private quotedField(start: number): { value: string; after: number } | 'open' {
    const { text } = this;
    const { quote, escape = quote } = this.dialect;
    let value = '';
    for (let at = start, close = -1; ;) {
      if (close < at) close = text.indexOf(quote, at);
      if (close < 0) return 'open';
      const escaped = escape === quote ? -1 : text.slice(at, close).indexOf(escape);
      if (escaped >= 0) {
        const next = text.charAt(at + escaped + 1);
        value += text.slice(at, at + escaped) + (next === quote || next === escape ? next : escape + next);
        at += escaped + 2;
      } else if (text[close + 1] === quote) {
        value += text.slice(at, close + 1);
        at = close + 2;
      } else {
        return { value: value + text.slice(at, close), after: close + 1 };
      }
    }
  }

  private unknownBounds(cause: string): Refusal {
    const subject = `A quote in the record on line ${formatCount(this.line)}`;
    return new Refusal('file.complete', `${subject} ${cause}. Where the records end is unknown. ${QUOTING_FIX}`);
  }

  private tooLong(): Refusal {
    return recordTooLong(
      `The record on line ${formatCount(this.line)}`,
      'Look there for a quote that is never closed.',
    );
  }
}
