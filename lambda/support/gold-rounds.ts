// Executions take turns to build gold, in numbered rounds. One that arrives during a round waits, and is served by the
// next that anybody completes. Nobody leaves before that, so a builder's death loses no one's rows. The turns only save
// work: builds that overlap are safe.
import { mapConcurrently } from '../../lib/common/concurrency';
import type { Store } from '../../lib/lake/store';
import { getJson, settleJson } from '../../lib/lake/store-operations';
import type { SparkAccess } from '../../lib/pipeline/context';
import { PENDING_FOLDER } from '../../lib/pipeline/journal';
import { AwaitingSpark } from './glue-host';

const FOLDER = `${PENDING_FOLDER}gold-rounds/`;
/** Longer than a Lambda can run. */
const LEASE_MS = 16 * 60_000;

interface Claim {
  readonly owner: string;
  readonly at: number;
}

export interface Turn {
  /** Whether a round that began after the caller's first try has been completed. */
  readonly served: boolean;
  /** The last round that had begun before that try. Pass it to the next. */
  readonly after: number;
}

type Stage = 'begun' | `held-${number}` | 'built' | 'failed';

const keyOf = (round: number, stage: Stage): string => `${FOLDER}${round}.${stage}`;
const roundOf = (key: string): number => parseInt(key.slice(FOLDER.length), 10);

/**
 * Calls `build` unless another execution is building, or has built since the owner's first try.
 *
 * @param spark A build on Spark spans many calls, and keeps to the inputs of the first. So it stays in that call's round.
 */
export async function takeTurn(
  store: Store,
  owner: string,
  firstSaw: number | undefined,
  build: () => Promise<unknown>,
  spark?: Pick<SparkAccess, 'remember'>,
): Promise<Turn> {
  const keys = await store.list(FOLDER);
  const latest = Math.max(0, ...keys.map(roundOf));
  const after = firstSaw ?? latest;
  if (keys.some((key) => key.endsWith('.built') && roundOf(key) > after)) return { served: true, after };

  const round = (await spark?.remember?.('round of gold', latest + 1)) ?? latest + 1;
  if (round > latest && (await isHeldByAnother(store, keys, latest, owner))) return { served: false, after };
  const holder = await settleJson<Claim>(store, keyOf(round, 'begun'), { owner, at: Date.now() });
  if (holder.owner !== owner) return { served: false, after };
  const passed = keys.filter((key) => roundOf(key) < round);
  if (round <= latest) passed.push(await renewLease(store, keys, round));

  try {
    await build();
  } catch (error) {
    // If the store is what failed, the lease frees the turn, and the build's own error is the one to report.
    if (!(error instanceof AwaitingSpark)) await store.putIfAbsent(keyOf(round, 'failed'), owner).catch(() => false);
    throw error;
  }
  await store.putIfAbsent(keyOf(round, 'built'), owner);
  await mapConcurrently(passed, (key) => store.delete(key));
  return { served: true, after };
}

async function isHeldByAnother(store: Store, keys: readonly string[], round: number, owner: string): Promise<boolean> {
  if (keys.includes(keyOf(round, 'built')) || keys.includes(keyOf(round, 'failed'))) return false;
  const claim = await getJson<Claim>(store, keyOf(round, 'begun'));
  // An owner that meets its own claim is being retried, so that build is dead.
  if (!claim || claim.owner === owner) return false;
  const renewals = renewalsOf(keys, round).map((key) => Number(key.slice(key.lastIndexOf('-') + 1)));
  return Date.now() < Math.max(claim.at, ...renewals) + LEASE_MS;
}

/** A file is written once, so each renewal is a file of its own. Gives the new one's key. */
async function renewLease(store: Store, keys: readonly string[], round: number): Promise<string> {
  const renewal = keyOf(round, `held-${Date.now()}`);
  await store.putIfAbsent(renewal, '');
  const earlier = renewalsOf(keys, round).filter((key) => key !== renewal);
  await mapConcurrently(earlier, (key) => store.delete(key));
  return renewal;
}

function renewalsOf(keys: readonly string[], round: number): string[] {
  return keys.filter((key) => roundOf(key) === round && key.includes('.held-'));
}
