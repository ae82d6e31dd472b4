import { readFileSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { TestLake } from '../support/lake';
import { deltaRs, expectSameByDeltaRs } from './support/delta-rs';

const lake = TestLake.of(
  { columns: { id: 'int', shop: 'string', n: 'int' }, key: ['id'], partitionBy: ['shop'] },
  { gold: { total: { sql: 'SELECT sum(n) AS n FROM silver.items', columns: { n: 'int' } } } },
);
const path = join(lake.lake, 'silver/items');
const fileOf = (n: number) => lake.file(`${n}.csv`, `id,shop,n\n${n},${n % 2 ? 'é a' : ''},${n}\n${n + 100},,x\n`);
const idsOf = ({ rows }: { rows: Record<string, unknown>[] }) => rows.map(({ id }) => Number(id)).sort((a, b) => a - b);

/** Leaves each log only its last checkpoint and the entries from there on, as another tool's clean-up does. */
function cleanLogs() {
  const pointers = readdirSync(lake.lake, { recursive: true, encoding: 'utf8' }).filter((name) =>
    name.endsWith('_last_checkpoint'),
  );
  for (const pointer of pointers.map((name) => join(lake.lake, name))) {
    const { version } = JSON.parse(readFileSync(pointer, 'utf8'));
    for (const name of readdirSync(join(pointer, '..')))
      if (parseInt(name) < version) rmSync(join(pointer, '..', name));
  }
  return pointers.length;
}

test('delta-rs reads tables that were checkpointed, compacted, restored and swept, and Assay reads its checkpoint', async () => {
  const { batches } = await lake.run(...[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11].map(fileOf));
  expect(cleanLogs()).toBe(6);
  await lake.command('maintain');
  await lake.command('restore', 'items', '--version', '10');
  const mark = `assay/batch/${batches[2].batchId}`;
  const [compacted, restored] = deltaRs(
    { path, version: 13, where: `shop IS NULL AND id > 6` },
    { path, marks: [mark] },
  );
  expect([idsOf(compacted), idsOf(restored), restored.marks]).toEqual([
    [8, 10],
    [1, 2, 3, 4, 5, 6, 7, 8, 9, 10],
    { [mark]: 3 },
  ]);

  await lake.command('maintain');
  cleanLogs();
  // The eleven files of the batches, and the two of the first compaction.
  expect(deltaRs({ path, removed: true })[0].removed).toHaveLength(13);
  await lake.command('maintain', '--retain', '0h', '--force');
  expect(readdirSync(path).filter((name) => name.endsWith('.parquet'))).toHaveLength(2);
  expect(await expectSameByDeltaRs(lake)).toBe(8);

  await lake.run(fileOf(12));
  const [{ version }] = deltaRs({ path, checkpoint: true });
  cleanLogs();
  expect(readdirSync(join(path, '_delta_log')).map((name) => parseInt(name))).toEqual([version, version, NaN]);
  const again = await lake.run(fileOf(11), fileOf(3));
  expect(again.batches.map(({ status }) => status)).toEqual(['published', 'duplicate']);
  expect(await lake.values('SELECT n, (SELECT count(shop) FROM silver.items) FROM gold.total')).toEqual([[78, '6']]);
});
