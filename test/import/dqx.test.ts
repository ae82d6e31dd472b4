import { rulesFromDqx } from '../../lib/interop/import/dqx/rules';
import { jsonLines } from '../dqdl/support';
import { counts, failuresOf } from '../support/lake';
import { causes, filesOf, imported, places } from './support';

const check = (name: string, args: object, rest: object = {}) => ({
  check: { function: name, arguments: args },
  ...rest,
});
const importChecks = (checks: unknown, ...flags: string[]) =>
  imported(filesOf({ 'items.json': checks as object })('items.json'), ...flags);

const ROWS = {
  text: ['ab', 'xaby', '', ' ', null, 'AB'],
  n: [1, 5, 10, 11, null, 5],
  m: [9, 5, 9, 100, 1, null],
  g: ['a', 'a', 'b', 'b', null, null],
  day: ['2026-03-10', '2026-03-01', '2026-02-30', '10/03/2026', null, '2026-03-08'],
  at: [
    '2026-03-10 12:00:00',
    '2026-03-10 12:00:30',
    '2026-03-10 13:00:00',
    '2026-03-10 11:00:00',
    null,
    '2026-03-01 00:00:00',
  ],
  ip: ['10.0.0.1', '10.0.3.255', '10.0.4.0', '10.0.0', null, '10.0.0.256'],
  tags: [['a'], [], null, ['a', 'b'], ['c'], ['d']],
  user: [{ age: 12 }, { age: 13 }, {}, null, { age: 121 }, { age: 120 }],
  'unit price': [1, -1, 0, 2, null, 3],
};

/** Each check with the rows, from 1, that DQX's reference says it flags. */
const CASES: [name: string, args: object, flagged: number[], filter?: string][] = [
  ['is_not_null', { column: 'text' }, [5]],
  ['is_not_null', { col_name: 'n' }, [5], 'g IS NULL'],
  ['is_not_null', { column: 'n' }, [], "g = 'a'"],
  ['is_null', { column: 'g' }, [1, 2, 3, 4]],
  ['is_not_empty', { column: 'text' }, [3]],
  ['is_empty', { column: 'text', trim_strings: true }, [1, 2, 6]],
  ['is_null_or_empty', { column: 'text' }, [1, 2, 4, 6]],
  ['is_not_null_and_not_empty', { column: 'text' }, [3, 5]],
  ['is_not_null_and_not_empty', { column: 'text', trim_strings: true }, [3, 4, 5]],
  ['is_not_null_and_not_empty', { column: 'n' }, [5]],
  ['is_not_null_and_not_empty_array', { column: 'tags' }, [2, 3]],
  ['is_in_list', { column: 'text', allowed: ['ab', 'xaby'] }, [3, 4, 6]],
  ['is_in_list', { column: 'text', allowed: ["'ab'", 'g'], case_sensitive: false }, [2, 3, 4]],
  ['value_is_in_list', { col_name: 'n', allowed: [1, 5] }, [3, 4]],
  ['is_not_in_list', { column: 'n', forbidden: [5] }, [2, 6]],
  ['is_not_null_and_is_in_list', { column: 'g', allowed: ["'a'"] }, [3, 4, 5, 6]],
  ['is_in_range', { column: 'n', min_limit: 5, max_limit: 10 }, [1, 4]],
  ['is_in_range', { column: 'n', min_limit: 5, max_limit: 10, allow_nulls: false }, [1, 4, 5]],
  ['is_in_range', { column: 'user.age', min_limit: 13, max_limit: 120 }, [1, 5]],
  ['is_not_in_range', { column: 'n', min_limit: 5, max_limit: 10 }, [2, 3, 6]],
  ['not_less_than', { col_name: 'unit price', limit: 0 }, [2]],
  ['is_not_less_than', { column: '`unit price`', limit: { __decimal__: '0.50' } }, [2, 3]],
  ['is_not_greater_than', { column: 'n', limit: 'm' }, [3]],
  ['is_not_greater_than', { column: 'n * 2', limit: 'm + 1' }, [2, 3]],
  ['is_not_less_than', { column: 'day', limit: '2026-03-08' }, [2]],
  ['is_equal_to', { column: 'g', value: "'a'" }, [3, 4]],
  ['is_equal_to', { column: 'n', value: 10, abs_tolerance: 1 }, [1, 2, 6]],
  ['is_not_equal_to', { column: 'n', value: 'm' }, [2]],
  ['regex_match', { column: 'text', regex: 'ab' }, [3, 4, 6]],
  ['regex_match', { column: 'text', regex: '^ab$' }, [2, 3, 4, 6]],
  ['regex_match', { column: 'text', regex: '^x|B$' }, [1, 3, 4]],
  ['regex_match', { column: 'text', regex: "ab|it's", negate: true }, [1, 2]],
  ['is_valid_date', { column: 'day' }, [3, 4]],
  ['is_valid_date', { column: 'day', date_format: 'dd/MM/yyyy' }, [1, 2, 3, 6]],
  ['is_valid_ipv4_address', { column: 'ip' }, [4, 6]],
  ['is_ipv4_address_in_cidr', { column: 'ip', cidr_block: '10.0.1.0/22' }, [3, 4, 6]],
  ['has_valid_string_case', { column: 'text', case: 'lower' }, [6]],
  ['has_valid_string_case', { column: 'text', case: 'title' }, [1, 2]],
  ['is_latitude', { column: 'm' }, [4]],
  ['is_not_in_future', { column: 'at' }, [2, 3]],
  ['is_not_in_future', { column: 'at', offset: 60 }, [3]],
  ['is_not_in_near_future', { column: 'at', offset: 60 }, [2]],
  ['is_data_fresh', { column: 'at', max_age_minutes: 60 }, [6]],
  ['is_older_than_n_days', { column: 'day', days: 5 }, [1, 6]],
  ['is_older_than_col2_for_n_days', { col_name1: 'day', col_name2: 'at', days: 5, negate: true }, [2]],
  ['sql_expression', { expression: 'n < m AND user.age < 13', msg: 'Too old' }, [2, 3, 5, 6]],
  ['sql_expression', { expression: "m < '10'" }, [4]],
  ['sql_expression', { expression: 'n > 5', negate: true }, [3, 4]],
  ['is_unique', { columns: ['g'] }, [1, 2, 3, 4]],
  ['is_unique', { columns: ['g'] }, [3, 4], 'n > 1'],
  ['is_unique', { columns: ['g'], nulls_distinct: false }, [1, 2, 3, 4, 5, 6]],
  ['is_unique', { columns: ['g', 'n'] }, []],
  ['is_aggr_not_greater_than', { column: 'n', aggr_type: 'sum', group_by: ['g'], limit: 6 }, [3, 4]],
  ['is_aggr_not_less_than', { column: '*', group_by: ['g'], limit: 2 }, [2, 6], 'n > 1'],
  [
    'sql_query',
    { query: 'SELECT g, sum(n) > 6 AS condition FROM {{ input_view }} GROUP BY g', merge_columns: ['g'] },
    [3, 4],
  ],
];

test('each check flags the rows that DQX documents', async () => {
  const checks = CASES.map(([name, args, , filter], place) =>
    check(name, args, { name: `c${place}`, criticality: 'warn', filter }),
  );
  const { lake, leftBehind } = await importChecks(checks);
  expect(leftBehind).toEqual([]);
  const batch = await lake.load(jsonLines(ROWS), 'rows.jsonl', '--now', '2026-03-10T12:00:00Z');
  expect(batch.rows).toEqual(counts({ read: 6, published: 6 }));
  const warnings = (await lake.column('SELECT _warnings FROM silver.items ORDER BY _source_row')) as string[][];
  const found = CASES.map(([name, args], place) => [
    name,
    args,
    warnings.flatMap((names, row) => (names.includes(`c${place}`) ? row + 1 : [])),
  ]);
  expect(found).toEqual(CASES.map((each) => each.slice(0, 3)));
});

test('an error quarantines, a warning marks, and a file may have more columns than the checks name', async () => {
  const { lake, changed } = await importChecks([
    { check: { function: 'is_not_null', for_each_column: ['a', 'b'] } },
    check('is_not_null', { col_names: ['c'] }, { criticality: 'warn' }),
    check('is_not_null', { column: 'd' }, { criticality: 'minor', user_metadata: { owner: 'sales' } }),
  ]);
  const batch = await lake.load('a,b,c,d,more\n1,1,1,1,1\n,1,1,1,1\n1,,1,1,1\n1,1,,,1\n');
  expect(batch.rows).toEqual(counts({ read: 4, published: 2, quarantined: 2 }));
  expect(failuresOf(batch)).toEqual({ a_is_not_null: 1, b_is_not_null: 1, c_is_not_null: 1, d_is_not_null: 1 });
  expect(changed.filter(({ where }) => where === 'checks[2]').map(({ why }) => why)).toEqual([
    'DQX has no criticality "minor". It is taken for "warn".',
    expect.stringContaining('"user_metadata" is left out'),
  ]);
});

test('a check of the whole dataset is one verdict, and says so', async () => {
  const warn = (name: string, filter?: string) => ({ name, criticality: 'warn', filter });
  const { lake, changed, leftBehind } = await importChecks([
    check('is_aggr_not_less_than', { limit: 3 }, { name: 'enough' }),
    check('is_aggr_not_less_than', { limit: 3 }, warn('none_picked', 'n > 100')),
    check('is_aggr_equal', { column: 'n', aggr_type: 'avg', limit: 2.1, rel_tolerance: 0.1 }, warn('near')),
    check('is_aggr_not_equal', { column: 'n', aggr_type: 'max', limit: 3 }, warn('not_three')),
    check('is_aggr_not_greater_than', { column: 'n', aggr_type: 'stddev', limit: 0.9 }, warn('of_sample')),
    check('is_aggr_not_greater_than', { column: 'n', aggr_type: 'stddev_pop', limit: 0.9 }, warn('of_all')),
    check(
      'sql_query',
      { query: 'SELECT sum(n) = 6 AS bad FROM {{ t }}', input_placeholder: 't', condition_column: 'bad' },
      warn('six'),
    ),
    check('has_valid_schema', { expected_schema: 'n DECIMAL(4,1) NOT NULL, s STRUCT<a: INT, b: INT>' }, warn('shape')),
  ]);
  expect(leftBehind).toEqual([]);
  const batch = await lake.load('n\n1\n2\n3\n');
  expect([batch.status, Object.keys(failuresOf(batch)).sort()]).toEqual([
    'published',
    ['not_three', 'of_sample', 'shape', 'six'],
  ]);
  expect((await lake.load('n\n1\n2\n')).status).toBe('halted');
  expect(changed.filter(({ why }) => why.includes('one verdict on the batch'))).toHaveLength(8);
});

test('a foreign key needs --reference, and then finds orphans', async () => {
  const path = filesOf({
    'items.json': [check('foreign_key', { columns: ['user'], ref_columns: ['id'], ref_table: 'main.crm.users' })],
    'people.csv': 'id,name\n1,a\n2,b\n',
    'today.csv': 'user\n1\n3\n""\n2\n',
  });
  expect(causes((await imported(path('items.json'))).leftBehind)['checks[0]']).toContain('--reference users=FILE');
  const { lake } = await imported(path('items.json'), '--reference', `users=${path('people.csv')}`);
  const { batches } = await lake.run(path('today.csv'), path('people.csv'));
  expect(batches.map(({ dataset, rows }) => [dataset, rows.quarantined])).toEqual([
    ['users', 0],
    ['items', 1],
  ]);
});

test('what cannot be carried is listed with its cause', async () => {
  const { carried, leftBehind } = await importChecks({
    checks: [
      check('is_not_null', { column: 'a' }),
      check('my_own_check', { column: 'a' }),
      check('is_not_nul', { column: 'a' }),
      check('is_in_range', { column: 'a', min_limit: 1 }),
      check('is_not_null', { column: 'a', sometimes: true }),
      check('regex_match', { column: 'a', regex: '(?<=a)b' }),
      check('sql_expression', { expression: 'h3_ischildof(a, a)' }),
      check('is_not_less_than', { column: 'a', limit: '{{ least }}' }),
      check('is_not_null', { column: 'try_element_at(tags, 1)' }),
      { check: { function: 'is_not_null', arguments: { column: 'a' }, criticality: 'warn' } },
      'is_not_null',
    ],
  });
  expect(places(carried)).toEqual(['checks[0]']);
  const wanted = [
    '"my_own_check"',
    'If is_not_null is meant',
    '"max_limit"',
    '"sometimes"',
    'look',
    'h3_ischildof',
    '{{ least }}',
    'array',
    '"criticality"',
    'not a map',
  ];
  expect(causes(leftBehind)).toEqual(
    Object.fromEntries(wanted.map((text, place) => [`checks[${place + 1}]`, expect.stringContaining(text)])),
  );
});

test('a check within a contract uses the columns that the contract has', () => {
  const columns = { unit_price: { type: 'decimal(6,2)', from: 'Unit Price' } };
  expect(rulesFromDqx(check('is_not_less_than', { column: 'Unit Price', limit: 0 }), columns)).toEqual({
    rules: [{ column: 'unit_price', atLeast: 0 }],
    changed: [],
  });
  expect(rulesFromDqx(check('is_not_null', { column: 'other' }), columns)).toEqual({
    why: expect.stringContaining('no column "other"'),
  });
});
