import { quoted } from '../../common/words';
import { type Position, SqlError } from '../error';

export interface Token {
  /** A `word` is a keyword or a bare name; a `name` was written in backticks. */
  readonly kind: 'word' | 'name' | 'string' | 'number' | 'symbol' | 'end';
  /** For a string or a name, its content with escapes resolved. */
  readonly text: string;
  readonly at: Position;
  /** Whether white space or a comment comes before it. */
  readonly spaced: boolean;
}

type Lexeme = Pick<Token, 'kind' | 'text'> & { readonly length: number };

const BLANK = /\s+|--[^\r\n]*/y;
const NUMBER = /(?:\d+\.\d*|\.\d+|\d+)(?:e[+-]?\d+)?(?:bd|[lsydf])?(?!\w)/iy;
const WORD = /\w+/y;
const NAME = /`((?:[^`]|``)*)`/y;
const RAW_STRING = /r(?:'([^']*)'|"([^"]*)")/iy;
const STRING = /'((?:[^'\\]|\\[^])*)'|"((?:[^"\\]|\\[^])*)"/y;
const SYMBOL = /<=>|<=|>=|<>|!=|==|\|\||::|->|\/\/|[-+*/%=<>(),.;[\]&|^~!]/y;
const ESCAPE = /\\(?:u([\da-fA-F]{4})|U(000[\da-fA-F]{5}|0010[\da-fA-F]{4})|([01][0-7]{2})|([^]))/g;
const ESCAPED: Partial<Record<string, string>> = {
  0: '\0',
  b: '\b',
  n: '\n',
  r: '\r',
  t: '\t',
  Z: '\x1a',
  // These two keep their backslash, for LIKE.
  '%': '\\%',
  _: '\\_',
};

export function matchAt(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}

/** The length of the block comment at `offset`, or 0 if there is none. Such comments nest, in both dialects. */
export function blockCommentLength(text: string, offset: number, at: () => Position): number {
  if (!text.startsWith('/*', offset)) return 0;
  let depth = 0;
  for (const mark of text.slice(offset).matchAll(/\/\*|\*\//g)) {
    depth += mark[0] === '/*' ? 1 : -1;
    if (depth === 0) return mark.index + 2;
  }
  throw new SqlError('A comment is never closed', at(), 'End it with */.');
}

function unescaped(body: string): string {
  return body.replace(ESCAPE, (whole, short?: string, long?: string, octal?: string, other?: string) => {
    if (other !== undefined) return ESCAPED[other] ?? other;
    return String.fromCodePoint(octal === undefined ? parseInt(short ?? long ?? whole, 16) : parseInt(octal, 8));
  });
}

function readString(text: string, offset: number, at: Position): Lexeme | undefined {
  const raw = matchAt(RAW_STRING, text, offset);
  const match = raw ?? matchAt(STRING, text, offset);
  if (!match) return undefined;
  const { length } = match[0];
  const quote = match[0].charAt(length - 1);
  if (text.charAt(offset + length) === quote) {
    throw new SqlError('Spark 3.5 drops a doubled quote from a string', at, `Write \\${quote} for a quote.`);
  }
  const body = match[1] ?? match[2] ?? '';
  return { kind: 'string', text: raw ? body : unescaped(body), length };
}

function readLexeme(text: string, offset: number, at: Position): Lexeme {
  const string = readString(text, offset, at);
  if (string) return string;
  const name = matchAt(NAME, text, offset);
  if (name?.[1]) return { kind: 'name', text: name[1].replaceAll('``', '`'), length: name[0].length };
  for (const [kind, pattern] of [
    ['number', NUMBER],
    ['word', WORD],
    ['symbol', SYMBOL],
  ] as const) {
    const match = matchAt(pattern, text, offset);
    if (match) return { kind, text: match[0], length: match[0].length };
  }
  const character = String.fromCodePoint(text.codePointAt(offset) ?? 0);
  if (character === '`') throw new SqlError('A name in backticks is empty or never closed', at, 'Write `the name`.');
  if (`'"`.includes(character)) {
    throw new SqlError('A string is never closed', at, `End it with ${character}. A backslash in it is written \\\\.`);
  }
  throw new SqlError(
    `Unexpected character ${quoted(character)}`,
    at,
    'Put text in single quotes, and a name with such a character in backticks.',
  );
}

/** Spark SQL as tokens, without comments. The last token is always of kind `end`. */
export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  let offset = 0;
  let line = 1;
  let lineStart = 0;
  let spaced = false;
  const here = (): Position => ({ line, column: offset - lineStart + 1 });
  const advance = (length: number): void => {
    for (const end = offset + length; offset < end; offset++) {
      if (text[offset] !== '\n') continue;
      line++;
      lineStart = offset + 1;
    }
  };
  while (offset < text.length) {
    const blank = matchAt(BLANK, text, offset)?.[0].length ?? blockCommentLength(text, offset, here);
    if (blank === 0) {
      const { length, ...lexeme } = readLexeme(text, offset, here());
      tokens.push({ ...lexeme, at: here(), spaced });
      advance(length);
    }
    advance(blank);
    spaced = blank > 0;
  }
  return [...tokens, { kind: 'end', text: '', at: here(), spaced }];
}
