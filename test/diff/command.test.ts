import { execSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parse } from 'yaml';
import { assay, temporaryFolder } from '../support/lake';
import { samples } from '../support/pages';
import { edited } from './support';

const folder = temporaryFolder();
const [old, datasets] = samples('docs/diff.md', 'yaml').map((text) => parse(text));

function file(name: string, content: object | string): string {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, typeof content === 'string' ? content : JSON.stringify(content));
  return path;
}

const [oldPath, newPath] = [file('old.yaml', old), file('new.yaml', { ...old, datasets })];
const diffTo = (edits: Record<string, unknown>, ...flags: string[]) =>
  assay('diff', oldPath, file('edited.json', edited(old, edits)), ...flags);

test('it prints what the manual shows', async () => {
  const text = await assay('diff', oldPath, newPath);
  expect(text.exitCode).toBe(1);
  expect(text.stdout.replace(newPath, 'new.yaml')).toBe(samples('docs/diff.md', 'text')[0]);
  const json = JSON.parse((await assay('diff', oldPath, newPath, '--json')).stdout.replaceAll(newPath, 'new.yaml'));
  expect({ ...json, changes: json.changes.slice(0, 1) }).toEqual(JSON.parse(samples('docs/diff.md', 'json')[0]));
});

test.each<[Record<string, unknown>, number[]]>([
  [{}, [0, 0, 0, 0]],
  [{ description: 'A shop.' }, [0, 0, 1, 0]],
  [{ 'datasets.orders.filter': 'id > 0' }, [0, 1, 1, 0]],
  [{ gold: undefined }, [1, 1, 1, 0]],
])('the exit codes of %j', async (edits, expected) => {
  const codes = [];
  for (const flags of [[], ['--fail-on=warning'], ['--fail-on=any'], ['--fail-on=never']])
    codes.push((await diffTo(edits, ...flags)).exitCode);
  expect(codes).toEqual(expected);
});

test('equal specs give no change', async () => {
  expect((await diffTo({})).stdout).toBe('The specs mean the same.\n');
  expect(JSON.parse((await diffTo({}, '--json')).stdout)).toEqual({ level: 'none', changes: [] });
});

test('bad usage and bad specs exit with 2, and say which', async () => {
  const bad = file('bad.yaml', edited(old, { 'datasets.orders.key': ['di'] }));
  const results = [
    [await assay('diff', oldPath), 'new'],
    [await assay('diff', join(folder, 'none.yaml'), newPath), 'none.yaml'],
    [await assay('diff', bad, newPath), 'bad.yaml'],
    [await diffTo({}, '--fail-on', 'high'), 'breaking'],
    [await diffTo({ 'datasets.orders.columns': { id: 'bigint' }, 'datasets.orders.rules': {} }), 'gold.sales.sql'],
  ] as const;
  for (const [result, words] of results)
    expect(result).toEqual({ exitCode: 2, stdout: '', stderr: expect.stringContaining(words) });
});

test("a spec's text cannot drive the terminal", async () => {
  const { stdout } = await diffTo({
    'datasets.orders.rules.odd': { sql: "'\u001b[2J\u202e' <> ''" },
    description: '\u009b',
  });
  expect(stdout).toContain('\\u001b[2J');
  expect(['\u001b', '\u202e', '\u009b'].filter((character) => stdout.includes(character))).toEqual([]);
});

test("the manual's commands compare with a git revision, by its own custom checks", async () => {
  const check = (outcome: string) => `export default () => ({ outcome: '${outcome}', message: 'Done.' });`;
  const rule = { custom: { module: 'check.ts', sql: 'SELECT 1 AS one' }, environments: ['prod'] };
  const cwd = dirname(file('repo/shop.yaml', edited(old, { 'datasets.orders.rules.own': rule })));
  file('repo/check.ts', check('pass'));
  const sh = (line: string) => execSync(line, { cwd, stdio: 'pipe' });
  sh('git init -q && git add . && git -c user.name=Test -c user.email=test@example.com commit -qm Test');
  sh('git update-ref refs/remotes/origin/main HEAD');

  const [add, compare, remove] = samples('docs/diff.md', 'sh')[0].trim().split('\n');
  const args = compare
    .split(' ')
    .slice(2)
    .map((word) => (word.endsWith('.yaml') ? join(cwd, word) : word));
  sh(add);
  expect((await assay(...args)).stdout).toBe('The specs mean the same.\n');
  file('repo/check.ts', check('fail'));
  expect((await assay(...args)).stdout).toMatch(/warning +The rule own was changed/);
  sh(remove);
});
