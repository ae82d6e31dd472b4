/** What to write instead of functions from other dialects, and of Spark's own that DuckDB cannot match. */
const SPELLINGS = {
  'strftime format_date': "date_format(value, 'yyyy-MM-dd')",
  'to_char to_varchar': "CAST(round(value, 2) AS STRING) for a number, or date_format(value, 'yyyy-MM-dd') for a date",
  'strptime try_strptime str_to_date parse_date': "to_timestamp(text, 'dd/MM/yyyy HH:mm') or to_date",
  'today getdate sysdate': 'current_date or current_timestamp',
  epoch: 'unix_timestamp(value)',
  epoch_ms: 'unix_millis(value) or timestamp_millis(number)',
  age: 'datediff(end, start) or months_between(end, start)',
  time_bucket: "date_trunc('hour', value)",
  isodow: 'weekday(value) + 1',
  week: 'weekofyear(value)',
  dayname: "date_format(value, 'EEEE')",
  monthname: "date_format(value, 'MMMM')",
  'timezone convert_tz': 'from_utc_timestamp(value, zone) or to_utc_timestamp(value, zone)',
  'regexp_matches regexp_full_match regexp_contains': "value RLIKE '^pattern$'",
  'string_split str_split string_to_array': 'split(text, pattern)',
  'strpos charindex': 'instr(text, part)',
  strlen: 'length(text)',
  starts_with: 'startswith(text, start)',
  ends_with: 'endswith(text, end)',
  sha256: 'sha2(text, 256)',
  'hash xxhash64 crc32': 'md5(text) or sha2(text, 256)',
  'string_agg listagg group_concat': "array_join(sort_array(collect_list(value)), ',')",
  list: 'collect_list(value)',
  list_contains: 'array_contains(list, value)',
  array_length: 'size(list)',
  unnest: 'explode(list)',
  'arg_max argmax': 'max_by(value, order)',
  'arg_min argmin': 'min_by(value, order)',
  'quantile quantile_cont percentile_cont percentile_approx approx_percentile': 'percentile(value, fraction)',
  approx_count_distinct: 'count(DISTINCT value)',
  countif: 'count_if(condition)',
  'iif iff': 'if(condition, a, b)',
  truncate: 'floor(value) or ceil(value)',
  'rand random uuid monotonically_increasing_id': 'md5(key), which gives the same result on every run',
};

export function sparkSpelling(name: string): string | undefined {
  const found = Object.entries(SPELLINGS).find(([names]) => names.split(' ').includes(name));
  return found && `Write ${found[1]}.`;
}
