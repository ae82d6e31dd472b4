import { quoted } from '../common/words';

export interface RegexProblem {
  readonly message: string;
  readonly fix: string;
}

/** RE2 refuses more repeats than this, counting nested ones. */
const MAX_REPEATS = 1000;
const LINE_ENDS = String.raw`\n\r\x{85}\x{2028}\x{2029}`;

const ESCAPE = String.raw`\\(?:x\{[\da-fA-F]+\}|x[\da-fA-F]{2}|[pP]\{[^}]*\}|[pP]\w|[^])`;
const CLASS = String.raw`\[\^?\]?(?:\\[^]|[^\\\]])*\]`;
const GROUP = String.raw`\(\?(?:<[=!]|P?<|[a-zA-Z-]*[:)]|[^]?)`;
const PIECE = new RegExp(String.raw`${ESCAPE}|${CLASS}|${GROUP}|(?:[*+?]|\{\d+(?:,\d*)?\})[?+]?|[^]`, 'gu');
const CLASS_PIECE = new RegExp(`${ESCAPE}|[^]`, 'gu');
const CATEGORY = 'L[lmotu]?|M[cen]?|N[dlo]?|P[cdefios]?|S[ckmo]?|Z[lps]?|C[cf]';
const SHARED_ESCAPE = new RegExp(
  String.raw`^\\(?:[dDsSwWtnrfa]|x[\da-fA-F]{2}|x\{(?:10|0?[\da-fA-F])?[\da-fA-F]{1,4}\}|[pP](?:[LMNPSZ]|\{(?:${CATEGORY})\})|[ -/:-@[-\x60{-~])$`,
);
export const REPEAT = /^(?:[*+?]|\{(\d+)(?:,(\d*))?\})([?+]?)$/;

function problem(what: string, fix: string): RegexProblem {
  return { message: `The regular expression ${what}`, fix };
}

function escapeProblem(piece: string): RegexProblem | undefined {
  if (SHARED_ESCAPE.test(piece)) return undefined;
  if (piece === '\\') return problem('ends in a backslash', 'Write \\\\ for a backslash.');
  if (/^\\[1-9k]/.test(piece)) return problem('has a back-reference', 'Compare the parts in an SQL rule instead.');
  const fixes: Partial<Record<string, string>> = {
    u: 'Write \\x{00e9}, or the character itself.',
    p: 'Use a general category such as \\p{L} or \\p{Nd}, or a range such as [A-Za-z].',
    z: 'Write $ or \\z.',
  };
  const fix = fixes[piece.charAt(1).toLowerCase()] ?? 'Write the characters themselves, or a class such as [0-9].';
  return problem(`has ${piece}, which Java and RE2 do not read alike`, fix);
}

/** The characters, escapes, classes, brackets and repeats of a pattern. */
export function regexPieces(pattern: string): string[] {
  return pattern.match(PIECE) ?? [];
}

export function classPieces(piece: string): string[] {
  return piece.slice(piece.startsWith('[^') ? 2 : 1, -1).match(CLASS_PIECE) ?? [];
}

/** The code point that a piece of a class stands for, or undefined for a set such as `\d`. */
export function codePointOf(piece: string): number | undefined {
  if (!piece.startsWith('\\')) return piece.codePointAt(0);
  if (piece.startsWith('\\x')) return parseInt(piece.replace(/[\\x{}]/g, ''), 16);
  const controls: Partial<Record<string, number>> = { a: 7, t: 9, n: 10, f: 12, r: 13 };
  return /[a-z]/i.test(piece) ? controls[piece.slice(1)] : piece.codePointAt(1);
}

function classProblem(piece: string): RegexProblem | undefined {
  const inner = classPieces(piece);
  if (inner.length === 0) return problem('has an empty class', 'List characters between [ and ].');
  for (let index = 0; index < inner.length; index++) {
    const [item = '', next, last] = inner.slice(index, index + 3);
    if (item === '[' || (item === '&' && next === '&')) {
      return problem('has [ or && inside a class', 'List the characters in one class, and write \\[ for a bracket.');
    }
    const found = item.startsWith('\\') ? escapeProblem(item) : undefined;
    if (found) return found;
    const low = codePointOf(item);
    if (next !== '-' || last === undefined || low === undefined) continue;
    if (low > (codePointOf(last) ?? -1)) {
      return problem(`has the bad range ${quoted(`${item}-${last}`)}`, 'Put the lower end first, or write \\-.');
    }
    index++;
  }
  return undefined;
}

function groupProblem(piece: string): RegexProblem | undefined {
  if (/^\((\?(:|[is]+[:)]|[is]*-[is]+[:)]))?$/.test(piece)) return undefined;
  if (/[=!]$/.test(piece)) return problem('has a look-around', 'Split it into two rules, or use NOT ... RLIKE.');
  if (piece.endsWith('<')) return problem('has a named group', 'Use a plain group: (...).');
  return problem(`has the unsupported group ${quoted(piece)}`, 'Use (...), (?:...) or the flags (?i) and (?s).');
}

function atomProblem(piece: string): RegexProblem | undefined {
  if (piece === '[') return problem('has a [ that is never closed', 'Close it, or write \\[.');
  if (piece === '{') return problem('has a { that is not a count', 'Write {2}, {0,2} or {2,}, or \\{ for a brace.');
  if (piece.startsWith('[')) return classProblem(piece);
  return piece.startsWith('\\') && !/^\\[bBAz]$/.test(piece) ? escapeProblem(piece) : undefined;
}

/** Why a regular expression would not mean the same in RE2 (DuckDB) and Java (Spark), or undefined. */
export function regexProblem(pattern: string): RegexProblem | undefined {
  // The most repeats inside each open group, and inside the piece just read (0 if it cannot be repeated).
  const enclosing: number[] = [];
  let most = 1;
  let last = 0;
  for (const piece of pattern.match(PIECE) ?? []) {
    const repeat = REPEAT.exec(piece);
    if (repeat) {
      const [, low = '1', high = '', mode] = repeat;
      const count = Number(high === '' ? low : high);
      if (last === 0) return problem(`has nothing for ${piece} to repeat`, 'Put a backslash before a literal sign.');
      if (mode === '+') return problem('has a possessive quantifier', 'Remove the last +.');
      if (count < Number(low)) return problem(`has the bad count ${piece}`, 'Put the lower number first.');
      most = Math.max(most, last * count);
      if (most > MAX_REPEATS) return problem(`repeats over ${MAX_REPEATS} times`, 'Use + or *, and check the length.');
      last = 0;
    } else if (piece === ')') {
      const outer = enclosing.pop();
      if (outer === undefined) return problem('has a ) that closes nothing', 'Remove it, or write \\).');
      [last, most] = [most, Math.max(most, outer)];
    } else {
      const opens = piece.startsWith('(');
      const found = opens ? groupProblem(piece) : atomProblem(piece);
      if (found) return found;
      if (opens && !piece.endsWith(')')) {
        enclosing.push(most);
        most = 1;
      }
      last = opens || piece === '|' ? 0 : 1;
    }
  }
  return enclosing.length > 0 ? problem('has a ( that is never closed', 'Close it, or write \\(.') : undefined;
}

/** Whether the pattern has an anchor that depends on the text before it. */
export function looksBack(pattern: string): boolean {
  return regexPieces(pattern).some((piece) => /^(?:\^|\\[bBA])$/.test(piece));
}

/** The number of capturing groups. */
export function groupCount(pattern: string): number {
  return regexPieces(pattern).filter((piece) => piece === '(').length;
}

/**
 * A pattern that passed `regexProblem`, with Java's meaning of `.` and `\s` spelt out for RE2. Java's `$` also matches
 * before a final line end; RE2 can only consume that, which is harmless for a `test` but would alter a `capture`.
 */
export function javaRegexForRe2(pattern: string, use: 'test' | 'capture'): string {
  const outerDotAll: boolean[] = [];
  let dotAll = false;
  return pattern.replace(PIECE, (piece) => {
    if (piece.startsWith('(') && !piece.endsWith(')')) outerDotAll.push(dotAll);
    if (piece.startsWith('(') && piece.includes('s')) dotAll = !/-.*s/.test(piece);
    if (piece === ')') dotAll = outerDotAll.pop() ?? false;
    if (piece === '.' && !dotAll) return `[^${LINE_ENDS}]`;
    if (piece === '$' && use === 'test') return `(?:(?:\\r\\n|[${LINE_ENDS}])?$)`;
    if (piece === '\\s' || piece === '\\S') return piece === '\\s' ? '[[:space:]]' : '[[:^space:]]';
    if (!piece.startsWith('[')) return piece;
    return piece.replace(CLASS_PIECE, (item) => (item === '\\s' ? '[:space:]' : item === '\\S' ? '[:^space:]' : item));
  });
}

/** Whether a pattern that passed `regexProblem` can match no characters at all. */
export function matchesEmpty(pattern: string): boolean {
  const skeleton = pattern.replace(PIECE, (piece) => {
    if (piece === ')' || piece === '|' || REPEAT.test(piece)) return piece;
    if (piece.startsWith('(')) return piece.endsWith(')') ? '' : '(?:';
    return /^(?:[$^]|\\[bBAz])$/.test(piece) ? '(?:)' : 'a';
  });
  return new RegExp(skeleton).test('');
}
