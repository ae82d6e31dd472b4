import { TestLake, counts, failuresOf, ruleOf } from '../support/lake';

const columns = { id: 'int', shop: 'string', n: 'int' };
const csv = (...rows: string[]) => `id,shop,n\n${rows.join('\n')}\n`;
const quarantined = (lake: TestLake) => lake.column('SELECT id FROM quarantine.items ORDER BY _source_row');

test.each<[object, string[], string[]]>([
  [{ column: 'n', above: 0, nullFails: true }, ['1,a,1', '2,a,', '3,a,0'], ['2', '3']],
  [{ sql: 'n > 0', nullFails: true }, ['1,a,1', '2,a,'], ['2']],
  [{ sql: 'n > 0', negate: true }, ['1,a,1', '2,a,', '3,a,0'], ['1']],
  [{ column: 'n', required: true, where: "shop = 'a'" }, ['1,a,', '2,b,', '3,a,1'], ['1']],
  [{ column: 'n', required: true, negate: true }, ['1,a,', '2,a,1'], ['2']],
  [{ columns: ['shop', 'n'], required: true }, ['1,a,', '2,,1', '3,a,1'], ['1', '2']],
  [{ columns: ['shop', 'n'], unique: true }, ['1,a,1', '2,a,1', '3,b,1', '4,a,', '5,a,', '6,,', '7,,'], ['1', '2']],
  [{ column: 'n', unique: true, groupBy: ['shop'] }, ['1,a,1', '2,b,1', '3,b,1'], ['2', '3']],
  [
    { column: 'n', ordered: 'increasing', orderBy: 'id', groupBy: ['shop'] },
    ['3,a,1', '1,a,2', '2,a,', '4,b,0'],
    ['3'],
  ],
  [
    { column: 'n', noOutlier: true, groupBy: ['shop'] },
    ['1,a,1', '2,a,2', '3,a,3', '4,a,100', '5,b,100', '6,b,101'],
    ['4'],
  ],
  [
    { column: 'n', followsTrend: { over: 'id', within: 5 }, where: 'id > 2' },
    ['1,a,1', '2,a,50', '3,a,70', '4,a,71'],
    ['3'],
  ],
  [{ columns: ['shop', 'n'], references: ['items.shop', 'items.id'] }, ['1,a,2', '2,a,', '3,b,1', '4,,9'], ['3']],
])('%j', async (rule, rows, expected) => {
  const lake = TestLake.of({ columns, rules: { r: rule } });
  expect(failuresOf(await lake.load(csv(...rows)))).toEqual({ r: expected.length });
  expect(await quarantined(lake)).toEqual(expected);
});

test('nullFails does not blame a value that failed its type', async () => {
  const batch = await TestLake.of({ columns, rules: { r: { column: 'n', above: 0, nullFails: true } } }).load(
    csv('1,a,x'),
  );
  expect(failuresOf(batch)).toEqual({ 'n.type': 1 });
});

test.each([
  ['timestamp', true, 'UTC', '2026-03-01 12:00:00', '2026-03-01 12:00:00.000001'],
  ['timestamp', '5m', 'UTC', '2026-03-01 12:05:00', '2026-03-01 12:05:01'],
  ['date', true, 'UTC', '2026-03-01', '2026-03-02'],
  ['date', true, 'Pacific/Auckland', '2026-03-02', '2026-03-03'],
])('notInFuture on a %s with %s in %s', async (type, notInFuture, timeZone, latest, tooLate) => {
  const lake = TestLake.of({ columns: { id: type }, rules: { r: { column: 'id', notInFuture } } }, { timeZone });
  await lake.load(`id\n${latest}\n${tooLate}\n`, 'items.csv', '--now', '2026-03-01T12:00:00Z');
  expect(await quarantined(lake)).toEqual([tooLate]);
});

test('a failing row takes its whole group with it, and says which row was at fault', async () => {
  const lake = TestLake.of({ columns, rules: { r: { column: 'n', above: 0, failsGroup: ['shop'] } } });
  const batch = await lake.load(csv('1,a,1', '2,b,1', '3,a,0', '4,,0', '5,,1'));
  expect(ruleOf(batch, 'r')).toMatchObject({ failedRows: 3, samples: [{ row: 3 }, { row: 4 }] });
  expect(await lake.values('SELECT id, _reasons[1] FROM quarantine.items ORDER BY id')).toEqual([
    ['1', 'r: another row with the same shop failed'],
    ['3', 'r: n must be above 0, but it is "0"'],
    ['4', 'r: n must be above 0, but it is "0"'],
  ]);
});

test("a dataset's failsGroup covers its type and required rules, and not those that only warn", async () => {
  const rules = { big: { column: 'n', above: 5, action: 'warn' }, nulls: { column: 'n', nullCount: { equals: 1 } } };
  const lake = TestLake.of({ columns, failsGroup: ['shop'], rules });
  const batch = await lake.load(csv('1,a,', '2,b,1', '3,a,x', '4,b,9'));
  expect(failuresOf(batch)).toEqual({ 'n.type': 2, big: 1 });
  expect(await quarantined(lake)).toEqual(['1', '3']);
});

test('bronze rules see the text as it was received', async () => {
  const lake = TestLake.of({
    columns,
    key: ['id'],
    filter: 'id < 9',
    rules: {
      digits: { layer: 'bronze', column: 'n', matches: '[0-9]+' },
      padded: { layer: 'bronze', sql: 'shop = trim(shop)', where: "n <> '0'", action: 'mark' },
      once: { layer: 'bronze', column: 'id', unique: true },
      spellings: { layer: 'bronze', column: 'n', distinctCount: { equals: 5 } },
    },
  });
  const batch = await lake.load(csv('1,a,12.0', '2, a,12', '3,a,x', '4, a,0', '5,a,0', '5,a,0', '9,a,y'));
  expect(failuresOf(batch)).toEqual({ 'n.type': 1, digits: 2, padded: 1, once: 2 });
  expect(batch.rows).toEqual(counts({ read: 7, published: 2, quarantined: 4, dropped: 1 }));
  expect(await lake.column('SELECT DISTINCT _layer FROM quarantine.items')).toEqual(['bronze']);
  expect(ruleOf(batch, 'digits').layer).toBe('bronze');
});

test('a result has its measure, severity and a fingerprint that follows the meaning of the rule', async () => {
  const resultOf = async (rule: object) =>
    ruleOf(await TestLake.of({ columns, rules: { r: { column: 'n', ...rule } } }).load(csv('1,a,1', '2,a,0')), 'r');
  const plain = await resultOf({ above: 0 });
  expect(plain).toMatchObject({ measure: 0.5, severity: 'high', fingerprint: expect.stringMatching(/^[0-9a-f]{12}$/) });
  expect(await resultOf({ above: '0.0', description: 'Sold.', severity: 'critical' })).toMatchObject({
    severity: 'critical',
    fingerprint: plain.fingerprint,
  });
  for (const other of [
    { atLeast: 0 },
    { above: 0, negate: true },
    { above: 0, where: 'id > 0' },
    { above: 0, action: 'drop' },
  ]) {
    expect((await resultOf(other)).fingerprint).not.toBe(plain.fingerprint);
  }
});

test('each batch records a profile of its columns', async () => {
  const lake = TestLake.of({ columns: { ...columns, wild: 'double' }, filter: 'id < 9' });
  await lake.load('id,shop,n,wild\n1,b,0,1e300\n2,,20,-1e300\n3,a,40,\n4,a,x,\n9,z,99,\n');
  const sql =
    'SELECT column_name, value_count, null_count, minimum, maximum, mean, round(deviation, 2) FROM quality.profiles';
  expect((await lake.values(sql)).slice(1)).toEqual([
    ['shop', '3', '1', 'a', 'b', null, null],
    ['n', '3', '1', '0', '40', 20, 16.33],
    ['wild', '2', '2', '-1e+300', '1e+300', null, null],
  ]);
});
