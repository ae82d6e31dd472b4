/**
 * What `CsvTokenizer` and `GridRecords` do with an ordinary record, in Spark's SQL. Every repetition in the patterns
 * is possessive: Java would otherwise take stack for each turn.
 */
import type { CsvFile } from '../../../intake/csv/open-csv';
import type { Dialect } from '../../../intake/csv/tokenizer';
import { cellText } from '../../../intake/grid';
import { LaterHeaders } from '../../../intake/header-rows';
import { LIMITS } from '../../../intake/limits';
import type { Dataset } from '../../../spec/model';
import { sparkString } from '../../../sql/spark/quote';
import type { RowKinds } from './survey';
import { inner, isWholly, literal, startsLike, WHITE_SPACE } from './text-sql';

/** These many cells tell a repeat of the header well enough, since our own reader has the last word. */
const COMPARED_CELLS = 8;

/** For a delimiter of one character that is not a space. */
export class CsvGrammar {
  private readonly delimiter: string;
  private readonly quote: string;
  /** A quote that opens a field, which in a dialect without quotes matches nothing. */
  private readonly opening: string;
  /** What is between the quotes of a field. */
  private readonly body: string;
  private readonly unquoted: string;

  constructor(private readonly dialect: Dialect) {
    const [delimiter, quote] = [literal(dialect.delimiter), literal(dialect.quote || '"')];
    const escape = this.escapes ? literal(dialect.escape ?? '') : '';
    [this.delimiter, this.quote] = [delimiter, quote];
    this.opening = dialect.quote ? ` *+${quote}` : '(?!)';
    this.body = `(?:[^${quote}${escape}]++|${quote}${quote}${escape && `|${escape}(?s:.)?+`})*+`;
    this.unquoted = `(?!${this.opening})[^${delimiter}]*+`;
  }

  /** Whether a line ends within quotes, if it starts outside or within them. */
  endsOpen(text: string, start: 'outside' | 'within'): string {
    const { delimiter, quote, opening, body, unquoted } = this;
    const closing = `${quote}[^${delimiter}]*+`;
    const fromOutside = `(?:(?:${opening}${body}${closing}|${unquoted})${delimiter})*+${opening}${body}`;
    return isWholly(text, start === 'outside' ? fromOutside : `${body}(?:${closing}${delimiter}${fromOutside})?+`);
  }

  kinds({ layout, leading }: CsvFile, dataset: Dataset): RowKinds {
    const { delimiter, quote, opening, body, unquoted } = this;
    const { header, width } = layout;
    const named = Math.min(header?.cells.length ?? width, width);
    const field = `(?>${opening}${body}${quote} *+|${unquoted})`;
    const record = `${field}(?:${delimiter}${field}){${Math.max(named - 1, 0)}}+(?:${delimiter} *+){${width - named}}+`;
    const blankCell = `(?>${opening}[${WHITE_SPACE}]*+${quote} *+|[${WHITE_SPACE}&&[^${delimiter}]]*+)`;
    const isShort = `octet_length(text) <= ${LIMITS.recordCharacters}`;
    const titles = leading.filter((row) => header && row !== header).map(({ raw = '' }) => sparkString(raw));
    const repeats = [
      ...(titles.length > 0 ? [`text IN (${titles.join(', ')})`] : []),
      ...(header
        ? [startsLike('text', this.headerPattern(new LaterHeaders(header, dataset), header.cells.map(cellText), field))]
        : []),
    ];
    // The rows above the data are no records, so whatever they look like they need no closer look.
    const leadingText = leading.filter(({ raw = '' }) => !/[\r\n]/.test(raw));
    const isLeading = leadingText.map(({ line, raw = '' }) => `(id = ${line - 1} AND text = ${sparkString(raw)})`);
    const isRecord = [isShort, isWholly('text', record), ...repeats.map((repeat) => `NOT ${repeat}`)].join(' AND ');
    return {
      isEmpty: `text IN ('', ${sparkString('\x1a')})`,
      isBlank: `(${isWholly('text', `(?!""\\z)${blankCell}(?:${delimiter}${blankCell})*+`)} AND ${isShort})`,
      isPlain: [`(${isRecord})`, ...isLeading].join(' OR '),
      isOpen: this.endsOpen('text', 'outside'),
    };
  }

  /** The fields of a plain record as an array, with their quotes. */
  fields(text: string): string {
    const { delimiter, quote, opening, body, dialect } = this;
    const split = `split(${text}, ${sparkString(dialect.delimiter.replace(/[.$|()[{^?*+\\]/, '\\$&'))})`;
    if (!dialect.quote) return split;
    const field = `\\G(?:(?=${opening}) *+)?+(${quote}${body}${quote}|[^${delimiter}]*+) *+${delimiter}`;
    const matched = `regexp_extract_all(concat(${text}, ${sparkString(dialect.delimiter)}), ${sparkString(field)})`;
    return `if(contains(${text}, ${sparkString(dialect.quote)}), ${matched}, ${split})`;
  }

  /** The text of one of `fields`, or NULL if it is empty. */
  value(field: string): string {
    const { quote, escape = '' } = this.dialect;
    if (!quote) return `nullif(${field}, '')`;
    const escaped = `${literal(escape)}([${this.quote}${literal(escape)}])|${this.quote}(${this.quote})`;
    const unescaped = this.escapes
      ? `regexp_replace(${inner(field)}, ${sparkString(escaped)}, '$1$2')`
      : `replace(${inner(field)}, ${sparkString(quote + quote)}, ${sparkString(quote)})`;
    return `CASE WHEN ${field} IN ('', ${sparkString(quote + quote)}) THEN NULL
      WHEN startswith(${field}, ${sparkString(quote)}) THEN ${unescaped} ELSE ${field} END`;
  }

  private get escapes(): boolean {
    return (this.dialect.escape ?? this.dialect.quote) !== this.dialect.quote;
  }

  /** The start of any row that `LaterHeaders` could take for a header, and of few others. */
  private headerPattern({ names }: LaterHeaders, cells: readonly string[], field: string): string {
    const { delimiter, quote, dialect } = this;
    const marks = `${quote}${literal(dialect.escape ?? '')}`;
    const end = `(?:${delimiter}|\\z)`;
    const letters = (text: string): string[] =>
      Array.from(text).filter((each) => ![dialect.quote || '"', dialect.escape].includes(each));
    const padding = `[ \\x{feff}${marks}]*`;
    const spelt = (cell: string): string => letters(cell).map(literal).join(`[${marks}]*+`);
    const repeat = cells.slice(0, COMPARED_CELLS).map((cell) => `${padding}${spelt(cell)}${padding}${end}`);
    if (names.size < 2) return repeat.join('');

    const filler = `[[${WHITE_SPACE}\\x{200b}_\\-${marks}]&&[^${delimiter}]]*+`;
    const anyForm = (letter: string): string => {
      const fullWidth = /[!-~]/.test(letter) ? [String.fromCharCode(letter.charCodeAt(0) + 0xfee0)] : [];
      return `(?:${[...new Set([letter, letter.normalize('NFD'), ...fullWidth])].map(literal).join('|')})`;
    };
    const name = `${filler}(?iu:${[...names].map((each) => letters(each).map(anyForm).join(filler)).join('|')})${filler}${end}`;
    const hasNumberForName = cells.some((cell) => /^\s*\d\P{L}*$/u.test(cell));
    const noNumber = hasNumberForName ? '' : `(?![0-9][0-9.:/\\-&&[^${delimiter}]]*+${delimiter})`;
    const other = `${field}${delimiter}`;
    return `${repeat.join('')}|${noNumber}(?:${name}|${other}${name})(?:(?!${name})${other})*+${name}`;
  }
}
