import { tableRuleset } from '../../lib/rules/ruleset';
import { resolveSpec } from '../../lib/spec/resolve';
import { validateSpec } from '../../lib/spec/validate';

const columns = { id: 'bigint', name: 'string', price: 'decimal(6,2)', day: 'date' };

function rulesetOf(dataset: object) {
  const [table] = resolveSpec(
    validateSpec({ name: 'a', datasets: { items: { columns, ...dataset } } }),
    'dev',
  ).datasets;
  const { ruleset, omitted } = tableRuleset(table);
  const rules = ruleset
    .split('\n')
    .slice(1, -2)
    .map((line) => line.trim().replace(/,$/, ''));
  return { ruleset, omitted, stated: rules.filter((rule) => !rule.startsWith('ColumnExists')) };
}

const none = (condition: string) => `CustomSql "SELECT count(*) FROM primary WHERE ${condition}" = 0`;

test('a table with no rules still promises its columns', () => {
  expect(rulesetOf({ columns: { id: 'int' } }).ruleset).toBe('Rules = [\n    ColumnExists "id"\n]\n');
});

test('a key is promised only where rows are merged by it', () => {
  expect(rulesetOf({ key: ['id', 'day'] }).stated).toEqual([
    'IsPrimaryKey "id" "day"',
    'IsComplete "id"',
    'IsComplete "day"',
  ]);
  expect(rulesetOf({ key: ['id'], load: 'append' }).stated).toEqual(['IsComplete "id"']);
});

test.each([
  [
    { column: 'price', atLeast: 0, atMost: 100 },
    [
      'ColumnValues "price" >= 0 where "`price` IS NOT NULL"',
      'ColumnValues "price" <= 100 where "`price` IS NOT NULL"',
    ],
  ],
  [{ column: 'price', above: 1e-7 }, [none('NOT (`price` > 0.0000001)')]],
  [{ column: 'id', atMost: '9007199254740993' }, [none('NOT (`id` <= 9007199254740993)')]],
  [{ column: 'day', atLeast: '2026-01-01' }, [none("NOT (`day` >= DATE '2026-01-01')")]],
  [
    { column: 'name', oneOf: ['a', 'b c'], where: 'id > 0' },
    ['ColumnValues "name" in ["a", "b c"] where "(id > 0) AND `name` IS NOT NULL"'],
  ],
  [{ column: 'name', oneOf: ['2024-01-01', '"\'\n'] }, [none("NOT (`name` IN ('2024-01-01', '\\u0022\\'\\u000a'))")]],
  [{ column: 'name', maxLength: 5 }, ['ColumnLength "name" <= 5 where "`name` IS NOT NULL"']],
  [{ column: 'name', matches: 'a|\\d' }, ['ColumnValues "name" matches "(?:a|\\d)\\z" where "`name` IS NOT NULL"']],
  [{ column: 'name', matches: 'a*' }, [none("NOT (`name` RLIKE '\\\\A(?:a*)\\\\z')")]],
  [
    { column: 'name', unique: true },
    [
      'CustomSql "SELECT count(*) FROM (SELECT 1 FROM primary WHERE `name` IS NOT NULL GROUP BY `name` HAVING count(*) > 1)" = 0',
    ],
  ],
  [{ column: 'name', required: true, where: 'id > 0' }, ['IsComplete "name" where "(id > 0)"']],
  [{ column: 'id', oneOf: [1], negate: true, nullFails: true }, [none('coalesce((`id` IN (1)), true)')]],
  [
    { column: 'price', mean: { atMost: 5 }, groupBy: ['day'], scope: 'table' },
    [
      'CustomSql "SELECT count(*) FROM (SELECT sum(`price`) AS measure, count(`price`) AS per FROM primary GROUP BY `day`) WHERE NOT (measure <= 5 * per) AND per > 0" = 0',
    ],
  ],
  [{ sql: 'name <> "x"', action: 'drop' }, [none("NOT (name <> 'x')")]],
  [{ rowCount: { atLeast: 1 }, scope: 'table' }, ['RowCount >= 1']],
])('%j', (rule, expected) => {
  expect(rulesetOf({ rules: { r: rule } })).toMatchObject({ stated: expected, omitted: [] });
});

test.each([
  [{ column: 'id', above: 0, action: 'warn' }, /still published/],
  [{ column: 'id', above: 0, environments: ['prod'] }, /only in prod/],
  [{ column: 'id', references: 'items.id' }, /second table/],
  [{ column: 'day', freshWithin: '1d' }, /newest row/],
  [{ rowCount: { atLeast: 1 } }, /judges a batch/],
  [{ sql: 'day <= current_date' }, /clock/],
  [{ column: 'id', matches: '.', layer: 'bronze' }, /text of a file/],
  [{ rowCount: { noAnomaly: true }, scope: 'table' }, /history/],
])('%j is no promise of the table', (rule, reason) => {
  expect(rulesetOf({ rules: { r: rule } })).toMatchObject({
    stated: [],
    omitted: [{ rule: 'r', reason: expect.stringMatching(reason) }],
  });
});

test('a column whose bad values are published as NULL is not promised complete', () => {
  const { stated, omitted } = rulesetOf({ columns: { id: { type: 'int', required: true, onInvalid: 'warn' } } });
  expect({ stated, omitted }).toMatchObject({ stated: [], omitted: [{ rule: 'id.required' }] });
});

test('nor is a rule whose where would pick those NULLs', () => {
  const rules = { r: { column: 'id', above: 0, where: 'day IS NULL' }, plain: { column: 'id', above: 1 } };
  expect(rulesetOf({ onInvalid: 'warn', rules }).omitted).toMatchObject([{ rule: 'r' }]);
});

test("a gold table's batch has rows that are not published, so it is no promise either", () => {
  const rules = { batch: { rowCount: { atLeast: 2 } }, whole: { rowCount: { atLeast: 3 }, scope: 'table' } };
  const gold = { g: { sql: 'SELECT 1 AS id', columns: { id: 'int' }, rules } };
  const { ruleset, omitted } = tableRuleset(
    resolveSpec(validateSpec({ name: 'a', datasets: { items: { columns } }, gold })).gold[0],
  );
  expect([ruleset.match(/RowCount.*\d/g), omitted]).toMatchObject([['RowCount >= 3'], [{ rule: 'batch' }]]);
});

test("a rule past Glue's size limit is left out and named", () => {
  const oneOf = Array.from({ length: 9000 }, (_, n) => `code${n}`);
  const { stated, omitted } = rulesetOf({
    rules: { huge: { column: 'name', oneOf }, small: { column: 'name', required: true } },
  });
  expect({ stated, omitted }).toMatchObject({ stated: ['IsComplete "name"'], omitted: [{ rule: 'huge' }] });
});
