import { join } from 'node:path';
import { strToU8, zipSync } from 'fflate';
import { SharedStrings } from '../../lib/intake/xlsx/shared-strings';
import type { SourceSpec } from '../../lib/spec/source';
import type { ColumnSpec } from '../../lib/spec/types';
import { invalid, useIntake } from './support';
import { DATE, DATE_TIME, DAYS, DURATION, POSTCODE, styled, type TestCell, TIME, workbook } from './workbook';

const { read, folder } = useIntake();
const COLUMNS = { id: 'int', day: 'date' };

async function column(type: string | ColumnSpec, cells: TestCell[], source?: SourceSpec, date1904 = false) {
  const book = workbook({ Data: [['v'], ...cells.map((cell) => [cell])] }, { date1904 });
  return (await read('a.xlsx', book, { v: type }, source)).values.flat();
}

test('every row is read past gaps, and each cell by its own type', async () => {
  const rows = [['Report'], [], [null, 'ID', 'Day'], [null, 1, null], [], [null, '2', styled(46095, DATE)]];
  const book = workbook({ Data: [...rows, [null, 3, '2026-03-15', 'note']] });
  const { values, bronze, check } = await read('a.xlsx', book, COLUMNS);
  expect(values).toEqual([
    [1, null],
    [2, '2026-03-14'],
    [3, '2026-03-15'],
  ]);
  expect(bronze.map((row) => row._extra)).toEqual([null, null, '{"column_4":"note"}']);
  expect(check('file.drift')?.message).toContain('column "column_4".');
});

test('both date systems, and the day that never was', async () => {
  const serials = [1, 59, 60, 61, 46095.604166666664].map((serial) => styled(serial, DATE_TIME));
  const in1900 = ['1900-01-01 00:00:00', '1900-02-28 00:00:00', invalid('not a real'), '1900-03-01 00:00:00'];
  expect(await column('timestamp', serials)).toEqual([...in1900, '2026-03-14 14:30:00']);
  expect(await column('date', [styled(0, DATE), styled(44633, DATE)], {}, true)).toEqual(['1904-01-01', '2026-03-14']);
});

test('a date is no number, and a number no date', async () => {
  expect(await column('int', [styled(46095, DATE), styled(46095, DAYS), true])).toEqual([invalid(), 46095, invalid()]);
  expect(await column('date', [46095])).toEqual([invalid('serial')]);
});

test('typed cells mean themselves whatever the spec says of text', async () => {
  const dayBeforeMonth = { type: 'date', formats: ['yyyy-dd-MM'] };
  expect(await column(dayBeforeMonth, [styled(46085, DATE), '2026-03-04'])).toEqual(['2026-03-04', '2026-04-03']);
  expect(await column('double', [1.234, '1.234'], { decimalMark: ',', groupMark: '.' })).toEqual([1.234, 1234]);
  expect(await column('boolean', [true, 'N'], { trueValues: ['Y'], falseValues: ['N'] })).toEqual([true, false]);
});

test('the noise of binary arithmetic goes, and real digits stay', async () => {
  const seventeenDigits = { attributes: '', content: '<v>1.9989999999999998E+1</v>' };
  expect(await column('decimal(18,2)', [0.1 + 0.2, seventeenDigits, 1 / 3, 1234567890123.456])).toEqual([
    '0.30',
    '19.99',
    invalid('decimal places'),
    invalid('decimal places'),
  ]);
  expect(await column('double', [0.1 + 0.2])).toEqual([0.30000000000000004]);
  const lostDigits = { attributes: '', content: '<v>1.23456789012346E+17</v>' };
  expect(await column('bigint', [lostDigits])).toEqual([invalid('digits may have been lost')]);
});

test('a difference of amounts is an amount, and a real further place is not', async () => {
  const differences = [100.1 - 100, 1234.56 - 1234.5, 1000.3 - 999.2, 98765432.1 - 98765432, 0.3 - 0.1 - 0.2];
  expect(await column('decimal(14,2)', differences)).toEqual(['0.10', '0.06', '1.10', '0.10', '0.00']);
  expect(await column('decimal(14,2)', [0.0999999999999943, 123456789012.34 + 2e-5])).toEqual([
    '0.10',
    '123456789012.34',
  ]);
  expect(await column('int', [1024.1 - 1023.1])).toEqual([1]);
  expect(await column({ type: 'decimal(14,2)', round: true }, [100.005 - 100])).toEqual(['0.01']);
  const real = [100.101 - 100, 0.101, 0.1000001, 1e-9, 123456789012.341, 100.10001 - 100];
  expect(await column('decimal(14,2)', real)).toEqual(real.map(() => invalid('decimal places')));
});

test('an error cell is no text, unless nulls lists it', async () => {
  const error = { attributes: 't="e"', content: '<f>VLOOKUP(A1,B:C,2)</f><v>#N/A</v>' };
  const book = workbook({ S: [['v', 'other'], [error], ['#N/A'], ['a', error]] });
  const { values, bronze } = await read('a.xlsx', book, { v: 'string' });
  expect(values).toEqual([['#N/A'], ['a']]);
  expect(bronze[0]?._malformed).toMatch(/^Row 2 has the spreadsheet error #N\/A in v.*source.nulls/);
  expect(await column('string', [error], { nulls: ['#N/A'] })).toEqual([null]);
});

test('a string column gets what the cell shows', async () => {
  const rich = {
    attributes: 't="inlineStr"',
    content: '<is><r><t>東</t></r><r><t>京</t></r><rPh><t>トウキョウ</t></rPh></is>',
  };
  const cells = [styled(1234, POSTCODE), styled(0.75, TIME), styled(1.5, DURATION), rich, 'a\r\nb_x0041_', 12];
  expect(await column('string', cells)).toEqual(['01234', '18:00:00', '36:00:00', '東京', 'a\r\nb_x0041_', '12']);
});

test('a formula gives its saved value, and never a silent NULL', async () => {
  const formula = (attributes: string, value: string) => ({ attributes, content: `<f>A1</f>${value}` });
  const cells = [formula('', '<v>7</v>'), formula('t="e"', '<v>#DIV/0!</v>'), formula('t="str"', '<v></v>')];
  const rows = [...cells, formula('', '<v/>')].map((cell, place) => [place, cell]);
  const { values, bronze } = await read('a.xlsx', workbook({ S: [['id', 'v'], ...rows] }), { id: 'int', v: 'int' });
  expect(values).toEqual([
    [0, 7],
    [1, invalid('spreadsheet error')],
    [2, null],
  ]);
  expect(bronze[3]?._malformed).toMatch(/^Row 5 has a formula with no saved value/);
});

describe('the sheet', () => {
  const sheets = { Old: [['v'], [1]], Notes: [['Read me']], 'Q1 Sales': [['v'], [3]] };
  const readSheet = (sheet?: string) => read('a.xlsx', workbook(sheets, { hidden: ['Old'] }), { v: 'int' }, { sheet });

  test('is chosen by name', async () => {
    expect((await readSheet('q1 sales')).values).toEqual([[3]]);
    expect((await readSheet('Old')).values).toEqual([[1]]);
    expect((await readSheet('Q2')).rejection).toMatch(/no sheet "Q2".*"Old", "Notes" and "Q1 Sales"/);
  });

  test('is the only visible one with the columns, and of two none is guessed', async () => {
    expect((await readSheet()).values).toEqual([[3]]);
    const { rejection } = await read('a.xlsx', workbook({ Notes: [['Hi']], A: sheets.Old, B: sheets.Old }), {
      v: 'int',
    });
    expect(rejection).toMatch(/^file.header: Several sheets have the declared columns: "A" and "B". Set source.sheet/);
  });

  test('is not just the first, when another has the same table', async () => {
    const [columns, rows] = [
      { id: 'int', name: 'string' },
      [
        ['id', 'name'],
        [1, 'a'],
      ],
    ];
    const both = workbook({ Jan: rows, Feb: [['Title'], ...rows] });
    expect((await read('a.xlsx', both, columns)).rejection).toMatch(/"Jan" and "Feb". Set source.sheet/);
    expect((await read('a.xlsx', both, columns, { sheet: 'Feb' })).values).toEqual([[1, 'a']]);
    const headless = workbook({ Jan: [[1, 'a']], Feb: [[2, 'b']] });
    expect((await read('a.xlsx', headless, columns, { header: false })).rejection).toMatch(/Set source.sheet/);
    const one = workbook({
      Template: rows.slice(0, 1),
      Jan: rows,
      Lookup: [
        ['id', 'region'],
        [9, 'x'],
      ],
    });
    expect((await read('a.xlsx', one, columns)).values).toEqual([[1, 'a']]);
  });
});

test('a changed byte is caught by the checksum', async () => {
  const book = workbook({ S: [['v'], [12345]] }, { level: 0 });
  book.write('9', book.indexOf('12345'));
  expect((await read('a.xlsx', book, { v: 'int' })).rejection).toMatch(/^file.complete: .*checksum/);
});

test.each([
  ['XML that ends early', '<worksheet><sheetData><row><c><v>1</v></c></row>'],
  ['a text that is not there', '<worksheet><sheetData><row><c t="s"><v>9</v></c></row></sheetData></worksheet>'],
  ['an entity', '<!DOCTYPE w [<!ENTITY a "1">]><w><sheetData><row><c><v>&a;</v></c></row></sheetData></w>'],
])('%s is damage', async (_, xml) => {
  const book = workbook({ S: [['v']] }, { parts: { 'xl/sheet0.xml': xml } });
  expect((await read('a.xlsx', book, { v: 'int' })).rejection).toMatch(/^file.complete: The workbook is cut short or/);
});

test('another zip archive is no workbook', async () => {
  const archive = zipSync({ 'a.csv': strToU8('v\n1\n') });
  expect((await read('a.xlsx', archive, { v: 'int' })).rejection).toMatch(/^file.format: .*another kind of zip/);
});

test('shared strings past the memory budget come back from disk', () => {
  const strings = new SharedStrings(join(folder, 'strings'), 100);
  const texts = Array.from({ length: 3000 }, (_, n) => (n % 7 === 0 ? '' : `é😀${n}`.repeat(100)));
  for (const text of texts) strings.add(text);
  expect([...texts, undefined].map((_, index) => strings.get(index))).toEqual([...texts, undefined]);
  strings.close();
});
