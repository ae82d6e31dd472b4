import type { PipelineContext } from '../../lib/pipeline';
import { type Hook, isWrite } from '../support/hooked-store';
import { FUZZ, daysLater, maintain, type workersOf } from './commands';
import type { MemoryStore } from './memory-store';
import { everSeen, expectOnlySeen, readTables, stateOf } from './reader';

export interface Scenario {
  readonly start: MemoryStore;
  readonly worker: ReturnType<typeof workersOf>;
  readonly command: (worker: PipelineContext) => Promise<unknown>;
  /** By default, every how-manieth death and failure to try. `ASSAY_FUZZ` divides both. */
  readonly every: { readonly death: number; readonly failure: number };
  /** The tables to compare, if the command leaves a record each time that it is run. */
  readonly only?: RegExp;
  /** It deletes the files of earlier versions. */
  readonly deletes?: boolean;
  /** It may leave a marker, which maintenance must then remove. */
  readonly leavesMarkers?: boolean;
}

const FAULT = 'This operation was made to fail.';

export const sample = <Item>(items: Item[], every: number) => items.filter((_, n) => n % Math.ceil(every / FUZZ) === 0);

/**
 * Disturbs a command at its store operations in turn, runs it again, and expects the tables of an undisturbed run, which
 * it returns. A death stops everything after a write. A failure is of one operation, so the code that handles it runs.
 */
export async function sweep({ start, worker, command, every, only, deletes, leavesMarkers }: Scenario) {
  const { undisturbed, operations, deaths } = await record(start, (lake, hook) => command(worker(lake, hook)));
  const expected = await stateOf(undisturbed, only);
  const allowed = await everSeen(deletes ? start : undisturbed, only);
  const expectSound = async (lake: MemoryStore) => {
    if (deletes) expect(await stateOf(lake, only)).toEqual(expected);
    else await expectOnlySeen(lake, allowed, only);
  };
  const expectRecovery = async (lake: MemoryStore) => {
    await command(worker(lake));
    await expectSound(lake);
    if (leavesMarkers && (await lake.walk('control/pending/')).length > 0)
      await daysLater(2, () => maintain(worker(lake), 0));
    expect(await stateOf(lake, only)).toEqual(expected);
    expect(await lake.walk('control/pending/')).toEqual([]);
  };

  for (const { where, lake } of sample(deaths, every.death)) {
    await naming(where, async () => {
      await expectSound(lake);
      await expectRecovery(lake);
    });
  }

  // A read whose reply is lost is a read that failed.
  const failures = operations.flatMap((operation, position) =>
    (isWrite(operation) ? [false, true] : [false]).map((lands) => ({ position, lands })),
  );
  const recovered = new Set<string>();
  for (const { position, lands } of sample(failures, every.failure)) {
    const lake = start.copy();
    const { hook, log } = failingAt(position, lands);
    const error = await command(worker(lake, hook)).then(
      () => undefined,
      (thrown: Error) => thrown,
    );
    await naming(`failure ${lands ? 'after' : 'before'} ${log.failed}`, async () => {
      expect(log.failed).toBeDefined();
      if (error) expect(error.message).toContain(FAULT);
      else expect(await stateOf(lake, only)).toEqual(expected);
      await expectSound(lake);
      // The failures of the reads between two writes all leave the same lake.
      const writes = log.writes.sort().join();
      if (!recovered.has(writes)) await expectRecovery(lake);
      recovered.add(writes);
    });
  }
  return readTables(undisturbed);
}

/** Runs a command on a copy of a lake, and keeps the lake as a death after each of its writes would have left it. */
export async function record(start: MemoryStore, command: (lake: MemoryStore, hook: Hook) => Promise<unknown>) {
  const undisturbed = start.copy();
  const operations: string[] = [];
  const deaths: { where: string; lake: MemoryStore }[] = [];
  await command(undisturbed, async (operation, key, perform) => {
    operations.push(operation);
    const result = await perform();
    if (isWrite(operation)) deaths.push({ where: `death after ${operation} ${key}`, lake: undisturbed.copy() });
    return result;
  });
  return { undisturbed, operations, deaths };
}

function failingAt(position: number, lands: boolean) {
  const log: { failed?: string; writes: string[] } = { writes: [] };
  let seen = 0;
  const hook: Hook = async (operation, key, perform) => {
    const fails = seen++ === position;
    if (fails) log.failed = `${operation} ${key}`;
    if (fails && !lands) throw new Error(FAULT);
    const result = await perform();
    if (isWrite(operation)) log.writes.push(`${operation} ${key.replace(/[\da-f-]{24,}/g, '')}`);
    if (fails) throw new Error(FAULT);
    return result;
  };
  return { hook, log };
}

/** Says in a failed expectation which of many cases it is about. */
export async function naming(where: string, check: () => Promise<void>) {
  try {
    await check();
  } catch (cause) {
    throw new Error(`${where}: ${(cause as Error).message}`, { cause });
  }
}
