import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Store } from '../../lib/lake/store';

/** How long another execution has to finish what it claimed. It takes well under a second unless it has died. */
const LEASE_MS = 20_000;
const POLL_MS = 250;

interface Claim {
  readonly owner: string;
  readonly at: number;
}

/**
 * Does `work` for `subject`, unless some execution has. It is marked as done only afterwards, so a crash can repeat
 * it and cannot lose it. The claim keeps the executions of a repeated event from doing it side by side.
 */
export async function once(store: Store, subject: string, owner: string, work: () => Promise<void>): Promise<void> {
  const key = `control/announced/${createHash('sha256').update(subject).digest('hex')}`;
  const isDone = async (): Promise<boolean> => (await store.get(`${key}.done`)) !== undefined;
  if (await isDone()) return;

  const mine = JSON.stringify({ owner, at: Date.now() } satisfies Claim);
  if (!(await store.putIfAbsent(`${key}.claim`, mine))) {
    const claim = JSON.parse((await store.get(`${key}.claim`)) ?? mine) as Claim;
    while (claim.owner !== owner && Date.now() < claim.at + LEASE_MS) {
      await sleep(POLL_MS);
      if (await isDone()) return;
    }
  }
  await work();
  await store.putIfAbsent(`${key}.done`, subject);
}
