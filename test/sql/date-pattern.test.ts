import { parseDatePattern } from '../../lib/sql';

test('splits a pattern into fields and the text between them', () => {
  expect(parseDatePattern("dd/M 'o''clock' ''yyyy'T'")).toEqual([
    { letter: 'd', count: 2 },
    { literal: '/' },
    { letter: 'M', count: 1 },
    { literal: " o'clock '" },
    { letter: 'y', count: 4 },
    { literal: 'T' },
  ]);
});

test.each([
  ['YYYY-MM', 'unsupported letter Y'],
  ['yyyy-MM-ddTHH', 'unsupported letter T (line 1, column 11)'],
  ['ddd', 'unsupported field ddd'],
  ['%d/%m', 'strftime form'],
  ["HH 'h", 'never closed'],
  ['HH[:mm]', 'reserved character ['],
])('refuses %s', (pattern, message) => {
  expect(() => parseDatePattern(pattern)).toThrow(message);
});
