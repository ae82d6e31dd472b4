import { type Bench, type Case, type Outcome, ratio } from '../harness/case';
import { race } from '../harness/race';

export const deequ: Case = (bench) => againstDeequ(bench, { rows: bench.rows, deequRounds: 1, limit: 5 });

export const deequSmall: Case = (bench) =>
  againstDeequ(bench, { rows: Math.min(bench.rows, 100_000), deequRounds: 3, limit: 20 });

async function againstDeequ(
  bench: Bench,
  { rows, deequRounds, limit }: Record<'rows' | 'deequRounds' | 'limit', number>,
): Promise<Outcome> {
  const file = await bench.orders.judged(rows);
  const peer = await bench.peers.contestant('deequ', deequRounds, file);
  const timings = await race([peer, await bench.orders.assay(3, file)], bench);
  return { timings, verdicts: [ratio(...timings, 'at least', limit)] };
}

export const dryRun: Case = async (bench) => {
  const { orders, peers } = bench;
  const file = await orders.judged(bench.rows);
  const timings = await race(
    [
      await orders.assay(3, file, '--dry-run'),
      await peers.contestant('soda', 3, file),
      await peers.contestant('pointblank', 3, file),
      await peers.contestant('gx', 1, file),
    ],
    bench,
  );
  const [assay, ...others] = timings;
  return { timings, verdicts: others.map((peer) => ratio(peer, assay, 'over', 1)) };
};
