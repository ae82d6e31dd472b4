import { join } from 'node:path';
import { TestLake } from '../../support/lake';
import { AWKWARD_TEXTS } from '../../support/partitioned';
import { deltaRs, expectSameByDeltaRs, inAnyOrder } from '../support/delta-rs';
import { runWithSpark } from '../support/java';
import { csv } from './compare';

const SHOPS = AWKWARD_TEXTS.filter((text) => text !== '');
const TURNS = ['duckdb', 'spark', 'duckdb', 'spark'];

/** Each turn brings new keys, and moves some of those before to another partition. */
function rowsOf(turn: number) {
  return Array.from({ length: 12 }, (_, n) => ({
    id: String(9007199254740993n + BigInt(turn * 8 + n)),
    shop: SHOPS[(n + 5 * turn) % SHOPS.length],
    price: `${turn}.${String(n + 1).padStart(10, '0')}`,
    day: ['1500-03-01', '2026-03-01', '9999-12-31'][n % 3],
    at: `${['1500', '1969', '2026'][n % 3]}-12-31 23:59:5${turn}.123456`,
    note: n % 4 === 0 ? null : `${'é😀'.repeat(30)} ${turn}/${n}`,
  }));
}

export function sharedTableCases() {
  test('one table, written by the two engines in turn, reads the same with delta-spark and delta-rs', async () => {
    const columns = {
      id: 'bigint',
      shop: 'string',
      price: 'decimal(18,10)',
      day: 'date',
      at: 'timestamp',
      note: 'string',
    };
    const lake = TestLake.of({ source: { trim: false }, columns, key: ['id'], partitionBy: ['shop'] });
    const latest = new Map<string, ReturnType<typeof rowsOf>[number]>();
    for (const [turn, engine] of TURNS.entries()) {
      expect((await lake.load(csv(rowsOf(turn)), `${turn}.csv`, '--engine', engine)).rows.published).toBe(12);
      for (const row of rowsOf(turn)) latest.set(row.id, row);
    }
    const all = [...latest.values()];
    // A reader skips files by their statistics and partitions, so a wrong one would lose rows here.
    const wanted = {
      true: all,
      'id = 9007199254741019': all.filter(({ id }) => id === '9007199254741019'),
      "shop = 'a/b'": all.filter(({ shop }) => shop === 'a/b'),
      'shop IS NULL': all.filter(({ shop }) => shop === null),
      'price >= 3.0000000012': all.slice(-1),
      [`note >= '${'é😀'.repeat(30)} 3/9'`]: all.filter(({ note }) => note?.endsWith(' 3/9')),
      "at > '2026-12-31 23:59:53.123'": all.filter(({ at }) => at.startsWith('2026-12-31 23:59:53')),
      "day < '1582-01-01'": all.filter(({ day }) => day.startsWith('1500')),
    };
    expect(Object.values(wanted).map((rows) => rows.length)).not.toContain(0);

    const path = join(lake.lake, 'silver', 'items');
    const names = Object.keys(columns);
    const texts = names.map((name) => `try_cast(${name} AS string) AS ${name}`).join();
    const queries = Object.keys(wanted).map((where) => `SELECT ${texts} FROM delta.\`${path}\` WHERE ${where}`);
    const byDeltaSpark = await runWithSpark<string[][]>('QueryDelta.java', queries);
    const byDeltaRs = deltaRs(...Object.keys(wanted).map((where) => ({ path, where })));
    const expected = Object.values(wanted).map(inAnyOrder);
    expect(byDeltaSpark.map((rows) => inAnyOrder(rows.map((row) => JSON.parse(row))))).toEqual(expected);
    const declared = (row: Record<string, unknown>) => Object.fromEntries(names.map((name) => [name, row[name]]));
    expect(byDeltaRs.map(({ rows }) => inAnyOrder(rows.map(declared)))).toEqual(expected);
    await expectSameByDeltaRs(lake);
  }, 900_000);
}
