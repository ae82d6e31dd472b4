/** How many keys are kept exactly. */
export const EXACT_KEYS = 500_000;
const FILTER_BITS = 2 ** 29;

/** A set of texts in bounded memory. Past its exact part it can still tell for sure of most texts that they are new. */
export class Seen {
  private readonly exact = new Set<string>();
  private filter?: Uint8Array;

  /** Nothing when it cannot tell. */
  has(key: string): boolean | undefined {
    if (this.exact.has(key)) return true;
    if (!this.filter) return false;
    const bit = bitOf(key);
    return (this.filter[bit >>> 3] ?? 0) & (1 << (bit & 7)) ? undefined : false;
  }

  add(key: string): void {
    if (this.exact.size < EXACT_KEYS) {
      this.exact.add(key);
      return;
    }
    const [filter, bit] = [(this.filter ??= new Uint8Array(FILTER_BITS / 8)), bitOf(key)];
    filter[bit >>> 3] = (filter[bit >>> 3] ?? 0) | (1 << (bit & 7));
  }

  /** A key past the exact part stays. */
  delete(key: string): void {
    this.exact.delete(key);
  }
}

/** A serial number has a bit of its own, so that none is skipped for looking like an earlier one. */
function bitOf(key: string): number {
  const number = Number(key);
  if (Number.isSafeInteger(number) && number >= 0) return number % FILTER_BITS;
  let hash = 0x811c9dc5;
  for (let n = 0; n < key.length; n++) hash = Math.imul(hash ^ key.charCodeAt(n), 0x01000193);
  return ((hash ^ (hash >>> 15)) >>> 0) % FILTER_BITS;
}
