import { counts, failuresOf } from '../support/lake';
import { filesOf, imported } from './support';

const sql = (expression: string) => ({ check: { function: 'sql_expression', arguments: { expression } } });
const importOf = (rules: object) => imported(filesOf({ 'items.json': rules })('items.json'));

test('arithmetic on guessed numbers is exact, and long ids stay apart', async () => {
  const { lake, leftBehind } = await importOf([
    sql('quantity * price = total'),
    sql('total - tax <= net'),
    sql('quantity * price * (1 - tax) <= total'),
    sql('id > 0'),
    { check: { function: 'is_unique', arguments: { columns: ['id'] } } },
  ]);
  expect(leftBehind).toEqual([]);
  const batch = await lake.load(
    'id,quantity,price,total,tax,net\n9007199254740992,3,0.1,0.3,0.1,0.2\n9007199254740993,1,1.1,1.1,0.2,0.9\n3,2,5,10.01,0,11\n4,1e6,2500000.5,2500000500000,0,2500000500000\n',
  );
  expect(failuresOf(batch)).toEqual({ sql_expression: 1 });
  expect(await lake.column('SELECT id FROM silver.items ORDER BY id')).toEqual([
    '4',
    '9007199254740992',
    '9007199254740993',
  ]);
});

test('a product of four guessed numbers does not overflow', async () => {
  const { lake } = await importOf([sql('a * b = c'), sql('a * b * c * (1 + d) > 0')]);
  expect((await lake.load('a,b,c,d\n1000,1000,1000000,1\n')).rows).toEqual(counts({ read: 1, published: 1 }));
});

test('columns that are only ordered against each other may hold numbers or times', async () => {
  const rows = 'n,a,b\n1,9,10\n2,10,9\n3,2026-01-02,2026-01-10\n4,2026-01-02 10:00:00,2026-01-02\n5,,1\n';
  const dqdl = "CustomSql 'SELECT n FROM primary p WHERE p.a <= p.b OR a IS NULL'";
  for (const rules of [[sql('a <= b'), sql('n IS NOT NULL')], { after_transform: { quarantine_rules: [dqdl] } }]) {
    const { lake } = await importOf(rules);
    await lake.load(rows);
    expect(await lake.values('SELECT n, b FROM silver.items ORDER BY n')).toEqual([
      ['1', '10'],
      ['3', '2026-01-10'],
      ['5', '1'],
    ]);
  }
});

test('a value that does not fit a guessed type gets the action of its rules', async () => {
  const { lake } = await importOf({
    after_transform: {
      warn_rules: ["ColumnValues 'w' > 0", "ColumnValues 'q' > 0"],
      quarantine_rules: ["ColumnValues 'q' < 9", "IsComplete 'w'"],
      halt_rules: ["ColumnValues 'h' > 0", "CustomSql 'SELECT count(*) FROM primary WHERE s > 5' = 0"],
    },
  });
  const batch = await lake.load('w,q,h,s\nx,1,1,1\n1,x,1,1\n1,1,1,x\n');
  expect(batch.rows).toEqual(counts({ read: 3, published: 2, quarantined: 1 }));
  expect(await lake.column('SELECT q FROM quarantine.items')).toEqual(['x']);
  expect((await lake.load('w,q,h,s\n1,1,x,1\n')).status).toBe('halted');
});
