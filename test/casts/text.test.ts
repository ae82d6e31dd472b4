import fc from 'fast-check';
import type { ColumnSpec } from '../../lib/spec/types';
import { invalid } from '../intake/support';
import { useCasts } from './support';

const { cast, expectCasts } = useCasts();

test('text is trimmed, and otherwise kept letter for letter', () =>
  expectCasts('string', [
    ['40000000000000000001', '40000000000000000001'],
    ['1E5', '1E5'],
    ['NULL', 'NULL'],
    [' a  b\t', 'a  b'],
    ['\u00a0é\u3000', 'é'],
    ['a\u00a0b', 'a\u00a0b'],
    ['e\u0301', 'e\u0301'],
    ['a \u0301', 'a \u0301'],
    ['a\0', 'a\0'],
    ['a\r\n', 'a'],
    ['  ', null],
    ['', ''],
  ]));

test('trim: false keeps the spaces of strings only', async () => {
  expect(await cast('string', [' a ', ' '], { trim: false })).toEqual([' a ', ' ']);
  expect(await cast('int', [' 1 ', ' '], { trim: false })).toEqual([1, null]);
});

test('normalize composes accents and makes spaces plain', () =>
  expectCasts('string', [['Gee\u0308\u00a0B ㎡', 'Ge\u00eb B ㎡']], { normalize: true }));

test("null markers are exact, and a column's replace the source's", async () => {
  expect(await cast('int', ['NA', ' NA ', '-1', 'na', ''], { nulls: ['NA', -1] })).toEqual([
    null,
    null,
    null,
    invalid('source.nulls'),
    invalid('list ""'),
  ]);
  expect(await cast('string', ['NULL', 'null', "it's", ''], { nulls: [null, "it's", ''] })).toEqual(
    Array(4).fill(null),
  );
  expect(await cast({ type: 'string', nulls: [] }, ['NA'], { nulls: ['NA'] })).toEqual(['NA']);
});

test('a boolean has only its listed spellings', async () => {
  const other = invalid('trueValues');
  const texts = ['TRUE', 'False', '1', '0', 't', 'yes', 'on', '2'];
  expect(await cast('boolean', texts)).toEqual([true, false, true, false, other, other, other, other]);
  const declared = { trueValues: ['Ja', 'Ü'], falseValues: ['Nein', 2] };
  expect(await cast('boolean', ['JA', 'ü', 'nein', '2', 'true'], declared)).toEqual([true, true, false, false, other]);
});

test.each<ColumnSpec>([
  { type: 'int' },
  { type: 'double', unit: '%' },
  { type: 'decimal(38,38)', round: true },
  { type: 'date', serial: 'excel1900' },
  { type: 'timestamp', serial: 'unixSeconds' },
  { type: 'timestamp', formats: ['yyyy-D', 'd/M/yy h a', 'yyyy/M/d'] },
])('no text makes the cast of %j raise an error', async (column) => {
  const pieces = ['0', '1', '9999', '99999999999', '2026', '12', '31', '9999-12-31', '0001-01-01', ' 23:59:59'];
  const piece = fc.constantFrom(...pieces, ...'-+./:, eTZ%\0é', 'Mar', ' PM');
  const texts = fc.sample(fc.string({ unit: piece, maxLength: 7 }), { seed: 11, numRuns: 3000 });
  const values = await cast(column, texts, { groupMark: ',' }, 'America/Sao_Paulo');
  expect(values).toHaveLength(texts.length);
});
