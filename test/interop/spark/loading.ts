import { shopFiles } from '../../../examples/shop/generate';
import { shop } from '../../../examples/shop/spec';
import { counts, failuresOf, ruleOf } from '../../support/lake';
import { partitionedFiles, partitionedResults, partitionedSpec } from '../../support/partitioned';
import type { SharedSpark } from '../support/spark';
import { onBothEngines } from './compare';

const columns = { id: 'int', code: 'string', n: 'decimal(20,8)', at: 'timestamp' };
const rules = {
  positive: { column: 'n', above: 0 },
  small: { column: 'n', below: 100, action: 'mark' },
  not_test: { sql: "code <> 'test'", action: 'drop' },
};
const spec = (items: object, rest: object = {}) => ({
  name: 'test',
  datasets: { items: { columns, rules, ...items } },
  ...rest,
});

const FIRST = String.raw`id,code,n,at
1,a,1,2026-03-02
2,"é ""\",2,2026-03-02
3,c,-3,2026-03-02
4,d,4,2026-03-04
5,e,x,2026-03-01
`;
const SECOND = String.raw`id,code,n,at,extra
1,a,0.00000001,2026-03-03,"new ""one"""
1,a,11,2026-03-03,
2,"é ""\",200,2026-03-02T01:00:00+01:00,
3,c,3,2026-03-03,
4,d,44,2026-03-01,
6,test,6,2026-03-03,
7,g,-7,2026-03-03,
,h,8,2026-03-03,
9,ragged
`;

export function loadingCases(spark: SharedSpark) {
  const afterFirst = (items: object) =>
    onBothEngines(spark, spec(items), async (lake) => {
      await lake.seed(lake.file('other.csv', 'id,code,n,at\n8,z,8,2026-03-01\n'), lake.file('items.csv', FIRST));
      return lake.load(SECOND);
    });

  test.each([
    [
      'merge',
      { key: ['id', 'code'], latestBy: 'at' },
      { published: 3, superseded: 2, quarantined: 3 },
      [1, 2, 3, 4, 8],
    ],
    ['append', {}, { published: 6, quarantined: 2 }, [1, 1, 1, 2, 2, 3, 4, 4, 8, null]],
    ['replaceFile', {}, { published: 6, quarantined: 2 }, [1, 1, 2, 3, 4, 8, null]],
    ['snapshot', { key: ['id'] }, { published: 4, superseded: 1, quarantined: 3 }, [1, 2, 3, 4]],
  ])('load: %s', async (load, options, rows, ids) => {
    const { lake, result } = await afterFirst({ load, ...options });
    expect(result.rows).toEqual(counts({ read: 9, dropped: 1, ...rows }));
    expect(await lake.column('SELECT id FROM silver.items ORDER BY id')).toEqual(ids);
  });

  test('a rule whose SQL raises an error halts the batch, quotes no sensitive value, and spares the other rules', async () => {
    const failing = {
      duckdb: 'CASE WHEN id = 3 THEN error(code) END IS NULL',
      spark: 'CASE WHEN id = 3 THEN raise_error(code) END IS NULL',
    };
    const items = {
      columns: { id: 'int', code: { type: 'string', sensitive: true } },
      rules: { odd: { sql: 'id % 2 = 1' }, boom: { sql: failing } },
    };
    const { result } = await onBothEngines(spark, spec(items), async (lake) => {
      const batch = await lake.load('id,code\n2,b\n3,s3cret\n');
      // Each engine has its own words for the error.
      lake.reports.length = 0;
      return batch;
    });
    expect([result.status, ruleOf(result, 'boom').outcome, failuresOf(result)]).toEqual([
      'halted',
      'error',
      { odd: 1 },
    ]);
    expect(JSON.stringify(result)).not.toContain('s3cret');
  });

  test('a parent releases the rows that waited for it, with a column that the spec has gained since', async () => {
    const withColumns = (more: object) => ({
      name: 'test',
      datasets: {
        teams: { source: { files: 'teams*' }, columns: { id: 'int' } },
        staff: {
          source: { files: 'staff*' },
          columns: { id: 'int', team: 'int', boss: 'int', ...more },
          key: ['id'],
          rules: {
            known_team: { column: 'team', references: 'teams.id' },
            known_boss: { column: 'boss', references: 'staff.id' },
          },
        },
      },
    });
    const staff = [
      '"id":1,"team":1',
      '"id":2,"team":2,"pay":1234567890123456.78',
      '"id":3,"team":1,"boss":2,"pay":"7"',
      '"id":4,"team":9',
    ];
    const { lake } = await onBothEngines(spark, withColumns({}), async (own) => {
      await own.seed(
        own.file('teams_1.csv', 'id\n1\n'),
        own.file('staff.jsonl', staff.map((row) => `{${row}}\n`).join('')),
      );
      own.setSpec(withColumns({ pay: { type: 'decimal(18,2)', mayBeAbsent: true } }));
      await own.run(own.file('teams_2.csv', 'id\n2\n'));
    });
    expect(await lake.values('SELECT id, pay FROM silver.staff ORDER BY id')).toEqual([
      [1, null],
      [2, '1234567890123456.78'],
      [3, '7.00'],
    ]);
  });

  test('partitioned silver, and gold that is built by partition', async () => {
    const { lake } = await onBothEngines(spark, partitionedSpec, async (own) => {
      const paths = partitionedFiles.map(([name, content]) => own.file(name, content));
      for (const path of paths.slice(0, -1)) await own.seed(path);
      await own.run(...paths.slice(-1));
    });
    for (const [sql, rows] of partitionedResults) expect(await lake.values(sql)).toEqual(rows);
  });

  test('the example', async () => {
    const { result } = await onBothEngines(spark, shop, (lake) =>
      lake.run(...[...shopFiles()].map(([name, content]) => lake.file(name, content))),
    );
    expect([result.exitCode, result.batches.length, result.gold.length]).toEqual([
      0,
      8,
      Object.keys(shop.gold!).length,
    ]);
  }, 900_000);
}
