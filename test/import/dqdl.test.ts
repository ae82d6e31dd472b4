import { rulesFromDqdl } from '../../lib/interop/import/dqdl/rules';
import { judge } from '../dqdl/support';
import { counts, failuresOf, ruleOf } from '../support/lake';
import { causes, filesOf, imported, places } from './support';

const RULES = [
  'IsComplete "Order ID"',
  'IsUnique "Order ID"',
  'ColumnValues "Unit Price" between 1 and 10',
  'ColumnValues "zip" matches "[0-9]{5}"',
  'ColumnValues "zip" > 2000',
  'ColumnValues "status" in ["new", "sent"] where "`Unit Price` > 1"',
  'ColumnLength "status" <= 4',
  'ColumnValues "select" >= "2026-01-02"',
  'CustomSql "SELECT p.`Order ID` FROM primary p WHERE p.low <= p.high"',
];
const ORDERS = `Order ID,Unit Price,zip,status,select,low,high,more
1,5,01234,new,2026-01-01,9,10,x
2,10,12345,new ,2026-01-02,10,9,x
2,,1234,lost,2026-01-03,1,1,x
,2.5,99999,returned,,2,30,x
5,2,54321,sent,2026-02-01,1,2,x
`;
const path = filesOf({ 'orders.dqdl': `Rules = [\n${RULES.join(',\n')}\n]`, 'rows.csv': ORDERS });

test.each([[[]], [['--sample', path('rows.csv')]]])(
  'the spec fails the rows that the ruleset fails %j',
  async (flags) => {
    const { lake, carried } = await imported(path('orders.dqdl'), ...flags);
    const [batch] = (await lake.run(path('rows.csv'))).batches;
    const failed = carried.map(({ paths }) => ruleOf(batch, paths[0][3]).failedRows);
    expect(failed).toEqual([1, 2, 2, 1, 2, 2, 1, 2, 0]);
    expect(failed).toEqual(
      (await judge(path('orders.dqdl'), path('rows.csv'))).tables[0].rules.map(({ failedRows }) => failedRows),
    );
    expect(batch.rows).toEqual(counts({ read: 5, published: 1, quarantined: 4 }));
  },
);

test('types come from the rules, or with every column from a sample', async () => {
  const typesOf = async (...flags: string[]) => {
    const { columns } = (await imported(path('orders.dqdl'), ...flags)).spec.datasets.orders;
    return Object.fromEntries(
      Object.entries(columns).map(([name, column]) => [
        name.toLowerCase(),
        typeof column === 'string' ? column : column.type,
      ]),
    );
  };
  expect(await typesOf()).toEqual({
    order_id: 'string',
    unit_price: 'double',
    zip: 'string',
    status: 'string',
    select: 'timestamp',
    low: 'string',
    high: 'string',
  });
  expect(await typesOf('--sample', path('rows.csv'))).toMatchObject({
    order_id: 'bigint',
    zip: 'string',
    select: 'date',
    more: 'string',
  });
});

test('a rule on the table halts, also where no rule names a column', async () => {
  const { lake } = await imported(filesOf({ 'size.txt': 'RowCount > 2' })('size.txt'));
  expect((await lake.load('a,b\n1,2\n')).status).toBe('halted');
  expect((await lake.load('a,b\n1,2\n3,4\n5,6\n')).rows).toEqual(counts({ read: 3, published: 3 }));
});

test('ColumnExists decides what becomes of a file without the column', async () => {
  const { lake } = await imported(filesOf({ r: 'ColumnExists "a", IsComplete "b"' })('r'));
  const batch = await lake.load('b\n1\n');
  expect([batch.status, failuresOf(batch)]).toEqual(['halted', { a_exists: true }]);
});

test('all that the spec lacks or changes is listed', async () => {
  const ruleset = `Metadata = { "Version": "1.0" }
    kinds = ["a", "b"]
    Rules = [
      ColumnValues "kind" in $kinds,
      DetectAnomalies "Mean" "amount",
      (ColumnValues "amount" = NULL) or (ColumnValues "amount" > 0),
      ReferentialIntegrity "kind" "crm.kinds.code" = 1,
      CustomSql "SELECT count(*) FROM primary WHERE soundex(kind) = 'A'" = 0
    ]
    Analyzers = [ RowCount ], IsComplete "late"`;
  const files = filesOf({
    'get.json': { Name: 'x', Ruleset: ruleset },
    'kinds.csv': 'code\na\n',
    'rows.csv': 'kind,amount\na,1\nb,1\n',
  });
  const { carried, changed, leftBehind } = await imported(files('get.json'));
  expect(places(carried)).toEqual(['Rules[0]', 'Rules[1]', 'Rules[2]']);
  expect(causes(changed)).toMatchObject({
    'Rules[1]': expect.stringContaining('skipped'),
    'Rules[2]': expect.stringContaining('every side'),
  });
  expect(causes(leftBehind)).toEqual({
    'Rules[3]': expect.stringContaining('--reference kinds=FILE'),
    'Rules[4]': expect.stringContaining('soundex'),
    'Analyzers[0]': expect.stringContaining('judges nothing'),
    'line 10': expect.stringContaining('Glue ignores'),
    Metadata: expect.stringContaining('no place'),
  });
  const { lake } = await imported(files('get.json'), '--reference', `kinds=${files('kinds.csv')}`);
  const { batches } = await lake.run(files('rows.csv'), files('kinds.csv'));
  expect(ruleOf(batches[1], 'kind_referential_integrity')).toMatchObject({ outcome: 'fail', measure: 0.5 });
});

test('rules for a dataset whose columns are settled take its names', () => {
  const { rules, leftBehind } = rulesFromDqdl('Rules = [ IsComplete "Order ID", IsComplete "gone" ]', {
    columns: [{ name: 'order_id', from: 'Order ID' }],
    action: 'warn',
    taken: ['order_id_is_complete'],
  });
  expect(rules).toEqual({ order_id_is_complete_2: { dqdl: 'IsComplete "order_id"', action: 'warn' } });
  expect(causes(leftBehind)).toEqual({ 'Rules[1]': expect.stringContaining('no column "gone"') });
});
