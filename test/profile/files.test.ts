import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { withProfiledFiles } from '../../lib/interop/profile';
import { withEngine } from '../../lib/pipeline/with-engine';
import { parquetOf } from '../intake/parquet';
import { DATE, POSTCODE, styled, workbook } from '../intake/workbook';
import { expectRunToAgree, type Files, folderOf, profileOf } from './support';

const BODY = '1,Zoë,2026-03-14\n2,Ben,2026-03-15\n3,Cy,2026-03-16\n';
const CSV = `id,name,day\n${BODY}`;
const RECORDS = ['Zoë', 'Ben', 'Cy'].map((name, at) => ({ id: at + 1, name, day: `2026-03-${14 + at}` }));
const SHEET = [['id', 'name', 'day'], ...RECORDS.map(({ id, name }) => [id, name, styled(46_094 + id, DATE)])];

const FORMS: [name: string, content: Files[string], source: object][] = [
  ['semicolons.csv', CSV.replaceAll(',', ';'), {}],
  ['carets.txt', CSV.replaceAll(',', '^'), { delimiter: '^' }],
  ['wide.tsv', Buffer.from(`\ufeff${CSV.replaceAll(',', '\t')}`, 'utf16le'), {}],
  ['packed.csv.gz', gzipSync(iconv.encode(CSV, 'windows-1252')), { encoding: 'windows-1252' }],
  ['titled.csv', `Report, final\n\nExported,2026-04-01,\n${CSV}`, { headerRow: 4 }],
  ['totalled.csv', `${CSV}Total,3,\n(3 rows)`, { footerRows: 2 }],
  ['units.csv', `id,name,day\n(no),,yyyy-mm-dd\n${BODY}`, { skipAfterHeader: 1 }],
  ['headless.csv', BODY, { header: false, delimiter: ',' }],
  ['escaped.csv', CSV.replace('Ben', String.raw`"Ben \"B\", Jr"`), { escape: '\\' }],
  ['list.json', JSON.stringify(RECORDS), {}],
  ['lines.jsonl', RECORDS.map((record) => `${JSON.stringify(record)}\n`).join(''), {}],
  ['wrapped.json', JSON.stringify({ links: [{ rel: 'next' }], data: { rows: RECORDS } }), { recordsPath: 'data.rows' }],
  ['book.xlsx', workbook({ Cover: [['Sales']], Data: [['Sales'], ...SHEET] }), { sheet: 'Data', headerRow: 2 }],
];

test('finds the settings of each form of one table, and a run with them agrees', async () => {
  const folder = folderOf(Object.fromEntries(FORMS));
  const profile = await profileOf(folder);
  const found = profile.datasets.map(({ files, source, rows, malformed, columns }) => [
    files.map(({ path }) => path.slice(folder.length + 1)).join(),
    {
      source: { ...source, files: undefined },
      rows,
      malformed,
      columns: columns.map(({ type, maximum }) => `${type} ${maximum}`),
    },
  ]);
  const expected = FORMS.map(([name, , source]) => [
    name,
    {
      source,
      rows: 3,
      malformed: 0,
      columns: [name === 'headless.csv' ? 'int 3' : 'bigint 3', 'string Zoë', 'date 2026-03-16'],
    },
  ]);
  expect(Object.fromEntries(found)).toEqual(Object.fromEntries(expected));
  await expectRunToAgree(profile, folder);
});

test.each([
  ['windows-1251', 'Иван Петров'],
  ['shift_jis', '山田さくら'],
  ['euc-kr', '김민준'],
  ['gbk', '张伟 中国'],
  ['windows-1252', 'Conceição à São Paulo, Größe'],
])('guesses %s, and says so', async (encoding, name) => {
  const [dataset] = (await profileOf(folderOf({ 'a.csv': iconv.encode(`id,name\n1,"${name}"\n`, encoding) }))).datasets;
  expect([dataset.source.encoding, dataset.columns[1].minimum]).toEqual([encoding, name]);
  expect(dataset.notes).toEqual([expect.stringMatching(/is a guess.*--source encoding/)]);
});

test('names the columns of awkward headers, nested records and typed files', async () => {
  const select = `SELECT 7::SMALLINT AS n, 1.5::DECIMAL(5,2) AS d, '12' AS code, '2026-03-14' AS day, {a: {b: true}} AS s, [1, 2] AS l`;
  const folder = folderOf({
    'headers.csv': ',Order ID,Größe (cm),total,total,名前,2026,"a""; --"\n0,1,2,3,4,x,5,y\n1,1,2,3,4,x,5,y\n',
    'years.csv': 'country,2025,2026\nPeru,1,2\nChad,3,4\n',
    'nested.jsonl':
      '{"id":1,"ID":"x","who":{"name":"A","a.b":1},"tags":["t"],"n":""}\n{"id":2,"who":null,"late":true,"n":4}\n',
    'typed.parquet': await withEngine({}, (engine) => engine.withSession((session) => parquetOf(session, select))),
    'sheet.xlsx': workbook({
      S: [
        ['code', 'sum'],
        ...[0.1 + 0.2, 1.25, 2, { attributes: 't="e"', content: '<v>#DIV/0!</v>' }].map((sum) => [
          styled(501, POSTCODE),
          sum,
        ]),
      ],
    }),
  });
  const profile = await profileOf(folder);
  const columns = profile.datasets.map(({ name, columns }) => [
    name,
    columns.map(({ name, type, minimum }) => `${name} ${type} ${minimum}`),
  ]);
  expect(Object.fromEntries(columns)).toEqual({
    headers: [
      'column_1 int 0',
      'order_id bigint 1',
      'grosse_cm int 2',
      'total int 3',
      'total_2 int 4',
      'column_6 string x',
      'column_2026 int 5',
      'a string y',
    ],
    years: ['country string Chad', 'column_2025 int 1', 'column_2026 int 2'],
    nested: [
      'id bigint 1',
      'ID_2 string x',
      'who_name string A',
      'who_a_b int 1',
      'tags string ["t"]',
      'n int 4',
      'late boolean true',
    ],
    typed: [
      'n int 7',
      'd decimal(5,2) 1.50',
      'code string 12',
      'day date 2026-03-14',
      's_a_b boolean true',
      'l string [1,2]',
    ],
    sheet: ['code string 00501', 'sum decimal(10,2) 0.30'],
  });
  await expectRunToAgree(profile, folder);
});

test.each([
  ['one column with decimal commas', 'net\n12,5\n3,25\n100\n', 3, 'net'],
  ['one column with commas', 'name\nSmith, John\nDoe, Jane\n', 2, 'name'],
  ['months as names', 'sku,1,2,3\nA,10,20,5\nB,3,4,9\n', 2, 'sku,1,2,3'],
  ['a dirty first record', 'name,name,n\nAl,Bo,tbd\nCy,Di,4\nEd,Fa,5\nG,H,6\n', 4, 'name,name,n'],
  ['a company called Total', 'company,n,seat\nShell,1,NL\nBP,2,UK\nTotal,3,FR\n', 3, 'company,n,seat'],
  ['colours', 'colour,n\n#fff,1\n#000,2\n#abc,\n', 3, 'colour,n'],
  ['inches between tabs', 'size\tn\n"5\t1\n6" x\t2\n', 2, 'size,n'],
  ['a field that is not always an object', '{"b":5}\n{"b":{"c":1}}\n', 2, 'b'],
  ['fields that are spelt alike', '{"user-name":"x","user_name":"y"}\n', 1, 'user-name,user_name'],
])('loses no record of %s', async (_, text, rows, headers) => {
  const [dataset] = (await profileOf(folderOf({ [text.startsWith('{') ? 'a.jsonl' : 'a.csv']: text }))).datasets;
  expect([dataset.rows, dataset.malformed, dataset.columns.map(({ header }) => header).join()]).toEqual([
    rows,
    0,
    headers,
  ]);
});

test("one file's footer costs no other file a record", async () => {
  const folder = folderOf({ 'a_1.csv': `${CSV}Total,3,\n`, 'a_2.csv': CSV });
  expect((await profileOf(folder)).datasets.map(({ rows }) => rows)).toEqual([3, 3]);
  expect((await profileOf(folder, '--dataset', 'a')).datasets[0].files.map(({ rows }) => rows)).toEqual([4, 3]);
});

test('groups files by shape and name, with globs that route them', async () => {
  const [sale, pair] = ['id,a,b,c\n1,2,3,4\n', 'id,name\n1,x\n'];
  const folder = folderOf({
    'orders_1.csv': sale,
    'orders_2 (copy).csv': 'c,b,a,id,extra\n1,2,3,4,5\n',
    'orders_items.csv': 'order,item\n1,2\n',
    'sales_eu.csv': sale,
    'sales_us.csv': sale,
    'dim_colour.csv': pair,
    'dim_size.csv': pair,
    'clicks/day=2026-03-01/part-0000.csv': pair,
    'clicks/day=2026-03-02/part-0000.csv': pair,
    'views/2026/03/part-0000.csv': pair,
    'ledger/2026-03-01.csv': pair,
    'ledger/2026-03-02.csv': pair,
    'table1.csv': 'x\n1\n',
    'table2.csv': 'y\n1\n',
    'manifest.json': '{"files": 14}',
    'load.sh': 'exit',
  });
  const profile = await profileOf(folder);
  expect(Object.fromEntries(profile.datasets.map(({ name, files }) => [name, files.length]))).toEqual({
    orders: 2,
    orders_items: 1,
    sales: 2,
    dim_colour: 1,
    dim_size: 1,
    clicks: 2,
    views: 1,
    ledger: 2,
    table1: 1,
    table2: 1,
  });
  const orders = profile.datasets.find(({ name }) => name === 'orders');
  expect(orders?.columns.at(-1)).toMatchObject({ name: 'extra', nulls: 1, reading: { mayBeAbsent: true } });
  expect(profile.passedOver).toEqual([join(folder, 'load.sh'), join(folder, 'manifest.json')]);
  await expectRunToAgree(profile, folder);
});

test('a file that cannot be read gets its cause, and hides no other', async () => {
  const folder = folderOf({
    'good_1.csv': `${CSV}4,short\n5,Di,2026-03-17\n`,
    'good_2.csv': 'id,name,day\n1,"open,2026-03-14\n2,Ben,2026-03-15\n',
    'empty.csv': '',
    'page.csv': '<!doctype html><p>Not found</p>\n',
    'cut.parquet': 'PAR1\x15\x00 and no more',
    'old.xls': 'x',
    'mixed.csv': Buffer.concat([Buffer.from(CSV), Buffer.from('4,Ren\xe9,2026-03-17\n', 'latin1')]),
  });
  symlinkSync('nowhere', join(folder, 'link.csv'));
  const { datasets, unreadable, exitCode } = await profileOf(folder);
  expect(datasets).toMatchObject([
    { name: 'good', rows: 4, malformed: 1, notes: [expect.stringMatching(/Line 5 has 2 fields/)] },
  ]);
  expect(Object.fromEntries(unreadable.map(({ path, message }) => [path.slice(folder.length + 1), message]))).toEqual({
    'good_2.csv': expect.stringMatching(/quote/),
    'empty.csv': expect.stringMatching(/is empty/),
    'page.csv': expect.stringMatching(/HTML or XML/),
    'cut.parquet': expect.stringMatching(/cut short/),
    'old.xls': expect.stringMatching(/save it as .xlsx/),
    'mixed.csv': expect.stringMatching(/Line 5 is not UTF-8/),
    'link.csv': expect.stringMatching(/cannot be opened/),
  });
  expect(exitCode).toBe(1);
});

test('reads the NaN and Infinity that Python writes in JSON', async () => {
  const lines = ['NaN', '1.5', '2.5', '3.5', '-Infinity'].map((number) => `{"a": {"NaN": ${number}}}\n`);
  const folder = folderOf({ 'python.jsonl': lines.join('') });
  const profile = await profileOf(folder);
  expect(profile.datasets[0].columns).toMatchObject([{ header: 'a.NaN', nulls: 1, invalid: 1, maximum: '3.5' }]);
  await expectRunToAgree(profile, folder);
});

test('a fix is spelt as a flag that works', async () => {
  const folder = folderOf({ 'inches.csv': 'id,size\n1,"7\n2,8\n' });
  expect((await profileOf(folder)).unreadable[0].message).toContain('--source quote=""');
  expect((await profileOf(folder, '--source', 'quote=')).datasets[0].rows).toBe(2);
  const { datasets } = await profileOf(folderOf({ 'nameless.jsonl': '{"a": 1, "": 2}\n' }));
  expect(datasets[0].notes).toEqual([expect.stringContaining('set source.newColumns: allow')]);
});

test('keeps the typed rows for a caller to query', async () => {
  const folder = folderOf({ 'a_1.csv': 'text;net\nx;1,5\ny;NULL\n', 'a_2.csv': 'text;net\nz;2,25\n' });
  const rows = await withProfiledFiles([folder], {}, async ({ datasets, session, typedRows }) =>
    session.query(`FROM ${await typedRows(datasets[0])} ORDER BY _file, _source_row`),
  );
  expect(rows.map(Object.values)).toEqual([
    ['x', '1.50', 0, '1'],
    ['y', null, 0, '2'],
    ['z', '2.25', 1, '1'],
  ]);
});
