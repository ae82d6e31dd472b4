/** How many keys are kept exactly, besides serial numbers. */
export const EXACT_KEYS = 500_000;
const FILTER_BITS = 2 ** 29;

/** A set of texts in bounded memory. Past its exact part it can still tell for sure of most texts that they are new. */
export class Seen {
  private readonly exact = new Set<string>();
  private filter?: Uint8Array;
  /** The numbers from `first` to just below `next` are in the set and take no room, but for the `gaps`. */
  private first = 0;
  private next = 0;
  private readonly gaps = new Set<number>();

  /** Nothing when it cannot tell. */
  has(key: string): boolean | undefined {
    if (this.isInRun(serialOf(key)) || (this.exact.size > 0 && this.exact.has(key))) return true;
    if (!this.filter) return false;
    const bit = bitOf(key);
    return (this.filter[bit >>> 3] ?? 0) & (1 << (bit & 7)) ? undefined : false;
  }

  add(key: string): void {
    const serial = serialOf(key);
    if (serial >= 0 && this.first === this.next) this.first = this.next = serial;
    if (serial === this.next) this.next++;
    else if (this.gaps.delete(serial)) return;
    else if (this.exact.size < EXACT_KEYS) this.exact.add(key);
    else {
      const [filter, bit] = [(this.filter ??= new Uint8Array(FILTER_BITS / 8)), bitOf(key)];
      filter[bit >>> 3] = (filter[bit >>> 3] ?? 0) | (1 << (bit & 7));
    }
  }

  /** A key past the exact part stays. */
  delete(key: string): void {
    if (!this.exact.delete(key) && this.isInRun(serialOf(key))) this.gaps.add(serialOf(key));
  }

  private isInRun(serial: number): boolean {
    return serial >= this.first && serial < this.next && !this.gaps.has(serial);
  }
}

/** The number that the key is the plain spelling of, or -1. */
function serialOf(key: string): number {
  return /^(?:0|[1-9]\d{0,14})$/.test(key) ? Number(key) : -1;
}

function bitOf(key: string): number {
  let hash = 0x811c9dc5;
  for (let n = 0; n < key.length; n++) hash = Math.imul(hash ^ key.charCodeAt(n), 0x01000193);
  return ((hash ^ (hash >>> 15)) >>> 0) % FILTER_BITS;
}
