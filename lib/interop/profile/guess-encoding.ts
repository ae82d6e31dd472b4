/** Any bytes are valid in most code pages, so this goes by what the decoded words look like. */
import { isAscii, isUtf8 } from 'node:buffer';
import { createReadStream } from 'node:fs';
import iconv from 'iconv-lite';
import { quoted } from '../../common/words';

/** The words with other bytes than ASCII that are enough to judge by. */
const ENOUGH_WORDS = 2000;
const LONGEST_WORD = 4096;
/** No code page has a byte below `@` within a character. */
const BETWEEN_WORDS = /[\0-?]+/;

export interface EncodingGuess {
  /** `ascii` reads the same in every code page. A file that is UTF-8 but for a few bytes counts as `utf-8`. */
  readonly encoding: string;
  /** For a code page, says that it is a guess and how a word reads in it. */
  readonly note?: string;
}

export async function guessEncoding(path: string): Promise<EncodingGuess> {
  const words = await foreignWords(path);
  if (words.length === 0) return { encoding: 'ascii' };
  if (2 * words.filter((word) => isUtf8(word)).length >= words.length) return { encoding: 'utf-8' };
  const read = (encoding: string): string[] => words.map((word) => iconv.decode(word, encoding));
  const mostly = (encoding: string, pattern: RegExp, share = 0.9): boolean => {
    const texts = read(encoding);
    const isValid = !texts.some((text) => text.includes('\ufffd'));
    return isValid && texts.filter((text) => pattern.test(text)).length >= share * texts.length;
  };
  const fitting = CODE_PAGES.filter(([name, pattern, share]) => mostly(name, pattern, share)).map(([name]) => name);
  const [encoding = mostly('windows-1252', /./) ? 'windows-1252' : 'utf-8'] = fitting;
  if (encoding === 'utf-8') return { encoding };
  const reading = (name: string): string => `as ${name} it has ${quoted(read(name)[0] ?? '', 30)}`;
  // A few words of Chinese are valid Korean too.
  const rival = encoding === 'euc-kr' && fitting.includes('gbk') ? `, and ${reading('gbk')}` : '';
  const note = `The text is not UTF-8, and ${encoding} is a guess: ${reading(encoding)}${rival}. If the guess is wrong, set source.encoding.`;
  return { encoding, note };
}

/** Each with what a word of its script looks like, and the share of words that must. The first that fits wins. */
const CODE_PAGES: readonly (readonly [encoding: string, word: RegExp, share?: number])[] = [
  ['shift_jis', /[\u3041-\u30ff]{2}/, 0.2],
  ['windows-1252', /^(?!.*\P{ASCII}{3})(?!\P{ASCII}{2}$)/u, 0.8],
  ['windows-1251', /^[^\p{L}]*(?:[А-ЯЁІЇЄ]?[а-яёіїє]+|[А-ЯЁІЇЄ]+)?[^\p{L}]*$/u],
  ['euc-kr', /^[\p{ASCII}\p{Script=Hangul}]+$/u],
  ['gbk', /\p{Script=Han}/u, 0.5],
];

async function foreignWords(path: string): Promise<Buffer[]> {
  const words = new Set<string>();
  let held = '';
  const take = (text: string): void => {
    for (const word of text.split(BETWEEN_WORDS)) {
      if (word.length <= LONGEST_WORD && /[\x80-\xff]/.test(word)) words.add(word);
    }
  };
  for await (const chunk of createReadStream(path, { highWaterMark: 2 ** 18 }) as AsyncIterable<Buffer>) {
    const text = held + chunk.toString('latin1');
    let end = text.length;
    while (end > 0 && end > text.length - LONGEST_WORD && text.charCodeAt(end - 1) >= 0x40) end--;
    if (!isAscii(chunk) || /[\x80-\xff]/.test(held)) take(text.slice(0, end));
    held = text.slice(end);
    // Text that is UTF-8 so far may be damaged later, which intake will say.
    if (words.size >= ENOUGH_WORDS) break;
  }
  if (words.size < ENOUGH_WORDS) take(held);
  return [...words].map((word) => Buffer.from(word, 'latin1'));
}
