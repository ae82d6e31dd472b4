import type { LakehouseSpec } from '../../spec/types';
import { type Code, laidOut } from './layout';
import { escapeUnseen, isMap } from './notes';

export function jsonText(spec: LakehouseSpec): string {
  return `${laidOut(jsonCode(spec, []), '')}\n`;
}

function jsonCode(value: unknown, path: readonly string[]): Code {
  if (Array.isArray(value)) {
    return { open: '[', close: ']', entries: value.map((item) => ({ value: jsonCode(item, [...path, '']) })) };
  }
  if (!isMap(value)) return escapeUnseen(JSON.stringify(value));
  const entries = Object.entries(value).map(([key, item]) => ({
    label: `${escapeUnseen(JSON.stringify(key))}: `,
    value: jsonCode(item, [...path, key]),
  }));
  const isSpread = path.length < 3 || (path.length === 3 && /^(columns|rules)$/.test(path[2] ?? ''));
  return { open: '{', close: '}', entries, isSpread };
}
