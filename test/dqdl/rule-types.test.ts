import { utimesSync } from 'node:fs';
import type { DqdlReport } from '../../lib/cli/dqdl-output';
import { folderOf, jsonLines, judge } from './support';

const NOW = '2026-03-10T12:00:00Z';

/** A rule, its outcome, and then its measure and failing rows where they are stated. */
type Expectation = readonly [rule: string, outcome: string, measure?: number, failing?: number[]];

/** Judges all the rules in one run, and makes a test of each. */
function judging(
  title: string,
  files: Record<string, string>,
  expectations: readonly Expectation[],
  ...flags: string[]
) {
  describe(title, () => {
    let report: DqdlReport;
    beforeAll(async () => {
      const path = folderOf(files);
      const [primary, ...others] = Object.keys(files);
      utimesSync(path(primary), new Date('2026-03-10T10:00:00Z'), new Date('2026-03-10T10:00:00Z'));
      const references = others.flatMap((name) => ['--reference', `${name.replace(/\.\w+$/, '')}=${path(name)}`]);
      const ruleset = expectations.map(([rule]) => rule).join(',\n');
      [report] = (await judge(ruleset, path(primary), '--now', NOW, ...references, ...flags)).tables;
    });
    test.each(expectations.map((expectation, place) => [expectation[0], expectation, place] as const))(
      '%s',
      (_rule, [, outcome, measure, failing], place) => {
        const result = report.rules[place];
        expect(`${result.outcome}: ${result.message}`).toMatch(new RegExp(`^${outcome}`));
        if (measure !== undefined) expect(result.measure).toBeCloseTo(measure, 4);
        if (failing)
          expect([result.failedRows, (result.samples ?? []).map(({ row }) => row)]).toEqual([failing.length, failing]);
      },
    );
  });
}

judging(
  'measures',
  {
    'rows.jsonl': jsonLines({
      letter: ['a', 'a', 'b', null],
      n: [0, 20, 40, null],
      down: [3, 2, 1, 9],
      code: ['007', '001', '004', '008'],
      sparse: [1, null, null, 2],
      none: [null, null, null, null],
    }),
  },
  [
    ['RowCount = 4', 'pass', 4],
    ['RowCount = 2 where "n > 0"', 'pass', 2],
    ['RowCount > 0 where "n > 99"', 'fail', 0],
    ['RowCount between 4 and 5', 'fail'],
    ['RowCount not between 4 and 5', 'pass'],
    ['RowCount = 1 + 1 * 2', 'pass'],
    ['RowCount not in [3, 5]', 'pass'],
    ['ColumnCount = 6', 'pass', 6],
    ['ColumnExists "LETTER"', 'pass'],
    ['ColumnExists "leter"', 'fail: There is no column "leter". Did you mean "letter"\\?$'],
    ['ColumnNamesMatchPattern "[en]"', 'pass', 1],
    ['ColumnNamesMatchPattern "(?i)^[A-Z\\-]{4}$"', 'fail', 0.5],
    ['Completeness "letter" >= 0.75', 'pass', 0.75, [4]],
    ['Completeness "down" between 0.9 and 1.0', 'fail', 1],
    ['IsComplete "letter"', 'fail', 0.75, [4]],
    ['IsComplete "letter" where "n >= 0"', 'pass', 1, []],
    ['IsComplete "missing"', 'fail: There is no column'],
    ['Uniqueness "letter" > 0.3', 'pass', 1 / 3, [1, 2]],
    ['Uniqueness "letter" "n" = 1', 'pass', 1, []],
    ['UniqueValueRatio "letter" = 0.5', 'pass', 0.5],
    ['DistinctValuesCount "letter" = 2', 'pass', 2],
    ['IsUnique "letter"', 'fail', 1 / 3, [1, 2]],
    ['IsUnique "letter" where "n > 0"', 'pass', 1, []],
    ['IsUnique "sparse"', 'pass', 1, [2, 3]],
    ['IsPrimaryKey "down"', 'pass'],
    ['IsPrimaryKey "down" "n"', 'fail', 1, [4]],
    ['DuplicateRowCount "letter" = 2', 'pass'],
    ['DuplicateRowCount = 0', 'pass'],
    ['Mean "n" = 20', 'pass', 20],
    ['Sum "n" = 60', 'pass', 60],
    ['Sum "code" = 20', 'pass', 20],
    ['Sum "letter" > 0', 'fail: .*"a" is not one'],
    ['Mean "none" >= 0', 'fail: There are no values'],
    ['Mean "n" > 0 where "down > 99"', 'pass'],
    ['StandardDeviation "n" < 17', 'pass', 16.32993],
    ['Variance "n" > 266', 'pass', 800 / 3],
    ['Entropy "down" > 1', 'pass', Math.log(4)],
    ['Entropy "letter" > 1', 'fail', Math.log(3) - (2 / 3) * Math.log(2)],
    ['ColumnCorrelation "n" "down" < -0.99', 'pass', -1],
    ['DetectAnomalies "RowCount"', 'skipped: Only Glue'],
    ['RowCount > average(last(3))', 'skipped: .*does not know the function "average"'],
    ['RowCount > 0 with colour = "red"', 'skipped'],
  ],
);

judging(
  'values',
  {
    'rows.jsonl': jsonLines({
      n: [1, 5, 10, null, 5],
      s: ['ab', '', '  ', null, "it's"],
      word: ['ax', 'xb', 'Ab', 'a b', 'é😀'],
      ok: [true, false, true, true, true],
    }),
  },
  [
    ['ColumnValues "n" >= 1', 'fail', 0.8, [4]],
    ['ColumnValues "n" >= 1 where "n is not null"', 'pass', 1, []],
    ['ColumnValues "n" between 1 and 10', 'fail', 0.4, [1, 3, 4]],
    ['ColumnValues "n" not between 1 and 10', 'fail', 0.4, [2, 4, 5]],
    ['ColumnValues "n" in [1, 5, 10, NULL]', 'pass'],
    ['ColumnValues "n" != 7', 'pass'],
    ['ColumnValues "n" not in [5, NULL]', 'fail', 0.4, [2, 4, 5]],
    ['ColumnValues "n" != NULL', 'fail', 0.8, [4]],
    ['ColumnValues "n" < 2 * 5 with threshold > 0.5', 'pass', 0.6, [3, 4]],
    ['ColumnValues "n" < 10 with threshold between 0.6 and 1', 'fail', 0.6],
    ['ColumnValues "n" in ["1", "5"]', 'fail', 0.6, [3, 4]],
    ['ColumnValues "n" > max(last(2))', 'skipped'],
    ['ColumnValues "s" = EMPTY', 'fail', 0.2, [1, 3, 4, 5]],
    ['ColumnValues "s" != EMPTY', 'fail', 0.8, [2]],
    ['ColumnValues "s" != WHITESPACES_ONLY', 'fail', 0.8, [3]],
    ['ColumnValues "s" not in [NULL, EMPTY, WHITESPACES_ONLY]', 'fail', 0.4, [2, 3, 4]],
    [`ColumnValues "s" in ["ab", "it's", "x'); DROP TABLE t; --"]`, 'fail', 0.4, [2, 3, 4]],
    ['ColumnValues "s" in ["AB", "it\\\'s"] with ignoreCase = "true"', 'fail', 0.4, [2, 3, 4]],
    ['ColumnValues "ok" = "true"', 'fail', 0.8, [2]],
    ['ColumnValues "s" matches ".*"', 'fail', 0.6, [2, 4]],
    ['ColumnValues "word" matches "x"', 'fail', 0],
    ['ColumnValues "word" matches "a|b"', 'fail', 0.8, [5]],
    ['ColumnValues "word" matches "^(?=.*b)(?!x)\\p{Alpha}+"', 'fail', 0.2, [1, 2, 4, 5]],
    ['ColumnValues "word" matches "(?<first>\\u00e9)."', 'fail', 0.2, [1, 2, 3, 4]],
    ['ColumnValues "word" matches "(a)\\1"', 'error: .*back-reference'],
    ['ColumnValues "word" not matches "a"', 'fail', 0.8, [4]],
    ['ColumnValues "s" not matches "z"', 'fail', 0.6, [2, 4]],
    ['ColumnLength "s" < 6', 'pass'],
    ['ColumnLength "s" > 1', 'fail', 0.6, [2, 4]],
    ['ColumnLength "word" between 1 and 3', 'fail', 0.8, [4]],
  ],
);

judging(
  'types and times',
  {
    'rows.jsonl': jsonLines({
      text: ['1.5', '3000000000', 'yes', '2024-02-29', null],
      day: ['2026-03-10', '2026-03-07', '2026-03-06', '2026-02-30', null],
      local: ['29/02/2024', '30/02/2024', '2024-02-01', '01/12/2024', '12/31/2024'],
      at: ['2026-03-10 11:00:00', '2026-03-09T12:00:00Z', '2026-03-09 11:59:00', '2026-03-11 00:00:00', null],
    }),
  },
  [
    ['ColumnDataType "text" = "INTEGER"', 'fail', 0.2, [2, 3, 4, 5]],
    ['ColumnDataType "text" = "Long"', 'fail', 0.4, [3, 4, 5]],
    ['ColumnDataType "text" = "DOUBLE" with threshold >= 0.4', 'pass', 0.4],
    ['ColumnDataType "text" = "DECIMAL(3,1)"', 'fail', 0.2],
    ['ColumnDataType "text" in ["BOOLEAN", "DATE"]', 'fail', 0.4, [1, 2, 5]],
    ['ColumnDataType "text" != "BOOLEAN"', 'fail', 0.8, [3]],
    ['ColumnDataType "text" = "String"', 'fail: .*no type "String"'],
    ['ColumnDataType "day" = "DATE"', 'fail', 0.6, [4, 5]],
    ['ColumnDataType "local" = "DATE" with format = "dd/MM/yyyy"', 'fail', 0.4, [2, 3, 5]],
    ['ColumnDataType "at" = "TIMESTAMP"', 'fail', 0.8, [5]],
    ['ColumnValues "day" >= (now() - 3 days)', 'fail', 0.4, [3, 4, 5]],
    ['ColumnValues "day" between "2026-03-06" and now()', 'fail', 0.2, [1, 3, 4, 5]],
    ['ColumnValues "day" in ["2026-03-10", NULL]', 'fail', 0.4, [2, 3, 4]],
    ['ColumnValues "day" > "2026-02-30"', 'fail: .*not a day'],
    ['ColumnValues "at" < (now() - 30 minutes)', 'fail', 0.6, [4, 5]],
    ['DataFreshness "at" <= 24 hours', 'fail', 0.6, [3, 5]],
    ['DataFreshness "at" between 60 minutes and 2 days', 'fail', 0.4, [1, 4, 5]],
    ['CustomSql "SELECT count(*) FROM primary WHERE at >= now() - interval 8 hours" = 2', 'pass', 2],
  ],
);

judging('no rows', { 'rows.csv': 'id,at\n' }, [
  ['RowCount = 0', 'pass'],
  ['ColumnDataType "id" = "INTEGER"', 'pass'],
  ['DataFreshness "at" < 1 days', 'pass'],
  ['CustomSql "SELECT id FROM primary"', 'fail'],
  ['IsComplete "id"', 'fail'],
]);

judging(
  'SQL and references',
  {
    'orders.csv': 'id,Customer ID,amount\n1,7,10.5\n2,7,-1\n3,9,30\n4,,0.5\n',
    'customers.csv': 'id,name\n7,Ada\n8,Bo\n,Nobody\n',
    'shop.copy.csv': 'id,Customer ID,amount\n1,7,10.5\n2,7,1\n3,8,30\n4,,38.5\n',
  },
  [
    ['CustomSql "select sum(amount) from primary" = 40', 'pass', 40],
    ['CustomSql "select max(amount) from primary where id > 9" = 0', 'pass', 0],
    ['CustomSql "select id from primary" > 0', 'fail: .*gave 4 rows'],
    ['CustomSql "select 1, 2" > 0', 'fail: .*2 columns'],
    ['CustomSql "select ID from primary where amount > 0"', 'fail', 0.75, [2]],
    ['CustomSql "select id from primary where amount > 0" with threshold >= 0.75', 'pass', 0.75, [2]],
    ['CustomSql "select `Customer ID` from primary where amount > 0"', 'pass', 1],
    ['CustomSql "with good as (select id from primary where id < 3) select * from good"', 'fail', 0.5, [3, 4]],
    ['CustomSql "select p.* from primary p join customers c on c.id = p.`Customer ID`"', 'fail', 0.5, [3, 4]],
    ['CustomSql "select count(*) from primary"', 'fail: .*not a column of primary'],
    ['CustomSql "select id from primary where amout > 0"', 'fail: .*Did you mean "amount"'],
    ['CustomSql "select id from"', 'error'],
    ['CustomSql "select count(*) from shop.copy" = 4', 'pass'],
    ['ReferentialIntegrity "Customer ID" "customers.id" = 1', 'fail', 0.5, [3, 4]],
    ['ReferentialIntegrity "id, Customer ID" "shop.copy.{id,Customer ID}" >= 0.5', 'pass', 0.5, [3, 4]],
    ['DatasetMatch "shop.copy" "id" > 0.9', 'fail', 0.25, [2, 3, 4]],
    ['DatasetMatch "shop.copy" "id->id" "Customer ID->Customer ID" = 0.75', 'pass', 0.75, [3]],
    ['DatasetMatch "customers" "id" "id" >= 0', 'fail: The keys must be unique and not NULL'],
    ['RowCountMatch "customers" > 1.3', 'pass', 4 / 3],
    ['SchemaMatch "shop.copy" = 1', 'pass', 1],
    ['SchemaMatch "customers" > 0', 'fail'],
    ['AggregateMatch "sum(amount)" "sum(shop.copy.amount)" = 0.5', 'pass', 0.5],
    ['AggregateMatch "AVG(amount)" "sum(id)" = 1', 'pass', 1],
  ],
);

const EITHER = '(ColumnValues "c" = NULL) or (ColumnValues "c" > 0)';
const composites = { 'rows.jsonl': jsonLines({ c: [null, 2, 3] }) };

judging('composites by COLUMN', composites, [
  [EITHER, 'fail', undefined, []],
  ['(IsComplete "c") and (ColumnValues "c" < 3)', 'fail', undefined, [1, 3]],
  ['(RowCount > 5) or ((IsUnique "c") and (Mean "c" = 2.5))', 'pass'],
  ['(IsComplete "missing") or (RowCount > 0)', 'pass'],
  ['(RowCount > 0) and (DetectAnomalies "RowCount")', 'skipped'],
  ['(RowCount > 5) and (DetectAnomalies "RowCount")', 'fail'],
]);

judging(
  'composites by ROW',
  composites,
  [
    [EITHER, 'pass', 1, []],
    ['(ColumnValues "c" = 2) or (ColumnValues "c" = 3)', 'fail', 2 / 3, [1]],
    ['(Completeness "c" = 1) or (ColumnValues "c" = NULL)', 'fail'],
  ],
  '--composite',
  'ROW',
);

// The checksums are those that md5sum, sha1sum and sha256sum give.
judging('files', { 'rows.csv': 'a\n1\n' }, [
  ['FileSize = 4 B', 'pass', 1],
  ['FileSize between 4 and 1024', 'fail', 0],
  ['FileSize < 1 KB', 'pass'],
  ['FileFreshness > (now() - 3 hours)', 'pass'],
  ['FileFreshness > (now() - 1 hours)', 'fail'],
  ['FileFreshness between now() and (now() - 1 days)', 'pass'],
  ['FileFreshness > "2026-03-10"', 'pass'],
  ['FileFreshness between "5:59 AM" and "06:01" with timeZone = "America/New_York"', 'pass'],
  ['FileFreshness < "9:30 AM"', 'fail'],
  ['FileMatch in ["34ff2335cbe2045ddc3b78993d1e971d"] with hashAlgorithm = "MD5"', 'pass'],
  ['FileMatch in ["462f48ef322fb5799296128071da500d5726cdbc"] with hashAlgorithm = "SHA-1"', 'pass'],
  ['FileMatch not in ["309b0e45a73d3fc5325e2b6ed0a01ef8b9cde6b05a5633c1f893f970d52bfddc"]', 'fail'],
  ['FileUniqueness = 1', 'pass'],
  ['FileSize "s3://bucket/folder/" > 1 MB', 'skipped: Only Glue'],
]);
