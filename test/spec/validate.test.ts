import { Ajv } from 'ajv';
import { SpecError, validateSpec } from '../../lib/spec';
import schema from '../../schema/spec.schema.json';
import { generateSchema } from '../../scripts/write-schema.js';
import { shop } from '../../examples/shop/spec';

const columns = { id: 'bigint', name: 'string', price: 'decimal(6,2)', day: 'date', paid: 'boolean' };
const withDataset = (dataset: object, rest = {}) => ({
  name: 'shop',
  datasets: { items: { columns, ...dataset } },
  ...rest,
});
const withRule = (rule: object) => withDataset({ rules: { r: rule } });
const withGold = (gold: object) => withDataset({}, { gold });

function problemsOf(spec: unknown) {
  try {
    validateSpec(spec);
  } catch (error) {
    if (error instanceof SpecError) return error.problems;
    throw error;
  }
  return [];
}

const RULE = 'datasets.items.rules.r';

test.each<[string, unknown, string, RegExp]>([
  ['nothing', undefined, '', /map of keys/],
  ['a list', [], '', /map of keys/],
  ['no name', { datasets: { a: { columns } } }, 'name', /missing/],
  ['no datasets', { name: 'a', datasets: {} }, 'datasets', /at least one/],
  ['an unknown zone', withDataset({}, { timeZone: 'Mars/Olympus' }), 'timeZone', /IANA/],
  ['an offset as zone', withDataset({}, { timeZone: '+02:00' }), 'timeZone', /IANA/],
  ['a misspelt key', withDataset({ latestby: 'day' }), 'datasets.items.latestby', /Did you mean "latestBy"/],
  ['a dataset that is not a map', { name: 'a', datasets: { items: null } }, 'datasets.items', /Give it a value/],
  ['a table name with a dash', { name: 'a', datasets: { 'a-b': { columns } } }, 'datasets.a-b', /such as "a_b"/],
  ['a foreign type', withDataset({ columns: { id: 'integer' } }), 'datasets.items.columns.id', /Did you mean "int"/],
  [
    'a bad type in options',
    withDataset({ columns: { id: { type: 'strng' } } }),
    'datasets.items.columns.id.type',
    /"string"/,
  ],
  [
    'a column with no type',
    withDataset({ columns: { id: { required: true } } }),
    'datasets.items.columns.id.type',
    /missing/,
  ],
  ['a number as a column', withDataset({ columns: { id: 4 } }), 'datasets.items.columns.id', /text or a map/],
  ['too wide a decimal', withDataset({ columns: { id: 'decimal(40,2)' } }), 'datasets.items.columns.id', /1 to 38/],
  [
    'a header as a name',
    withDataset({ columns: { 'Unit No.': 'int' } }),
    'datasets.items.columns["Unit No."]',
    /from: "Unit No."/,
  ],
  [
    "a trace column's name",
    withDataset({ columns: { _batch_id: 'int' } }),
    'datasets.items.columns._batch_id',
    /starts with a letter/,
  ],
  [
    'names alike but for case',
    withDataset({ columns: { id: 'int', ID: 'int' } }),
    'datasets.items.columns.ID',
    /Rename one/,
  ],
  ['a key that is not a list', withDataset({ key: 'id' }), 'datasets.items.key', /Write \["id"\]/],
  ['an unknown key column', withDataset({ key: ['idd'] }), 'datasets.items.key[0]', /Did you mean "id"/],
  ['a merge with no key', withDataset({ load: 'merge' }), 'datasets.items.load', /Add "key"/],
  ['latestBy with no key', withDataset({ latestBy: 'day' }), 'datasets.items.latestBy', /no key/],
  ['an unknown load mode', withDataset({ load: 'replacefile' }), 'datasets.items.load', /Did you mean "replaceFile"/],
  [
    'a key that may be missing',
    withDataset({ columns: { id: { type: 'int', onMissing: 'warn' } }, key: ['id'] }),
    'datasets.items.columns.id.onMissing',
    /without its key/,
  ],
  [
    'a derived column that uses a later one',
    withDataset({ columns: { a: 'int', first: { type: 'int', sql: 'later + 1' }, later: { type: 'int', sql: 'a' } } }),
    'datasets.items.columns.first.sql',
    /no column "later"/,
  ],
  ['a filter that does not parse', withDataset({ filter: 'id >' }), 'datasets.items.filter', /column 5/],
  ['a misspelt rule column', withRule({ column: 'prize', above: 0 }), `${RULE}.column`, /Did you mean "price"/],
  ['a rule with no column', withRule({ above: 0 }), `${RULE}.column`, /missing/],
  ['a rule with no check', withRule({ column: 'id' }), RULE, /checks nothing/],
  ["another tool's key", withRule({ column: 'id', min: 0 }), `${RULE}.min`, /atLeast/],
  ['a bound on text', withRule({ column: 'name', above: 0 }), `${RULE}.above`, /name has the type string/],
  ['a pattern on a number', withRule({ column: 'id', matches: 'a' }), `${RULE}.matches`, /needs a string/],
  ['freshness of text', withRule({ column: 'name', freshWithin: '1h' }), `${RULE}.freshWithin`, /date or timestamp/],
  ['a duration with no unit', withRule({ column: 'day', freshWithin: '24' }), `${RULE}.freshWithin`, /"24h"/],
  ['a word as a number', withRule({ column: 'id', above: 'many' }), `${RULE}.above`, /Write a number/],
  ['infinity', withRule({ column: 'id', below: Infinity }), `${RULE}.below`, /Write a number/],
  ['a rounded number', withRule({ column: 'id', oneOf: [2 ** 60] }), `${RULE}.oneOf[0]`, /lost digits/],
  ['a day that does not exist', withRule({ column: 'day', atLeast: '2026-02-30' }), `${RULE}.atLeast`, /2026-01-31/],
  ['a number among texts', withRule({ column: 'name', oneOf: ['a', 1] }), `${RULE}.oneOf[1]`, /in quotes/],
  ['an empty range', withRule({ column: 'price', above: 0.1, below: '1e-1' }), RULE, /No value lies between/],
  ['two lower limits', withRule({ column: 'id', above: 0, atLeast: 1 }), RULE, /two lower limits/],
  ['a look-ahead', withRule({ column: 'name', matches: '(?=a)b' }), `${RULE}.matches`, /look/i],
  [
    'an unknown parent',
    withRule({ column: 'id', references: 'itms.id' }),
    `${RULE}.references`,
    /Did you mean "items"/,
  ],
  ['a parent of another type', withRule({ column: 'id', references: 'items.name' }), `${RULE}.references`, /same type/],
  ['a share as a fraction', withRule({ column: 'id', above: 0, haltAbove: 0.05 }), `${RULE}.haltAbove`, /"5%"/],
  ['a share over all', withRule({ column: 'id', above: 0, haltAbove: '101%' }), `${RULE}.haltAbove`, /"100%"/],
  [
    'quarantine by a table rule',
    withRule({ rowCount: { atLeast: 1 }, action: 'quarantine' }),
    `${RULE}.action`,
    /warn or halt/,
  ],
  ['a measure with no demand', withRule({ column: 'id', mean: {} }), `${RULE}.mean`, /Nothing is demanded/],
  ['limits beside a measure', withRule({ column: 'id', mean: { above: 0 }, below: 3 }), RULE, /go inside it/],
  ['a mean of text', withRule({ column: 'name', mean: { above: 0 } }), `${RULE}.mean`, /needs a number/],
  [
    'percent without its sign',
    withRule({ column: 'id', nullShare: { below: 5 } }),
    `${RULE}.nullShare.below`,
    /Write "5%"/,
  ],
  ['a share of rows as a count', withRule({ rowCount: { below: '5%' } }), `${RULE}.rowCount.below`, /not a count/],
  ['a mean in percent', withRule({ column: 'id', mean: { below: '5%' } }), `${RULE}.mean.below`, /not a share/],
  ['a quantile in percent', withRule({ column: 'id', quantile: { at: 95, below: 1 } }), `${RULE}.quantile.at`, /0.95/],
  ['a quantile of nothing', withRule({ column: 'id', quantile: { below: 1 } }), `${RULE}.quantile.at`, /missing/],
  ['a grouped range', withRule({ column: 'id', above: 0, groupBy: ['day'] }), `${RULE}.groupBy`, /failsGroup/],
  ['a negated table rule', withRule({ rowCount: { above: 0 }, negate: true }), `${RULE}.negate`, /means nothing/],
  ['a scope on a row rule', withRule({ column: 'id', above: 0, scope: 'table' }), `${RULE}.scope`, /means nothing/],
  [
    'a misplaced tolerance',
    withRule({ rowCount: { equals: 9 }, tolerance: 1 }),
    `${RULE}.tolerance`,
    /inside "rowCount"/,
  ],
  ['haltAbove on one verdict', withRule({ rowCount: { above: 0 }, haltAbove: 1 }), `${RULE}.haltAbove`, /one verdict/],
  [
    'a bound on bronze text',
    withRule({ column: 'id', above: 0, layer: 'bronze' }),
    `${RULE}.above`,
    /every column is text/,
  ],
  ['unlike columns compared', withRule({ column: 'id', above: { column: 'day' } }), `${RULE}.above`, /like with like/],
  [
    'half a composite reference',
    withRule({ columns: ['id', 'day'], references: 'items.id' }),
    `${RULE}.references`,
    /list as many/,
  ],
  ['hours of a date', withRule({ column: 'day', noGaps: 'hour' }), `${RULE}.noGaps`, /no hours/],
  ['an aggregate in a row rule', withRule({ sql: 'sum(price) > 0' }), `${RULE}.sql`, /one row at a time/],
  ['an unknown column in SQL', withRule({ sql: 'prize > 0' }), `${RULE}.sql`, /Did you mean "price"/],
  ['an unknown column in where', withRule({ sql: 'id > 0', where: 'nme IS NULL' }), `${RULE}.where`, /"name"/],
  [
    'a table with no layer',
    withGold({ g: { sql: 'SELECT id FROM items', columns } }),
    'gold.g.sql',
    /Write silver.items/,
  ],
  ['gold over bronze', withGold({ g: { sql: 'SELECT id FROM bronze.items', columns } }), 'gold.g.sql', /silver.items/],
  [
    'a ring of gold tables',
    withGold({ a: { sql: 'SELECT * FROM gold.b', columns }, b: { sql: 'SELECT * FROM gold.a', columns } }),
    'gold.a',
    /a reads b reads a/,
  ],
])('%s is one problem, with its place and fix', (_name, spec, path, text) => {
  const problems = problemsOf(spec);
  expect(problems.map((problem) => problem.path)).toEqual([path]);
  expect(`${problems[0].message} ${problems[0].fix}`).toMatch(text);
});

test('problems of shape and of meaning are listed together, and one does not cause another', () => {
  const spec = withDataset({
    columns: { id: 'long', name: 'string' },
    key: ['id'],
    rules: {
      on_faulty_column: { column: 'id', above: 0 },
      unknown_column: { column: 'nam', minLength: 1 },
      bad_action: { column: 'name', above: 1, action: 'quarantene' },
    },
  });
  expect(problemsOf(spec).map(({ path, value }) => [path, value])).toEqual([
    ['datasets.items.columns.id', 'long'],
    ['datasets.items.rules.bad_action.action', 'quarantene'],
    ['datasets.items.rules.unknown_column.column', 'nam'],
    ['datasets.items.rules.bad_action.above', 1],
  ]);
  expect(() => validateSpec(spec)).toThrow(
    /has 4 problems:\n\n {2}datasets.items.columns.id: "long"\n {4}This is not a column type/,
  );
});

test('no value of any kind at any place makes validation crash', () => {
  const paths = (node: unknown, path: string[]): string[][] =>
    typeof node === 'object' && node
      ? Object.entries(node).flatMap(([key, child]) => [[...path, key], ...paths(child, [...path, key])])
      : [];
  let refused = 0;
  for (const path of paths(shop, [])) {
    for (const value of [null, -1.5, '', [null], { constructor: {} }]) {
      const spec = JSON.parse(JSON.stringify(shop));
      path.slice(0, -1).reduce((node, key) => node[key], spec)[path.at(-1)!] = value;
      if (problemsOf(spec).length > 0) refused++;
    }
  }
  expect(refused).toBeGreaterThan(paths(shop, []).length * 4);
});

test('names that JavaScript objects inherit are ordinary names', () => {
  const rules = { toString: { column: 'constructor', above: 0 } };
  expect(problemsOf({ name: 'a', datasets: { valueOf: { columns: { constructor: 'int' }, rules } } })).toEqual([]);
  expect(problemsOf(withRule({ column: 'constructor', above: 0 }))).toHaveLength(1);
});

test('the input is left as it was', () => {
  const spec = withDataset({ nonsense: 1 });
  problemsOf(spec);
  expect(spec).toEqual(withDataset({ nonsense: 1 }));
});

describe('the published JSON Schema', () => {
  test('is what the types give (run "npm run schema" after changing them)', () => {
    expect(schema).toEqual(generateSchema());
  });

  test('is a valid schema that takes the example and refuses an unknown key', () => {
    const validate = new Ajv({ strict: false }).compile(schema);
    expect(validate(shop)).toBe(true);
    expect(validate(withDataset({ nonsense: 1 }))).toBe(false);
  });
});
