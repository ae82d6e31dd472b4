const DEFAULT_WIDTH = 16;

/** Like `Promise.all` over a map, with few calls in flight and none left running after a failure. */
export async function mapConcurrently<Item, Result>(
  items: readonly Item[],
  work: (item: Item) => Promise<Result>,
  width = DEFAULT_WIDTH,
): Promise<Result[]> {
  const results: Result[] = [];
  const failures: unknown[] = [];
  const queue = items.entries();
  const drain = async (): Promise<void> => {
    for (const [position, item] of queue) {
      try {
        results[position] = await work(item);
      } catch (error) {
        failures.push(error);
      }
      if (failures.length > 0) return;
    }
  };
  await Promise.all(Array.from({ length: Math.min(width, items.length) }, drain));
  if (failures.length > 0) throw failures[0];
  return results;
}
