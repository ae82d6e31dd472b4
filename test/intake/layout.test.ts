import type { SourceSpec } from '../../lib/spec/source';
import { type Columns, useIntake } from './support';
import { workbook } from './workbook';

const { read } = useIntake();
const TEXTS = { code: 'string', name: 'string' };
const OPTIONAL = { type: 'string', mayBeAbsent: true };
const TYPED = { id: 'int', name: 'string', qty: 'int' };
const WIDE = { ...TEXTS, city: 'string', zip: 'string', note: 'string' };

describe('a row above the header', () => {
  test.each<[string, Columns]>([
    ['A,Ann\nB,Bob\ncode,name\nC,Cy\n', TEXTS],
    ['A,Ann\n\ncode,name\nC,Cy\n', TEXTS],
    ['Ann\nname\nZoe\n', { name: 'string' }],
    ['A,Ann,,,\ncode,name,city,zip,note\nC,Cy,,,\n', WIDE],
    ['1,Ann,\n2,Bob,\nid,name,qty\n3,Cy,5\n', TYPED],
    ['1,Ann,n/a\nid,name,qty\n3,Cy,5\n', TYPED],
    ['1,Ann,,,\nid,name,qty,a,b\n3,Cy,5,x,y\n', TYPED],
    ['Ann,"March 3, 2026"\nname,day\nCy,"March 5, 2026"\n', { name: 'string', day: 'date' }],
    ['Ann,true\nname,paid\nCy,false\n', { name: 'string', paid: 'boolean' }],
    ['1,Ann\n\nid,name,qty\n3,Cy,5\n', TYPED],
    ['code;name\nA;Ann\ncode,name\nC,Cy\n', TEXTS],
  ])('that could be a record rejects %j', async (content, columns) => {
    expect((await read('a.csv', content, columns)).rejection).toMatch(/line 1, which looks like data.*headerRow/);
  });

  test.each<[string, Columns]>([
    ['Customers,\n,\ncode,name\nC,Cy\n', TEXTS],
    ['Exported:,2026-03-01\n# by us, today\ncode,name\nC,Cy\n', TEXTS],
    ['Sales, by day\ncode,name\nC,Cy\n', TEXTS],
    ['Customers\n\nname\nZoe\n', { name: 'string' }],
    ['Who,,Where,,\ncode,name,city,zip,note\nC,Cy,x,1,n\n', WIDE],
    ['Region,North\nPeriod,2026-03\nid,name,qty\n3,Cy,5\n', TYPED],
    ['Exported by,Ann\nDate,2026-03-01\ncode,name\nC,Cy\n', TEXTS],
    ['Customers\nBranch,North\n\ncode,name\nC,Cy\n', TEXTS],
    ['Version,2\nrow_count,1\nname,qty\nCy,5\n', { name: 'string', qty: 'int' }],
    ['Branch,North\ncode,name,city\nC,Cy,x\n', { ...TEXTS, city: 'string' }],
    ['Branch,North,\n,,\ncode,name,city\nC,Cy,x\n', { ...TEXTS, city: 'string' }],
    ['2026,,\nid,name,qty\n3,Cy,5\n', TYPED],
  ])('that is a title is skipped in %j', async (content, columns) => {
    const { rejection, texts, bronze } = await read('a.csv', content, columns);
    expect([rejection, texts.length, bronze.length]).toEqual([undefined, 1, 1]);
  });
});

describe('a later header', () => {
  const faults = async (content: string | Buffer, columns: Columns) =>
    (await read(typeof content === 'string' ? 'a.csv' : 'a.xlsx', content, columns)).bronze.map(
      (row) => row._malformed,
    );
  const [second, below] = [expect.stringContaining('is a second header'), expect.stringContaining('below a second')];

  test('with more columns does not hide the rows above it', async () => {
    const content = 'code,name\nA,a\nB,b\ncode,name,city\nC,c,x\n';
    expect(await faults(content, { ...TEXTS, city: OPTIONAL })).toEqual([null, null, second, below]);
    expect(await faults('code\nA\ncode,name\nC,c\n', { code: 'string', name: OPTIONAL })).toHaveLength(3);
  });

  test('in another order does not swap the values below it', async () => {
    const content = 'code,name\nA,a\nname,code\nb,B\ncode,name\nC,c\n';
    const expected = [null, second, below, expect.stringContaining('repeats'), null];
    expect(await faults(content, TEXTS)).toEqual(expected);
    expect(await faults('code,name\nA,a\nname,code\nb,B\n', TEXTS)).toEqual(expected.slice(0, 3));
    expect(await faults(workbook({ S: content.split('\n').map((line) => line.split(',')) }), TEXTS)).toEqual(expected);
  });

  test.each<[string, Columns]>([
    ['code,name\nA,a\n"Code","NAME"\nB,b\n', TEXTS],
    ['code,name\nA,a\n\ufeffcode, name\nB,b\n', TEXTS],
    ['имя,код\nA,a\nИМЯ,Код\nB,b\n', { name: { type: 'string', from: 'имя' } }],
    ['name\nA\nname\nB\n', { name: 'string' }],
  ])('is no record in %j', async (content, columns) => {
    expect(await faults(content, columns)).toEqual([null, expect.stringContaining('repeats the header'), null]);
  });

  test('brings its title and units along, and they are no records either', async () => {
    const file = (record: string) => `Customers,\ncode,name\n(id),(text)\n${record}\n`;
    const { texts, bronze } = await read('a.csv', file('A,a') + file('B,b'), TEXTS, { skipAfterHeader: 1 });
    expect([texts.flat(), bronze.length]).toEqual([['A', 'a', 'B', 'b'], 5]);
  });

  test('is not a record of numbers under columns that numbers name', async () => {
    expect(await faults('code,10,20,30\nA,20,10,30\n', { code: 'string' })).toEqual([null]);
  });

  test('is not a record that starts with a number and goes on with names', async () => {
    const columns = { id: 'int', home: 'string', away: 'string' };
    expect(await faults('id,home,away\n1,away,home\n2,a,b\n', columns)).toEqual([null, null]);
  });

  test('is not a record with one value that is also a name', async () => {
    const { texts, staged } = await read('a.csv', 'code,name\nname,Ann\nA,code\n', TEXTS);
    expect([texts.length, staged]).toEqual([2, false]);
  });
});

describe('a delimiter that ends a record', () => {
  const columns = { id: 'int', name: 'string', note: 'string' };
  const loaded = async (content: string, source?: SourceSpec) => (await read('a.csv', content, columns, source)).texts;

  test.each<[string, SourceSpec?]>([
    ['id,name,note\n1,Smith, John,\n'],
    ['id,name,note\n1,Smith,John,\n2,Doe,Jane,\n'],
    [`id,name,note\n${'1,Smith, John,\n'.repeat(30)}`],
    ['1,Smith, John,\n', { header: false }],
  ])('may be a shifted value in %j', async (content, source = {}) => {
    const { texts, bronze } = await read('a.csv', content, columns, source);
    expect([texts, bronze[0]?._malformed]).toEqual([[], expect.stringMatching(/in quotes.*source.trailingDelimiter/)]);
  });

  test('is the habit of a file with many records, or as declared', async () => {
    const many = `id,name,note\n${'1,a,b,\n'.repeat(10)}`;
    expect(await loaded(many)).toHaveLength(10);
    expect(await loaded(many, { trailingDelimiter: false })).toEqual([]);
    expect(await loaded('id,name,note\n1,a,b,\n', { trailingDelimiter: true })).toEqual([['1', 'a', 'b']]);
    expect(await loaded('1,a,b,\n', { header: false, trailingDelimiter: true })).toEqual([['1', 'a', 'b']]);
  });

  test('does not stand in for a missing field, nor one on the header for a surplus field', async () => {
    expect(await loaded(`id,name,note\n${'1,a,b,\n'.repeat(250)}2,b,\n`)).toHaveLength(250);
    expect(await loaded('id,name,note,\n1,a,b\n2,Smith, John,\n3,c,d\n')).toEqual([
      ['1', 'a', 'b'],
      ['3', 'c', 'd'],
    ]);
  });
});
