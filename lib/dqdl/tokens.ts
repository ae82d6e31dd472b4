import { quoted } from '../common/words';
import { DqdlError } from './error';

export interface Token {
  /** A `symbol` is punctuation or a reserved word. */
  readonly type: 'symbol' | 'word' | 'integer' | 'decimal' | 'text' | 'date' | 'time' | 'end';
  /** Without quotes, and in lower case for the reserved words that may be written in either. */
  readonly text: string;
  readonly offset: number;
}

const RESERVED = new Set(
  'Metadata DataSources DefaultLabels Rules Analyzers days hours minutes B KB MB GB TB matches with where labels between in not'.split(
    ' ',
  ),
);
const EITHER_CASE = /^(?:and|AND|or|OR|of|OF|null|NULL|empty|EMPTY|whitespaces_only|WHITESPACES_ONLY)$/;
const SYMBOL = /now\(\)|[<>]=|[:,{}[\]()=<>!+\-*/$]/y;
const WORD = /[\w.]+/y;
const GAP = /[ \t\n]+|#[^\n]*\n/y;

/** Deeper than any real rule, and shallow enough for every function that walks the tree. */
const MAX_DEPTH = 200;

/** The tokens of a ruleset. They are read on demand, as Glue reads nothing past the last section. */
export class Tokens {
  private readonly ahead: Token[] = [];
  private offset = 0;
  private depth = 0;

  constructor(private readonly source: string) {}

  peek(distance = 0): Token {
    for (;;) {
      const token = this.ahead[distance];
      if (token) return token;
      this.ahead.push(this.read());
    }
  }

  next(): Token {
    const token = this.peek();
    this.ahead.shift();
    return token;
  }

  isAt(symbol: string, distance = 0): boolean {
    const { type, text } = this.peek(distance);
    return type === 'symbol' && text === symbol;
  }

  /** Takes the next token if it is one of the symbols. */
  take<Text extends string>(...symbols: readonly Text[]): Text | undefined {
    const found = symbols.find((symbol) => this.isAt(symbol));
    if (found !== undefined) this.next();
    return found;
  }

  expect(symbol: string, fix: string): void {
    if (this.take(symbol) === undefined) this.unexpected(`"${symbol}"`, fix);
  }

  /** The next token's text, which must be in double quotes. */
  quotedText(what: string): string {
    const { type } = this.peek();
    if (type === 'date' || type === 'time') {
      this.fail(this.peek(), `DQDL reads this as a ${type}, so it cannot be ${what}.`, 'Use another text.');
    }
    if (type !== 'text') this.unexpected(what, 'Put it in double quotes.');
    return this.next().text;
  }

  /** Items separated by commas, up to and including the closing symbol. */
  list<Item>(close: string, item: () => Item): Item[] {
    const items = [item()];
    while (this.take(',')) {
      if (this.isAt(close)) this.fail(this.peek(), 'A list cannot end with a comma.', 'Remove the last comma.');
      items.push(item());
    }
    if (!this.take(close)) this.unexpected(`"," or "${close}"`, `Separate items with commas and end with "${close}".`);
    return items;
  }

  nested<Result>(parse: () => Result): Result {
    if (++this.depth > MAX_DEPTH) this.fail(this.peek(), `This is nested over ${MAX_DEPTH} deep.`, 'Split the rule.');
    const result = parse();
    this.depth--;
    return result;
  }

  unexpected(expected: string, fix: string): never {
    const token = this.peek();
    const found = token.type === 'end' ? 'the text ends' : `found ${quoted(token.text)}`;
    const lower = token.text.toLowerCase();
    const isMiscased =
      token.type === 'word' && lower !== token.text && (RESERVED.has(lower) || EITHER_CASE.test(lower));
    this.fail(token, `Expected ${expected}, but ${found}.`, isMiscased ? `Write "${lower}" in lower case.` : fix);
  }

  fail({ offset }: Pick<Token, 'offset'>, reason: string, fix: string): never {
    const lines = this.source.slice(0, offset).split('\n');
    throw new DqdlError(lines.length, Array.from(lines.at(-1) ?? '').length + 1, reason, fix);
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.offset;
    const text = pattern.exec(this.source)?.[0];
    this.offset += text?.length ?? 0;
    return text;
  }

  private read(): Token {
    while (this.match(GAP) !== undefined);
    const { offset, source } = this;
    if (offset >= source.length) return { type: 'end', text: '', offset };
    if (source[offset] === '"') return this.readQuoted();
    const symbol = source.startsWith('//', offset) ? undefined : this.match(SYMBOL);
    if (symbol !== undefined) return { type: 'symbol', text: symbol, offset };
    const text = this.match(WORD) ?? this.fail({ offset }, ...strayCharacter(source.codePointAt(offset) ?? 0));
    if (EITHER_CASE.test(text)) return { type: 'symbol', text: text.toLowerCase(), offset };
    if (RESERVED.has(text)) return { type: 'symbol', text, offset };
    return { type: /^\d+$/.test(text) ? 'integer' : /^\d+\.\d+$/.test(text) ? 'decimal' : 'word', text, offset };
  }

  private readQuoted(): Token {
    const { offset, source } = this;
    // With no plain quote left, Glue's lexer lets the last escaped one close the text.
    let end: number | undefined;
    for (let position = offset + 1; position < source.length; position++) {
      const isEscape = source[position] === '\\';
      if (isEscape) position++;
      if (source[position] !== '"') continue;
      end = position;
      if (!isEscape) break;
    }
    if (end === undefined) this.fail({ offset }, 'This text is never closed.', 'Add the closing double quote.');
    this.offset = end + 1;
    const text = source.slice(offset + 1, end);
    return { type: quotedType(text), text, offset };
  }
}

/** What DQDL takes a text in double quotes for. */
function quotedType(text: string): 'text' | 'date' | 'time' {
  if (/^\d{4}-\d\d-\d\d$/.test(text)) return 'date';
  return /^(?:\d\d?:\d\d [AP]M|\d\d:\d\d)$/.test(text) ? 'time' : 'text';
}

function strayCharacter(codePoint: number): [reason: string, fix: string] {
  const character = String.fromCodePoint(codePoint);
  if (character === '\r') return ['DQDL does not allow a carriage return.', 'End lines with LF only.'];
  if (character === '\ufeff') return ['DQDL does not allow a byte-order mark.', 'Remove it.'];
  if (character === '#') return ['A comment must end with a line break.', 'Add one after it.'];
  if (character === '/') return ['"//" does not start a comment.', 'Start comments with "#".'];
  if (/['‘’“”]/.test(character)) return [`DQDL does not quote with ${character}.`, 'Use straight double quotes.'];
  if (character === '%') return ['DQDL has no percentages.', 'Write a share from 0 to 1, such as 0.95.'];
  const code = `U+${codePoint.toString(16).toUpperCase().padStart(4, '0')}`;
  return [`${quoted(character)} (${code}) has no meaning here.`, 'Remove it, or put the text in double quotes.'];
}
