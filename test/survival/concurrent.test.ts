import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { TestLake, contentsOf, temporaryFolder } from '../support/lake';
import { FUZZ } from './commands';
import { fractions, startAssay } from './processes';
import { type Row, filesByVersion, lines, openRows, readTables } from './reader';
import { FolderStore } from '../../lib/lake/folder-store';

const PROCESSES = 8;
const [ROWS, KEYS] = [12, 20];
const columns = { id: 'int', version: 'int', n: 'int' };
const DATASETS = {
  // The winner of a key is decided by arrival, and by `latestBy` with many ties.
  plain: { source: { files: 'plain*' }, columns, key: ['id'] },
  dated: { source: { files: 'dated*' }, columns, key: ['id'], latestBy: 'version' },
};
const NAMES = Object.keys(DATASETS);
const SPEC = {
  name: 'crowd',
  datasets: DATASETS,
  gold: {
    both: {
      sql: NAMES.map((name) => `SELECT '${name}' AS origin, id, n FROM silver.${name}`).join(' UNION ALL '),
      columns: { origin: 'string', id: 'int', n: 'int' },
    },
  },
};

/** A row in six is bad, and every `n` is its own. */
function rowsOf(seed: number) {
  const random = fractions(seed, 3 * ROWS);
  return Array.from({ length: ROWS }, (_, row) => ({
    id: Math.floor(random[3 * row] * KEYS),
    version: Math.floor(random[3 * row + 1] * 3),
    n: `${random[3 * row + 2] < 1 / 6 ? 'x' : ''}${seed * 100 + row}`,
  }));
}

const outcomeOf = (tables: Record<string, Row[]>) =>
  Object.fromEntries([
    ...NAMES.flatMap((name) => [
      [`bronze.${name}`, lines(tables[`bronze/${name}`], '_source_file', '_source_row', 'n')],
      [`silver.${name}`, lines(tables[`silver/${name}`], 'id', 'n')],
      [`quarantine.${name}`, lines(tables[`quarantine/${name}`], 'id', 'n')],
      [`open.${name}`, lines(openRows(tables[`quarantine/${name}`]), 'id', 'n')],
    ]),
    ['gold', lines(tables['gold/both'], 'origin', 'id', 'n')],
    // Whether a row is published and then replaced, or superseded at once, depends on which batch commits first.
    ['batches', lines(tables['quality/batches'], 'file', 'status', 'rows_read', 'rows_quarantined')],
  ]);

test.each(Array.from({ length: FUZZ }, (_, round) => round))(
  `${PROCESSES} processes that start on one new lake at once equal their files loaded one by one (%i)`,
  async (round) => {
    const crowd = new TestLake(SPEC);
    const sent = new Map<string, { path: string; rows: ReturnType<typeof rowsOf> }>();
    const scratch = temporaryFolder();
    const runs = Array.from({ length: PROCESSES }, (_, number) => {
      const rows = rowsOf(round * PROCESSES + number + 1);
      const text = ['id,version,n', ...rows.map((row) => Object.values(row).join())].join('\n');
      const paths = NAMES.map((dataset) => {
        const name = `${dataset}-${number}.csv`;
        sent.set(name, { path: crowd.file(name, text), rows });
        return sent.get(name)!.path;
      });
      return startAssay(scratch, 'run', crowd.specPath, ...paths, '--lake', crowd.lake).ended;
    });
    for (const result of await Promise.all(runs))
      expect(result).toMatchObject({ exitCode: 0, stderr: expect.not.stringContaining('error') });
    const tables = await readTables(crowd.lake);

    // Files that are given at once have no order but the arrival that each was stamped with.
    const order = lines(tables['quality/batches'], 'arrived_at', 'file')
      .map((line) => ({ at: Date.parse(line.slice(0, line.lastIndexOf(' '))), name: line.split(' ').at(-1)! }))
      .sort((a, b) => a.at - b.at)
      .map(({ name }) => name);
    expect(order.toSorted()).toEqual([...sent.keys()].sort());
    const queue = new TestLake(SPEC);
    await queue.run(...order.map((name) => sent.get(name)!.path));
    expect(outcomeOf(tables)).toEqual(outcomeOf(await readTables(queue.lake)));

    const winners = NAMES.flatMap((origin) => {
      const all = order.filter((name) => name.startsWith(origin)).flatMap((name) => sent.get(name)!.rows);
      const good = all.filter(({ n }) => !n.startsWith('x'));
      if (origin === 'dated') good.sort((a, b) => a.version - b.version);
      return [...new Map(good.map((row) => [row.id, { origin, ...row }])).values()];
    });
    const silver = NAMES.flatMap((origin) => tables[`silver/${origin}`].map((row) => ({ origin, ...row })));
    for (const rows of [silver, tables['gold/both']])
      expect(lines(rows, 'origin', 'id', 'n')).toEqual(lines(winners, 'origin', 'id', 'n'));

    const committed = new Set(Object.values(await filesByVersion(new FolderStore(crowd.lake))).flat(2));
    const strays = Object.keys(contentsOf(crowd.lake)).filter((key) => /part-|\.tmp$/.test(key) && !committed.has(key));
    expect({ strays, scratch: readdirSync(scratch), pending: contentsOf(join(crowd.lake, 'control/pending')) }).toEqual(
      {
        strays: [],
        scratch: [],
        pending: {},
      },
    );
  },
);
