import { setTimeout as sleep } from 'node:timers/promises';
import { AssayError } from '../common/errors';

/** Every lost round means that another writer got through, so only a very long queue can use these up. */
const MAX_ROUNDS = 500;
const LONGEST_PAUSE_MS = 1000;

/** What a round returns when another writer was first. */
export const CONFLICT = Symbol('conflict');

/** Runs `round` again, after a random and growing pause, for as long as it meets a conflict. */
export async function untilNoConflict<Result>(
  subject: string,
  round: () => Promise<Result | typeof CONFLICT>,
): Promise<Result> {
  for (let lost = 0; lost < MAX_ROUNDS; lost++) {
    const result = await round();
    if (result !== CONFLICT) return result;
    await sleep(Math.random() * Math.min(LONGEST_PAUSE_MS, 5 * 2 ** lost));
  }
  throw new AssayError(`Other writers kept changing ${subject}. Nothing is lost: run again when they are fewer.`);
}
