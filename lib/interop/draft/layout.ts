/** Lays out TypeScript and JSON as Prettier would: on one line where that fits, and otherwise an entry to a line. */
import { LINE_WIDTH, commentLines } from './notes';

export type Code = string | Group;

export interface Entry {
  /** What stands before the value, such as `name: `. */
  readonly label?: string;
  readonly value: Code;
  readonly notes?: readonly string[];
}

/** An object, a list or a call's arguments. */
export interface Group {
  readonly open: string;
  readonly close: string;
  readonly entries: readonly Entry[];
  /** It has a line for each entry even when it would fit on one. */
  readonly isSpread?: boolean;
}

export function call(callee: string, ...values: readonly (Code | undefined)[]): Group {
  return { open: `${callee}(`, close: ')', entries: values.flatMap((value) => (value === undefined ? [] : { value })) };
}

/** The code as text that starts `lead` characters into a line of this indentation. */
export function laidOut(code: Code, lastComma: ',' | '', indent = '', lead = 0): string {
  if (typeof code === 'string') return code;
  const room = LINE_WIDTH - indent.length - lead - 1;
  const line = oneLine(code);
  if (line !== undefined && (line.length <= room || code.entries.length === 0)) return line;
  const hugged = hugging(code);
  if (hugged && hugged.open.length <= room) return laidOut({ ...hugged, isSpread: true }, lastComma, indent, lead);
  const inner = `${indent}  `;
  const lines = code.entries.flatMap(({ label = '', value, notes = [] }, position) => [
    ...comments(notes, inner.length),
    label + laidOut(value, lastComma, inner, label.length) + (position < code.entries.length - 1 ? ',' : lastComma),
  ]);
  return [code.open, ...lines.map((each) => inner + each), indent + code.close].join('\n');
}

export function comments(notes: readonly string[], indentation = 0): string[] {
  // The compiler obeys a comment that starts with `@ts-`.
  return commentLines(notes, LINE_WIDTH - indentation - 3).map((line) =>
    `// ${line.replace(/^([\s/]*)@/, '$1\\@')}`.trimEnd(),
  );
}

function oneLine(code: Code): string | undefined {
  if (typeof code === 'string') return code.includes('\n') ? undefined : code;
  if (code.entries.length === 0) return code.open + code.close;
  const parts = code.isSpread ? undefined : oneLineEach(code.entries);
  const pad = code.open.endsWith('{') ? ' ' : '';
  return parts && code.open + pad + parts.join(', ') + pad + code.close;
}

function oneLineEach(entries: readonly Entry[]): string[] | undefined {
  const parts = entries.flatMap(({ label = '', value, notes = [] }) => {
    const line = notes.length > 0 ? undefined : oneLine(value);
    return line === undefined ? [] : label + line;
  });
  return parts.length === entries.length ? parts : undefined;
}

/** A call whose last argument is an object or a list keeps the others on its first line. */
function hugging({ open, close, entries }: Group): Group | undefined {
  const last = entries.at(-1)?.value;
  if (!open.endsWith('(') || typeof last !== 'object') return undefined;
  const first = oneLineEach(entries.slice(0, -1));
  return first && { ...last, open: open + [...first, last.open].join(', '), close: last.close + close };
}
