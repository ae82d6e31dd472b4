import type { Metadata } from './actions';

/** The table property by which every Delta tool knows how long a removed file is kept. */
export const RETENTION_PROPERTY = 'delta.deletedFileRetentionDuration';

const UNITS = { second: 1000, minute: 60_000, hour: 3_600_000, day: 86_400_000, week: 604_800_000 } as const;

export const DEFAULT_RETENTION_MS = UNITS.week;

/** In milliseconds. With an interval that cannot be read, nothing expires. */
export function retentionOf(metadata: Metadata | undefined): number {
  const text = metadata?.configuration[RETENTION_PROPERTY];
  if (text === undefined) return DEFAULT_RETENTION_MS;
  const [, count, unit] =
    /^(?:interval +)?(\d+) +(second|minute|hour|day|week)s?$/.exec(text.trim().toLowerCase()) ?? [];
  return unit === undefined ? Infinity : Number(count) * UNITS[unit as keyof typeof UNITS];
}

export function withRetention(metadata: Metadata, milliseconds: number): Metadata {
  const interval = `interval ${Math.ceil(milliseconds / UNITS.hour)} hours`;
  return { ...metadata, configuration: { ...metadata.configuration, [RETENTION_PROPERTY]: interval } };
}
