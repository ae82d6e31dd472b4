const DEFAULT_WIDTH = 16;

/** Like `Promise.all` over a map, with few calls in flight and none left running after a failure. */
export async function mapConcurrently<Item, Result>(
  items: readonly Item[],
  work: (item: Item) => Promise<Result>,
  width = DEFAULT_WIDTH,
): Promise<Result[]> {
  const results: Result[] = [];
  const failures = new Map<number, unknown>();
  const queue = items.entries();
  const drain = async (): Promise<void> => {
    for (const [position, item] of queue) {
      try {
        results[position] = await work(item);
      } catch (error) {
        failures.set(position, error);
      }
      if (failures.size > 0) return;
    }
  };
  await Promise.all(Array.from({ length: Math.min(width, items.length) }, drain));
  // The first item's error, and not the quickest, so that the same fault always gives the same message.
  if (failures.size > 0) throw failures.get(Math.min(...failures.keys()));
  return results;
}
