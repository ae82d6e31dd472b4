import { printable } from '../../common/words';
import type { Note } from './types';

export const LINE_WIDTH = 120;

/** A draft's notes by the key that they stand above. One whose key is not in the spec moves up to its parent. */
export class Notes {
  private readonly own = new Map<string, string[]>();
  private readonly inner = new Map<string, string[]>();

  constructor(notes: readonly Note[], spec: object) {
    const add = (texts: Map<string, string[]>, path: readonly string[], text: string): void => {
      const key = JSON.stringify(path);
      texts.get(key)?.push(text);
      if (!texts.has(key)) texts.set(key, [text]);
    };
    for (const note of notes) {
      const path = existingPart(note.path, spec);
      add(this.own, path, note.text);
      for (const depth of path.keys()) add(this.inner, path.slice(0, depth), note.text);
    }
  }

  at(path: readonly string[]): readonly string[] {
    return this.own.get(JSON.stringify(path)) ?? [];
  }

  /** Those of the key, and of all keys inside it. */
  within(path: readonly string[]): readonly string[] {
    return [...this.at(path), ...(this.inner.get(JSON.stringify(path)) ?? [])];
  }

  areInside(path: readonly string[]): boolean {
    return this.inner.has(JSON.stringify(path));
  }
}

function existingPart(path: readonly string[], value: unknown): string[] {
  const [key, ...rest] = path;
  if (key === undefined || !isMap(value) || !Object.hasOwn(value, key)) return [];
  return [key, ...existingPart(rest, value[key])];
}

export function isMap(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The texts as lines of at most `width` characters, where spaces allow, with nothing that could end a comment. */
export function commentLines(texts: readonly string[], width: number): string[] {
  return texts.flatMap((text) => text.split(/\r?\n/)).flatMap((line) => wrapped(escapeUnseen(printable(line)), width));
}

function wrapped(line: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of line.trimEnd().split(/(?= \S)/)) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length <= width) lines[lines.length - 1] = last + word;
    else lines.push(last === undefined ? word : word.trimStart());
  }
  return lines.map((each) => each.trimEnd());
}

/** What an editor would not show, or a parser could take for a line end. Line feeds are left to the caller. */
export const UNSEEN = /(?!\n)[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\u00a0\u200b\u202a-\u202e\u2066-\u2069\ufeff\ufffe\uffff]/u;

/** With `\uXXXX` for each unseen character, which JSON, TypeScript and YAML's double quotes all read back. */
export function escapeUnseen(text: string): string {
  return text.replace(
    new RegExp(UNSEEN, 'gu'),
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
