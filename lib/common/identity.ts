import { createHash } from 'node:crypto';

/** A short id that the same parts always give. */
export function idOf(...parts: readonly unknown[]): string {
  const text = JSON.stringify(parts, (_key, value: unknown) => (typeof value === 'bigint' ? String(value) : value));
  return createHash('sha256').update(text).digest('hex').slice(0, 24);
}
