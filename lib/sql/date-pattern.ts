import { quoted } from '../common/words';
import { positionIn, SqlError } from './error';

/** The pattern letters that are understood, each with the run lengths it may have. */
const COUNTS = {
  y: [1, 2, 4],
  M: [1, 2, 3, 4],
  d: [1, 2],
  D: [1, 3],
  E: [1, 2, 3, 4],
  Q: [1],
  H: [1, 2],
  h: [1, 2],
  m: [1, 2],
  s: [1, 2],
  S: [1, 2, 3, 4, 5, 6, 7, 8, 9],
  a: [1],
  X: [1, 2, 3],
  x: [1, 2, 3],
  Z: [1, 2, 3],
} satisfies Record<string, number[]>;

export type DatePatternLetter = keyof typeof COUNTS;
export type DatePatternPart =
  { readonly letter: DatePatternLetter; readonly count: number } | { readonly literal: string };

const PART = /([A-Za-z])\1*|''|'(?:[^']|'')+'|[^]/gu;
const EXAMPLE = "Write a pattern such as dd/MM/yyyy HH:mm:ss, with other letters in single quotes: yyyy-MM-dd'T'HH:mm.";
const LETTER_FIXES: Partial<Record<string, string>> = {
  Y: 'Write yyyy for the year; Y is the week-based year, which Spark refuses.',
  u: 'Write yyyy for the year.',
};

function isLetter(text: string): text is DatePatternLetter {
  return Object.hasOwn(COUNTS, text);
}

/** A Spark datetime pattern such as `dd/MM/yyyy HH:mm`, as runs of one letter and the text between them. */
export function parseDatePattern(pattern: string): DatePatternPart[] {
  const parts: DatePatternPart[] = [];
  for (const { 0: text, 1: letter, index } of pattern.matchAll(PART)) {
    const refuse = (cause: string, fix: string): SqlError =>
      new SqlError(`The date pattern ${quoted(pattern)} ${cause}`, positionIn(pattern, index), fix);
    if (letter !== undefined) {
      if (!isLetter(letter)) throw refuse(`has the unsupported letter ${letter}`, LETTER_FIXES[letter] ?? EXAMPLE);
      if (!COUNTS[letter].includes(text.length)) {
        const forms = COUNTS[letter].map((count) => letter.repeat(count));
        throw refuse(`has the unsupported field ${text}`, `Write one of ${forms.join(', ')}.`);
      }
      parts.push({ letter, count: text.length });
      continue;
    }
    if (text === "'") throw refuse('has a quote that is never closed', "Close it, or write '' for a quote.");
    if (text === '%' && /[A-Za-z]/.test(pattern.charAt(index + 1))) throw refuse('is in strftime form', EXAMPLE);
    if ('[]{}#'.includes(text)) throw refuse(`has the reserved character ${text}`, 'Put it in single quotes.');
    const literal = (text.length > 2 ? text.slice(1, -1) : text).replaceAll("''", "'");
    const previous = parts.at(-1);
    if (previous && 'literal' in previous) parts[parts.length - 1] = { literal: previous.literal + literal };
    else parts.push({ literal });
  }
  return parts;
}
