/** The functions of Spark 3.5 (`SHOW SYSTEM FUNCTIONS`) that have no translation, so that none is taken for a typo. */
export const OTHER_SPARK_FUNCTIONS: ReadonlySet<string> = new Set(
  `acosh aes_decrypt aes_encrypt aggregate approx_count_distinct approx_percentile array_append array_compact
  array_except array_insert array_intersect array_position array_prepend array_remove array_repeat array_union
  arrays_overlap arrays_zip asinh assert_true atanh base64 bin binary bit_and bit_count bit_get bit_length bit_or
  bit_xor bitmap_bit_position bitmap_bucket_number bitmap_construct_agg bitmap_count bitmap_or_agg bround conv
  convert_timezone cosh cot count_min_sketch crc32 csc current_catalog current_database current_schema
  current_timezone current_user decimal decode elt encode exists explode_outer expm1 factorial filter find_in_set
  flatten float forall format_number format_string from_csv from_json get get_json_object getbit hash hex
  histogram_numeric hll_sketch_agg hll_sketch_estimate hll_union hll_union_agg hypot inline inline_outer
  input_file_block_length input_file_block_start input_file_name java_method json_array_length json_object_keys
  json_tuple kurtosis levenshtein localtimestamp log1p luhn_check make_dt_interval make_interval
  make_timestamp_ltz make_timestamp_ntz make_ym_interval map map_concat map_contains_key map_entries map_filter
  map_from_arrays map_from_entries map_keys map_values map_zip_with mask mode monotonically_increasing_id
  named_struct negative overlay parse_url percentile_approx posexplode posexplode_outer positive printf
  raise_error rand randn random range reduce reflect regexp_instr regr_avgx regr_avgy regr_count regr_intercept
  regr_r2 regr_slope regr_sxx regr_sxy regr_syy rint schema_of_csv schema_of_json sec sentences sequence
  session_window shiftleft shiftright shiftrightunsigned shuffle sinh skewness slice smallint soundex
  spark_partition_id sql_keywords stack str_to_map struct tanh tinyint to_binary to_char to_csv to_json to_number
  to_timestamp_ltz to_timestamp_ntz to_varchar transform transform_keys transform_values try_add try_aes_decrypt
  try_avg try_element_at try_multiply try_subtract try_sum try_to_binary try_to_number typeof unbase64 unhex
  url_decode url_encode user uuid version width_bucket window window_time xpath xpath_boolean xpath_double
  xpath_float xpath_int xpath_long xpath_number xpath_short xpath_string xxhash64 zip_with`.split(/\s+/),
);
