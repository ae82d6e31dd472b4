/** Texts from the regular expressions of a spec, whose dialect is what Java and RE2 share and not JavaScript's. */
import { REPEAT, classPieces, codePointOf, regexPieces } from '../../../sql/regex';
import type { Random } from './random';

/** `reach` is how many more times than it must an open repeat is taken at most, or with `isExact` just that often. */
export type TextSource = (random: Random, reach: number, isExact?: boolean) => string;

const ANCHOR = /^(?:[$^]|\\[bBAz]|\(\?[a-z-]+\))$/;
const SPACES = String.raw`\t\n\f\r `;

/** A class gives the first of these that it has any of, so that `.` and `[^,]` give something readable. */
const ALPHABETS = [
  'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789',
  ' -_.+/:#@!$%&()*,;<=>?[]^{|}~\'"\\`',
  'éÉßΩж中٣€©«»–ǅʰⅣ½\u0301\u00a0\t',
].map((text) => Array.from(text));

function characterInJs(piece: string): string {
  const point = codePointOf(piece);
  if (point !== undefined) return `\\u{${point.toString(16)}}`;
  return piece.replace(/^(\\[pP])(\w)$/, '$1{$2}');
}

function pieceInJs(piece: string): string {
  if (piece.startsWith('[')) {
    const items = classPieces(piece).map((item, n, all) => {
      const isRange = item === '-' && [all[n - 1], all[n + 1]].every((end) => end && codePointOf(end) !== undefined);
      return isRange ? item : item === '\\s' ? SPACES : characterInJs(item);
    });
    return `[${piece.startsWith('[^') ? '^' : ''}${items.join('')}]`;
  }
  const named: Partial<Record<string, string>> = { A: '^', z: '$', s: `[${SPACES}]`, S: `[^${SPACES}]` };
  if (piece.startsWith('\\')) return named[piece.slice(1)] ?? characterInJs(piece);
  return piece === ']' || piece === '}' ? `\\${piece}` : piece;
}

/** The pattern as JavaScript's, for a whole text. Nothing if it has flags within it, which JavaScript lacks. */
export function wholeMatcher(pattern: string): RegExp | undefined {
  const [prefix = '', flags = ''] = /^\(\?(i|s|is|si)\)/.exec(pattern) ?? [];
  try {
    return new RegExp(`^(?:${regexPieces(pattern.slice(prefix.length)).map(pieceInJs).join('')})$`, `u${flags}`);
  } catch {
    return undefined;
  }
}

/** Whether it repeats a group that has an open repeat or a choice, on which JavaScript can backtrack without end. */
export function mayBacktrack(pattern: string): boolean {
  const pieces = regexPieces(pattern);
  const isOpen = (piece = ''): boolean => /^(?:[*+]|\{\d+,\d*\})/.test(piece);
  return pieces.some((piece, n) => piece === ')' && isOpen(pieces[n + 1]));
}

function charactersOf(piece: string): string[] {
  const point = piece === '.' || piece.startsWith('[') ? undefined : codePointOf(piece);
  if (point !== undefined) return [String.fromCodePoint(point)];
  const matcher = wholeMatcher(piece);
  const named = (piece.startsWith('[') ? classPieces(piece) : [])
    .flatMap((item) => codePointOf(item) ?? [])
    .flatMap((first) => Array.from({ length: 26 }, (_, n) => String.fromCodePoint(Math.min(first + n, 0x10ffff))));
  const fitting = [...ALPHABETS, named].map((alphabet) => alphabet.filter((character) => matcher?.test(character)));
  const [plain = [], signs = [], ...others] = fitting;
  const chosen = plain.length > 0 ? plain : signs.length > 0 ? signs : others.flat();
  return chosen.length > 0 ? chosen : ['?'];
}

/** Draws texts that match. An anchor or a word boundary in an odd place can make one that does not. */
export function textsMatching(pattern: string): TextSource {
  const pieces = regexPieces(pattern).filter((piece) => !ANCHOR.test(piece));
  let position = 0;

  const choice = (): TextSource => {
    const branches = [sequence()];
    while (pieces[position++] === '|') branches.push(sequence());
    return (random, reach, isExact) => random.pick(branches)(random, reach, isExact);
  };
  const sequence = (): TextSource => {
    const parts: TextSource[] = [];
    for (let piece = pieces[position]; piece !== undefined && !'|)'.includes(piece); piece = pieces[position]) {
      position++;
      const isGroup = piece.startsWith('(');
      const characters = isGroup ? [] : charactersOf(piece);
      parts.push(repeated(isGroup ? choice() : (random) => random.pick(characters), isGroup));
    }
    return (random, reach, isExact) => parts.reduce((text, part) => text + part(random, reach, isExact), '');
  };
  const repeated = (atom: TextSource, isGroup: boolean): TextSource => {
    const [repeat, from, to = from] = REPEAT.exec(pieces[position] ?? '') ?? [];
    if (repeat === undefined) return atom;
    position++;
    const least = Number(from ?? repeat.startsWith('+'));
    const most = repeat.startsWith('?') ? 1 : to ? Number(to) : Infinity;
    return (random, reach, isExact) => {
      const limit = Math.min(most, least + reach);
      const count = isExact && most > 1 ? limit : random.between(least, limit);
      let text = '';
      for (let n = 0; n < count; n++) text += atom(random, isGroup ? Math.min(reach, 4) : reach);
      return text;
    };
  };
  return choice();
}
