import { lines } from './expressions';
import { KEYWORD_COLUMNS } from './tables';

const FORMS = lines`
  SELECT * FROM silver.customers;
  select ALL c.*, Name n, 1 \`a b\` from SILVER.Customers c where customer > 1
  SELECT DISTINCT status FROM silver.orders
  SELECT CAST(day AS timestamp), (status), orders.price FROM silver.orders
  SELECT quantity + 1 AS more, more - 2 AS less FROM silver.orders
  WITH a AS (SELECT * FROM silver.orders), b (k) AS (SELECT customer FROM a) SELECT k FROM b
  WITH orders AS (SELECT 1 AS id) SELECT * FROM (WITH orders AS (SELECT id + 1 AS id FROM orders) SELECT * FROM orders)
  SELECT o.id, c.name FROM silver.orders o JOIN silver.customers AS c ON o.customer = c.customer AND c.name <> 'bob'
  SELECT o.id, name FROM silver.orders o LEFT OUTER JOIN silver.customers c ON o.customer <=> c.customer
  SELECT customer, name, status FROM silver.orders RIGHT JOIN silver.customers USING (customer)
  SELECT customer, o.id, name FROM silver.orders o FULL JOIN silver.customers c USING (customer)
  SELECT id, name FROM silver.orders NATURAL JOIN silver.customers
  SELECT o.id FROM silver.orders o LEFT SEMI JOIN silver.customers c ON o.customer = c.customer
  SELECT id FROM silver.orders ANTI JOIN silver.customers USING (customer)
  SELECT count(*) AS n FROM silver.orders CROSS JOIN silver.customers JOIN silver.keywords
  SELECT a.id, b.name FROM silver.orders a, silver.customers b RIGHT JOIN silver.customers c ON a.customer = c.id AND b.id = 1
  SELECT o.id, b.name FROM silver.orders o LEFT JOIN (silver.customers a JOIN silver.customers b ON a.id = b.id + 1) ON o.id = a.id
  SELECT id FROM silver.orders WHERE customer NOT IN (SELECT customer FROM silver.customers)
  SELECT id FROM silver.orders WHERE (id, customer) IN (SELECT id, customer FROM silver.customers)
  SELECT id FROM silver.orders o WHERE NOT EXISTS (SELECT 1 FROM silver.customers c WHERE c.customer = o.customer)
  SELECT id, upper((SELECT max(name) FROM silver.customers c WHERE c.customer = o.customer)) AS name FROM silver.orders o
  SELECT customer FROM silver.orders UNION SELECT customer FROM silver.customers
  SELECT customer FROM silver.orders EXCEPT ALL SELECT customer FROM silver.customers
  SELECT customer FROM silver.orders MINUS SELECT 1 UNION ALL SELECT 2 INTERSECT SELECT customer FROM silver.customers
  SELECT * FROM ((SELECT id FROM silver.orders ORDER BY id DESC LIMIT 1) UNION DISTINCT (SELECT 1)) AS u (n)
  SELECT customer FROM silver.orders INTERSECT ALL SELECT customer FROM silver.customers ORDER BY customer
  SELECT t.a FROM ((SELECT 1 AS a)) t
  SELECT trim(status) AS s, upper(s) AS u, to_timestamp(string(day)) AS t, hour(t) AS h FROM silver.orders
  VALUES (1, 'a'), (2, NULL)
  SELECT b, a FROM VALUES (1, 'x'), (2, 'y') AS t (a, b)
  SELECT col1 FROM (VALUES 1, 2) v
  SELECT id, explode(split(s, ',')) AS piece FROM silver.samples
  SELECT status, id FROM silver.orders ORDER BY status, id
  SELECT status, id FROM silver.orders ORDER BY 1 DESC, 2 ASC LIMIT 4 OFFSET 2
  SELECT id FROM silver.orders ORDER BY day NULLS LAST, price DESC NULLS FIRST LIMIT ALL
  SELECT name FROM silver.customers ORDER BY ALL
  SELECT -id AS id FROM silver.orders ORDER BY id + 1 LIMIT 2
  SELECT customer, sum(price) AS price FROM silver.orders GROUP BY customer ORDER BY -price, customer
`;

const GROUPS = lines`
  SELECT CAST(day AS date) AS day, count(*) AS orders FROM silver.orders GROUP BY 1
  SELECT initcap(status) AS label, sum(weight) AS weight FROM silver.orders GROUP BY label HAVING weight > 2
  SELECT lower(status) AS status, count(*) AS n FROM silver.orders GROUP BY status
  SELECT date_format(day, 'yyyy-MM') AS month, initcap(status) AS s, round(sum(weight), 1) AS w FROM silver.orders GROUP BY ALL
  SELECT year(day) + 1 AS y, concat(initcap(status), count(*)) AS c FROM silver.orders GROUP BY year(day), initcap(status) HAVING initcap(status) = 'Open'
  SELECT customer FROM silver.orders GROUP BY customer HAVING count(*) > 1 AND round(max(weight)) = 3
  SELECT customer, status, count(*) AS n, grouping(status) AS g, grouping_id(customer, status) AS gid FROM silver.orders GROUP BY ROLLUP (customer, status)
  SELECT customer, status, sum(price) AS p FROM silver.orders GROUP BY CUBE (customer, status)
  SELECT customer, status, count(*) AS n FROM silver.orders GROUP BY GROUPING SETS ((customer, status), status, ())
  SELECT status, count(*) AS n FROM silver.orders GROUP BY 1 WITH ROLLUP
  SELECT status, count(*) AS n FROM silver.orders WHERE id < 0 GROUP BY ROLLUP (status)
  SELECT sum(quantity * price * (1 - discount)) AS revenue, sum(quantity) AS units, sum(id * customer) AS p, sum(price) * sum(discount) AS q FROM silver.orders
  SELECT customer, coalesce(sum(quantity * price * (1 - discount)), sum(price)) AS a, CASE WHEN count(*) > 1 THEN sum(price * discount) ELSE sum(price) END AS b, round(sum(quantity * price * (1 - discount)), 2) AS c, sum(quantity) * max(price) AS d FROM silver.orders GROUP BY 1
  SELECT sum(price) AS total FROM silver.orders UNION ALL SELECT price * discount FROM silver.orders
  WITH t AS (SELECT customer, sum(price) AS a, sum(price * discount * 0.125) AS b, sum(id) AS c FROM silver.orders GROUP BY 1) SELECT coalesce(b, a) AS x, coalesce(b, c + a) AS y FROM t
  SELECT price * discount AS saved, count(*) AS n FROM silver.orders GROUP BY price * discount HAVING sum(id * price) > 1
  SELECT id * 2 AS twice, sum(quantity * price * discount) AS total FROM silver.orders GROUP BY ALL
  SELECT id, quantity * price * (SELECT max(discount) * 2 FROM silver.orders i WHERE i.customer = o.customer) AS most FROM silver.orders o
  SELECT id, (SELECT sum(i.quantity * i.price * i.discount) FROM silver.orders i WHERE i.id = o.id) > 1 AS big FROM silver.orders o WHERE id < 0 OR id = 1
  SELECT customer, count(status) AS a, count(DISTINCT status) AS b, count(DISTINCT status, day) AS c, count(status, day) AS d, count(1) AS e, count_if(price > 1) AS f, sum(DISTINCT quantity) AS g FROM silver.orders GROUP BY 1
  SELECT count(*) FILTER (WHERE status = 'open') AS a, sum(price) FILTER (WHERE id > 99) AS b, sort_array(collect_list(day) FILTER (WHERE id > 2)) AS c FROM silver.orders
  SELECT count(*) AS a, count_if(id > 0) AS b, sum(id) AS c, avg(price) AS d, max(day) AS e, collect_list(id) AS f, bool_and(id > 0) AS g, stddev(id) AS h, median(id) AS i, corr(id, id) AS j FROM silver.orders WHERE id < 0
  SELECT customer, min(status) AS a, max(day) AS b, min_by(status, id) AS c, max_by(status, id) AS d, max_by(id, price) AS e, any_value(customer) AS f, avg(quantity) AS g, mean(weight) AS h FROM silver.orders GROUP BY 1
  SELECT customer, bool_and(price > 1) AS a, every(price > 0) AS b, bool_or(price > 9) AS c, any(id = 1) AS d, some(id = 3) AS e FROM silver.orders GROUP BY 1
  SELECT customer, stddev(weight) AS a, stddev_samp(price) AS b, std(id) AS c, stddev_pop(weight) AS d, variance(id) AS e, var_samp(weight) AS f, var_pop(discount) AS g FROM silver.orders GROUP BY 1
  SELECT customer, covar_samp(id, weight) AS a, covar_pop(id, weight) AS b, corr(id, weight) AS c, corr(id, customer) AS d, median(price) AS e, percentile(weight, 0.9) AS f FROM silver.orders GROUP BY 1
  SELECT customer, sort_array(collect_list(status)) AS a, sort_array(collect_set(status)) AS b, sort_array(array_agg(DISTINCT day)) AS c, concat_ws(',', sort_array(collect_set(status))) AS d FROM silver.orders GROUP BY 1
  SELECT customer, CAST(avg(discount) AS DECIMAL(12,8)) AS a, CAST(sum(price) / count(*) AS DECIMAL(18,2)) AS b, CAST(round(100.0 * count(day) / count(*), 1) AS DECIMAL(5,1)) AS c FROM silver.orders GROUP BY 1
  SELECT CAST(avg(price) AS DECIMAL(20,8)) AS a, CAST(avg(rate) AS DECIMAL(20,8)) AS b FROM silver.samples
`;

const WINDOWS = lines`
  SELECT id, row_number() OVER (PARTITION BY customer ORDER BY day DESC, id) AS a, rank() OVER w AS b, dense_rank() OVER w AS c, percent_rank() OVER w AS d, cume_dist() OVER w AS e, ntile(3) OVER (ORDER BY id) AS f FROM silver.orders WINDOW w AS (ORDER BY status)
  SELECT id, lag(price) OVER w AS a, lead(status, 2) OVER w AS b, lag(quantity, 1, 0) OVER w AS c, lag(weight) IGNORE NULLS OVER w AS d, datediff(day, lag(day) OVER w) AS e FROM silver.orders WINDOW w AS (ORDER BY id)
  SELECT id, first_value(day) OVER w AS a, last_value(weight) OVER w AS b, last(weight, true) OVER w AS c, first(price) IGNORE NULLS OVER w AS d, nth_value(status, 2) OVER w AS e FROM silver.orders WINDOW w AS (ORDER BY id ROWS BETWEEN 1 PRECEDING AND CURRENT ROW)
  SELECT id, sum(price) OVER (ORDER BY day) AS a, count(*) OVER () AS b, avg(weight) OVER (ORDER BY id ROWS 2 PRECEDING) AS c, max(id) OVER (ORDER BY id ROWS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING) AS d, collect_list(status) OVER (ORDER BY id) AS e FROM silver.orders
  SELECT id, count(*) OVER (ORDER BY timestamp(day) RANGE BETWEEN INTERVAL 2 DAYS PRECEDING AND CURRENT ROW) AS a, sum(id) OVER (ORDER BY customer RANGE BETWEEN UNBOUNDED PRECEDING AND 1 FOLLOWING) AS b FROM silver.orders
  SELECT id, sum(quantity * price * (1 - discount)) OVER (ORDER BY id) AS running, lag(quantity * price) OVER (ORDER BY id) * discount AS previous, double(avg(quantity * price * discount) OVER ()) > 0 AS positive FROM silver.orders
  SELECT status, round(sum(weight) / sum(sum(weight)) OVER (), 3) AS share, rank() OVER (ORDER BY sum(weight) DESC) AS place FROM silver.orders GROUP BY status
`;

const QUOTIENTS = lines`
  SELECT shop, round(sum(net) / count(*) * 1.2, 2) AS a, round(avg(amount), 2) AS b, string(round(avg(amount) * 3, 1)) AS c, string(round(avg(id), 2)) AS d FROM silver.money GROUP BY shop
  SELECT sum(floor(amount / 100 * 100 * 100)) AS a, sum(round(amount / 2, 2)) AS b, sum(amount / 100) * 100 = sum(amount) AS c, round(avg(amount / 2), 2) AS d, round(max(amount / 100) * 50, 2) AS e, round(sum(DISTINCT amount / 2), 2) AS f, sum(id / 10) AS g FROM silver.money
  SELECT id, round(sum(amount / 2) OVER (ORDER BY id), 2) AS a, round(100 * amount / sum(amount) OVER (PARTITION BY shop), 1) AS b FROM silver.money
  SELECT double(amount / 2 * 3) AS a, count(*) AS b, round(sum(amount / 2), 2) AS c FROM silver.money GROUP BY amount / 2
  SELECT round(amount / 2, 1) AS a, concat(round(amount / 2, 1), '%') AS b FROM silver.money GROUP BY round(amount / 2, 1)
  SELECT round(amount / 2, 1) AS a, round(amount / 2, 1) * 2 AS b, count(*) AS c FROM silver.money GROUP BY 1 ORDER BY -a
  SELECT shop, array_distinct(array_sort(collect_list(floor(amount / 50)))) AS a FROM silver.money GROUP BY shop
  SELECT shop, concat(round(coalesce(round(sum(net) / nullif(sum(id), 0), 2) / max(base), 0) * 100, 1), '%') AS a FROM silver.money GROUP BY shop HAVING round(sum(amount * id) / sum(id), 1) > 1
  SELECT round(amount * id / 4, 1) AS a, a + 1 AS b, round(amount * id / (SELECT max(base) FROM silver.money), 2) AS c FROM silver.money
  SELECT id, (SELECT round(sum(o.amount * o.id) / count(*), 2) FROM silver.money o WHERE o.shop = m.shop) AS a FROM silver.money m WHERE EXISTS (SELECT 1 FROM silver.money i WHERE round(i.amount * m.id / 4, 1) > 50)
  SELECT string(round(amount * shop / 400)) AS a, count(*) AS b FROM silver.money GROUP BY round(amount * shop / 400) ORDER BY round(amount * shop / 400)
  SELECT DISTINCT round(amount * shop / 400) AS a FROM silver.money ORDER BY a
  SELECT sum(half) AS a FROM (SELECT round(amount / 2, 2) AS half FROM silver.money)
  SELECT id, extract(DAY FROM took) AS a, extract(HOUR FROM took) AS b FROM (SELECT id, t - d AS took FROM silver.samples)
`;

const KEYWORDS = [
  `SELECT ${KEYWORD_COLUMNS.join(', ')} FROM silver.keywords`,
  `SELECT ${KEYWORD_COLUMNS.map((name) => `${name} + 1 AS ${name}`).join(', ')} FROM silver.keywords`,
  ...lines`
    SELECT CASE WHEN end > start THEN end ELSE start END end, max(count) count, k.order FROM silver.keywords k WHERE date IN (0) AND user IS NOT NULL GROUP BY end, start, order ORDER BY order DESC
  `,
];

/** Queries whose column names and rows must agree; in order too, if they end with an ORDER BY. */
export const QUERIES: readonly string[] = [...FORMS, ...GROUPS, ...WINDOWS, ...QUOTIENTS, ...KEYWORDS];
