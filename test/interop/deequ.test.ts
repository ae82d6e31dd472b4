import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isRowLevel } from '../../lib/dqdl/meaning';
import { parsePastedDqdl } from '../../lib/dqdl/parse';
import { dqdlOf } from '../../lib/rules/ruleset';
import { type RuleSpec, loadSpec } from '../../lib/spec';
import { resolveSpec } from '../../lib/spec/resolve';
import { TestLake, ruleOf } from '../support/lake';
import { type Aspect, type Case, type DeequAnswer, compare } from './deequ/compare';
import { DEPARTURES } from './deequ/departures';
import { pastedRuleMakers, typedRuleMakers } from './deequ/rules';
import { Dice, NOW, type TestTable, nearCopy, randomTable } from './deequ/tables';
import { runWithSpark } from './support/java';

const SEED = Number(process.env.ASSAY_TEST_SEED ?? 1);
const TABLE_LENGTHS = [8, 8, 4, 1, 8, 2, 8, 4, 12, 8, 4, 8, 6, 8, 3, 8];
const TIME_LIMIT = 30 * 60_000;

const cases: Case[] = [];

async function judgeWithAssay(table: TestTable, reference: TestTable, specs: readonly RuleSpec[]): Promise<Case[]> {
  const dataset = (name: string, { columns }: TestTable) => ({
    source: { files: `${name}*`, trim: false },
    columns: Object.fromEntries(columns.map((column) => [column.name, column.type])),
  });
  const jsonLines = ({ columns, rows }: TestTable): string =>
    rows
      .map((row) => `${JSON.stringify(Object.fromEntries(columns.map(({ name }, at) => [name, row[at]])))}\n`)
      .join('');
  const lake = new TestLake({});
  const useRules = (rules: Record<string, RuleSpec>) => {
    lake.setSpec({
      name: 'test',
      datasets: { ref: dataset('ref', reference), items: { ...dataset('items', table), rules } },
    });
    return resolveSpec(loadSpec(lake.specPath)).datasets.flatMap((each) => each.rules);
  };
  const warnings = Object.fromEntries(specs.map((spec, at) => [`warn${at}`, { ...spec, action: 'warn' as const }]));
  const resolved = useRules(warnings).filter(({ implicit }) => !implicit);
  const canMark = specs.map(({ dqdl }, at) =>
    dqdl ? isRowLevel(parsePastedDqdl(dqdl).rules[0]) : resolved[at].level === 'row',
  );
  useRules({
    ...warnings,
    ...Object.fromEntries(
      specs.flatMap((spec, at) => (canMark[at] ? [[`mark${at}`, { ...spec, action: 'mark' }]] : [])),
    ),
  });

  const files = [lake.file('ref.jsonl', jsonLines(reference)), lake.file('items.jsonl', jsonLines(table))];
  const batch = (await lake.run(...files, '--now', new Date(NOW).toISOString())).batches[1];
  expect([batch.status, batch.message, batch.rows.published]).toEqual(['published', undefined, table.rows.length]);
  const marks = (await lake.column('SELECT _warnings FROM silver.items ORDER BY id')) as (string[] | null)[];
  return specs.flatMap((spec, at) => {
    const dqdl = spec.dqdl === undefined ? dqdlOf(resolved[at]) : [spec.dqdl];
    const marked = canMark[at]
      ? marks.flatMap((names, row) => (names?.includes(`mark${at}`) ? row + 1 : []))
      : undefined;
    return 'reason' in dqdl ? [] : { table, spec, dqdl, ours: ruleOf(batch, `warn${at}`), marked, theirs: [] };
  });
}

beforeAll(async () => {
  const dice = new Dice(SEED);
  const trials = [];
  for (const length of TABLE_LENGTHS) {
    const primary = randomTable(dice, length);
    const ref = length > 1 ? nearCopy(dice, primary) : primary;
    const specs = [
      ...pastedRuleMakers(dice).map((make) => ({ dqdl: make() })),
      ...typedRuleMakers(dice).map((make) => make()),
    ];
    const own = await judgeWithAssay(primary, ref, specs);
    trials.push({
      own,
      request: { primary, references: { ref }, rules: [...new Set(own.flatMap(({ dqdl }) => dqdl))] },
    });
  }
  const answers = await runWithSpark<DeequAnswer[][]>(
    'JudgeWithDeequ.java',
    trials.map(({ request }) => request),
  );
  trials.forEach(({ own, request }, trial) => {
    for (const each of own) each.theirs.push(...each.dqdl.map((rule) => answers[trial][request.rules.indexOf(rule)]));
    cases.push(...own);
  });
}, TIME_LIMIT);

const ASPECTS: readonly Aspect[] = ['verdict', 'measure', 'rows'];
const casesOf = (origin: string): Case[] =>
  cases.filter(({ spec }) => (spec.dqdl !== undefined) === (origin === 'pasted'));
const disagreeing = (each: Case): Aspect[] => ASPECTS.filter((aspect) => compare(each)[aspect] === false);
const departureOf = (each: Case): string | undefined =>
  Object.entries(DEPARTURES).find(
    ([, { aspects, applies }]) => applies(each) && disagreeing(each).every((aspect) => aspects.includes(aspect)),
  )?.[0];

describe.each([
  ['pasted', 500],
  ['generated', 300],
])('%s DQDL', (origin, least) => {
  test('Assay and Deequ agree, but for the documented departures', () => {
    const unexplained = casesOf(origin).filter((each) => disagreeing(each).length > 0 && !departureOf(each));
    expect(unexplained).toEqual([]);
  });

  test('the cases are many, go both ways, and mostly agree outright', () => {
    const own = casesOf(origin);
    const count = (holds: (each: Case) => boolean): number => own.filter(holds).length;
    const figures = {
      cases: own.length,
      passing: count(({ ours }) => ours.outcome === 'pass'),
      agreeing: count((each) => disagreeing(each).length === 0),
      ...Object.fromEntries(
        ASPECTS.map((aspect) => [
          aspect,
          `${count((each) => compare(each)[aspect] === true)} of ${count((each) => compare(each)[aspect] !== undefined)}`,
        ]),
      ),
      departures: Object.fromEntries(
        Object.keys(DEPARTURES)
          .map((name) => [name, count((each) => disagreeing(each).length > 0 && departureOf(each) === name)] as const)
          .filter(([, times]) => times > 0),
      ),
    };
    console.info(origin, figures);
    expect(figures.cases).toBeGreaterThanOrEqual(least);
    expect(Math.min(figures.passing, figures.cases - figures.passing)).toBeGreaterThan(figures.cases / 4);
    expect(figures.agreeing).toBeGreaterThan(figures.cases * 0.85);
  });
});

test('docs/dqdl.md lists every departure', () => {
  const page = readFileSync(join(__dirname, '../../docs/dqdl.md'), 'utf8');
  expect(Object.keys(DEPARTURES).filter((name) => !page.includes(`| ${name} `))).toEqual([]);
});
