import { TestLake, assay, ruleOf } from '../support/lake';
import {
  deltaTable,
  filesByPartition,
  partitionedFiles,
  partitionedResults,
  partitionedSpec,
  watchAttaching,
} from '../support/partitioned';

afterEach(() => jest.restoreAllMocks());

test('a batch recomputes and replaces only its partitions, and rules judge the whole table', async () => {
  const lake = new TestLake(partitionedSpec);
  const [first, second] = partitionedFiles.map((file) => lake.file(...file));
  expect((await assay('validate', lake.specPath)).stdout).toContain(
    'gold.monthly is built by partition when gold.daily changes.',
  );
  expect((await lake.command('run', first)).stdout).toContain('Built in full, because this is its first build.');
  const before = await filesByPartition(lake, 'gold/daily');

  const attached = watchAttaching();
  const { gold } = await lake.run(second);
  expect(gold.map(({ build }) => build)).toEqual([
    { byPartition: true, replaced: 2, kept: 2 },
    { byPartition: true, replaced: 2, kept: 2 },
  ]);
  // The second of January has a quarantined row, which no stored row can stand in for.
  const daysRead = attached('silver.sales').flatMap((files) => files.map(({ partition }) => partition?.day));
  expect(daysRead.sort()).toEqual(['2026-01-02', '2026-03-01']);
  expect(ruleOf(gold[0], 'some')).toMatchObject({ outcome: 'pass', measure: 5 });
  expect(await filesByPartition(lake, 'gold/daily')).toEqual({
    '["2026-01-01"]': before['["2026-01-01"]'],
    '[null]': before['[null]'],
    '["2026-03-01"]': [expect.any(String)],
  });
  for (const [sql, rows] of partitionedResults) expect(await lake.values(sql)).toEqual(rows);
});

test('a halt, a changed definition, another input and a foreign write are all caught up with', async () => {
  const spec = (partitionBy: string[]) => ({
    name: 'test',
    datasets: {
      items: {
        source: { files: 'items*' },
        columns: { id: 'int', p: 'int', n: 'int' },
        key: ['id'],
        partitionBy: ['p'],
      },
      rates: { source: { files: 'rates*' }, columns: { rate: 'int' }, load: 'snapshot' },
    },
    gold: {
      g: {
        sql: 'SELECT p, n * rate AS n FROM silver.items, silver.rates',
        columns: { p: 'int', n: 'int' },
        key: ['n'],
        partitionBy,
      },
    },
  });
  const lake = new TestLake(spec(['p']));
  const load = async (name: string, content: string) => (await lake.run(lake.file(name, content))).gold[0];
  const rows = () => lake.values('SELECT p, n FROM gold.g ORDER BY p');
  await lake.run(lake.file('rates.csv', 'rate\n1\n'), lake.file('items.csv', 'id,p,n\n1,1,1\n2,2,2\n'));

  const halted = await load('items.csv', 'id,p,n\n3,3,1\n4,4,4\n');
  expect(halted).toMatchObject({ status: 'halted', build: { byPartition: true } });
  expect(ruleOf(halted, 'key.unique').failedRows).toBe(2);
  expect((await load('items.csv', 'id,p,n\n3,3,3\n')).build).toEqual({ byPartition: true, replaced: 2, kept: 2 });
  expect((await load('rates.csv', 'rate\n2\n')).build).toEqual({ byPartition: false, because: 'silver.rates changed' });

  const gold = deltaTable(lake, 'gold/g');
  const built = await gold.snapshot();
  await gold.tryCommit(built, { operation: 'WRITE', remove: built.files.slice(0, 3) });
  expect((await load('items.csv', 'id,p,n\n4,4,5\n')).build).toMatchObject({
    because: expect.stringMatching(/changed since/),
  });
  expect((await rows()).join(' ')).toBe('1,2 2,4 3,6 4,10');

  lake.setSpec(spec(['n']));
  expect((await load('items.csv', 'id,p,n\n4,4,6\n')).build).toEqual({
    byPartition: false,
    because: 'n does not follow from the partition of silver.items alone',
  });
  expect(Object.keys(await filesByPartition(lake, 'gold/g')).sort()).toEqual(['["12"]', '["2"]', '["4"]', '["6"]']);
});

const TWINS = {
  sums: {
    sql: "SELECT shop, day, sum(n) / 2 AS n FROM silver.items WHERE shop IS NULL OR shop <> 'x' GROUP BY 1, 2",
    columns: { shop: 'string', day: 'date', n: { type: 'int', onInvalid: 'warn' } },
    partitionBy: ['shop', 'day'],
    rules: { small: { column: 'n', below: 9, action: 'drop' }, rare: { column: 'n', unique: true, action: 'mark' } },
  },
  ranks: {
    sql: `SELECT month(day) AS month, id, n, rank() OVER (PARTITION BY month(day) ORDER BY n) AS place FROM silver.items`,
    columns: { month: 'int', id: 'int', n: 'int', place: 'int' },
    partitionBy: ['month'],
    rules: { alone: { column: 'n', unique: true, where: 'n > 8' }, mean: { dqdl: 'Sum "place" < 40', action: 'warn' } },
  },
};

const SEEDS = Array.from({ length: Number(process.env.ASSAY_FUZZ ?? 1) }, (_, n) => n + 1);

test.each(SEEDS)('random batches give what full builds give, seed %i', async (seed) => {
  let state = seed * 7919;
  const below = (limit: number) => (state = (state * 48271) % 2147483647) % limit;
  const pick = <Item>(...items: Item[]) => items[below(items.length)];
  const gold = Object.entries(TWINS).flatMap(([name, table]) => [
    [name, table],
    [`${name}_full`, { ...table, partitionBy: undefined }],
  ]);
  const columns = { id: 'int', shop: 'string', day: 'date', n: 'int' };
  const lake = TestLake.of({ columns, key: ['id'], partitionBy: ['day', 'shop'] }, { gold: Object.fromEntries(gold) });
  const days = [null, '2026-01-01', '2026-01-02', '2026-02-01', '2026-03-01', '2026-04-01'];
  const sizes = [14, 1, 2, 1, 3, 1, 2];
  let kept = 0;
  for (const size of sizes) {
    const rows = Array.from({ length: size }, () => ({
      id: below(16),
      shop: pick(null, '', 'a', 'x'),
      day: pick(...days),
      n: below(12),
    }));
    const before = await filesByPartition(lake, 'gold/ranks');
    const run = await lake.run(lake.file('items.jsonl', rows.map((row) => JSON.stringify(row)).join('\n')));
    const differences = Object.entries(TWINS).flatMap(([name, table]) => {
      const [own, full] = [name, `${name}_full`].map((wanted) => {
        const { rows: counts, rules } = run.gold.find((report) => report.table === wanted) ?? {};
        return { counts, rules: rules?.map(({ outcome, failedRows, measure }) => [outcome, failedRows, measure]) };
      });
      expect(own).toEqual(full);
      const list = Object.keys(table.columns).join();
      const sides = (suffix: string) => `(SELECT to_json(t) FROM gold.${name}${suffix} t
        UNION ALL SELECT to_json((${list}, _failed_rules)) FROM quarantine.${name}${suffix})`;
      return [`(${sides('')} EXCEPT ALL ${sides('_full')})`, `(${sides('_full')} EXCEPT ALL ${sides('')})`];
    });
    expect(await lake.values(differences.join(' UNION ALL '))).toEqual([]);
    if (size === sizes[0]) continue;
    expect(run.gold.filter(({ build }) => build?.byPartition)).toHaveLength(2);
    const after = Object.entries(await filesByPartition(lake, 'gold/ranks'));
    const same = after.filter(([partition, paths]) => String(before[partition]) === String(paths)).length;
    expect(run.gold.find(({ table }) => table === 'ranks')?.build).toMatchObject({ kept: same });
    kept += same;
  }
  expect(kept).toBeGreaterThan(sizes.length);
});

test('a rule whose order has ties across partitions judges as in a full build', async () => {
  const columns = { day: 'date', shop: 'string', n: 'int' };
  const rules = { rising: { column: 'n', ordered: 'increasing', orderBy: 'day' } };
  const sales = { sql: 'SELECT day, shop, n FROM silver.items ORDER BY 1, 2', columns, partitionBy: ['shop'], rules };
  const lake = TestLake.of({ columns, partitionBy: ['shop'] }, { gold: { sales } });
  for (const row of ['a,1', 'b,2']) await lake.load(`day,shop,n\n2024-01-01,${row}\n`);
  expect(await lake.column('SELECT n FROM gold.sales ORDER BY n')).toEqual([1, 2]);
});
