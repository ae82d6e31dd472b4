import fc from 'fast-check';
import { plainCondition } from '../../lib/interop/generate/rows/plain-sql';
import { EXACT_KEYS, Seen } from '../../lib/interop/generate/rows/seen';
import { textsMatching } from '../../lib/interop/generate/values/patterns';
import { Random } from '../../lib/interop/generate/values/random';
import { withEngine } from '../../lib/pipeline/with-engine';
import { expressionSql } from '../../lib/plan/user-sql';
import { resolveSpec } from '../../lib/spec/resolve';
import { validateSpec } from '../../lib/spec';
import { stringLiteral } from '../../lib/sql/quote';
import { NOW, oneDataset } from './support';

const query = (sql: string) => withEngine({}, (engine) => engine.withSession((session) => session.query(sql)));

test("texts drawn from a pattern match it in DuckDB's RE2", async () => {
  const patterns =
    String.raw`^[A-Z]{2}\d{2}( ?\d{4}){3}$ (a|b|)+c? [^\w\s]{2,} \p{Lu}\pL*\x41\x{e9} (?i)[]a-c-]+\. [α-ω]{3}.\z \$\d+(?:,\d{3})*? [\d.-]\S\W\D`.split(
      / (?!\?)/,
    );
  const random = new Random();
  const rows = patterns.flatMap((pattern) => {
    const source = textsMatching(pattern);
    return Array.from({ length: 20 }, () => `(${stringLiteral(pattern)}, ${stringLiteral(source(random, 5))})`);
  });
  const found = await query(
    `SELECT bool_and(regexp_full_match(t, p)) AND count(DISTINCT t) > 3 AS holds FROM (VALUES ${rows.join()}) AS v(p, t) GROUP BY p`,
  );
  expect(found).toEqual(Array(8).fill({ holds: true }));
});

test('a plain condition that is decided with no engine has the value that the engine gives', async () => {
  const columns = { n: 'int', x: 'decimal(20,1)', s: 'string' };
  const [dataset] = resolveSpec(validateSpec(oneDataset({ columns }))).datasets;
  const conditions = [
    'x + 0.2 <= 0.3',
    'n * x > n - 1',
    "NOT (s = 'a' OR n < 1)",
    "s IN ('a', 'b') AND x <> n",
    'x IS NULL OR x >= 0.1',
  ];
  const cell = fc.constantFrom<(string | null)[]>;
  const rows = fc.sample(
    fc.tuple(cell(null, '0', '1', '-3'), cell(null, '0.1', '1.0', '-2.5', '9007199254740993.1'), cell(null, 'a', 'A')),
    { seed: 1, numRuns: 120 },
  );
  const values = rows.map(([n, x, s]) => `(${n}::INT, ${x}::DECIMAL(20, 1), ${s && stringLiteral(s)}::VARCHAR)`);
  const items = conditions.map((sql, n) => `${expressionSql(sql, NOW)} AS c${n}`);
  const expected = await query(`SELECT ${items.join()} FROM (VALUES ${values.join()}) AS v(n, x, s)`);
  const pairs = conditions.flatMap((sql, n) =>
    rows.map((row, at) => [plainCondition(sql, dataset)?.(row), expected[at][`c${n}`]]),
  );
  const decided = pairs.filter(([own]) => own !== undefined);
  expect(decided.length).toBeGreaterThan(0.7 * pairs.length);
  expect(decided.filter(([own, engine]) => own !== engine)).toEqual([]);
});

test('past its exact part, the set of keys never takes an old key for a new one, and seldom doubts a new one', () => {
  const seen = new Seen();
  const keys = Array.from({ length: EXACT_KEYS + 1000 }, (_, n) => `k${n}`);
  for (const key of keys) seen.add(key);
  expect(keys.slice(-2000).filter((key) => seen.has(key) === false)).toEqual([]);
  expect(keys.slice(-1000).filter((key) => seen.has(`${key}x`) === false).length).toBeGreaterThan(990);
});
