import type { Code, Entry, Group } from './layout';
import { UNSEEN, escapeUnseen, isMap } from './notes';

/** A JSON value as TypeScript. */
export function literal(value: unknown): Code {
  if (Array.isArray(value)) return { open: '[', close: ']', entries: value.map((item) => ({ value: literal(item) })) };
  if (isMap(value)) return object(Object.entries(value).map(([key, item]) => property(key, literal(item))));
  if (typeof value !== 'string') return JSON.stringify(value);
  return value.includes('\n') && !UNSEEN.test(value) ? `\`${value.replace(/[\\`]|\$\{/g, '\\$&')}\`` : text(value);
}

/** A call's last argument, which is left out when it says nothing. */
export function optionsLiteral(options: object): Code | undefined {
  return Object.keys(options).length === 0 ? undefined : literal(options);
}

export function object(entries: readonly Entry[]): Group {
  return { open: '{', close: '}', entries };
}

export function property(key: string, value: Code, notes?: readonly string[]): Entry {
  // Written plainly, this key would set the object's prototype.
  const label = key === '__proto__' ? `[${text(key)}]` : /^[A-Za-z_$][\w$]*$/.test(key) ? key : text(key);
  return { label: `${label}: `, value, notes };
}

/** A string on one line. */
export function text(value: string): string {
  const doubled = escapeUnseen(JSON.stringify(value));
  if (value.includes("'") && !value.includes('"')) return doubled;
  return `'${doubled.slice(1, -1).replace(/\\.|'/g, (found) => ({ '\\"': '"', "'": "\\'" })[found] ?? found)}'`;
}
