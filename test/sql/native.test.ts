import { scanNativeSql } from '../../lib/sql';

test('finds tables and names outside strings and comments', () => {
  const { tables, names } = scanNativeSql(String.raw`
    FROM Silver."order items" /* gold.a /* nested */ ; */ JOIN gold . daily -- silver.b (
    WHERE größe::int > 1e3 AND "a""b" IN ('silver.c; it''s (', E'\'(', $x$ gold.d ' $x$, '\');`);
  expect(tables).toEqual([
    ['Silver', 'order items'],
    ['gold', 'daily'],
  ]);
  expect(names.join(' ')).toBe('FROM Silver order items JOIN gold daily WHERE größe int AND a"b IN');
});

test.each([
  ['SELECT 1;\nSELECT 2', 'more than one statement (line 1, column 9)'],
  ['a) OR (b', '")" closes nothing'],
  ['f([1)]', '")" closes nothing'],
  ['f(a', '"(" is never closed'],
  ["a = 'b", 'quote is never closed'],
  ['a /* b', 'comment is never closed'],
  ['-- nothing', 'empty'],
])('refuses %p', (sql, message) => {
  expect(() => scanNativeSql(sql)).toThrow(message);
});

test("Spark's own SQL is scanned with Spark's quotes", () => {
  const sql = String.raw`SELECT 'it\'s (', "silver.no" FROM ${'`silver`'}.orders`;
  expect(scanNativeSql(sql, 'spark').tables).toEqual([['silver', 'orders']]);
  expect(() => scanNativeSql('', 'spark')).toThrow('empty');
  expect(() => scanNativeSql("f(x, ')'", 'spark')).toThrow('never closed');
});
