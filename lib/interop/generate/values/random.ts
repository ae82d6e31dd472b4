import { idOf } from '../../../common/identity';

/** The generator sfc32. It works in 32-bit integers, so a seed gives the same numbers on every host. */
export class Random {
  private readonly state = new Int32Array(4);

  constructor(...seed: readonly unknown[]) {
    const digits = idOf(...seed);
    this.state.set([0, 8, 16].map((start) => parseInt(digits.slice(start, start + 8), 16)));
  }

  /** A whole number from 0 to just below `count`. */
  below(count: number): number {
    const fraction = count > 2 ** 24 ? (this.next() + this.next() / 2 ** 32) / 2 ** 32 : this.next() / 2 ** 32;
    return Math.min(Math.floor(fraction * count), Math.max(0, count - 1));
  }

  /** A whole number, with both ends included. */
  between(low: number, high: number): number {
    return low + this.below(high - low + 1);
  }

  oneIn(count: number): boolean {
    return this.below(count) === 0;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)] as Item;
  }

  private next(): number {
    const { state } = this;
    const a = state[0] ?? 0;
    const b = state[1] ?? 0;
    const c = state[2] ?? 0;
    const counter = state[3] ?? 0;
    const result = (a + b + counter) | 0;
    state[0] = b ^ (b >>> 9);
    state[1] = c + (c << 3);
    state[2] = ((c << 21) | (c >>> 11)) + result;
    state[3] = counter + 1;
    return result >>> 0;
  }
}
