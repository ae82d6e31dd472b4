import { quoted } from '../common/words';
import { javaRegexForRe2, regexProblem } from '../sql';
import { Obstacle } from './obstacle';

/** A text passes if it has a match of each of `all` and of none of `none`. The patterns are RE2's. */
export interface PatternTest {
  readonly all: readonly string[];
  readonly none: readonly string[];
}

const POSIX_CLASSES: Partial<Record<string, string>> = {
  Alpha: 'a-zA-Z',
  Alnum: 'a-zA-Z0-9',
  ASCII: String.raw`\x00-\x7f`,
  Blank: String.raw` \t`,
  Digit: '0-9',
  Lower: 'a-z',
  Punct: String.raw`!-/:-@\x5b-\x60\x7b-~`,
  Space: String.raw`\s`,
  Upper: 'A-Z',
  XDigit: '0-9a-fA-F',
};
const PIECE = /\\Q[^]*?(?:\\E|$)|\\u[\da-fA-F]{4}|\\p\{\w+\}|\\[^]|\(\?<[a-zA-Z][a-zA-Z\d]*>|[^]/gu;

/** `matches`. Glue adds the anchors without a group, so `a|b` is "starts with a, or ends with b". */
export function matchesTest(pattern: string): PatternTest {
  const pieces = inSharedSyntax(pattern);
  const [all, none]: [string[], string[]] = [[], []];
  // RE2 has no look-ahead, but one at the very start is just a further test of the whole text.
  while (closingOf(pieces, '|') < 0) {
    const [opening = '', sign] = /^\^?\(\?([=!])/.exec(pieces.slice(0, 4).join('')) ?? [];
    const end = opening.length + closingOf(pieces.slice(opening.length), ')');
    if (sign === undefined || end < opening.length) break;
    const ahead = pieces.splice(0, end + 1).slice(opening.length, -1);
    (sign === '=' ? all : none).push(forRe2(`^(?:${ahead.join('')})`, pattern));
  }
  return { all: [...all, forRe2(`^${pieces.join('')}$`, pattern)], none };
}

/** `not matches`, which Glue reads as "is one line, and does not start with the pattern as whole words". */
export function notMatchesTest(pattern: string): PatternTest {
  const prefix = String.raw`^(?:\b${inSharedSyntax(pattern).join('')}\b)`;
  return { all: [forRe2('^.*$', pattern)], none: [forRe2(prefix, pattern)] };
}

/** The pattern of ColumnNamesMatchPattern, which may match anywhere in a name. It never reaches an engine. */
export function namePattern(pattern: string): RegExp {
  const [, flags = '', body = ''] = /^(?:\(\?([is]+)\))?(.*)$/s.exec(inSharedSyntax(pattern).join('')) ?? [];
  const spellings: Partial<Record<string, string>> = { A: '^', z: '$', 'x{': '\\u{' };
  // In Unicode mode, JavaScript lets only some signs be escaped.
  const source = body.replace(/\\(x\{|[^])/gu, (escape, what: string) =>
    /^[ -/:-@[-`{-~]$/.test(what) ? `\\x${what.charCodeAt(0).toString(16)}` : (spellings[what] ?? escape),
  );
  try {
    return new RegExp(source, `u${flags}`);
  } catch {
    const fix = regexProblem(pattern)?.fix ?? 'Put flags such as (?i) first, and a backslash before a literal sign.';
    throw new Obstacle('error', `The regular expression ${quoted(pattern)} cannot be read.`, fix);
  }
}

/** The pieces of a Java pattern, with what RE2 only spells differently respelt, and each class as one piece. */
function inSharedSyntax(pattern: string): string[] {
  const pieces: string[] = [];
  let openClass: string | undefined;
  for (const piece of pattern.match(PIECE) ?? []) {
    if (openClass === undefined && piece !== '[') {
      pieces.push(respelt(piece, false));
    } else if (piece === ']' && openClass !== '[' && openClass !== '[^') {
      pieces.push(`${openClass ?? ''}]`);
      openClass = undefined;
    } else {
      openClass = (openClass ?? '') + respelt(piece, true);
    }
  }
  return openClass === undefined ? pieces : [...pieces, openClass];
}

function respelt(piece: string, inClass: boolean): string {
  if (piece.startsWith('\\Q')) return piece.replace(/^\\Q|\\E$/g, '').replace(/[!-/:-@[-`{-~]/g, '\\$&');
  if (piece.startsWith('\\u') && piece.length > 2) return `\\x{${piece.slice(2)}}`;
  if (!inClass && piece.startsWith('(?<')) return '(';
  if (!inClass && piece === '\\Z') return '$';
  const name = /^\\p\{(\w+)\}$/.exec(piece)?.[1] ?? '';
  const members = Object.hasOwn(POSIX_CLASSES, name) ? POSIX_CLASSES[name] : undefined;
  return members === undefined ? piece : inClass ? members : `[${members}]`;
}

/** The position of the first such sign outside any group, or -1. */
function closingOf(pieces: readonly string[], sign: '|' | ')'): number {
  let depth = 0;
  return pieces.findIndex((piece) => {
    if (piece === sign && depth === 0) return true;
    depth += piece === '(' ? 1 : piece === ')' ? -1 : 0;
    return false;
  });
}

function forRe2(pattern: string, asWritten: string): string {
  const problem = regexProblem(pattern);
  if (problem) throw new Obstacle('error', `${problem.message}: ${quoted(asWritten)}.`, problem.fix);
  return javaRegexForRe2(pattern, 'test');
}
