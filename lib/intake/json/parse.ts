/** `JSON.parse` would round long numbers and hide repeated keys, so a record is parsed here with its text kept. */
import { quoted } from '../../common/words';
import { LIMITS } from '../limits';

export type JsonNode =
  | null
  | string
  | { readonly kind: 'number' | 'boolean'; readonly text: string }
  | { readonly kind: 'object' | 'array'; readonly text: string; readonly keys: string[]; readonly values: JsonNode[] };

/** Why a text is not JSON. It is no `Error`, as a file may have millions of them and a stack trace is slow. */
export interface JsonFault {
  readonly fault: 'unfinished' | 'invalid' | 'nesting' | 'size';
  readonly detail: string;
}

/** Python writes NaN and Infinity. They are taken as numbers, and then fail their column's type. */
const NUMBER = /-?(?:(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|Infinity)|NaN/y;
const NEEDS_DECODING = /[^ -[\]-\uffff]/;
const [TAB, LF, CR, SPACE, QUOTE, BACKSLASH] = [9, 10, 13, 32, 34, 92];

/** The position of the quote that closes the string opened at `start`, or -1. */
export function closingQuote(text: string, start: number): number {
  for (let end = text.indexOf('"', start + 1); end >= 0; end = text.indexOf('"', end + 1)) {
    let backslashes = 0;
    while (text.charCodeAt(end - 1 - backslashes) === BACKSLASH) backslashes++;
    if (backslashes % 2 === 0) return end;
  }
  return -1;
}

export function parseJson(text: string): { readonly node: JsonNode } | JsonFault {
  const parser = new Parser(text);
  const node = parser.value(1);
  if (node !== undefined && parser.skipSpace() < text.length) parser.fail('goes on after its value');
  return parser.fault ?? { node: node ?? null };
}

/** Each method gives `undefined` after a fault. */
class Parser {
  fault?: JsonFault;
  private at = 0;
  private values = 0;

  constructor(private readonly text: string) {}

  value(depth: number): JsonNode | undefined {
    if (++this.values > LIMITS.jsonValues) {
      this.fault = { fault: 'size', detail: 'has too many values' };
      return undefined;
    }
    const { text } = this;
    const start = this.skipSpace();
    const first = text[start];
    if (first === '"') return this.string();
    if (first === '{') return this.container('object', '}', depth);
    if (first === '[') return this.container('array', ']', depth);
    const word = first === 't' ? 'true' : first === 'f' ? 'false' : first === 'n' ? 'null' : undefined;
    if (word !== undefined && text.startsWith(word, start)) {
      this.at += word.length;
      return word === 'null' ? null : { kind: 'boolean', text: word };
    }
    NUMBER.lastIndex = start;
    if (NUMBER.test(text)) return { kind: 'number', text: text.slice(start, (this.at = NUMBER.lastIndex)) };
    this.fail('needs a value');
    return undefined;
  }

  skipSpace(): number {
    for (let code = this.text.charCodeAt(this.at); code === SPACE || code === LF || code === CR || code === TAB;) {
      code = this.text.charCodeAt(++this.at);
    }
    return this.at;
  }

  fail(need: string): void {
    const rest = this.text.slice(this.at);
    this.fault =
      /^[\w.+-]*\s*$/.test(rest) && /^\s*[{[]/.test(this.text) && need !== 'goes on after its value'
        ? { fault: 'unfinished', detail: 'ends before its brackets are closed' }
        : { fault: 'invalid', detail: `${need} at character ${this.at + 1}, where it has ${quoted(rest, 20)}` };
  }

  private string(): string | undefined {
    const start = this.at;
    const end = closingQuote(this.text, start);
    if (end < 0) {
      this.fault = { fault: 'unfinished', detail: 'ends within a string' };
      return undefined;
    }
    const body = this.text.slice(start + 1, end);
    const value = NEEDS_DECODING.test(body) ? decoded(body) : body;
    if (value === undefined) this.fail('has a string with a bad escape, a raw control character or half a character');
    this.at = end + 1;
    return value;
  }

  private container(kind: 'object' | 'array', closer: string, depth: number): JsonNode | undefined {
    if (depth > LIMITS.nesting) {
      this.fault = { fault: 'nesting', detail: 'is nested too deeply' };
      return undefined;
    }
    const start = this.at++;
    const keys: string[] = [];
    const values: JsonNode[] = [];
    for (let isDone = this.take(closer); !isDone;) {
      if (kind === 'object') {
        const key = this.key();
        if (key === undefined) return undefined;
        keys.push(key);
      }
      const value = this.value(depth + 1);
      if (value === undefined) return undefined;
      values.push(value);
      if (this.take(',')) continue;
      isDone = this.take(closer);
      if (isDone) break;
      this.fail(`needs , or ${closer}`);
      return undefined;
    }
    return { kind, text: this.text.slice(start, this.at), keys, values };
  }

  private key(): string | undefined {
    if (this.text.charCodeAt(this.skipSpace()) !== QUOTE) {
      this.fail('needs a key in double quotes');
      return undefined;
    }
    const key = this.string();
    if (key === undefined || this.take(':')) return key;
    this.fail('needs a colon');
    return undefined;
  }

  private take(character: string): boolean {
    if (this.text[this.skipSpace()] !== character) return false;
    this.at++;
    return true;
  }
}

function decoded(body: string): string | undefined {
  try {
    const value = JSON.parse(`"${body}"`) as string;
    return /\p{Cs}/u.test(value) ? undefined : value;
  } catch {
    return undefined;
  }
}
