import { parquetOf } from './parquet';
import { invalid, useIntake } from './support';
import { workbook } from './workbook';

const { read, withSession } = useIntake();
const COLUMNS = { q: 'int', amt: 'decimal(10,2)' };
const TWO_READINGS = /^file.format: .* has two readings.*source.decimalMark: "," and source.groupMark: "."/;

describe.each([
  ['a clean file', 'q;amt\n', false],
  ['a file with a title', 'Title\nq;amt\n', true],
])('in %s', (_, start, staged) => {
  test.each([
    ['late in the file', `${'1;1,50\n'.repeat(250)}2;1.500\n`, '"1.500" in record 251'],
    ['before late commas', `${'1;1.500\n'.repeat(250)}2;1,50\n`, '"1,50" in record 251'],
    ['beside one stray decimal point', '1;1,50\n1;2,50\n1;2.5\n1;1.500\n', '"1.500" in record 4'],
    ['beside commas in another column', '2.000;1,5\n', '"2.000" in record 1'],
    ['beside a number with two points', '1;1.250\n2;1.234.567\n', '"1.234.567" in record 2'],
    ['beside a whole number that would have a fraction', '2.000;1\n1.250;1\n', '"1.250" in record 2'],
    ['beside bare whole numbers', '850;1\n -2.000 ;1\n', '"-2.000" in record 2'],
  ])('a point before three digits is not read %s', async (_, rows, words) => {
    const outcome = await read('a.csv', start + rows, COLUMNS);
    expect(outcome.rejection).toMatch(TWO_READINGS);
    expect(outcome.rejection).toContain(words);
  });

  test.each([
    ['17850.0;1.500\n12.0;2\n12.00;3\n7;4\n', [17850, '1.50']],
    ['2.000;1.500\n1850.000;19.99\n5.000;19,99\n', [2, '1.50']],
    ['1;1.500\n1.250;19.999\n', [1, '1.50']],
  ])('%j keeps its decimal points', async (rows, first) => {
    const outcome = await read('a.csv', start + rows, COLUMNS);
    expect([outcome.values[0], outcome.staged]).toEqual([first, staged]);
  });
});

describe.each(['', 'Title\n'])('a stray comma below %j', (title) => {
  test.each([
    ['among other bad values', 'q,amt\n1,1.500\n2,"1,50"\n3,abc\n'],
    ['among the whole numbers of another column', 'q,amt\n1,1.500\n"1,5",2.500\n'],
    ['between the thousands of a whole number', 'q\tamt\n1\t1.500\n1,234\t2.500\n'],
  ])('%s fails by itself', async (_, content) => {
    const { values } = await read('a.csv', title + content, COLUMNS);
    expect(values[0]).toEqual([1, '1.50']);
    expect(values[1]).toContainEqual(invalid());
  });

  test.each(['q,amt\n1,1.500\n2,"1,50"\n3,"2,50"\n4,abc\n', 'q;amt\n1;1.500\n2;1,50\n3;abc\n'])(
    'is not what %j has',
    async (content) => {
      expect((await read('a.csv', title + content, COLUMNS)).rejection).toMatch(TWO_READINGS);
    },
  );
});

test('either setting settles it', async () => {
  const content = 'q;amt\n2.000;1.500\n1;1,5\n';
  const first = async (source: object) => (await read('a.csv', content, COLUMNS, source)).values[0];
  expect(await first({ decimalMark: ',', groupMark: '.' })).toEqual([2000, '1500.00']);
  expect(await first({ decimalMark: '.' })).toEqual([2, '1.50']);
});

test('a unit or quotes do not hide the marks', async () => {
  const columns = { amt: { type: 'double', unit: '€' } };
  expect((await read('a.csv', 'amt,x\n1.500 €,a\n"2,50 €",b\n', columns)).rejection).toMatch(TWO_READINGS);
});

test('text in the other formats is judged alike, and a stored number is not text', async () => {
  const columns = { amt: 'decimal(10,3)' };
  const inEach = async (value: string | number) => [
    await read('a.jsonl', `${JSON.stringify({ amt: value })}\n{"amt":"1.234,50"}\n`, columns),
    await read('a.xlsx', workbook({ S: [['amt'], [value], ['1.234,50']] }), columns),
  ];
  for (const { rejection } of await inEach('1.125')) expect(rejection).toMatch(TWO_READINGS);
  for (const { values } of await inEach(1.125)) expect(values[0]).toEqual(['1.125']);

  const parquet = async (amt: string) => {
    const bytes = await withSession((session) => parquetOf(session, `SELECT ${amt} AS amt, '1,5' AS other`));
    return read('a.parquet', bytes, { ...columns, other: 'double' });
  };
  expect((await parquet("'1.125'")).rejection).toMatch(TWO_READINGS);
  expect((await parquet('1.125')).values[0]?.[0]).toBe('1.125');
});
