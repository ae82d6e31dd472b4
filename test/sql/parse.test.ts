import fc from 'fast-check';
import { parseExpression, parseQuery, SqlError } from '../../lib/sql';
import { EXPRESSIONS } from './cases/expressions';
import { QUERIES } from './cases/queries';

function errorOf(parse: () => unknown): SqlError {
  try {
    parse();
  } catch (error) {
    if (error instanceof SqlError) return error;
    throw error;
  }
  throw new Error('The SQL was accepted.');
}

describe('what is learnt of the SQL', () => {
  test('tables, once each and without CTEs in scope', () => {
    const { tables } = parseQuery(`
      WITH orders AS (SELECT * FROM orders JOIN Silver.Items USING (id))
      SELECT (SELECT 1 FROM gold.\`daily sales\`) FROM ORDERS, silver.orders, silver.items,
        (WITH inner_only AS (SELECT 1) SELECT * FROM inner_only), inner_only`);
    expect(tables.map((parts) => parts.join('/')).sort()).toEqual([
      'Silver/Items',
      'gold/daily sales',
      'inner_only',
      'orders',
      'silver/orders',
    ]);
  });

  test('columns inside and outside subqueries', () => {
    const parsed = parseExpression(
      'timestampdiff(DAY, Start, `end at`) > extract(year FROM d) AND EXISTS (SELECT 1 FROM silver.c WHERE c.id = owner) OR \'x\' = "y"',
    );
    expect(parsed.columns).toEqual(['Start', 'end at', 'd']);
    expect(parsed.subqueryColumns).toEqual(['id', 'owner']);
  });

  test.each([
    ['a + 1', []],
    ['a < current_date', ['readsClock']],
    ['a < (SELECT unix_timestamp())', ['readsClock']],
    ['unix_timestamp(a)', []],
    ['1 + sum(a)', ['hasAggregate']],
    ['sum(a) OVER ()', ['hasWindow']],
    ['rank() OVER (ORDER BY count(*))', ['hasAggregate', 'hasWindow']],
    ['a > (SELECT max(sum(b)) OVER () FROM t)', []],
  ])('%s has %p', (sql, expected) => {
    const parsed = parseExpression(sql);
    expect((['readsClock', 'hasAggregate', 'hasWindow'] as const).filter((flag) => parsed[flag])).toEqual(expected);
  });
});

describe('Spark text', () => {
  test('is one line with no comment, semicolon or double quote', () => {
    const sql = 'SELECT "say \\"hi\\"\n", r\'\\d\', \'${x}\' -- why\n  FROM/* "t" */`a``b`;';
    expect(parseQuery(sql).toSpark()).toBe("SELECT 'say \\u0022hi\\u0022\\u000a', '\\\\d', '\\u0024{x}' FROM `a``b`");
  });

  test('translates as the original does', () => {
    const now = 'NULL';
    for (const sql of QUERIES) {
      expect(parseQuery(parseQuery(sql).toSpark()).toDuckDb({ now })).toBe(parseQuery(sql).toDuckDb({ now }));
    }
  });
});

describe('errors', () => {
  test('give the line and column', () => {
    const error = errorOf(() => parseQuery("SELECT 'a\nb', /* c\n */\n  lenght(name)\nFROM t"));
    expect(error).toMatchObject({ line: 4, column: 3 });
    expect(error.message).toBe('The function "lenght" is not supported (line 4, column 3).');
    expect(error.fix).toBe('Did you mean "length"? Or write the SQL for each engine: sql: { duckdb, spark }.');
  });

  test.each([
    ['', 'Expected a value but the SQL ends'],
    ['a >', 'Expected a value'],
    ['a; b', 'Expected the end of the SQL'],
    ['(a', 'Expected ")"'],
    ["a = 'x", 'A string is never closed'],
    ['a /* b', 'A comment is never closed'],
    ['größe > 1', 'in backticks'],
    ["a = 'it''s'", "Write \\' for a quote"],
    ['`a"b`', 'has a double quote'],
    ['a::int', 'CAST(value AS type)'],
    ["a ~ 'x'", 'RLIKE'],
    ['a // 2', 'DIV'],
    ["strftime(a, '%Y')", 'date_format'],
    ["date_format(a, '%Y')", 'strftime form (line 1, column 16)'],
    ["date_format(a, 'YYYY')", 'week-based year'],
    ['date_format(a, b)', 'A computed argument 2'],
    ["to_timestamp(a, 'hh:mm')", 'only one of h and a'],
    ["to_date(a, 'EEE dd')", 'Parsing with EEE'],
    ["date_diff('day', a, b)", 'date_diff(DAY, ...)'],
    ["date_trunc('fortnight', a)", 'does not take "fortnight"'],
    ["from_utc_timestamp(a, 'Europe/Pariss')", 'not a time zone'],
    ["DATE '2026-02-30'", 'is not a date'],
    ['a + INTERVAL 1 MONTH 2 DAYS', 'cannot mix'],
    ['a + INTERVAL n DAY', 'n * INTERVAL 1 DAY'],
    ['CAST(a AS TEXT)', 'Use STRING'],
    ['CAST(a AS DECIMAL(2,3))', 'no valid size'],
    ['1.5F', 'The number "1.5F"'],
    ['substr(a)', 'Give it 2 or 3 arguments'],
    ['round(a, b)', 'a number from -18 to 18'],
    ['sha2(a, 512)', 'Write 256'],
    ['constructor(a)', 'The function "constructor"'],
    ['mode(a)', 'The Spark function "mode" is not supported'],
    ['map(a, b)', 'Use a function listed in docs/sql.md. Or write the SQL for each engine'],
    ['bround(a, 2)', 'The Spark function "bround" is not supported'],
    ["to_char(a, '999.99')", 'for a number'],
    ['rand()', 'same result on every run'],
    ["a RLIKE '(?=x)'", 'look-around'],
    ["regexp_extract(a, 'x')", 'no group'],
    ["regexp_replace(a, 'x', '$1')", 'stray "$1"'],
    ["split(a, '^x')", 'Match only the separator'],
    ["split(a, ',*')", 'can match nothing'],
    [String.raw`a LIKE 'x\\y'`, 'stray \\'],
    ["trim(a, 'x')", 'btrim'],
    ['first(a)', 'needs an order'],
    ['upper(a) OVER ()', 'cannot have OVER'],
    ['count(DISTINCT a) OVER ()', 'with OVER'],
    ['sum(a) IGNORE NULLS', 'cannot have IGNORE NULLS'],
    ['sum(*)', '* is not a value'],
    ['explode(a)', 'cannot be used here'],
    ['a > ALL (SELECT 1)', 'use min or max'],
    ['(a, b) = (1, 2)', 'one by one'],
  ])('in the expression %s', (sql, expected) => {
    const { message, fix } = errorOf(() => parseExpression(sql));
    expect(`${message} ${fix}`).toContain(expected);
  });

  test.each([
    ['DROP TABLE t', 'Expected SELECT'],
    ['SELECT 1; SELECT 2', 'Write a single SELECT'],
    ['SELECT a, FROM t', 'Expected a value but found "FROM"'],
    ['SELECT a AS "b" FROM t', 'backticks'],
    ["SELECT * FROM 'orders.csv'", 'Expected a name'],
    ["SELECT * FROM read_csv('orders.csv')", 'A function in FROM'],
    ['SELECT a FROM t QUALIFY rank() OVER (ORDER BY a) = 1', 'in a subquery'],
    ['SELECT DISTINCT ON (a) a FROM t', 'row_number()'],
    ['SELECT a FROM t LATERAL VIEW explode(b) AS c', 'explode(list) in a subquery'],
    ['WITH RECURSIVE t AS (SELECT 1) SELECT 1', 'WITH RECURSIVE is not supported'],
    ['SELECT rank() OVER w FROM t', 'There is no window w'],
    ['SELECT collect_list(a ORDER BY b) FROM t', 'sort_array'],
  ])('in the query %s', (sql, expected) => {
    const { message, fix } = errorOf(() => parseQuery(sql));
    expect(`${message} ${fix}`).toContain(expected);
  });

  test.each([
    ['brackets', `${'('.repeat(5000)}a${')'.repeat(5000)}`],
    ['NOTs', `${'NOT '.repeat(5000)}a`],
    ['additions', `a${' + a'.repeat(20_000)}`],
    ['calls that repeat their argument', `${'round('.repeat(40)}a${')'.repeat(40)}`],
  ])('rather than a crash, for too many %s', (_, sql) => {
    expect(errorOf(() => parseExpression(sql)).fix).toContain('Split it');
  });

  test('are the only thing that damaged SQL can raise', () => {
    const statements = [...QUERIES, ...Object.values(EXPRESSIONS).flatMap((all) => all.map((sql) => `SELECT ${sql}`))];
    const damage = fc.tuple(fc.constantFrom(...statements), fc.nat(), fc.nat(8), fc.constantFrom('', ...`(),'*.-1 `));
    fc.assert(
      fc.property(damage, ([sql, place, length, inserted]) => {
        const at = place % sql.length;
        try {
          parseQuery(sql.slice(0, at) + inserted + sql.slice(at + length));
          return true;
        } catch (error) {
          return error instanceof SqlError;
        }
      }),
      { numRuns: 5000, seed: 1 },
    );
  });
});
