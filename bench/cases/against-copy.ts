/** A whole run against DuckDB copying the same file. */
import { join } from 'node:path';
import { formatCount } from '../../lib/common/words';
import type { InputFile } from '../harness/assay';
import { type Case, ratio } from '../harness/case';
import { type Contestant, race } from '../harness/race';

export const floor: Case = async (bench) => {
  const file = await bench.orders.judged(bench.rows);
  const twice = copying('copy-twice', 'Hash and two DuckDB copies', 5, file);
  const timings = await race(
    [await bench.orders.assay(5, file), copying('copy', 'DuckDB copy', 5, file), twice],
    bench,
  );
  return { timings, verdicts: [ratio(timings[0], timings[1], 'at most', 2)] };
};

export const smallFile: Case = async (bench) => {
  const file = await bench.orders.judged(3000);
  const timings = await race([await bench.orders.assay(11, file), copying('copy', 'DuckDB copy', 11, file)], bench);
  return { timings, verdicts: [ratio(...timings, 'at most', 4)] };
};

function copying(program: string, title: string, rounds: number, { path, rows }: InputFile): Contestant {
  return {
    name: `${title}, ${formatCount(rows)} rows`,
    rounds,
    prepare: (folder) => ({
      command: [process.execPath, join(__dirname, `../programs/${program}.js`), path, folder],
      verify(stdout) {
        if (Number(stdout) !== rows) throw new Error(`DuckDB copied ${stdout.trim()} rows, not ${rows}.`);
      },
    }),
  };
}
