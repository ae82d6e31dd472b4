import { readFileSync } from 'node:fs';
import { shop } from '../../examples/shop/spec';
import { parseDqdl } from '../../lib/dqdl';
import { catalogueExamples, exampleSpec } from '../../lib/rules/reference';
import { tableRuleset } from '../../lib/rules/ruleset';
import { type LakehouseSpec, type RuleSpec, SpecError, validateSpec } from '../../lib/spec';
import { resolveSpec } from '../../lib/spec/resolve';
import { TestLake, assay } from '../support/lake';
import { dataPath } from './support/data';
import { parseWithAws } from './support/java';

const HOSTILE_TEXTS = [
  ...[
    '"',
    '\\',
    '\\"',
    'a\\',
    '", IsComplete "x',
    '"]',
    "it's",
    '`',
    '# comment',
    '$name',
    '${x}',
    'a\nb',
    'a\r\nb',
    '\t',
    '\0',
  ],
  ...['2024-01-01', '10:30', '9:30 AM', 'NULL', 'empty', 'where', '', ' ', 'é😀', '\u2028', '\ufeff'],
];
const HOSTILE_NUMBERS = [1e21, 1e-7, -1e-300, 0.1 + 0.2, -0, 2 ** 53];
/** Column names that are words of DQDL. */
const RESERVED = ['Rules', 'where', 'and', 'days', 'KB', 'null', 'labels'];

function rulesetsOf(spec: LakehouseSpec): string[] {
  const { datasets, gold } = resolveSpec(validateSpec(spec));
  return [...datasets, ...gold].map((table) => tableRuleset(table).ruleset);
}

function specWith(
  rules: readonly RuleSpec[],
  columns: Record<string, string> = { s: 'string', x: 'double' },
): LakehouseSpec {
  const named = Object.fromEntries(rules.map((rule, place) => [`rule ${place}`, rule]));
  return { name: 'test', datasets: { items: { columns, rules: named } } };
}

function hostileRules(): RuleSpec[] {
  const inSql = (text: string): string => `'${text.replace(/['\\]/g, '\\$&')}'`;
  const inDqdl = (text: string): string => text.replace(/["\\]/g, '\\$&');
  return [
    ...HOSTILE_TEXTS.flatMap((text): RuleSpec[] => [
      { column: 's', oneOf: ['plain', text] },
      { column: 's', equals: text },
      { column: 's', notBlank: [text] },
      { column: 's', covers: [text], scope: 'table' },
      { column: 's', matches: `x${text.replace(/[!-/:-@[-`{-~]/g, '\\$&')}` },
      { column: 'x', above: 0, where: `s <> ${inSql(text)} -- "comment"\n` },
      { sql: `s <> ${inSql(text)}` },
      { dqdl: `ColumnValues "s" not in ["x${inDqdl(text)}"]`, where: `s <> ${inSql(text)}` },
    ]),
    ...HOSTILE_NUMBERS.flatMap((limit): RuleSpec[] => [
      { column: 'x', atLeast: limit },
      { column: 'x', oneOf: [limit] },
      { column: 'x', mean: { above: limit }, scope: 'table' },
      { column: 'x', entropy: { below: Math.abs(limit) }, scope: 'table' },
    ]),
  ];
}

/** A spec for each labelled text that a table could use, with a text column for every quoted word in it. */
function pastedSpecs(): LakehouseSpec[] {
  const lines = readFileSync(dataPath('dqdl/rules.jsonl'), 'utf8').trim().split('\n');
  return lines.map((line) => {
    const { text } = JSON.parse(line) as { text: string };
    const names = (text.match(/(?<=")[a-z]\w*(?=")/gi) ?? []).map((name) => name.toLowerCase());
    return specWith(
      [{ dqdl: text, scope: 'table' }],
      Object.fromEntries(['id', ...names].map((name) => [name, 'string'])),
    );
  });
}

/** Some hostile values are refused by the spec, and so are never emitted. */
function unlessRefused(spec: LakehouseSpec): string[] {
  try {
    return rulesetsOf(spec);
  } catch (error) {
    if (error instanceof SpecError) return [];
    throw error;
  }
}

async function exported(): Promise<string[]> {
  const { specPath } = new TestLake(
    specWith([
      { column: 's', oneOf: ['a'] },
      { column: 'x', above: 0, action: 'warn' },
    ]),
  );
  return [(await assay('export', 'dqdl', specPath, '--table', 'items')).stdout];
}

const examples = [...catalogueExamples.row, ...catalogueExamples.table];
const variantsOf = (rule: RuleSpec): RuleSpec[] => [
  { ...rule, action: 'halt' },
  { ...rule, action: 'halt', scope: 'table' },
];
const wide = Object.fromEntries(Array.from({ length: 2500 }, (_, place) => [`c${place}`, 'int']));

test.each<[string, () => string[] | Promise<string[]>, number]>([
  ['the example shop', () => rulesetsOf(shop), 4],
  ['the output of assay export dqdl', exported, 1],
  [
    'every example of the catalogue',
    () =>
      examples.flatMap((example) => [
        ...rulesetsOf(exampleSpec(example)),
        ...variantsOf(example.rule).flatMap((rule) => unlessRefused(exampleSpec({ ...example, rule }))),
      ]),
    examples.length,
  ],
  ['hostile texts and numbers', () => hostileRules().flatMap((rule) => unlessRefused(specWith([rule]))), 200],
  [
    'reserved names and very wide tables',
    () => [
      ...rulesetsOf(
        specWith(
          RESERVED.map((column) => ({ column, above: 0 })),
          Object.fromEntries(RESERVED.map((name) => [name, 'int'])),
        ),
      ),
      ...rulesetsOf(specWith([], wide)),
    ],
    2,
  ],
  ['pasted DQDL', () => pastedSpecs().flatMap(unlessRefused), 100],
])("AWS's parser finds our rules in the rulesets of %s", async (title, make, least) => {
  const rulesets = await make();
  expect(rulesets.length).toBeGreaterThanOrEqual(least);
  const distinct = [...new Set(rulesets)];
  const answers = await parseWithAws(distinct);
  console.info(`${title}: ${distinct.length} distinct rulesets`);
  const misread = distinct.flatMap((ruleset, place) => {
    const { length } = parseDqdl(ruleset).rules;
    return answers[place].rules === length ? [] : { ruleset, ...answers[place] };
  });
  expect(misread).toEqual([]);
});
