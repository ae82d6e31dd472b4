import type { Store } from './store';
import { getJson } from './store-operations';

export interface Numbered<Entry> {
  readonly number: number;
  readonly entry: Entry | undefined;
}

/**
 * The last of some JSON files that are numbered from 1, or the number 0 if there is none. Numbers have no gaps, so it is
 * found by doubling and halving the step, however many there are.
 *
 * @param known a number that was taken. If its file is gone, so may all be, and the search starts from 1.
 */
export async function lastNumbered<Entry>(
  store: Store,
  keyOf: (number: number) => string,
  known = 0,
): Promise<Numbered<Entry>> {
  const read = (number: number): Promise<Entry | undefined> => getJson(store, keyOf(number));
  let last = { number: known, entry: known > 0 ? await read(known) : undefined };
  if (!last.entry) last.number = 0;
  for (let step = 1, isGrowing = true; step >= 1; step = isGrowing ? step * 2 : step / 2) {
    const entry = await read(last.number + step);
    if (entry) last = { number: last.number + step, entry };
    else isGrowing = false;
  }
  return last;
}
