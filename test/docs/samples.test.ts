// Every fenced block of the manual is checked here, or counted as another test's.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { App, Stack } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import { Lakehouse } from '../../lib';
import { compileErrors } from '../support/compile';
import { type Block, PAGES, blocksOf, readPage } from '../support/pages';
import { compareRunJson, printedBy, runGoldQuery, runRules, runShell, validate, withDataset } from './checks';
import { ELSEWHERE } from './elsewhere';
import { SURROUNDINGS } from './surroundings';

type Check = (block: Block) => unknown;

const blocks = PAGES.filter((page) => !(page in ELSEWHERE)).flatMap(blocksOf);

/** A sample that imports sees only what it imports of Assay. All are compiled at once, since the CDK is slow to read. */
let errors: Map<string, string> | undefined;
function compiles({ code }: Block) {
  const scoped = (text: string) =>
    text
      .replace(/^import type \{ (\w+) \} from ('.*');/gm, 'type $1 = import($2).$1;')
      .replace(/^import (\{[^}]*\}) from ('.*');/gm, 'const $1 = await import($2);')
      .replace(/^export /gm, '');
  const all = blocks.filter(({ language }) => language === 'ts').map((each) => `async () => {\n${scoped(each.code)}};`);
  errors ??= compileErrors(SURROUNDINGS + all.join('\n'));
  const own = [...scoped(code).split('\n'), ...SURROUNDINGS.split('\n'), 'async () => {', '};'];
  expect([...errors].filter(([line]) => own.includes(line))).toEqual([]);
}

let template: string | undefined;
function namesStates({ code }: Block) {
  if (template === undefined) {
    const stack = new Stack(new App(), 'Data');
    new Lakehouse(stack, 'Shop', { spec: withDataset({ columns: { id: 'int' } }) as never });
    template = JSON.stringify(Template.fromStack(stack).findResources('AWS::StepFunctions::StateMachine'));
  }
  const states = code.match(/[A-Z]\w+( \w+)*/g) ?? [];
  expect(states.length).toBeGreaterThan(5);
  // A state that each step has is named after the step too.
  expect(states.filter((state) => !new RegExp(`"${state}[^"]*\\\\":\\{`).test(template ?? ''))).toEqual([]);
}

/** By the language and the start of a block. The first that fits is used. */
const CHECKS: readonly [language: string, start: RegExp, check: Check][] = [
  ['ts', /^/, compiles],
  ['sh', /^/, runShell],
  ['console', /^\$ /, runShell],
  ['sql', /^SELECT CAST\(ordered_at/, runGoldQuery],
  ['json', /^\{\s+"batches"/, compareRunJson],
  ['yaml', /^(# yaml-language|name:|datasets:)/, validate()],
  ['yaml', /^rules:/, runRules],
  ['yaml', /^sql:/, validate((rule) => withDataset({ columns: { payload: 'string' }, rules: { rule } }))],
  ['yaml', /^(revenue|email):/, validate((columns) => withDataset({ columns }))],
  ['text', /^HIGH /, printedBy('status', 'shop.yaml', '--now', '2026-03-15T22:31:00Z')],
  ['text', /^gold\./, printedBy('lineage', 'shop.yaml', 'daily_sales.revenue', '--upstream')],
  ['text', /^revenue = /, printedBy('dictionary', 'shop.yaml')],
  ['text', /^\w+ ──►/, namesStates],
];

test.each(blocks)('$page:$line, in $language', async (block) => {
  const check = CHECKS.find(([language, start]) => language === block.language && start.test(block.code))?.[2];
  if (!check) throw new Error('No test covers this block. Give it a check here, or its page an entry in elsewhere.ts.');
  await check(block);
});

test.each(Object.entries(ELSEWHERE))('%s has no block that its own test does not know', (page, { test, blocks }) => {
  expect(existsSync(join(__dirname, '..', test))).toBe(true);
  const languages = blocksOf(page).map(({ language }) => language);
  if (blocks !== 'generated') expect(languages.join(' ')).toBe(blocks);
});

test.each(PAGES)('%s has no fence that is not read as a block', (page) => {
  expect(readPage(page).match(/^[ >]*(```|~~~)/gm)?.length ?? 0).toBe(blocksOf(page).length * 2);
});
