/** RE2's patterns, as the plan has them, with the same meaning in Java. */

const PIECE = /\[\^?\]?(?:\[:\^?\w+:\]|\\[^]|[^\\\]])*\]|\\[^]|[^]/gu;
const CLASS_PIECE = /\[:\^?space:\]|\\[^]|[^]/gu;
const [SPACE, WORD] = [String.raw`\t\n\f\r `, '[0-9A-Za-z_]'];

const OUTSIDE_CLASSES: Partial<Record<string, string>> = {
  $: '\\z',
  '\\s': `[${SPACE}]`,
  '\\S': `[^${SPACE}]`,
  // Java's own \b knows the letters of every script.
  '\\b': `(?:(?<=${WORD})(?!${WORD})|(?<!${WORD})(?=${WORD}))`,
  '\\B': `(?:(?<=${WORD})(?=${WORD})|(?<!${WORD})(?!${WORD}))`,
};

const INSIDE_CLASSES: Partial<Record<string, string>> = {
  '[:space:]': '\\s',
  '[:^space:]': '\\S',
  '\\s': `[${SPACE}]`,
  '\\S': `[^${SPACE}]`,
  '[': '\\[',
  '&': '\\&',
};

/** `d` makes \n the only line end, and `u` makes `(?i)` fold every script. */
export function javaPattern(re2: string): string {
  const body = re2.replace(PIECE, (piece) => {
    if (piece.length < 3 || !piece.startsWith('[')) return OUTSIDE_CLASSES[piece] ?? piece;
    return `[${piece.slice(1).replace(CLASS_PIECE, (item) => INSIDE_CLASSES[item] ?? item)}`;
  });
  return `(?du:${body})`;
}

/** Java would read a digit after a group's number as part of it. */
export function javaReplacement(re2: string): string {
  return re2.replace(/\\(\d)|\\?([\\$\d])/g, (_all, group?: string, sign?: string) =>
    group === undefined ? `\\${sign ?? ''}` : `$${group}`,
  );
}
