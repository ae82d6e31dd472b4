import { formatCount } from '../common/words';
import { Refusal } from './file-checks';

const MIB = 1024 * 1024;

/** What a file may hold. The limits keep memory and time bounded, and lie far above ordinary files. */
export const LIMITS = {
  recordCharacters: 16 * MIB,
  /** A sheet has at most 16,384. */
  columns: 20_000,
  nesting: 100,
  /** In one JSON record, at any depth. */
  jsonValues: 1_000_000,
  /** Compressed input may expand to `freeExpansionBytes` in any case, and beyond that by `expansionRatio`. */
  freeExpansionBytes: 128 * MIB,
  expansionRatio: 250,
} as const;

export function recordTooLong(record: string, advice: string): Refusal {
  const limit = formatCount(LIMITS.recordCharacters);
  return new Refusal('file.limits', `${record} is longer than the limit of ${limit} characters. ${advice}`);
}

export function tooManyColumns(subject: string): Refusal {
  const limit = formatCount(LIMITS.columns);
  return new Refusal('file.limits', `${subject} has more than the limit of ${limit} columns. Export fewer columns.`);
}

export function nestedTooDeeply(subject: string): Refusal {
  return new Refusal(
    'file.limits',
    `${subject} is nested deeper than the limit of ${LIMITS.nesting} levels. Flatten it.`,
  );
}

export function tooManyValues(record: string): Refusal {
  const limit = formatCount(LIMITS.jsonValues);
  const advice = 'If it holds the records, set source.recordsPath to their array.';
  return new Refusal('file.limits', `${record} has more than the limit of ${limit} values. ${advice}`);
}

export function checkExpansion(compressedBytes: number, expandedBytes: number): void {
  if (expandedBytes > Math.max(LIMITS.freeExpansionBytes, LIMITS.expansionRatio * compressedBytes))
    throw expandsTooMuch();
}

export function expandsTooMuch(): Refusal {
  return new Refusal(
    'file.limits',
    `The content expands past ${LIMITS.freeExpansionBytes / MIB} MiB and to more than the limit of ` +
      `${LIMITS.expansionRatio} times its compressed size. If it is genuine, send it uncompressed or in smaller files.`,
  );
}
