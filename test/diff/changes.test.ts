import { column, dataset, lakehouse } from '../../lib/spec';
import { changesOf, edited, verdictOf } from './support';

const shop = {
  name: 'shop',
  datasets: {
    customers: { source: { files: 'customers*' }, columns: { id: 'int', since: 'date' }, key: ['id'] },
    orders: {
      source: { files: 'orders*' },
      columns: { id: 'int', customer: 'int', net: 'decimal(8,2)', status: 'string', at: 'timestamp' },
      key: ['id'],
    },
  },
  gold: {
    totals: { sql: 'SELECT sum(net) AS net FROM silver.orders', columns: { net: 'decimal(12,2)' } },
    copy: { sql: 'SELECT net FROM gold.totals', columns: { net: 'decimal(12,2)' } },
  },
};
const O = 'datasets.orders';
const R = `${O}.rules.r`;
const verdicts = (before: object, after: object, environment?: string): string[] =>
  changesOf(edited(shop, { ...before }), edited(shop, { ...after }), environment).map(verdictOf);

describe('no change', () => {
  test('between TypeScript and data with its keys in another order', () => {
    const items = dataset('items', {
      columns: { id: column.int(), net: column.decimal(8, 2), kind: column.string() },
      key: ['id'],
      rules: ({ col }) => ({ positive: col.net.above(0), known: col.kind.oneOf(['a', 'b']) }),
    });
    const rules = { known: { oneOf: ['b', 'a'], column: 'kind' }, positive: { above: '0.00', column: 'net' } };
    const columns = { kind: 'string', net: { type: 'decimal( 8, 2)' }, id: 'int' };
    const data = { datasets: { items: { rules, key: ['id'], columns } }, name: 'a' };
    expect(changesOf(lakehouse('a', { datasets: [items] }), data)).toEqual([]);
  });

  test.each<[object, object]>([
    [
      {},
      {
        timeZone: 'UTC',
        engine: 'auto',
        'quality.sla': '900s',
        [`${O}.load`]: 'merge',
        [`${O}.onInvalid`]: 'quarantine',
      },
    ],
    [
      {},
      {
        [`${O}.source`]: {
          files: 'ORDERS*',
          trim: true,
          header: true,
          minSize: 1,
          decimalMark: '.',
          newColumns: 'warn',
        },
      },
    ],
    [{}, { [`${O}.columns.id`]: { type: 'int', required: true, from: 'ID', sensitive: false, mayBeAbsent: false } }],
    [{}, { 'gold.totals.sql': 'select SUM( net ) as net -- all\nfrom silver.orders;' }],
    [
      { [`${O}.source`]: { encoding: 'latin1', delimiter: 'tab', maxSize: '2 KB', nulls: ['a', 'b'] } },
      { [`${O}.source`]: { encoding: 'windows-1252', delimiter: '\t', maxSize: 2000, nulls: ['b', 'a'] } },
    ],
    [{ [R]: { dqdl: 'RowCount>1' } }, { [R]: { dqdl: 'RowCount  >  1', action: 'halt' } }],
  ])('from %j to %j', (before, after) => {
    expect(verdicts(before, after)).toEqual([]);
  });
});

test.each([
  ['int', 'bigint', 'widened'],
  ['int', 'decimal(10,0)', 'widened'],
  ['int', 'double', 'widened'],
  ['decimal(8,2)', 'decimal(10,4)', 'widened'],
  ['date', 'timestamp', 'widened'],
  ['int', 'decimal(9,0)', 'narrowed'],
  ['bigint', 'int', 'narrowed'],
  ['decimal(8,2)', 'decimal(8,4)', 'retyped'],
  ['bigint', 'double', 'retyped'],
  ['int', 'string', 'retyped'],
])('%s to %s is %s', (before, after, kind) => {
  const path = `${O}.columns.customer`;
  expect(verdicts({ [path]: before }, { [path]: after })).toEqual([`breaking column.${kind} rebuild!`]);
});

const [net, status] = [{ column: 'net' }, { column: 'status' }];
const positive = { ...net, above: 0 };

// prettier-ignore
test.each<[object, object]>([
  [positive, { ...net, above: 0.5 }],
  [{ ...net, atLeast: 0 }, positive],
  [{ ...net, below: 10 }, { ...net, atMost: 9 }],
  [positive, { ...positive, below: 9 }],
  [positive, { ...positive, required: true }],
  [positive, { ...positive, nullFails: true }],
  [positive, { ...positive, failsGroup: ['customer'] }],
  [{ ...positive, where: 'id > 1' }, positive],
  [{ ...positive, action: 'mark' }, positive],
  [{ ...positive, haltAbove: '10%' }, { ...positive, haltAbove: '5%' }],
  [{ ...net, above: 5, negate: true }, { ...net, above: 1, negate: true }],
  [{ ...net, equals: { column: 'id' }, tolerance: 0.5 }, { ...net, equals: { column: 'id' } }],
  [{ ...status, oneOf: ['a', 'b'] }, { ...status, oneOf: ['a'] }],
  [{ ...status, maxLength: 10 }, { ...status, maxLength: 9 }],
  [{ ...status, notBlank: true }, { ...status, notBlank: ['tbd'] }],
  [{ column: 'at', atLeast: '2020-01-01' }, { column: 'at', atLeast: '2021-01-01' }],
  [{ column: 'at', freshWithin: '2 days' }, { column: 'at', freshWithin: '24h' }],
  [{ rowCount: { atLeast: 9 } }, { rowCount: { atLeast: 10 } }],
  [{ ...net, nullShare: { atMost: '10%' } }, { ...net, nullShare: { atMost: '5%' } }],
  [{ ...net, nullShare: { atMost: '10%' } }, { ...net, nullShare: { atMost: 0.05 } }],
  [{ dqdl: 'Completeness "net" > 0.9' }, { dqdl: 'Completeness "net" >= 0.95' }],
  [{ dqdl: 'RowCount between 1 and 100' }, { dqdl: 'RowCount between 1 and 50' }],
])('%j is looser than %j', (loose, tight) => {
  const kinds = (a: object, b: object) => verdicts({ [R]: a }, { [R]: b }).map((text) => text.split(' ')[1]);
  expect([kinds(loose, tight), kinds(tight, loose)]).toEqual([['rule.tightened'], ['rule.loosened']]);
});

// prettier-ignore
test.each<[object, object]>([
  [{ ...positive, below: 5 }, { ...net, above: 1, below: 6 }],
  [positive, { column: 'id', above: 1 }],
  [positive, { column: 'at', above: '2020-01-01' }],
  [{ ...positive, haltAbove: 5 }, { ...positive, haltAbove: '5%' }],
  [{ ...status, oneOf: ['a'] }, { ...status, oneOf: ['b'] }],
  [{ sql: "status = 'a'" }, { sql: "status = 'A'" }],
  [{ ...net, noOutlier: true }, { ...net, noOutlier: true, where: 'id > 1' }],
  [positive, { ...net, mean: { above: 0 } }],
  [{ dqdl: 'Mean "net" > 1' }, { dqdl: 'Sum "net" > 2' }],
])('%j and %j have no order', (before, after) => {
  expect(verdicts({ [R]: before }, { [R]: after })).toEqual([expect.stringMatching(/^warning rule.changed/)]);
});

// prettier-ignore
test.each<[string, object, object, string[]]>([
  ['an alert of all tables', {}, { 'quality.alerts.halted.enabled': false }, ['warning alerts.changed']],
  ['a key that goes', {}, { [`${O}.key`]: undefined }, ['breaking table.key', 'warning rule.removed replay']],
  ['the order of a key', { [`${O}.key`]: ['id', 'at'] }, { [`${O}.key`]: ['at', 'id'] }, []],
  ['the key of appends', { [`${O}.load`]: 'append' }, { [`${O}.load`]: 'append', [`${O}.key`]: ['id', 'at'] },
    ['warning table.key replay', 'warning rule.added rebuild']],
  ['a rule that only warns', {}, { [R]: { ...positive, action: 'warn' } }, ['safe rule.added']],
  ['the action of every type rule', {}, { [`${O}.onInvalid`]: 'halt' }, ['warning rule.tightened rebuild']],
  ['a renamed rule', { [R]: positive }, { [`${O}.rules.b`]: positive }, ['safe rule.renamed']],
  ['a rule for another environment', {}, { [R]: { ...positive, environments: ['prod'] } }, ['safe rule.added']],
  ['a removed gold table', {}, { 'gold.copy': undefined }, ['breaking gold.removed']],
  ['a renamed gold table', {}, { 'gold.copy': undefined, 'gold.twin': shop.gold.copy }, ['breaking gold.renamed']],
  ['a wider gold column', {}, { 'gold.copy.columns.net': 'decimal(14,2)' }, ['warning column.widened']],
  ['a narrower gold column', {}, { 'gold.copy.columns.net': 'decimal(10,2)' }, ['breaking column.narrowed']],
  ['the last mark in gold', { 'gold.copy.rules.r': { ...positive, action: 'mark' } }, {},
    ['breaking column.removed', 'safe rule.removed']],
  ['a glob', {}, { [`${O}.source.files`]: 'sales*' }, ['warning source.files resend']],
  ['globs that meet', {}, { 'datasets.lines': { source: { files: 'orders_lines*.csv' }, columns: { n: 'int' } } },
    ['warning source.overlap', 'safe dataset.added']],
  ['a dataset with the name of a gold table', {}, { 'datasets.copy': { columns: { n: 'int' } } },
    ['safe dataset.added', 'breaking gold.quarantine']],
  ['the order of columns without a header',
    { 'datasets.customers.source.header': false },
    { 'datasets.customers.source.header': false, 'datasets.customers.columns': { since: 'date', id: 'int' } },
    ['warning column.source rebuild', 'warning column.source rebuild']],
])('%s', (_title, before, after, expected) => {
  expect(verdicts(before, after)).toEqual(expected);
});

test('an environment enables its rules', () => {
  const [before, after] = [{ [R]: positive }, { [R]: { ...positive, environments: ['prod'] } }];
  expect(verdicts(before, after, 'prod')).toEqual([]);
  expect(verdicts(before, after, 'dev')).toEqual(['warning rule.disabled replay']);
});

test('only the gold tables that a column reaches are named, and sensitivity follows it', () => {
  const readersOf = (name: string) =>
    changesOf(shop, edited(shop, { [`${O}.columns.${name}`]: 'double' }))[0].effects.readers;
  expect(readersOf('net')).toContain('It reaches gold.totals and gold.copy.');
  expect(readersOf('customer')).not.toContain('gold');
  const marked = changesOf(shop, edited(shop, { [`${O}.columns.net`]: { type: 'decimal(8,2)', sensitive: true } }));
  expect(marked.map(({ table, kind }) => `${table} ${kind}`)).toEqual(
    ['silver.orders', 'gold.totals', 'gold.copy'].map((table) => `${table} column.sensitivity`),
  );
});

test('the Glue ruleset is said to change only by a rule that it holds', () => {
  const stackOf = (action: string) => changesOf(shop, edited(shop, { [R]: { ...positive, action } }))[0].effects.stack;
  expect(stackOf('quarantine')).toBe("The table's Glue ruleset changes. An audit may fail on earlier rows.");
  expect(stackOf('warn')).toBeUndefined();
});

test('readers are told when another key makes rows one or several, which a renamed one does not', () => {
  const readersOf = (before: string[], after: string[], edits = {}) =>
    changesOf(edited(shop, { [`${O}.key`]: before }), edited(shop, { [`${O}.key`]: after, ...edits })).find(
      ({ kind }) => kind === 'table.key',
    )!.effects.readers;
  expect(readersOf(['id', 'at'], ['id'])).toMatch(/^Of the rows that share id, they get only one. It reaches gold/);
  expect(readersOf(['id'], ['id', 'at'])).toMatch(/^There can be several rows for one id. It reaches gold/);
  const renaming = { [`${O}.columns.id`]: undefined, [`${O}.columns.no`]: { type: 'int', from: 'id' } };
  expect(readersOf(['id'], ['no'], renaming)).toBeUndefined();
});
