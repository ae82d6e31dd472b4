import { compileErrors } from '../support/compile';

const PRELUDE = `
import { column, dataset, goldTable, lakehouse } from '../../lib/spec';
const customers = dataset('customers', { columns: { id: column.bigint(), code: column.string() } });
const sales = goldTable('sales', { sql: 'SELECT 1 AS id', columns: { id: column.int() } });
const named = dataset('named', { columns: { id: column.int() }, rules: ({ col }) => ({
  positive: col.id.above(0), plain: { column: 'id', below: 9, action: 'warn' }, ...(Date.now() > 0 && { maybe: col.id.unique() }),
}) });
const columns = {
  customer_id: column.int(), status: column.string(), price: column.decimal(6, 2), paid: column.boolean(), at: column.timestamp(),
};
`;
const rule = (text: string) =>
  `dataset('orders', { columns, rules: ({ col, cols, table, sql, bronze }) => ({ r: ${text} }) });`;

const RIGHT = [
  rule(`col.customer_id.references(customers, 'id', { haltAbove: '5%' })`),
  rule(`col.status.references(customers, 'code')`),
  rule(`col.customer_id.references('orders.customer_id')`),
  rule(`col.customer_id.oneOf([1, 2n, '9007199254740993'])`),
  rule(`col.price.within({ atLeast: 0, below: '99.99' }, { action: 'mark', where: 'paid' })`),
  rule(`cols('customer_id', 'status').references(customers, ['id', 'code'])`),
  rule(`col.status.matches(/a+/)`),
  rule(`col.paid.oneOf([true])`),
  rule(`col.at.freshWithin('24h', { scope: 'table' })`),
  rule(`col.at.atLeast('2026-01-01T00:00:00Z')`),
  rule(`table.rowCount.atLeast(100, { action: 'warn', environments: ['prod'] })`),
  rule(`sql('price > 0', { enabled: false })`),
  `dataset('orders', { columns, key: ['customer_id', 'at'], latestBy: 'at', load: 'merge' });`,
  `lakehouse('shop', { datasets: [customers], gold: [sales] });`,
  `lakehouse('shop', { datasets: [customers, named] }); named.rules?.positive.above; named.rules?.maybe;`,
  `column.timestamp({ serial: 'unixSeconds', round: true }); column.boolean({ trueValues: ['y'], falseValues: ['n'] });`,
];

const WRONG: [string, RegExp][] = [
  [rule(`col.prize.above(0)`), /'prize' does not exist.*Did you mean 'price'/],
  [rule(`col.status.above(0)`), /'above' does not exist/],
  [rule(`col.price.matches('a')`), /'matches' does not exist/],
  [rule(`col.paid.atLeast(1)`), /'atLeast' does not exist/],
  [rule(`col.price.freshWithin('1h')`), /'freshWithin' does not exist/],
  [rule(`col.price.above('cheap')`), /"cheap"/],
  [rule(`col.at.above(5)`), /not assignable/],
  [rule(`col.at.freshWithin('soon')`), /"soon"/],
  [rule(`col.status.oneOf([1])`), /'number' is not assignable to type 'string'/],
  [rule(`col.status.references(customers, 'id')`), /"id".*"code"/],
  [rule(`col.customer_id.references(customers, 'idd')`), /"idd".*"id"/],
  [rule(`col.price.above(0, { action: 'ignore' })`), /"ignore"/],
  [rule(`col.price.above(0, { scope: 'table' })`), /'scope' does not exist/],
  [rule(`table.rowCount.atLeast(1, { action: 'quarantine' })`), /"quarantine"/],
  [rule(`col.status.mean.above(0)`), /'mean' does not exist/],
  [rule(`col.price.atMost({ column: 'status' })`), /"status"/],
  [rule(`col.price.sum.above(0, { groupBy: ['stats'] })`), /"stats"/],
  [rule(`col.price.above(0, { failsGroup: ['order'] })`), /"order"/],
  [rule(`col.price.correlation('at').above(0)`), /"at"/],
  [rule(`col.status.format('phone')`), /"phone"/],
  [rule(`col.price.notInFuture()`), /'notInFuture' does not exist/],
  [rule(`bronze.col.price.above(0)`), /'above' does not exist/],
  [rule(`cols('status', 'prize').unique()`), /"prize"/],
  [rule(`cols('customer_id', 'status').references(customers, ['id', 'id'])`), /"id".*"code"/],
  [rule(`cols('customer_id', 'status').references(customers, ['id'])`), /not assignable/],
  [rule(`col.price.sum.against(customers, { column: 'code' })`), /"code"/],
  [rule(`table.sameRowsAs(customers, { columns: ['price'] })`), /not assignable/],
  [`goldTable('g', { sql: '', columns, rules: ({ bronze }) => ({}) });`, /'bronze' does not exist/],
  [rule(`table.reconcile(['status'], '')`), /"status"/],
  [`dataset('orders', { columns, key: ['customer'] });`, /"customer"/],
  [`dataset('orders', { columns, latestBy: 'when' });`, /"when"/],
  [`dataset('orders', { columns, lod: 'append' });`, /'lod' does not exist/],
  [`column.int({ formats: ['yyyy'] });`, /'formats' does not exist/],
  [`column.string({ decimalMark: ',' });`, /'decimalMark' does not exist/],
  [`column.date({ repeatedHour: 'later' });`, /'repeatedHour' does not exist/],
  [`named.rules?.negative;`, /'negative' does not exist/],
  [
    `dataset('orders', { columns, rules: () => ({ r: { above: true } }) });`,
    /'boolean' is not assignable|'true' is not assignable/,
  ],
  [`goldTable('g', { sql: '', columns, key: ['day'] });`, /"day"/],
  [`lakehouse('shop', { datasets: [sales] });`, /"gold"/],
];

const errors = compileErrors(PRELUDE + [...RIGHT, ...WRONG.map(([statement]) => statement)].join('\n'));

test('right specs compile', () => {
  expect([...errors].filter(([line]) => !WRONG.some(([statement]) => statement === line))).toEqual([]);
});

test.each(WRONG)('does not compile: %s', (statement, error) => {
  expect(errors.get(statement)).toMatch(error);
});
