import { slicingOf } from '../../lib/sql/slices';

const TABLES: Record<string, string[]> = { s: ['id', 'day', 'shop', 'n'], d: ['shop', 'day', 'region'] };
const catalog = (id: string) => (id in TABLES ? { id, columns: TABLES[id] } : undefined);

/** The columns that the query can be sliced by, or else what stands in the way. */
function outcomeOf(sql: string) {
  const { columns, obstacle } = slicingOf(sql, catalog, { id: 's', partitionBy: ['day', 'shop'] }, ['p', 'q']);
  return columns.map(({ name }) => name).join() || obstacle;
}

test.each([
  ['SELECT day AS p, n FROM s WHERE n > (SELECT count(*) FROM d) ORDER BY n', 'p'],
  ['SELECT day p, shop q, sum(n) FROM s GROUP BY day, 2 HAVING count(*) > 1', 'p,q'],
  ['SELECT year(day) p, n q, count(*) FROM s GROUP BY ALL', 'p'],
  ['SELECT YEAR(s.day) p, count(*) FROM s GROUP BY p, ROLLUP(n)', 'p'],
  ['WITH a(x, y) AS (SELECT day, sum(n) FROM s GROUP BY 1) SELECT year(x) p, max(y) FROM a GROUP BY year(x)', 'p'],
  ['SELECT year(day) p, shop q, rank() OVER w FROM s WINDOW w AS (PARTITION BY day ORDER BY n)', 'p'],
  ['SELECT s.day p, region FROM d JOIN s USING (shop)', 'p'],
  ['SELECT s.day p, region FROM d RIGHT JOIN s ON d.shop = s.shop', 'p'],
  ['SELECT b.day p, a.shop q FROM s a JOIN s b ON a.day = b.day AND a.id < b.id', 'p'],
  ['SELECT day p FROM s UNION SELECT day FROM s WHERE n > 1', 'p'],
  ['SELECT DISTINCT day p, n FROM s', 'p'],

  ['SELECT day p FROM s ORDER BY n LIMIT 3', 'a LIMIT'],
  ['SELECT day p, sum(n) OVER (ORDER BY day) FROM s', 'a window'],
  ['SELECT day p, 1 + abs(sum(n) OVER (PARTITION BY year(day))) FROM s', 'a window'],
  ['SELECT day p, n AS shop, CASE WHEN n > 0 THEN lag(n) OVER (PARTITION BY id ORDER BY n) END FROM s', 'a window'],
  ['SELECT day p FROM s WHERE id IN (SELECT max(id) FROM s)', 'a subquery'],
  [
    'WITH a AS (SELECT * FROM s) SELECT day p FROM s WHERE EXISTS (SELECT 1 FROM d WHERE (SELECT 1 FROM a) = 1)',
    'a subquery',
  ],
  ['SELECT s.day p FROM s JOIN d ON s.n = (SELECT max(n) FROM s)', 'a subquery'],
  ['SELECT day p FROM s, (SELECT sum(n) t FROM s)', 'an aggregate'],
  ['SELECT a.day p FROM s a JOIN s b ON a.day = date_add(b.day, 1)', 'a join with itself'],
  ['SELECT a.day p FROM s a JOIN s b ON a.day = b.day OR a.id = b.id', 'a join with itself'],
  ['SELECT s.day p FROM d LEFT JOIN s USING (shop)', 'a LEFT JOIN'],
  ['SELECT s.day p FROM s FULL JOIN d USING (shop)', 'a FULL JOIN'],
  ['SELECT day p, count(*) FROM s GROUP BY ROLLUP(day)', 'a GROUP BY'],
  ['SELECT day p FROM s UNION ALL SELECT day FROM d', 'its UNION ALL'],
  ['SELECT day p FROM s EXCEPT SELECT date_add(day, 1) FROM s', 'its EXCEPT'],

  ['SELECT min(day) p FROM s GROUP BY id', 'a GROUP BY'],
  ['SELECT date_add(day, n) p FROM s', undefined],
  ['SELECT d.day p FROM s JOIN d USING (shop)', undefined],
  ['SELECT b.day p FROM s a LEFT JOIN s b ON a.day = b.day AND a.id < b.id', undefined],
  ['SELECT explode(array(day, day)) p FROM s', undefined],
  ['SELECT day p FROM (SELECT id AS day FROM s)', undefined],
  ['SELECT day p FROM s UNION ALL SELECT date_add(day, 1) FROM s', undefined],
])('%s: %s', (sql, outcome) => {
  expect(outcomeOf(sql)).toBe(outcome);
});
