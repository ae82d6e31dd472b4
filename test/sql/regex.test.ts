import fc from 'fast-check';
import { javaRegexForRe2, regexProblem } from '../../lib/sql';
import { stringLiteral } from '../../lib/sql/quote';
import { Database } from './duckdb';

test.each([
  '',
  String.raw`^[A-Z]{2}\d{4,6}$`,
  String.raw`[\w.+-]+@[^\s@]+\.\p{L}{2,}`,
  String.raw`(?i)(?:a|b)*?\x{1F600}\.\(\?=`,
  String.raw`[]a\]-]|[^-a]|[(?=]`,
  '(a{10}){100}',
])('%s is accepted', (pattern) => {
  expect(regexProblem(pattern)).toBeUndefined();
});

test.each([
  ['a(?=b)', 'look-around'],
  ['(?<!a)b', 'look-around'],
  [String.raw`(a)\1`, 'back-reference'],
  ['(?<year>a)', 'named group'],
  ['(?>a)', 'unsupported group'],
  ['(?m)^a', 'unsupported group'],
  ['a++', 'possessive'],
  ['a**', 'nothing for *'],
  ['*a', 'nothing for *'],
  ['a{,3}', 'not a count'],
  ['a{3,2}', 'bad count'],
  ['(a{10}){101}', 'over 1000'],
  ['(a', 'never closed'],
  ['a)', 'closes nothing'],
  ['[a', 'never closed'],
  ['[z-a]', 'bad range'],
  ['[[:alpha:]]', 'inside a class'],
  ['[a-z&&b]', 'inside a class'],
  ['\\u00e9', 'do not read alike'],
  [String.raw`\p{Alpha}`, 'do not read alike'],
  [String.raw`[\v]`, 'do not read alike'],
  ['a\\', 'ends in a backslash'],
])('%s is refused', (pattern, message) => {
  expect(regexProblem(pattern)?.message).toContain(message);
});

test('whatever is accepted compiles in RE2, as written and as rewritten', async () => {
  const pieces = String.raw`a z é . ^ $ | ( ) (?: (?i) (?s: [ [^ ] - : * + ? {2} {1,} { } \s \S \d \b \\ \] \pL \x41`;
  const pattern = fc.array(fc.constantFrom(...pieces.split(' ')), { maxLength: 7 }).map((parts) => parts.join(''));
  const accepted = fc.sample(pattern, { numRuns: 10_000, seed: 1 }).filter((text) => !regexProblem(text));
  expect(accepted.length).toBeGreaterThan(1000);
  const rows = accepted.flatMap((text) => [text, javaRegexForRe2(text, 'test')]).map(stringLiteral);
  const database = await Database.open();
  try {
    const sql = `SELECT count(regexp_matches('a', p)) FROM unnest([${rows.join(', ')}]) AS t (p)`;
    expect((await database.runNative(sql)).rows).toEqual([[{ exact: String(rows.length) }]]);
  } finally {
    database.close();
  }
});
