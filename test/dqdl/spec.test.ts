import { createHash } from 'node:crypto';
import { tableRuleset } from '../../lib/rules/ruleset';
import { SpecError, validateSpec } from '../../lib/spec';
import { resolveSpec } from '../../lib/spec/resolve';
import { TestLake, assay, counts, failuresOf, ruleOf } from '../support/lake';

const columns = { id: 'int', n: 'int', name: 'string', day: { type: 'date', mayBeAbsent: true } };
const specOf = (rules: object, dataset: object = {}) => ({
  name: 'test',
  datasets: {
    owners: { source: { files: 'owners*' }, columns: { id: 'int' } },
    items: { source: { files: 'items*' }, columns, rules, ...dataset },
  },
});
const itemsOf = (rules: object, dataset: object = {}) =>
  resolveSpec(validateSpec(specOf(rules, dataset))).datasets.filter(({ name }) => name === 'items')[0];

test('a pasted ruleset becomes a rule for each of its rules, which quarantine or halt by their kind', async () => {
  const dqdl =
    'names = ["a", "b"]\r\nRules = [ ColumnValues "N" > 0, ColumnValues "name" in $names, IsUnique "id", RowCount > 2 ]';
  const lake = new TestLake(specOf({ glue: { dqdl } }));
  const batch = await lake.load('id,n,name\n1,1,a\n2,,a\n3,1,c\n4,1,a\n4,1,b\n');
  expect(batch.rows).toEqual(counts({ read: 5, published: 1, quarantined: 4 }));
  expect(failuresOf(batch)).toEqual({ 'glue[1]': 1, 'glue[2]': 1, 'glue[3]': 2 });
  expect(await lake.column("SELECT _reasons FROM quarantine.items WHERE id = '2'")).toEqual([
    ['glue[1]: ColumnValues "N" > 0 must hold, but it is NULL'],
  ]);
  expect(await lake.load('id,n,name\n5,1,a\n')).toMatchObject({
    status: 'halted',
    message: 'glue[4]: There is 1 row, which does not meet "> 2".',
  });
});

test("under warn the outcome is Glue's verdict, with the failing rows; under mark it is the rows'", async () => {
  const either = '(ColumnValues "n" = NULL) or (ColumnValues "n" > 0)';
  const lake = new TestLake(
    specOf({
      share: { dqdl: 'ColumnValues "n" > 0 with threshold >= 0.5', action: 'warn' },
      verdict: { dqdl: either, action: 'warn' },
      rows: { dqdl: either, action: 'mark' },
      query: { dqdl: 'CustomSql "SELECT id FROM primary WHERE id > 1"', action: 'drop' },
      narrowed: { dqdl: 'IsComplete "n"', where: 'id < 3', action: 'halt' },
    }),
  );
  const batch = await lake.load('id,n,name\n1,1,a\n2,5,a\n3,,a\n');
  expect(ruleOf(batch, 'share')).toMatchObject({
    outcome: 'pass',
    measure: 2 / 3,
    failedRows: 1,
    samples: [{ row: 3, values: { n: null } }],
  });
  expect(failuresOf(batch)).toEqual({ verdict: 0, query: 1 });
  expect(batch.rows).toEqual(counts({ read: 3, published: 2, dropped: 1 }));
});

test('a value that does not fit its type fails no DQDL rule', async () => {
  const rules = [
    'IsComplete "n"',
    'ColumnValues "twice" > 0',
    'IsPrimaryKey "n"',
    'CustomSql "SELECT id FROM primary WHERE n > 0"',
  ];
  const verdicts = [...rules, 'Completeness "n" = 1', 'CustomSql "SELECT count(*) FROM primary WHERE n IS NULL" = 0'];
  const lake = new TestLake(
    specOf(
      {
        rows: { dqdl: rules.join() },
        verdicts: { dqdl: verdicts.join(), action: 'halt' },
        text: { dqdl: 'ColumnDataType "n" = "INTEGER"', layer: 'bronze' },
      },
      { columns: { ...columns, twice: { type: 'int', sql: 'n * 2' } } },
    ),
  );
  const batch = await lake.load('id,n,name\n1,1,a\n2,x,a\n3,y,a\n');
  expect([batch.status, failuresOf(batch)]).toEqual(['published', { 'n.type': 2, text: 2 }]);
});

test('haltAbove counts the failing rows', async () => {
  const lake = new TestLake(specOf({ limited: { dqdl: 'IsComplete "n"', haltAbove: 1 } }));
  expect((await lake.load('id,n,name\n1,,a\n2,1,a\n')).rows).toEqual(counts({ read: 2, published: 1, quarantined: 1 }));
  expect((await lake.load('id,n,name\n1,,a\n2,,a\n')).status).toBe('halted');
});

test("references are the spec's tables, and scope: table sees the stored rows", async () => {
  const lake = new TestLake(
    specOf({
      known: { dqdl: 'ReferentialIntegrity "n" "shop_db.Owners.id" = 1', action: 'warn' },
      joined: { dqdl: 'CustomSql "SELECT p.id FROM primary p JOIN silver.owners o ON o.id = p.n"', action: 'mark' },
      growth: { dqdl: 'RowCountMatch "items" <= 1', action: 'warn' },
      once: { dqdl: 'IsUnique "id"', scope: 'table' },
    }),
  );
  const { batches } = await lake.run(
    lake.file('items.csv', 'id,n,name\n1,7,a\n2,8,a\n'),
    lake.file('owners.csv', 'id\n7\n'),
  );
  expect(failuresOf(batches[1])).toEqual({ known: 1, joined: 1, growth: true });
  const again = await lake.load('id,n,name\n2,7,b\n');
  expect([again.status, failuresOf(again)]).toEqual(['halted', { once: 2 }]);
});

test('last(k) reads the earlier batches, also for each part of a composite', async () => {
  const lake = new TestLake(
    specOf({
      size: { dqdl: 'RowCount > 0', action: 'warn' },
      both: { dqdl: '(RowCount < last()) and (Sum "n" > last())', action: 'warn' },
    }),
  );
  expect(failuresOf(await lake.load('id,n,name\n1,1,a\n2,1,a\n3,1,a\n'))).toEqual({ both: true });
  lake.setSpec(
    specOf({
      size: { dqdl: 'RowCount > avg(last(3)) * 0.9', action: 'warn' },
      both: { dqdl: '(RowCount < last()) and (Sum "n" > last())', action: 'warn' },
    }),
  );
  expect(failuresOf(await lake.load('id,n,name\n4,2,a\n5,2,a\n'))).toEqual({ size: true });
});

test('the rules on columns and files see the file as it arrived', async () => {
  const content = 'id,n,Full Name,extra\n1,1,a,x\n';
  const rules = {
    declared: 'ColumnExists "name"',
    asInFile: 'ColumnExists "Full Name"',
    undeclared: 'ColumnExists "extra"',
    absent: 'ColumnExists "day"',
    count: 'ColumnCount = 4',
    names: 'ColumnNamesMatchPattern "^\\w+$"',
    size: `FileSize = ${content.length} B`,
    checksum: `FileMatch in ["${createHash('sha256').update(content).digest('hex')}"]`,
    fresh: 'FileFreshness > (now() - 1 hours)',
    anomalies: 'DetectAnomalies "RowCount"',
  };
  const lake = new TestLake(
    specOf(Object.fromEntries(Object.entries(rules).map(([name, dqdl]) => [name, { dqdl, action: 'warn' }])), {
      columns: { ...columns, name: { type: 'string', from: 'Full Name' } },
    }),
  );
  const batch = await lake.load(content);
  const notPassing = Object.keys(rules)
    .map((name) => `${name} ${ruleOf(batch, name).outcome}`)
    .filter((text) => !text.endsWith('pass'));
  expect(notPassing).toEqual(['absent fail', 'names fail', 'anomalies skipped']);
});

test('beside a ColumnExists, a rule on an undeclared column fails on the batch', async () => {
  const lake = new TestLake(
    specOf({
      there: { dqdl: '(ColumnExists "start") and (IsComplete "start")' },
      other: { dqdl: 'IsComplete "finish"' },
    }),
  );
  const batch = await lake.load('id,n,name\n1,1,a\n');
  expect([batch.status, failuresOf(batch)]).toEqual(['halted', { there: true, other: 1 }]);
  expect(ruleOf(batch, 'other').message).toMatch(/has no column "finish"/);
});

test('a gold table takes DQDL', async () => {
  const gold = {
    sql: 'SELECT name, sum(n) AS total FROM silver.items GROUP BY 1',
    columns: { name: 'string', total: 'bigint' },
  };
  const dqdl = 'ColumnValues "total" > 1, AggregateMatch "sum(total)" "sum(items.n)" = 1, FileSize > 0 B';
  const lake = new TestLake({ ...specOf({}), gold: { totals: { ...gold, rules: { glue: { dqdl } } } } });
  const [built] = (await lake.run(lake.file('items.csv', 'id,n,name\n1,1,a\n2,2,b\n'))).gold;
  expect([1, 2, 3].map((place) => ruleOf(built, `glue[${place}]`).outcome)).toEqual(['fail', 'pass', 'skipped']);
  expect(await lake.column('SELECT name FROM gold.totals')).toEqual(['b']);
});

test.each([
  [{ dqdl: 'Completeness "n" > 0.9', action: 'quarantine' }, /cannot quarantine rows.*write IsComplete/s],
  [{ dqdl: 'ColumnValues "n" > 0 with threshold > 0.9', action: 'drop' }, /cannot drop rows.*haltAbove/s],
  [{ dqdl: 'Mean "n" > 0', action: 'mark' }, /cannot mark rows/],
  [{ dqdl: '(ColumnExists "n") and (IsComplete "n")', action: 'quarantine' }, /no row-level outcome/],
  [{ dqdl: 'DetectAnomalies "RowCount"', action: 'quarantine' }, /Only Glue/],
  [{ dqdl: 'RowCount > 0', haltAbove: 1 }, /nothing that fails to count/],
  [{ dqdl: 'IsComplete "nme"' }, /Did you mean "name"/],
  [{ dqdl: 'IsComplete "colour"' }, /no column "colour"/],
  [{ dqdl: 'ColumnExists "other", IsComplete "nme"' }, /Did you mean "name"/],
  [{ dqdl: 'ColumnExists "id", IsComplete "colour"' }, /no column "colour"/],
  [{ dqdl: 'IsComplete "n" where "nme = 1"' }, /Did you mean "name"/],
  [{ dqdl: 'CustomSql "SELECT id FROM primary WHERE nme = 1"' }, /Did you mean "name"/],
  [{ dqdl: 'CustomSql "SELECT count(*) FROM primary"' }, /add a condition/],
  [{ dqdl: 'CustomSql "SELECT xxhash64(n) FROM primary" > 0' }, /Its SQL cannot be run/],
  [{ dqdl: 'RowCountMatch "ownrs" = 1' }, /Did you mean "owners"/],
  [{ dqdl: 'ReferentialIntegrity "n" "owners.ids" = 1' }, /Did you mean "id"/],
  [{ dqdl: 'Mean "day" > 0' }, /needs numbers/],
  [{ dqdl: 'RowCount > last(3)' }, /several numbers/],
  [{ dqdl: 'ColumnValues "name" matches "a(?<=a)"' }, /look-around/],
  [{ dqdl: 'Rules = [\n  RowCount > ]' }, /Line 2, column 14/],
  [{ dqdl: 'Analyzers = [ RowCount ]' }, /only analyzers/],
  [{ dqdl: 'IsComplete "n"', negate: true }, /"negate" means nothing/],
])('%j is a spec error', (rule, message) => {
  expect(() => itemsOf({ rule })).toThrow(SpecError);
  expect(() => itemsOf({ rule })).toThrow(message);
});

describe('the stored ruleset', () => {
  const storedOf = (rule: object, dataset?: object) => {
    const { ruleset, omitted } = tableRuleset(itemsOf({ rule }, dataset));
    return omitted.find((each) => each.rule === 'rule')?.reason ?? ruleset.split('\n')[1].trim().replace(/,$/, '');
  };

  test.each([
    [{ dqdl: 'ColumnValues "n" > 0 labels=["a"="b"]' }, 'ColumnValues "n" > 0'],
    [{ dqdl: 'x = ["a"] Rules = [ ColumnValues "name" in $x ]', action: 'halt' }, 'ColumnValues "name" in ["a"]'],
    [
      { dqdl: 'IsComplete "n" where "id > 1 or id < 0"', where: "name = 'a'" },
      `IsComplete "n" where "(name = 'a') AND (id > 1 or id < 0)"`,
    ],
    [{ dqdl: '(ColumnExists "n") and (IsComplete "n")' }, '(ColumnExists "n") and (IsComplete "n")'],
    [{ dqdl: 'Mean "n" > 1', scope: 'table' }, 'Mean "n" > 1'],
    [{ dqdl: 'DetectAnomalies "RowCount"', action: 'warn' }, 'DetectAnomalies "RowCount"'],
  ])('has %j', (rule, expected) => {
    expect(storedOf(rule)).toBe(expected);
  });

  test.each([
    [{ dqdl: 'IsComplete "n"', action: 'warn' }, /still published/],
    [{ dqdl: 'Mean "n" > 1' }, /judges a batch/],
    [{ dqdl: 'ColumnValues "n" > 0 with threshold > 0.9' }, /judges a batch/],
    [{ dqdl: 'IsUnique "id"' }, /one batch/],
    [{ dqdl: '(IsComplete "n") or (IsComplete "id")' }, /joins the verdicts/],
    [{ dqdl: 'DataFreshness "day" < 2 days' }, /clock/],
    [{ dqdl: 'RowCount > last()', scope: 'table' }, /earlier batches/],
    [{ dqdl: 'RowCountMatch "owners" = 1', scope: 'table' }, /second table/],
    [{ dqdl: 'ColumnCount = 4', scope: 'table' }, /about the file/],
    [{ dqdl: 'ColumnExists "extra"' }, /does not have/],
  ])('leaves out %j', (rule, reason) => {
    expect(storedOf(rule)).toMatch(reason);
  });

  test('leaves out a rule that a published misfit would break', () => {
    expect(storedOf({ dqdl: 'IsComplete "n"', action: 'halt' }, { onInvalid: 'warn' })).not.toMatch(/^IsComplete/);
  });
});

test.each([
  ['RowCount > mdian(last(3))', /Did you mean median/],
  ['ColumnValues "s" in ["a"] with ignorecase = "true"', /Did you mean ignoreCase/],
  ['ColumnValues "s" in ["a"] with treshold = 1', /Did you mean threshold/],
  ['ColumnValues "s" in ["a"] with treshold > 0.9', /Did you mean threshold/],
  ['ColumnValues "nope" > 0 with colour = "red"', /no column "nope"/],
  ['DetectAnomalies "Compleetness" "s"', /Did you mean Completeness/],
  ['DetectAnomalies "Completeness" "nope"', /no column "nope"/],
])('a slip does not switch a rule off: %s', async (dqdl, message) => {
  const { specPath } = TestLake.of({ columns: { s: 'string' }, rules: { r: { dqdl } } });
  expect(await assay('validate', specPath)).toMatchObject({ exitCode: 2, stderr: expect.stringMatching(message) });
});

test('a rule on a column that the file has and the spec lacks halts, and says to declare it', async () => {
  const rules = { there: { dqdl: 'ColumnExists "region"' }, filled: { dqdl: 'IsComplete "region"' } };
  const batch = await TestLake.of({ columns: { id: 'int' }, rules }).load('id,region\n1,north\n');
  expect([batch.status, ruleOf(batch, 'there').outcome]).toEqual(['halted', 'pass']);
  expect(batch.message).toMatch(/^filled: The file has the column "region".*Declare it/);
});

test('haltAbove halts even when the threshold is met', async () => {
  const rules = { r: { dqdl: 'ColumnValues "k" = "a" with threshold > 0.2', haltAbove: 1 } };
  expect((await TestLake.of({ columns: { k: 'string' }, rules }).load('k\na\nb\nb\n')).status).toBe('halted');
});
