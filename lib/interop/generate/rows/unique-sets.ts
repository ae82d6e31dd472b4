import type { Dataset } from '../../../spec/model';
import { type Row, tupleKey } from './row';
import { Seen } from './seen';

/** Keeps the rows of a dataset apart in its key and in every other set of unique columns. */
export class UniqueSets {
  private readonly seen: readonly Seen[];

  /** @param sets each as the places of its columns */
  constructor(
    readonly sets: readonly (readonly number[])[],
    private readonly dataset: Dataset,
  ) {
    this.seen = sets.map(() => new Seen());
  }

  /** Takes the row's values for it, and returns the first set in which they may be another row's. */
  claim(row: Row, except?: (set: readonly number[]) => boolean, keepsOld = false): number | undefined {
    for (let n = 0; n < this.sets.length; n++) {
      const set = this.sets[n] ?? [];
      const seen = this.seen[n];
      const key = tupleKey(row.values, set, this.dataset);
      const old = row.claims[n];
      if (key === old || except?.(set)) continue;
      if (key !== undefined && seen?.has(key) !== false) return n;
      if (old !== undefined && !keepsOld) seen?.delete(old);
      if (key !== undefined) seen?.add(key);
      row.claims[n] = key;
    }
    return undefined;
  }

  /** Keeps a key of these columns from every row, if none has it yet. */
  reserve(places: readonly number[], key: string): boolean {
    const seen = this.seen[this.sets.findIndex((set) => set.join() === places.join())];
    if (seen && seen.has(key) !== false) return false;
    seen?.add(key);
    return true;
  }
}
