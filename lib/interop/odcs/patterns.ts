/** A contract's pattern is ECMAScript and may match anywhere in a value. A rule's must match all of it. */

const PIECE = /\\u[\da-fA-F]{4}|\\[^]|\[(?:\\[^]|[^\\\]])*\]|\(\?<\w+>|[^]/gu;
const ANYTHING = String.raw`[\s\S]*`;

/** The pieces of each alternative that is in no group. */
function alternativesOf(pattern: string): string[][] {
  const alternatives: string[][] = [[]];
  let depth = 0;
  for (const piece of pattern.match(PIECE) ?? []) {
    depth += piece.startsWith('(') ? 1 : piece === ')' ? -1 : 0;
    if (piece === '|' && depth === 0) alternatives.push([]);
    else alternatives.at(-1)?.push(piece);
  }
  return alternatives;
}

/** The spelling that Java and RE2 share. */
function respelt(piece: string): string {
  if (piece === '[^]') return String.raw`[\s\S]`;
  if (piece.startsWith('(?<')) return '(';
  if (/^\\u..../.test(piece)) return `\\x{${piece.slice(2)}}`;
  if (!piece.startsWith('[') || piece === '[' || piece.includes('[:')) return piece;
  return `[${piece.slice(1).replace(/\\u[\da-fA-F]{4}|\\[^]|\[/g, (item) => (item === '[' ? '\\[' : respelt(item)))}`;
}

export function wholeValuePattern(pattern: string): string {
  const [, flags = '', body = ''] = /^(\(\?[is]+\))?([^]*)$/.exec(pattern) ?? [];
  const alternatives = alternativesOf(body).map((pieces) => {
    const [starts, ends] = [pieces[0] === '^', pieces.at(-1) === '$'];
    const middle = pieces.slice(starts ? 1 : 0, ends ? -1 : undefined).map(respelt);
    return (starts ? '' : ANYTHING) + middle.join('') + (ends ? '' : ANYTHING);
  });
  const whole = alternatives.join('|');
  const inner = /^\(\?:([^]*)\)$/.exec(whole)?.[1];
  return flags + (inner !== undefined && alternativesOf(inner).length > 1 && isBalanced(inner) ? inner : whole);
}

function isBalanced(pattern: string): boolean {
  let depth = 0;
  return (pattern.match(PIECE) ?? []).every((piece) => (depth += piece[0] === '(' ? 1 : piece === ')' ? -1 : 0) >= 0);
}

/** Nothing if the pattern needs what ECMAScript 5 lacks: flags, categories, `\x{…}`, `\A` or `\z`. */
export function anchoredPattern(pattern: string): string | undefined {
  if (/\\[pPAza]|\\x\{|\(\?[is-]|\[\^?\]/.test(pattern.replaceAll('\\\\', ''))) return undefined;
  return alternativesOf(pattern).length > 1 ? `^(?:${pattern})$` : `^${pattern}$`;
}
