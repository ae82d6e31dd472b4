export const DAY_MS = 86_400_000;

/** A UTC timestamp as SQL writes it, `2026-01-31 08:00:00`, as an ISO instant to the millisecond. */
export function isoInstant(timestamp: string): string {
  return new Date(`${timestamp.replace(' ', 'T')}Z`).toISOString();
}
