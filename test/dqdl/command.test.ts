import { readFileSync, utimesSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { withEngine } from '../../lib/cli/workspace';
import { parquetOf } from '../intake/parquet';
import { workbook } from '../intake/workbook';
import { assay, contentsOf } from '../support/lake';
import { folderOf, jsonLines, judge } from './support';

const rowsOf = (count: number): string => `id\n${'1\n'.repeat(count)}`;
const typesIn = async (path: string, ...flags: string[]) =>
  Object.fromEntries(
    (await judge('RowCount > 0', path, ...flags)).tables[0].columns.map(({ name, type }) => [name, type]),
  );

test('it prints a line for each rule and the score, and writes nothing', async () => {
  const path = folderOf({
    'rules.dqdl':
      '\ufeffcodes = ["a"]\r\nRules = [\r\n  RowCount > 1, # enough\r\n  ColumnValues "code" in $codes,\r\n  DetectAnomalies "RowCount"\r\n]\r\nAnalyzers = [ Mean "id" ]',
    'rows.csv': 'id,code\n1,a\n2,"b\x1b[2J"\n',
  });
  const before = contentsOf(path(''));
  const { exitCode, stdout, stderr } = await assay('dqdl', path('rules.dqdl'), path('rows.csv'));
  expect([exitCode, stderr]).toEqual([1, '']);
  expect(stdout.replace(path(''), '').split('\n')).toEqual([
    '/rows.csv: failed',
    '  2 rows, 2 columns',
    '  pass     RowCount > 1                  There are 2 rows, which meets "> 1".',
    '  fail     ColumnValues "code" in ["a"]  1 of 2 rows failed, so the passing share is 0.5.',
    '                                         row 2: "b\\u001b[2J"',
    '  skipped  DetectAnomalies "RowCount"    Only Glue can evaluate it, with its anomaly model.',
    '  measure  Mean "id"                     The mean of id is 1.5.',
    '  Score 50%: 1 of 2 rules passed. Skipped: 1 rule.',
    '',
    '',
  ]);
  expect(contentsOf(path(''))).toEqual(before);
});

test('JSON has the labels, the score and the analyzers', async () => {
  const ruleset =
    'DefaultLabels=["a"="1"] Rules = [ RowCount > 0 labels=["b"="2"] ] Analyzers = [ AllStatistics "id", ColumnLength AllColumns ]';
  const { exitCode, tables } = await judge(ruleset, folderOf({ 'rows.csv': 'id\n1\n30\n' })('rows.csv'));
  expect([exitCode, tables[0].status, tables[0].score]).toEqual([0, 'passed', 1]);
  expect(tables[0].rules).toMatchObject([{ rule: 'RowCount > 0', measure: 2, labels: { a: '1', b: '2' } }]);
  expect(tables[0].analyzers.map(({ measure }) => measure)).toEqual([1, 1, 2, 1, 30, 15.5, 31, 14.5, 1, 2]);
});

describe('types', () => {
  test('are inferred from all rows, and identifiers stay text', async () => {
    const header = 'whole,real,flag,zip,phone,long,code,day,mixed,empty,a/b~c,Id,ID';
    const first = '-1,1.50,TRUE,01234,+4412,12345678901234567890,12E3,2026-01-31,1,,1,1,x';
    const last = '2,2,false,99999,+4413,1,13E4,2026-02-01,n/a,,2,2,y';
    const path = folderOf({ 'rows.csv': `${header}\n${`${first}\n`.repeat(3000)}${last}\n` })('rows.csv');
    expect(await typesIn(path)).toEqual({
      ...{ whole: 'bigint', real: 'double', flag: 'boolean', 'a/b~c': 'bigint', Id: 'bigint' },
      ...Object.fromEntries(
        ['zip', 'phone', 'long', 'code', 'day', 'mixed', 'empty', 'ID_2'].map((name) => [name, 'string']),
      ),
    });
    expect((await typesIn(path, '--source', 'nulls=n/a,-')).mixed).toBe('bigint');
    const rules =
      'ColumnLength "zip" = 5, ColumnValues "real" matches "1\\.50|2", ColumnValues "zip" > 1000, IsComplete "a/b~c"';
    expect((await judge(rules, path)).tables[0].score).toBe(1);
  });

  test('follow the quotes of JSON', async () => {
    const path = folderOf({
      'rows.jsonl': jsonLines({ text: ['1', '2'], number: [1, 2.5], nested: [{ a: 1 }, null] }),
    });
    expect(await typesIn(path('rows.jsonl'))).toEqual({ text: 'string', number: 'double', nested: 'string' });
  });

  test('are those of a Parquet file', async () => {
    const select = `SELECT 1 AS n, '1' AS text, 1.50::DECIMAL(5,2) AS price, DATE '2026-01-31' AS day, TIMESTAMPTZ '2026-01-31 08:00:00+02' AS at, [1] AS list`;
    const bytes = await withEngine({}, (engine) => engine.withSession((session) => parquetOf(session, select)));
    const path = folderOf({ 'rows.parquet': bytes })('rows.parquet');
    expect(await typesIn(path)).toEqual({
      n: 'int',
      text: 'string',
      price: 'decimal(5,2)',
      day: 'date',
      at: 'timestamp',
      list: 'string',
    });
    const rules = 'Sum "price" = 1.5, DataFreshness "at" = 2 hours, ColumnValues "day" = "2026-01-31"';
    expect((await judge(rules, path, '--now', '2026-01-31T08:00:00Z')).tables[0].score).toBe(1);
  });
});

test.each([
  ['rows.csv', 'id;name\r\n1;a,b\r\n2;c\r\n'],
  ['rows.csv', Buffer.from('\ufeffid|name\n1|a\n2|b\n', 'utf16le')],
  ['rows.tsv.gz', gzipSync('id\tname\n1\ta\n2\tb\n')],
  ['rows.json', '[{"id": 1, "name": "a"}, {"name": "b", "id": 2}]'],
  [
    'rows.xlsx',
    workbook({
      Sheet1: [
        ['id', 'name'],
        [1, 'a'],
        [2, 'b'],
      ],
    }),
  ],
])('it reads %s', async (name, content) => {
  const { tables } = await judge(
    'Sum "id" = 3, IsPrimaryKey "name", ColumnCount = 2',
    folderOf({ [name]: content })(name),
  );
  expect(tables[0]).toMatchObject({ status: 'passed', score: 1 });
});

test('an empty CSV cell is NULL, unless blanks of text are to stay text', async () => {
  const path = folderOf({ 'rows.csv': 'id,n,name\n1,1,a\n2,,\n' })('rows.csv');
  const outcomes = async (...flags: string[]) =>
    (await judge('IsComplete "n", IsComplete "name"', path, ...flags)).tables[0].rules.map(({ outcome }) => outcome);
  expect(await outcomes()).toEqual(['fail', 'fail']);
  expect(await outcomes('--blanks-as-text')).toEqual(['fail', 'pass']);
});

test('files are judged one by one, and a folder or --together makes one table', async () => {
  const path = folderOf({
    'in/a.csv': 'id\n1\n',
    'in/b.csv': 'id\n1\n',
    'in/c.csv': 'ID,more\n2,xyz\n',
    'in/README.md': 'Hello',
  });
  utimesSync(path('in/c.csv'), new Date('2099-01-01'), new Date('2099-01-01'));
  const files = ['a', 'b', 'c'].map((name) => path(`in/${name}.csv`));
  const rules =
    'IsUnique "id", FileUniqueness = 1, FileSize < 6 B with threshold > 0.6, FileSize > 6 B with recentFiles = 1';
  const measures = async (...args: string[]) =>
    (await judge(rules, ...args)).tables.map((table) => table.rules.map(({ measure }) => measure));
  expect(await measures(...files)).toEqual([
    [1, 1, 1, 0],
    [1, 1, 1, 0],
    [1, 1, 0, 1],
  ]);
  expect(await measures(...files, '--together')).toEqual([[1 / 3, 1 / 3, 2 / 3, 1]]);
  expect(await measures(path('in'))).toEqual([[1 / 3, 1 / 3, 2 / 3, 1]]);
});

describe('last(k)', () => {
  test('is 0 at first, and then reads the files before', async () => {
    const path = folderOf({ 'a.csv': rowsOf(2), 'b.csv': rowsOf(10), 'c.csv': rowsOf(3), 'd.csv': rowsOf(5) });
    const bounds = [
      'last()',
      'avg(last(2))',
      'median(last(9))',
      'min(last(3))',
      'max(last(3))',
      'sum(last(3))',
      'std(last(2))',
      'abs(last() - 9)',
      'index(last(3), 1)',
    ];
    const { tables } = await judge(
      bounds.map((bound) => `RowCount > ${bound}`).join(),
      ...['a', 'b', 'c', 'd'].map((name) => path(`${name}.csv`)),
    );
    const limits = tables.map(({ rules }) => rules.map(({ message }) => /"> (.*)"/.exec(message)?.[1]).join());
    expect([limits[0], limits[3]]).toEqual(['0,0,0,0,0,0,0,9,', '3,6.5,3,2,10,15,3.5,6,10']);
  });

  test('is kept in the history file, whatever the bound was', async () => {
    const path = folderOf({ 'a.csv': rowsOf(4), 'b.csv': rowsOf(1) });
    const history = ['--history', path('new/history.json')];
    await judge('RowCount > 0', path('a.csv'), ...history);
    expect((await judge('RowCount > last() / 2', path('b.csv'), ...history)).exitCode).toBe(1);
    expect(JSON.parse(readFileSync(path('new/history.json'), 'utf8'))).toEqual({ RowCount: [1, 4] });
  });
});

test('a file that cannot be read is rejected, and a broken record fails its file', async () => {
  const path = folderOf({ 'empty.csv': '', 'ragged.csv': 'a,b\n1,2\n3,4,5\n6,7\n', 'good.csv': rowsOf(1) });
  const { exitCode, tables } = await judge('RowCount > 0', path('empty.csv'), path('ragged.csv'), path('good.csv'));
  expect([exitCode, ...tables.map(({ status, rows }) => `${status} ${rows}`)]).toEqual([
    1,
    'rejected 0',
    'failed 2',
    'passed 1',
  ]);
  expect(tables[1].message).toMatch(/^1 record could not be judged. Line 3 has 3 fields/);
});

test.each([
  [['bad.dqdl', 'rows.csv'], /bad.dqdl is not valid DQDL. Line 2, column 3: .* Did you mean RowCount\?/],
  [['nothing.dqdl', 'rows.csv'], /nothing.dqdl: it does not exist/],
  [['RowCount > 0', 'nothing.csv'], /nothing.csv: it does not exist/],
  [['RowCountMatch "other" = 1', 'rows.csv'], /Add --reference other=FILE/],
  [['RowCount > 0', 'rows.csv', '--reference', 'other'], /name=value/],
  [['RowCount > 0', 'rows.csv', '--reference', 'Primary=x'], /is taken/],
  [['RowCount > 0', 'rows.csv', '--composite', 'cell'], /COLUMN or ROW/],
  [['RowCount > 0', 'rows.csv', '--source', 'delimeter=;'], /Did you mean "delimiter"/],
  [['RowCount > 0', 'rows.csv', '--source', 'format=xml'], /--source format: /],
  [['RowCount > 0', 'rows.csv', '--history', 'rows.csv'], /is not a history/],
])('%j is bad usage', async (args, message) => {
  const path = folderOf({ 'bad.dqdl': 'Rules = [\n  Rowcount > 0 ]', 'rows.csv': rowsOf(1) });
  const { exitCode, stdout, stderr } = await assay(
    'dqdl',
    ...args.map((arg) => (/\.(csv|dqdl)$/.test(arg) ? path(arg) : arg)),
  );
  expect([exitCode, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(message);
});

test('1e3 is a number beside 0.5, and a code among codes', async () => {
  const path = folderOf({ 'a.csv': 'v,code\n0.5,12\n1e3,1E5\n' });
  expect(await typesIn(path('a.csv'))).toEqual({ v: 'double', code: 'string' });
});
