/** One case on each line that is not blank. Backslashes reach the SQL as written. */
export function lines(template: TemplateStringsArray): string[] {
  const text = template.raw.join('').replaceAll('\\`', '`');
  return text.split('\n').flatMap((line) => (line.trim() === '' ? [] : [line.trim()]));
}

/** Several cases on a line, with ` ; ` between them. */
function cases(template: TemplateStringsArray): string[] {
  return lines(template).flatMap((line) => line.split(' ; '));
}

const LITERALS = cases`
  'it\'s' ; "double \"quoted\" 'text'" ; 'a\\b\tc\n\d\%\_\u00e9\101\Z' ; r'\d\' ; 'a' "b" ; '\U0001F600' ; 'a\0b'
  1.50 ; -.5 ; 1e3 ; 1.5D ; 10L ; 3S ; 2Y ; 7BD ; -2147483648 ; 12345678901234567890 ; - -1 ; NULL ; true ; FALSE
  DATE '2024-02-29' ; date '2026-3' ; TIMESTAMP '2026-03-01 08:30:00.25' ; timestamp '2026-03-01T08:30:00+02:00'
  \`s\` ; S ; i /* a /* nested */ comment */ + 1 ; '-- not a comment'
`;

const OPERATORS = cases`
  i + n * 2 - 1 ; -i ; +i ; i / n ; 1 / 0 ; x / n ; x / 0.0 ; i % n ; price % rate ; x % n ; i DIV n ; price div rate
  big DIV 2 ; big + i ; price + rate ; price - i ; price * rate ; i * price * (1 - rate) ; price * price * 100 ; i * n
  CAST(price AS DECIMAL(20,4)) * rate ; (i * price + rate) * rate ; price * rate % 0.07 ; price * rate IN (2.9985, 1)
  -(price * rate) * 2 ; CAST(price AS DECIMAL(18,10)) * 1000 ; NULL * price ; i * NULL ; (i + 1) * INTERVAL 1 HOUR + t
  x * price ; price * 1.075 ; big * price ; '1.5' + 1 ; '6' / '4' ; i & n ; i | 8 ; i ^ n ; ~i ; 1 | 2 & 3 ^ 4
  s || '-' || i ; 1 + 2 || 'x' ; price || '' ; d || ' ' || t
  i = n ; i == 7 ; i != n ; i <> 7 ; i < n ; i <= x ; price > x ; price >= 1.5 ; i <=> n ; i <=> NULL ; s < 'a' ; s = ''
  odd > 1 ; odd = odd ; flag = true ; flag = 1 ; flag = 'true' ; i = '7' ; i = '7.6' ; price = '1.046' ; price > '1.046'
  d = '2026-03-01' ; d >= '2026-03' ; d = '2026-03-01 10:00:00' ; d < '2026-3-7' ; '2026' <= d ; d = t ; d < t
  t > '2026-02-28' ; t = '2026-03-01T02:00:00+02:00' ; t <= '2026-02-28 12:00:00.5' ; t > '2026-01-31 07' ; s > '2026-3'
  to_date(t) = '2026-03-01' ; year(d) = '2026' ; substr(s, 4, 3) > 100 ; date_format(t, 'yyyy-MM-dd') = d
  flag AND i > 0 ; flag OR i > 0 ; NOT flag ; !flag ; NOT i = 7 AND flag OR n = 0 ; i > 0 = flag
  i IS NULL ; i IS NOT NULL ; flag IS TRUE ; flag IS NOT TRUE ; flag IS FALSE ; flag IS NOT FALSE ; flag IS UNKNOWN
  i IS DISTINCT FROM n ; i IS NOT DISTINCT FROM n ; i > 0 IS NULL
  i BETWEEN 0 AND 7 ; i NOT BETWEEN n AND 7 ; d BETWEEN '2026-01-31' AND '2026-03-01' AND flag
  i IN (7, 0) ; i NOT IN (7, NULL) ; s IN ('a', '') ; price IN (2.5, 0) ; d IN ('2026-03-01', '2024-02-29') ; i IN (n, 2)
  t IN ('2026-03-01', '2025-10-26 02:30:00') ; i IN ('07', '2') ; left(s, 1) IN (1, 'a') ; CAST(t AS DECIMAL(20,3))
  CASE WHEN i > 0 THEN 'up' WHEN i < 0 THEN 'down' END ; CASE i WHEN 7 THEN price WHEN NULL THEN 1 ELSE 0 END
  CASE WHEN n = 0 THEN NULL ELSE x END ; CASE s WHEN 'a' THEN 1 END
  s LIKE 'H%' ; s NOT LIKE '_' ; s LIKE '%\%\_' ; s LIKE '%\\\\%' ; s LIKE '%!%%' ESCAPE '!' ; s LIKE 'line%' ; s LIKE '% _'
  s ILIKE 'hello%' ; s NOT ILIKE '%οδος%' ; s LIKE ANY ('a%', 'H%') ; s NOT LIKE ALL ('a%', 'H%') ; i LIKE '1%'
  like(s, 'a%') ; ilike(s, 'A%') ; s LIKE concat(left(s, 2), '%') ESCAPE '#'
  s RLIKE '\\d+' ; s RLIKE '\d' ; s NOT RLIKE '^[a-z]+$' ; s REGEXP 'end$' ; s RLIKE 'line.' ; s RLIKE '(?s)line.+end'
  s RLIKE '(?i)^HELLO\\s' ; s RLIKE r'^\p{L}+\b' ; s RLIKE '\\x{1F600}\\z' ; s RLIKE '[^\\w\\s]' ; s RLIKE '[]a]{1,2}?'
  'a\u000bb' RLIKE 'a\\sb' ; rlike(s, 'a|b') ; regexp(s, '"') ; regexp_like(s, '\'')
  d + 1 ; d - i ; 7 + d ; d + i * 7 ; d + year(d) ; d + INTERVAL 1 DAY ; d - INTERVAL '1' MONTH ; d + interval 2 weeks
  d + INTERVAL 8 HOURS ; t - interval 8 hours ; t + INTERVAL '1 day 2 hours' ; t + INTERVAL -1 YEAR 2 MONTHS
  INTERVAL 1 MINUTE + t ; t + INTERVAL '1.5' SECOND ; t + i * INTERVAL 1 DAY ; d + INTERVAL 1 MONTH * n
  t + INTERVAL 1 HOUR / 2 ; t - timestamp '2026-01-01' > INTERVAL 30 DAYS ; '2026-03-01' + INTERVAL 1 DAY
  t + INTERVAL 5 MILLISECONDS 3 MICROSECONDS ; d + -INTERVAL 1 DAY
  id IN (SELECT id FROM silver.orders) ; i > (SELECT max(customer) FROM silver.customers)
  EXISTS (SELECT 1 FROM silver.orders o WHERE o.customer = i)
`;

const CASTS = cases`
  CAST(1.5 AS INT) ; CAST(price AS INT) ; CAST(tiny AS INT) ; CAST(x AS BIGINT) ; CAST(flag AS INT) ; CAST(t AS LONG)
  CAST(i AS SMALLINT) ; CAST(i AS TINYINT) ; CAST(i AS DOUBLE) ; CAST(price AS DOUBLE) ; CAST(t AS DOUBLE)
  CAST(x AS DECIMAL(10,2)) ; CAST(price AS DECIMAL(5,1)) ; CAST(price AS DECIMAL) ; CAST(odd AS NUMERIC(20, 3))
  CAST(1.0029999999999999D AS DECIMAL(10,4)) ; CAST('1.00249999999999999999999' AS DECIMAL(10,3)) ; CAST('1.25e1' AS DECIMAL(4,0))
  CAST(big AS DECIMAL(12,2)) ; CAST(flag AS DECIMAL(3,1)) ; CAST(i AS BOOLEAN) ; CAST(x AS BOOLEAN) ; CAST(NULL AS INT)
  CAST(x AS STRING) ; CAST(odd AS STRING) ; CAST(price AS STRING) ; CAST(tiny AS STRING) ; CAST(flag AS VARCHAR(2))
  CAST(d AS STRING) ; CAST(t AS STRING) ; CAST(d + INTERVAL 1 DAY AS STRING) ; CAST(price * rate AS STRING)
  CAST(t AS DATE) ; CAST(d AS TIMESTAMP) ; CAST(i AS TIMESTAMP) ; CAST(price AS TIMESTAMP) ; CAST(NULL AS DATE)
  TRY_CAST(big AS INT) ; TRY_CAST(x AS INT) ; TRY_CAST(odd AS INT) ; CAST(price / rate AS BIGINT)
  string(i) ; boolean(i) ; int(x) ; bigint(price) ; double(i) ; date(t) ; timestamp(d)
`;

const CONDITIONALS = cases`
  coalesce(i, n, 0) ; coalesce(price, 0) ; coalesce(s, 'none') ; nvl(x, i) ; ifnull(d, t) ; nvl2(s, i, n) ; nullif(i, 0)
  nullif(s, '') ; if(flag, s, 'no') ; greatest(i, n, 1) ; least(price, rate) ; greatest(d, date '2026-01-01')
  coalesce(i, 'unknown') ; if(flag, x, s || '!') ; CASE WHEN flag THEN d ELSE 'never' END ; nvl(s, '0')
  date(coalesce(d, '2026-01-01')) ; coalesce(big * price * rate, big * price) ; greatest(price * big, rate * rate * price)
  if(flag, CAST(price AS DECIMAL(38,2)), price * rate) ; coalesce(CAST(rate AS DECIMAL(38,2)), 0.125)
  least(s, part) ; equal_null(i, n) ; isnull(s) ; isnotnull(s) ; isnan(odd) ; nanvl(odd, x)
`;

const TEXT = cases`
  length(s) ; len(i) ; char_length(s) ; character_length(part) ; octet_length(s) ; upper(s) ; ucase(part) ; lower(s)
  lcase(part) ; initcap(s) ; initcap('o\'NEIL van-der  émile') ; trim(s) ; ltrim(s) ; rtrim(s) ; btrim(s) ; btrim(s, 'Hd')
  trim(BOTH 'aH' FROM s) ; trim(LEADING part FROM s) ; trim(TRAILING 'c5' FROM s) ; trim('a' FROM s) ; trim(BOTH FROM s)
  lpad(s, n) ; lpad(i, 5, '0') ; lpad(s, 14, part) ; rpad(s, n, 'xy') ; rpad(s, 3) ; rpad(s, i, part)
  substring(s, 2) ; substring(s, n) ; substring(s, n, i) ; substring(s, i, n) ; substr(s, 0, 2) ; substr(s, -30, 25)
  substr(s, 2, n) ; substring(s FROM 2 FOR 3) ; substr(d, 1, 7) ; substr(s, -3, 2) ; left(s, n) ; right(s, n) ; right(s, 4)
  instr(s, part) ; locate(part, s) ; locate(part, s, n) ; locate('l', s, 4) ; position(part IN s) ; position('o', s, 6)
  contains(s, part) ; startswith(s, part) ; endswith(s, part) ; replace(s, part, '<>') ; replace(s, 'l')
  translate(s, 'loa😀l', '01') ; repeat(part, n) ; space(n) ; reverse(s) ; split_part(s, ',', 2) ; split_part(s, part, -1)
  split_part(s, ' ', 9) ; split_part(s, part, nullif(n, 0)) ; substring_index(s, ',', n) ; substring_index(s, ' ', -1)
  substring_index(s, '', 1) ; ascii(part) ; chr(i + 65) ; char(i * 10) ; concat(s, part) ; concat(s, i, price, x, flag, d)
  concat_ws('-', s, i, part) ; concat_ws(part, s, 'z') ; concat_ws('|', split(s, ','), 'z') ; concat_ws('|', array(), s)
  md5(s) ; sha1(s) ; sha(part) ; sha2(s, 256) ; md5(concat_ws('|', i, price, t))
  regexp_extract(s, '(\\d+)') ; regexp_extract(s, '([a-z]+)(\\d)?', 2) ; regexp_extract(s, 'l.*', 0)
  regexp_extract_all(s, '(\\d)(3)?', 2) ; regexp_extract_all(s, '([a-z]+)') ; regexp_substr(s, '\\d+') ; regexp_count(s, '[lo]')
  regexp_replace(s, '\\s+', ' ') ; regexp_replace(s, '(\\w)(\\d)', '$2\\$\\\\$1$0') ; regexp_replace(s, '[^0-9]*', '')
  regexp_replace(s, '^a*', '>') ; split(s, ',') ; split(s, '[\\s,]+') ; split(s, '\\d')
`;

const MATH = cases`
  string(round(x)) ; string(round(x * 3, 2)) ; string(round(x * 100, 0)) ; string(round(i * 1.15D, 1)) ; round(i * 50D, -2)
  abs(i) ; abs(price) ; abs(odd) ; sign(price) ; signum(odd) ; round(x) ; round(x, 2) ; round(odd, 1) ; round(price, 1)
  round(price) ; round(i, -1) ; round(big, 2) ; round(x, -3) ; round(price, -1) ; round(2.5) ; round(i / 8, 2)
  double(round(price / 2, 2)) ; round(price * rate, 3) ; ceil(x) ; ceiling(price) ; floor(x) ; floor(price) ; floor(big) ; ceil(i / 2)
  mod(i, n) ; pmod(i, n) ; pmod(price, 2) ; pmod(x, -2) ; try_divide(i, n) ; pow(x, n) ; power(i, 0.5) ; pow(0, -1)
  sqrt(i) ; sqrt(odd) ; cbrt(i) ; exp(n) ; exp(odd) ; ln(x) ; ln(odd) ; log(i) ; log(n, i) ; log10(price) ; log2(i) ; pi() ; e()
  degrees(x) ; radians(i) ; sin(x) ; cos(i) ; tan(n) ; sin(odd) ; asin(x) ; acos(x) ; atan(odd) ; atan2(i, n)
`;

const DATES = cases`
  year(d) ; quarter(t) ; month(d) ; weekofyear(d) ; day(t) ; dayofmonth(d) ; dayofweek(d) ; weekday(d) ; dayofyear(d)
  hour(t) ; hour(d) ; minute(t) ; second(t) ; year('2026-03-07') ; extract(YEAR FROM d) ; extract(yearofweek FROM d)
  extract(dow FROM d) ; extract(DOW_ISO FROM t) ; extract(doy FROM d) ; extract(week FROM d) ; extract(qtr FROM d)
  extract(SECOND FROM t) ; extract(hour FROM t) ; date_part('minute', t) ; datepart('MONTH', d) ; date_part('d', d)
  to_date(t) ; to_date(d, 'dd/MM/yyyy') ; to_timestamp(d) ; make_date(2024, n, 30) ; make_date(year(d), 2, day(d))
  make_timestamp(year(d), 2, day(d), 8, 30, price) ; make_timestamp(2026, 12, 31, 23, 59, 60) ; make_timestamp(2026, 3, 1, i, n, 0)
  make_timestamp(2026, n, 1, 0, 0, x) ; make_timestamp(2026, 1, 1, 0, 0, 60.5) ; make_timestamp(2026, 1, 1, 24, 0, 0)
  date_add(d, i) ; dateadd(t, 1) ; date_sub(d, n) ; add_months(d, n) ; add_months(t, 1) ; datediff(d, t)
  date_diff(d, '2026-01-01') ; months_between(d, t) ; months_between(t, '2025-11-30') ; last_day(d) ; next_day(d, 'Mon')
  next_day(t, 'SUNDAY') ; trunc(d, 'MM') ; trunc(t, 'year') ; trunc(d, 'week') ; trunc(d, 'quarter') ; unix_date(d)
  date_from_unix_date(i) ; date_trunc('MONTH', d) ; date_trunc('week', t) ; date_trunc('dd', t) ; date_trunc('hour', t)
  date_trunc('minute', t) ; date_trunc('second', t) ; date_trunc('millisecond', t) ; date_trunc('yyyy', t)
  timestampadd(MONTH, n, t) ; timestampadd(quarter, 1, d) ; dateadd(HOUR, i, t) ; date_add(year, 1, d) ; dateadd(week, n, t)
  timestampadd(second, i, t) ; timestampadd(millisecond, i, t) ; timestampdiff(MONTH, t, d) ; timestampdiff(MONTH, d, t)
  timestampdiff(MONTH, '2026-01-31 10:00:00', t) ; timestampdiff(MONTH, t, '2026-01-31 10:00:00')
  timestampdiff(YEAR, d, t) ; datediff(DAY, t, d) ; date_diff(hour, d, t) ; timestampdiff(week, d, t)
  timestampdiff(second, t, d) ; timestampdiff(quarter, d, t) ; timestampdiff(minute, t, d) ; timestampdiff(microsecond, t, d)
  date_format(t, 'yyyy-MM-dd HH:mm:ss.SSS') ; date_format(d, 'EEE, d MMM yy') ; date_format(t, 'EEEE MMMM M/d h:m:s a')
  date_format(t, "y 'Q'Q D DDD hh H 100% 'o''clock' SSSSSSSSS X xxx Z") ; date_format(t, '') ; date_format('2026-03-07', 'yyyyMM')
  from_utc_timestamp(t, 'America/New_York') ; from_utc_timestamp(t, zone) ; from_utc_timestamp(d, '+05:30')
  to_utc_timestamp(t, 'Europe/Paris') ; to_utc_timestamp(t, zone) ; to_utc_timestamp(t, 'GMT-3')
  unix_timestamp(t) ; unix_timestamp(d) ; to_unix_timestamp(t, 'yyyy') ; from_unixtime(i) ; from_unixtime(i * 86400, 'dd MMM')
  unix_seconds(t) ; unix_millis(t) ; unix_micros(t) ; timestamp_seconds(i) ; timestamp_seconds(price) ; timestamp_millis(i)
  timestamp_micros(i) ; now() = current_timestamp ; current_date = to_date(current_timestamp()) ; curdate() = current_date()
  unix_timestamp() = unix_seconds(now()) ; t < now() - interval 8 hours OR t > '2025'
`;

const ARRAYS = cases`
  array(i, n) ; size(split(s, ',')) ; cardinality(array()) ; array_size(split(s, ' ')) ; array_contains(split(s, ','), 'b')
  array_contains(array(i, n), 2) ; array_contains(array(1, 2), i) ; element_at(split(s, ','), -1) ; element_at(array(1, 2), nullif(n, 0))
  split(s, ',')[1] ; array(1, 2)[n] ; array_join(array(s, part), '+') ; array_join(split(s, ','), '') ; array_min(array(i, n))
  array_max(array(s, part)) ; sort_array(array(i, n, 1)) ; sort_array(array(s, part), false)
  array_sort(array(i, n, 1)) ; array_sort(split(s, ',')) ; array_distinct(split(s, '[l,]'))
  array_distinct(array(i, n, 2, NULL, i)) ; array_distinct(array(odd, 1D, odd))
`;

const INTERVALS = cases`
  extract(DAY FROM t - timestamp '2026-01-01 06:30:10') ; extract(HOUR FROM t - timestamp(d)) ; extract(MINUTE FROM t - d)
  date_part('second', t - timestamp '2026-01-01 06:30:10') ; extract(DAY FROM d - date '2026-01-01') ; extract(DAY FROM d - 1)
  extract(HOUR FROM INTERVAL 50 HOURS) ; extract(DAY FROM (t - d) + (t - d)) ; CAST(t - timestamp(d) AS BIGINT)
  CAST(t - d AS DECIMAL(20,3)) ; TRY_CAST(t - d AS INT) ; CAST(d - date '2026-01-01' AS INT) ; CAST(price - rate AS INT)
`;

const QUOTIENTS = cases`
  round(amount / 100 * 15, 2) ; amount / 100 * 100 = amount ; floor(amount / 100 * 100 * 100) ; ceil(amount / 10 * 1000)
  round(amount / 2, 2) ; string(round(amount / 2, 2)) ; concat(round(100 * amount / base, 2), '%') ; round(amount / 2)
  round(amount / 2, -1) ; round((amount / base - 1) * 100, 2) ; 1 - amount / 100 = (100 - amount) * 0.01
  round(amount / 100 - 0.999, 3) ; round(-(amount / 100) * 15, 2) ; round(abs(amount / 100) * 15, 2) ; round(amount / 4 / 5, 3)
  round(coalesce(amount / base, 0) * 15, 2) ; round(CASE WHEN shop > 1 THEN amount / 100 END * 15, 2) ; amount / 10 % 0.01 = 0
  round(amount / 2, 2) * 3 ; round(round(amount / 2, 2) / 2, 2) ; CAST(amount / 100 * 15 AS DECIMAL(10,2)) ; int(amount / 100 * 10000)
  round(amount / (1 - base / 100), 2) ; round((1 - amount / 100) / 2, 4) ; amount / 10 DIV 0.01 ; round(amount / 8, 6)
  round(amount / 2 + base / 4 - net / 5 + amount / 8 + 1, 2) ; coalesce(round(amount / 2, 2), net) ; round(1.5 / 4, 2)
  round(amount / 3 * 1.5, 2) ; round(amount / 12 * 3, 2) ; amount / 3 * 3 = amount ; double(net / 365) ; double(amount / 32)
  double(id / 0.03) ; double(amount / -1.075) ; double(amount / 7L) ; double(amount / 0.0) ; string(id / 7 * 7)
  string(id / 10 * 3) ; string(round(100 * id / shop, 2)) ; string(id / 10 + amount) ; string(double(amount) / 100 * 100)
  string(amount / 100 * 100D) ; id / 10 % 0.1 ; round(id / 8 * amount, 2)
`;

const FROM_TEXT = cases`
  CAST(number AS INT) ; CAST(number AS BIGINT) ; TRY_CAST(number AS INT) ; CAST(number AS DOUBLE) ; int(trim(number))
  CAST(number AS DECIMAL(10,2)) ; TRY_CAST(number AS DECIMAL(38,10)) ; number = 1 ; number <> 12 ; number = 1.9
  sqrt(number) ; CAST(truth AS BOOLEAN) ; CAST(moment AS DATE) ; CAST(moment AS TIMESTAMP) ; TRY_CAST(moment AS DATE)
  to_date(moment) ; try_to_timestamp(moment) ; year(moment) ; hour(moment) ; unix_timestamp(written)
  to_date(written, 'dd/MM/yyyy') ; to_date(written, 'd/M/yyyy') ; to_date(written, 'dd/MM/yy') ; to_date(written, 'yyyyMMdd')
  to_date(written, 'd MMM yyyy') ; to_date(written, 'd MMMM yyyy') ; to_date(written, 'yyyy-MM')
  to_timestamp(written, 'dd/MM/yyyy HH:mm') ; to_timestamp(written, 'MM/dd/yyyy hh:mm a') ; to_timestamp(written, 'HH:mm')
  to_timestamp(written, "yyyy-MM-dd'T'HH:mm:ss.SSSXXX") ; try_to_timestamp(written, 'yyyy-MM-dd HH:mm:ss Z')
  unix_timestamp(written, 'dd/MM/yyyy')
`;

/** Expressions that must agree exactly, by the table whose every row they are worked out for. */
export const EXPRESSIONS: Readonly<Record<string, readonly string[]>> = {
  samples: [...LITERALS, ...OPERATORS, ...CASTS, ...CONDITIONALS, ...TEXT, ...MATH, ...DATES, ...ARRAYS, ...INTERVALS],
  money: QUOTIENTS,
  texts: FROM_TEXT,
};
