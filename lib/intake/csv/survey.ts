/**
 * Proves that a CSV file is one that an engine's own reader cannot misread, and counts its records independently.
 * It hops from quote to quote and from line end to line end, and builds no field or record.
 */
import type { Dataset } from '../../spec/model';
import { utf8Chunks } from '../text-file';
import { headerTest, type LineTest } from './header-lines';
import type { CsvFile } from './open-csv';

/** DuckDB's limit on a line. */
const LONGEST_CLEAN_RECORD = 2_000_000;
const CHUNK_BYTES = 512 * 1024;
const [LF, CR, SPACE, QUOTE, LAST_ASCII] = [10, 13, 32, 34, 127];

/** Whether the file's start allows it to be clean: the data follows a header on the first line, in RFC 4180's manner. */
export function startsClean({ dialect, layout, wrapped }: CsvFile, { source }: Dataset): boolean {
  const { header, leadingRows, width } = layout;
  const isPlain = dialect.quote === '"' && (dialect.escape ?? '"') === '"' && /^[\t!-~]$/.test(dialect.delimiter);
  const startsAtTop = header
    ? header.line === 1 && leadingRows === 1 && header.cells.length === width
    : leadingRows === 0;
  return isPlain && startsAtTop && !wrapped && !source.footerRows;
}

/**
 * The number of data records, or nothing if a quote is out of place, a row holds only empty cells or there is a
 * later header. The engine itself reports mixed line ends and most ragged records.
 */
export async function surveyIfClean(
  file: CsvFile,
  dataset: Dataset,
): Promise<{ records: number; spansLines: boolean } | undefined> {
  const survey = new Survey(file, dataset);
  let rest: string | undefined = '';
  for await (const chunk of utf8Chunks(file.text, CHUNK_BYTES)) {
    rest = survey.scan(rest + chunk.toString('latin1'));
    if (rest === undefined || rest.length > LONGEST_CLEAN_RECORD) return undefined;
  }
  if (survey.scan(`${rest}\n`) !== '') return undefined;
  return { records: survey.records - (file.layout.header ? 1 : 0), spansLines: survey.spansLines };
}

class Survey {
  records = 0;
  spansLines = false;
  private readonly delimiter: number;
  private readonly width: number;
  private readonly isHeader?: LineTest;
  /** Delimiters, quotes, and the bytes that Unicode's spaces are made of. */
  private readonly blank: RegExp;

  constructor({ dialect, layout }: CsvFile, dataset: Dataset) {
    this.delimiter = dialect.delimiter.charCodeAt(0);
    this.width = layout.width;
    const delimiter = `\\x${this.delimiter.toString(16).padStart(2, '0')}`;
    this.isHeader = layout.header && headerTest(layout.header, dialect, delimiter, dataset);
    this.blank = new RegExp(
      String.raw`[${delimiter}"\s\x1a\xc2\xe1-\xe3\xef\x80-\x8a\x9a\x9f\xa8\xa9\xaf\xbb\xbf]*?\n`,
      'y',
    );
  }

  /** Counts the whole records of `text`, which has a character for each byte, and gives back the rest. */
  scan(text: string): string | undefined {
    let quote = text.indexOf('"');
    for (let start = 0; ;) {
      let end = text.indexOf('\n', start);
      while (end >= 0 && quote >= 0 && quote < end) {
        if (quote > start && text.charCodeAt(quote - 1) !== this.delimiter) return undefined;
        let close = text.indexOf('"', quote + 1);
        while (close >= 0 && text.charCodeAt(close + 1) === QUOTE) close = text.indexOf('"', close + 2);
        if (close < 0 || close === text.length - 1) return text.slice(start);
        const next = text.charCodeAt(close + 1);
        if (next !== this.delimiter && next !== LF && next !== CR) return undefined;
        if (close > end) [end, this.spansLines] = [text.indexOf('\n', close), true];
        quote = text.indexOf('"', close + 1);
      }
      if (end < 0) return text.slice(start);
      if (!this.count(text, start, text.charCodeAt(end - 1) === CR ? end - 1 : end)) return undefined;
      start = end + 1;
    }
  }

  /** Counts a line unless it is empty, and says whether it is clean. */
  private count(text: string, start: number, end: number): boolean {
    if (end <= start) return true;
    const first = text.charCodeAt(start);
    if (first <= SPACE || first === this.delimiter || first === QUOTE || first > LAST_ASCII) {
      this.blank.lastIndex = start;
      if (this.blank.test(text)) return false;
    }
    // DuckDB reports a ragged record, except that it drops surplus fields that are empty.
    const last = text.charCodeAt(end - 1);
    const endsEmpty = last === this.delimiter || (last === QUOTE && text.charCodeAt(end - 2) === QUOTE);
    if (endsEmpty && this.fieldsIn(text, start, end) !== this.width) return false;
    return this.records++ === 0 || !this.isHeader?.(text, start, end);
  }

  private fieldsIn(text: string, start: number, end: number): number {
    const { delimiter } = this;
    let fields = 1;
    for (let at = start; at < end; at++) {
      const code = text.charCodeAt(at);
      if (code === delimiter) fields++;
      else if (code === QUOTE) at = text.indexOf('"', at + 1);
    }
    return fields;
  }
}
