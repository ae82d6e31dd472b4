import { gzipSync } from 'node:zlib';
import type { SourceSpec } from '../../lib/spec/source';
import { datasetOf, useIntake } from './support';

const { read, readPath, save } = useIntake();
const COLUMNS = { id: 'int', full_name: 'string' };
const csv = (content: string | Uint8Array, source?: SourceSpec) => read('a.csv', content, COLUMNS, source);
const ROWS = [
  [1, 'Zoë'],
  [2, 'Li'],
];
const CLEAN = 'id,full_name\n1,Zoë\n2,Li\n';

describe('with no settings', () => {
  test.each<[string, string | Uint8Array]>([
    ['a clean file', CLEAN],
    ['a byte-order mark', `\ufeff"id",full_name\n1,Zoë\n2,Li\n`],
    ['UTF-16LE', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
    ['UTF-16BE with no mark', Buffer.from(CLEAN, 'utf16le').swap16()],
    ['gzip', gzipSync(CLEAN)],
    ['gzip in two members', Buffer.concat([gzipSync(CLEAN.slice(0, 15)), gzipSync(CLEAN.slice(15))])],
    ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['no last line end', CLEAN.trim()],
    ['empty lines', 'id,full_name\n\n1,Zoë\n\n2,Li\n\n'],
    ['semicolons', CLEAN.replaceAll(',', ';')],
    ['tabs', CLEAN.replaceAll(',', '\t')],
    ['pipes', CLEAN.replaceAll(',', '|')],
    ['quotes everywhere', '"id";"full_name"\n"1";"Zoë"\n"2";"Li"'],
    ['other header case, spacing and order', ' Full Name ,ID\nZoë,1\nLi,2\n'],
    ['spaces around values', 'id, full_name\n 1 , Zoë\n2.0, Li \n'],
    ['a delimiter after every line', 'id,full_name,\n1,Zoë,\n2,Li,\n'],
  ])('%s is read by DuckDB alone', async (_, content) => {
    const { values, staged, checks } = await csv(content);
    expect({ values, staged }).toEqual({ values: ROWS, staged: false });
    expect(checks.filter(({ outcome }) => outcome !== 'pass')).toEqual([]);
  });

  test.each([
    ['CR', CLEAN.replaceAll('\n', '\r')],
    ['mixed line ends', 'id,full_name\r\n1,Zoë\n2,Li\r'],
    ['a sep= line', 'sep=^\nid^full_name\n1^Zoë\n2^Li\n'],
    ['titles', 'Report, March\n# by "us"\n,\nid,full_name\n1,Zoë\n2,Li\n'],
    ['a title that is the name of a column', 'Id\nid;full_name\n1;Zoë\n2;Li\n'],
    ['blank rows', '\nid,full_name\n1,Zoë\n  \n,\n"",""\n2,Li\n,,,\n'],
    ['a blank row of the right width', 'id,full_name\n1,Zoë\n\u00a0, \n2,Li\n'],
    ['spaces around quotes', 'id, "full_name"\n1,  "Zoë" \n2, "Li"\n'],
    ['a delimiter after the header only', 'id,full_name,\n1,Zoë\n2,Li\n'],
    ['a delimiter after the records only', 'id,full_name\n1,Zoë,\n2,Li,\n'],
    ['a code fence', `\`\`\`csv\n${CLEAN}\`\`\``],
    ['a DOS end-of-file mark', `${CLEAN}\x1a`],
  ])('%s gives the same records', async (_, content) => {
    const { values, bronze, checks } = await csv(content);
    expect(values).toEqual(ROWS);
    expect(bronze.map((row) => [row._source_row, row._extra])).toEqual([
      ['1', null],
      ['2', null],
    ]);
    expect(checks.filter(({ outcome }) => outcome !== 'pass')).toEqual([]);
  });

  test('bronze has the text as it came', async () => {
    const { texts } = await csv('id,full_name\n 1E5 ,"a,""b""\r\nc"\nNULL,""\n3,5" disk\n', { nulls: ['NULL'] });
    expect(texts).toEqual([
      [' 1E5 ', 'a,"b"\r\nc'],
      ['NULL', null],
      ['3', '5" disk'],
    ]);
  });

  test('a name that looks like a glob is that one file', async () => {
    save('g1.csv', 'id,full_name\n9,other\n');
    expect((await read('g[1].csv', CLEAN, COLUMNS)).values).toEqual(ROWS);
  });

  test('in a table of one column, "" is a record and an empty line is not', async () => {
    expect((await read('a.csv', 'v\na\n\n""\nb\n', { v: 'string' })).texts).toEqual([['a'], [null], ['b']]);
    expect((await read('a.csv', 'v\na\n\nb\n', { v: 'string' })).texts).toEqual([['a'], ['b']]);
  });

  test('a large file is numbered in file order on all threads', async () => {
    const filler = `"${'x,\n'.repeat(150)}"`;
    const lines = Array.from({ length: 40_000 }, (_, n) => `${n + 1},${filler}\n`);
    const dataset = datasetOf({ id: 'int' }, { newColumns: 'allow' });
    const { bronze, staged } = await readPath(save('large.csv', `id,note\n${lines.join('')}`), dataset, false);
    expect([staged, bronze.length]).toEqual([false, 40_000]);
    expect(bronze.filter((row) => row.id !== row._source_row)).toEqual([]);
  });
});

describe('with settings', () => {
  test.each<[SourceSpec, string]>([
    [{ delimiter: '~|~' }, 'id~|~full_name\n1~|~"Zoë"\n2~|~Li\n'],
    [{ delimiter: ' ' }, 'id full_name\n1 "Zoë"\n2 Li\n'],
    [{ delimiter: '\\t' }, CLEAN.replaceAll(',', '\t')],
    [{ quote: "'" }, "id,full_name\n1,'Zoë'\n2,Li\n"],
    [{ header: false }, '1;Zoë\n2;Li\n'],
    [{ header: false }, '\ufeff1,Zoë\n2,Li\n'],
    [{ header: false, skipAfterHeader: 1 }, 'Nr,Wer\n1,Zoë\n2,Li\n'],
    [{ headerRow: 3 }, 'id,full_name\n0,old\nid,full_name\n1,Zoë\n2,Li\n'],
    [{ skipAfterHeader: 1 }, 'id,full_name\n(count),(text)\n1,Zoë\n2,Li\n'],
    [{ footerRows: 2 }, `${CLEAN}\nTotal,2\nEnd`],
  ])('%j', async (source, content) => {
    const { values, bronze } = await csv(content, source);
    expect([values, bronze.length]).toEqual([ROWS, 2]);
  });

  test('an escape character, or no quotes at all', async () => {
    expect((await csv('id,full_name\n1,"a\\"b\\\\c\\d"\n', { escape: '\\' })).texts).toEqual([['1', 'a"b\\c\\d']]);
    expect((await csv('id\tfull_name\n1\t"Hi" she said\n', { quote: '' })).texts).toEqual([['1', '"Hi" she said']]);
  });

  test('a position chooses among columns of one name', async () => {
    const columns = { a: { type: 'int', position: 3 }, b: { type: 'int', from: 'x' }, c: { type: 'int', position: 1 } };
    expect((await read('a.csv', ',x,x\n1,2,3\n', columns)).values).toEqual([[3, 2, 1]]);
  });

  test('skipped rows are reported', async () => {
    const { check } = await csv(`Title\n${CLEAN},\nTotal,2\n`, { footerRows: 1 });
    expect(check('file.recordCount')?.message).toContain('1 row above the data, 1 row of empty cells and 1 footer row');
  });
});

describe('a malformed record', () => {
  test.each([
    ['2,b,x,y,z', 'Line 4 has 5 fields, where the header has 2'],
    ['2', 'Line 4 has 1 field,'],
    ['2,b,', 'Line 4 has 3 fields'],
    ['2,"b",""', 'Line 4 has 3 fields'],
    ['2,"b"x', 'Line 4 has text after a closing quote'],
    ['2,"b" "c"', 'Line 4 has text after a closing quote'],
    ['2,"b\nc",d', 'Line 4 has 3 fields'],
    ['id,full_name', 'Line 4 repeats the header'],
  ])('%j keeps its text and place, and spares its neighbours', async (record, why) => {
    const { bronze, rejection } = await csv(`id,full_name\n1,"a\na"\n${record}\n3,c\n`);
    expect(rejection).toBeUndefined();
    expect(bronze).toMatchObject([
      { id: '1', full_name: 'a\na', _source_row: '1', _malformed: null, _raw: null },
      { id: null, full_name: null, _source_row: '2', _malformed: expect.stringContaining(why), _raw: record },
      { id: '3', full_name: 'c', _source_row: '3', _malformed: null },
    ]);
  });

  test.each([
    ['id,full_name\n1,a\n2,"b\n3,c\n4,d\n', /^file.complete: .*line 3 is never closed/],
    ['id,full_name\n1,"a\n2,"b"\n3,c\n', /^file.complete: .*line 2 is not closed where its field ends/],
    ['id,full_name\n1,a\n2', /^file.complete: The file is cut short: .*line 3/],
  ])('%j has no known bounds, so the file is rejected', async (content, message) => {
    const { rejection, bronze } = await csv(content);
    expect([rejection, bronze]).toEqual([expect.stringMatching(message), []]);
  });
});

describe('the header', () => {
  test.each<[string, RegExp, SourceSpec?]>([
    ['id\n1\n', /lacks the column "full_name".*mayBeAbsent/],
    ['id,fulname\n1,a\n', /If full_name was renamed, set from: "fulname"/],
    ['id,full_name,id\n1,a,2\n', /id is ambiguous: the file has "id" and "id"/],
    ['id,full_name,ID\n1,a,2\n', /id is ambiguous: the file has "id" and "ID"/],
    ['1,a\n2,b\n', /source.header: false/],
    ['id:full_name\n1:a\n', /source.delimiter/],
    ['\n \n', /no header: it is blank/],
    ['1,a\nid,full_name\n2,b\n', /line 1, which looks like data.*source.headerRow: 2/],
    [CLEAN, /source.headerRow is 9/, { headerRow: 9 }],
    [CLEAN, /holds the names of the columns/, { header: false }],
    ['1\n2\n', /1 field in a record, so it lacks the column "full_name"/, { header: false }],
  ])('%j is refused', async (content, message, source = {}) => {
    const { rejection } = await csv(content, source);
    expect(rejection).toMatch(/^file.header: /);
    expect(rejection).toMatch(message);
  });

  test('names that differ only in case can both be declared', async () => {
    const columns = { a: { type: 'int', from: 'id' }, b: { type: 'int', from: 'ID' } };
    expect((await read('a.csv', 'ID,id\n1,2\n', columns)).values).toEqual([[2, 1]]);
  });

  test("a file's names are never SQL", async () => {
    const columns = { ordinality: 'int', c0: { type: 'string', from: `it's "x"); --` } };
    const { values, bronze } = await read('a.csv', `"it's ""x""); --",ordinality,a'b\nv,7,w\n`, columns);
    expect([values, bronze[0]?._source_row, bronze[0]?._extra]).toEqual([[[7, 'v']], '1', `{"a'b":"w"}`]);
  });
});
