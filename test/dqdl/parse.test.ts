import { join } from 'node:path';
import { buildSync } from 'esbuild';
import fc from 'fast-check';
import { DqdlError, type DqdlSimpleRule, parseDqdl, printDqdl } from '../../lib/dqdl';
import { parsePastedDqdl } from '../../lib/dqdl/parse';
import { printRule } from '../../lib/dqdl/print-tree';

const ruleOf = (text: string) => parseDqdl(`Rules = [ ${text} ]`).rules[0];
const conditionOf = (text: string) => (ruleOf(text) as DqdlSimpleRule).condition;

function errorOf(text: string, parse = parseDqdl) {
  try {
    parse(text);
  } catch (error) {
    if (error instanceof DqdlError) return error;
    throw error;
  }
  throw new Error(`This parsed: ${text}`);
}

const WHOLE = `Metadata = { "Version": "1.0" }
DataSources = { "Primary": "orders", "AdditionalDataSources": ["customers"] }
codes = ["a", "b"]
target = "status"
DefaultLabels=["team"="sales"]
Rules = [
    ColumnValues $target in $codes where "id > 0" labels=["tier"="1"] with threshold > 0.9 with ignoreCase = "true",
    ((IsComplete "a") and ((RowCount > avg(last(3)) * 0.5) or (FileSize < 2 MB))) labels=["k"="v"],
    FileFreshness between "9:30 AM" and (now() - 45 minutes) with timeZone = "Asia/Dubai" with recentFiles = 2,
    DataFreshness "at" not in [1 days, 2 hours]
]
Analyzers = [
    AllStatistics AllColumns
]
`;

test('a ruleset with every section is plain data, and prints as it was written', () => {
  const tree = parseDqdl(WHOLE);
  expect(JSON.parse(JSON.stringify(tree))).toStrictEqual(tree);
  expect(printDqdl(tree)).toBe(WHOLE);
  expect(tree.constants).toEqual({ codes: ['a', 'b'], target: 'status' });
  expect(tree.rules[0]).toEqual({
    kind: 'simple',
    type: 'ColumnValues',
    parameters: [{ kind: 'constant', name: 'target' }],
    condition: { on: 'text', operator: 'in', operands: [{ kind: 'constant', name: 'codes' }] },
    where: 'id > 0',
    threshold: { on: 'number', operator: '>', operands: [{ kind: 'number', digits: '0.9' }] },
    tags: { ignoreCase: { kind: 'text', text: 'true' } },
    labels: { tier: '1' },
  });
});

test.each([
  ['RowCount > 1 + 2 * 3', 'RowCount > (1 + 2) * 3'],
  ['RowCount > 5 -3', 'RowCount > 5 - 3'],
  ['RowCount ! = -3', 'RowCount != -3'],
  [
    'RowCount > 0 or RowCount > 1 AND RowCount between 2 and 3',
    '(RowCount > 0) or ((RowCount > 1) and (RowCount between 2 and 3))',
  ],
  ['ColumnCorrelation of a and "b c" > 0', 'ColumnCorrelation a "b c" > 0'],
  ['IsUnique "a" and IsUnique "b"', 'IsUnique "a" IsUnique "b"'],
  ['FileSize in [5, 6]', 'FileSize in [5 B, 6 B]'],
  ['ColumnValues "a" in [null, empty, whitespaces_only]', 'ColumnValues "a" in [NULL, EMPTY, WHITESPACES_ONLY]'],
  ['ColumnValues "a" = "# \\"x\\" \\\\" # a comment\n', 'ColumnValues "a" = "# \\"x\\" \\\\"'],
])('%s reads as %s', (text, expected) => {
  expect(printRule(ruleOf(text))).toBe(expected);
});

test.each([
  ['= NULL', 'number'],
  ['in [NULL, 1]', 'number'],
  ['in [NULL, "a"]', 'text'],
  ['in [NULL, "2024-01-01"]', 'date'],
  ['= "2024-1-1"', 'text'],
  ['> now()', 'date'],
])('the condition %s is on a %s', (condition, sort) => {
  expect(conditionOf(`ColumnValues "a" ${condition}`)?.on).toBe(sort);
});

test.each([
  ['Completness "a" > 0.5', 3, /Did you mean Completeness\?/],
  ['CustomSQL "select 1" > 0', 3, /Did you mean CustomSql\?/],
  ['IsComplete "a" IsComplete "b"', 3, /Separate rules with commas/],
  ['IsComplete "a" > 1', 18, /takes no condition/],
  ['RowCount > 1e6', 14, /plain digits/],
  ['RowCount > .5', 14, /plain digits/],
  ['RowCount > 5%', 15, /no percentages/],
  ['ColumnValues "a" = true', 22, /no booleans/],
  ['ColumnValues "a" > "b"', 20, /Text cannot be compared with ">"/],
  ['ColumnValues "a" IN ["b"]', 20, /Write "in" in lower case/],
  ['ColumnValues "a" in ["2024-01-01", "x"]', 20, /looks like a date/],
  ['ColumnValues "a" in []', 24, /Expected a value/],
  ['ColumnValues "a" in [1,]', 26, /cannot end with a comma/],
  ['ColumnValues "a" > now() - 3 days', 28, /needs parentheses/],
  ['ColumnValues "a" > 0 with threshold > 0.5 where "b"', 45, /The order is: where, labels, with/],
  ['ColumnLength "a" > 0 with threshold > 0.5', 29, /takes no threshold/],
  ['ColumnCount > 0 where "a"', 19, /takes no "where"/],
  ['DataFreshness "a" <= 1 day', 26, /"day" is not a unit/],
  ['DataFreshness "a" <= 1.5 days', 24, /whole number/],
  ['FileFreshness > "25:30"', 17, /not a time of day/],
  ['FileFreshness > "09:30" with timeZone = "Mars"', 17, /not a time zone/],
  ['IsComplete "2024-01-01"', 14, /reads this as a date/],
  ["IsComplete 'a'", 14, /straight double quotes/],
  ['IsComplete "😀" // why', 18, /Start comments with "#"/],
  ['IsComplete "a', 14, /never closed/],
  ['IsComplete $constructor', 3, /not defined/],
  ['IsComplete "a"\r', 17, /carriage return/],
])('%j is refused at column %i', (rule, column, message) => {
  const error = errorOf(`Rules = [\n  ${rule}\n]`);
  expect([error.line, error.column]).toEqual([2, column]);
  expect(error.message).toMatch(message);
  expect(error.message).toBe(`Line 2, column ${column}: ${error.reason} ${error.fix}`);
});

test('nesting is bounded, so that no text overflows the stack', () => {
  expect(errorOf(`Rules = [ ${'('.repeat(50_000)}`).message).toMatch(/nested/);
  expect(errorOf(`Rules = [ RowCount > 1${' + 1'.repeat(50_000)} ]`).message).toMatch(/nested/);
});

test('a tree whose text would end its quotes early is not printed', () => {
  const tree = parseDqdl('Rules = [ RowCount > 0 where "a" ]');
  const rules = [{ ...tree.rules[0], where: 'a", IsComplete "b' }];
  expect(() => printDqdl({ ...tree, rules })).toThrow(/cannot hold/);
});

test('an edited ruleset is refused with a position, or survives printing', () => {
  const pieces = WHOLE.match(/"[^"]*"|[\w.]+|\S/g) ?? [];
  const edit = fc.tuple(fc.nat(pieces.length - 1), fc.constantFrom('', ...pieces));
  let parsed = 0;
  const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 2 }), (edits) => {
    const text = pieces.map((piece, at) => edits.find(([place]) => place === at)?.[1] ?? piece).join(' ');
    let tree;
    try {
      tree = parseDqdl(text.replace('now ( )', 'now()'));
    } catch (error) {
      if (error instanceof DqdlError) return;
      throw error;
    }
    expect(parseDqdl(printDqdl(tree))).toStrictEqual(tree);
    parsed++;
  });
  fc.assert(property, { numRuns: 3000, seed: 1 });
  expect(parsed).toBeGreaterThan(50);
});

test('the entry point loads neither the CDK nor DuckDB', () => {
  const entryPoints = [join(__dirname, '../../lib/dqdl/index.ts')];
  const { metafile } = buildSync({ entryPoints, bundle: true, packages: 'external', metafile: true, write: false });
  const imported = Object.values(metafile.outputs).flatMap(({ imports }) => imports.map(({ path }) => path));
  expect(imported).toEqual(['fastest-levenshtein']);
});

describe('pasted text', () => {
  test('may have a byte-order mark, CRLF and a last comment', () => {
    const { rules } = parsePastedDqdl('\ufeffRules = [\r\n  RowCount > 0\r\n] # done');
    expect(rules.map(printRule)).toEqual(['RowCount > 0']);
  });

  test('may be rules alone', () => {
    expect(parsePastedDqdl('RowCount = 5, (IsComplete "a")').rules.map(printRule)).toEqual([
      'RowCount = 5',
      'IsComplete "a"',
    ]);
  });

  test('may not have what Glue ignores', () => {
    const text = 'Analyzers = [ RowCount ]\nRules = [ RowCount > 0 ]';
    expect(parseDqdl(text).rules).toEqual([]);
    expect(errorOf(text, parsePastedDqdl).message).toMatch(/^Line 2, column 1: Glue would ignore/);
  });
});
