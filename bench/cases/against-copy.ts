/** A whole run against DuckDB copying the same file. */
import { join } from 'node:path';
import { formatCount } from '../../lib/common/words';
import type { InputFile } from '../harness/assay';
import { type Bench, type Case, type Outcome, ratio } from '../harness/case';
import { type Contestant, race } from '../harness/race';

export const floor: Case = (bench) => againstCopy(bench, { rows: bench.rows, rounds: 5, limit: 2 });

export const smallFile: Case = (bench) => againstCopy(bench, { rows: 3000, rounds: 11, limit: 4 });

async function againstCopy(
  bench: Bench,
  { rows, rounds, limit }: Record<'rows' | 'rounds' | 'limit', number>,
): Promise<Outcome> {
  const file = await bench.orders.judged(rows);
  const timings = await race([await bench.orders.assay(rounds, file), bareCopy(rounds, file)], bench);
  return { timings, verdicts: [ratio(...timings, 'at most', limit)] };
}

function bareCopy(rounds: number, { path, rows }: InputFile): Contestant {
  return {
    name: `DuckDB copy, ${formatCount(rows)} rows`,
    rounds,
    prepare: (folder) => ({
      command: [process.execPath, join(__dirname, '../programs/copy.js'), path, join(folder, 'copy.parquet')],
      verify(stdout) {
        if (Number(stdout) !== rows) throw new Error(`DuckDB copied ${stdout.trim()} rows, not ${rows}.`);
      },
    }),
  };
}
