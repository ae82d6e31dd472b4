/** The names of the files in a table's `_delta_log`. */

/** One checkpoint, in one file or in several parts. */
export interface Checkpoint {
  readonly version: number;
  readonly keys: readonly string[];
}

export function padded(version: number): string {
  return String(version).padStart(20, '0');
}

/** The version of a log entry or of any checkpoint, or -1 for another file. */
export function versionIn(key: string): number {
  return Number(/\/(\d{20})\.(?:json|checkpoint\..*)$/.exec(key)?.[1] ?? -1);
}

export function isEntry(key: string): boolean {
  return /\/\d{20}\.json$/.test(key);
}

/** The checkpoints among these keys that have all their parts, newest first. */
export function checkpointsIn(keys: readonly string[]): Checkpoint[] {
  const found = new Map<string, { version: number; parts: number; keys: string[] }>();
  for (const key of keys) {
    const [, version, parts = '1'] = /\/(\d{20})\.checkpoint(?:\.\d{10}\.(\d{10}))?\.parquet$/.exec(key) ?? [];
    if (version === undefined) continue;
    const checkpoint = found.get(version + parts) ?? { version: Number(version), parts: Number(parts), keys: [] };
    found.set(version + parts, checkpoint);
    checkpoint.keys.push(key);
  }
  return [...found.values()].filter((each) => each.keys.length === each.parts).sort((a, b) => b.version - a.version);
}
