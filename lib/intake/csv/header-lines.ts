/** Finds a later header in a CSV file's bytes without splitting the other lines. */
import type { Dataset } from '../../spec/model';
import type { GridRow } from '../grid';
import { LaterHeaders } from '../header-rows';
import { CsvTokenizer, type Dialect } from './tokenizer';

/** Judges the line from `start` to `end` of a text that has a character for each byte. */
export type LineTest = (text: string, start: number, end: number) => boolean;

const COMPARED_LETTERS = 12;
const FILLER = String.raw`[ \t_"\xc2\xa0\xef\xbb\xbf-]*`;

/** `delimiter` is the dialect's, as a pattern. */
export function headerTest(header: GridRow, dialect: Dialect, delimiter: string, dataset: Dataset): LineTest {
  const headers = new LaterHeaders(header, dataset);
  const raw = asBytes(header.raw ?? '');
  const names = [...headers.names].map((name) => {
    const letters = Array.from(name);
    const start = letters.slice(0, COMPARED_LETTERS).map(eitherCase).join(FILLER);
    return letters.length > COMPARED_LETTERS ? start : String.raw`${start}${FILLER}[${delimiter}\r\n]`;
  });
  const startsWithName = new RegExp(
    String.raw`(?:[^${delimiter}\n]*${delimiter})?${FILLER}(?:${names.join('|') || '$^'})`,
    'y',
  );
  return (text, start, end) => {
    startsWithName.lastIndex = start;
    // An exact repeat counts even with names of one letter, and may follow a byte-order mark.
    const mayRepeat = end - start <= raw.length + 3 && text.endsWith(raw, end);
    if (!mayRepeat && !startsWithName.test(text)) return false;
    let found = false;
    const tokenizer = new CsvTokenizer(dialect, ({ cells }) => {
      found ||= headers.kindOf(cells) !== undefined;
    });
    tokenizer.write(Buffer.from(text.slice(start, end), 'latin1').toString());
    tokenizer.end();
    return found;
  };
}

function asBytes(text: string): string {
  return Buffer.from(text).toString('latin1');
}

function eitherCase(letter: string): string {
  const spellings = new Set([letter, letter.toUpperCase(), letter.normalize('NFD')]);
  const escaped = [...spellings].map((spelling) => Buffer.from(spelling).toString('hex').replace(/../g, '\\x$&'));
  return `(?:${escaped.join('|')})`;
}
