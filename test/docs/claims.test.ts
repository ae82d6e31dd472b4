// What the manual names must exist, and what exists must be in the manual.
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { REQUIREMENTS } from '../../lib/emulator/python';
import manifest from '../../package.json';
import schema from '../../schema/spec.schema.json';
import { PAGES, blocksOf, readPage } from '../support/pages';
import { commandLinesOf, flagsByCommand, isShell, parseOnly } from './command-lines';

const manual = PAGES.map(readPage).join('\n');
const lines = PAGES.flatMap(blocksOf).filter(isShell).flatMap(commandLinesOf);

test('the command line accepts every assay line of every page', async () => {
  const commands = lines.map(({ words }) => words).filter(([program]) => program === 'assay');
  expect(commands.length).toBeGreaterThan(20);
  for (const [, ...args] of commands) {
    expect({ args, ...(await parseOnly(args)) }).toMatchObject({ args, exitCode: 0, stderr: '' });
  }
  expect((await parseOnly(['run', 'shop.yaml', 'in', '--no-such-flag'])).exitCode).toBe(2);
});

test('every command and flag that a sentence names exists', async () => {
  const flags = await flagsByCommand();
  const wrong = [...manual.matchAll(/`(?:npx )?assay ([a-z][^`]*)`/g)].filter(([, text]) => {
    const name = [2, 1].map((count) => text.split(/\s+/, count).join(' ')).find((each) => flags.has(each));
    const known = [...(flags.get(name ?? '') ?? []), '--help'];
    return name === undefined || text.match(/--[a-z-]+/g)?.some((flag) => !known.includes(flag));
  });
  expect(wrong.map(([span]) => span)).toEqual([]);
});

test('every command is on the page of commands, and every flag in the manual', async () => {
  const flags = await flagsByCommand();
  const page = readPage('docs/cli.md');
  expect([...flags.keys()].filter((name) => !new RegExp(`(\`|assay )${name}\\b`).test(page))).toEqual([]);
  expect([...flags.values()].flat().filter((flag) => !new RegExp(`${flag}(?![\\w-])`).test(manual))).toEqual([]);
});

test('every key of a spec is in the manual', () => {
  const keys = new Set<string>();
  JSON.stringify(schema, (key, value) => {
    if (key === 'properties') for (const name of Object.keys(value)) keys.add(name);
    return value;
  });
  expect(keys.size).toBeGreaterThan(100);
  const code = manual.match(/`+[^`]+`+/g)?.join(' ') ?? '';
  expect([...keys].filter((key) => !key.startsWith('$') && !new RegExp(`\\b${key}\\b`).test(code))).toEqual([]);
});

test('every npm script and file of the project that the manual names exists', () => {
  const scripts = [...manual.matchAll(/npm run ([\w:-]+)/g)].map(([, name]) => name);
  expect(scripts.filter((name) => !(name in manifest.scripts))).toEqual([]);
  const own = ['README.md', 'docs/architecture.md', 'docs/verification.md', 'docs/scale.md', 'docs/cost.md'];
  const paths = own.flatMap((page) => readPage(page).match(/(?<=`(node )?)(lib|test|scripts)\/[\w./-]+(?=`)/g) ?? []);
  expect(paths.length).toBeGreaterThan(5);
  expect(paths.filter((path) => !existsSync(join(__dirname, '../..', path)))).toEqual([]);
});

test('the README installs the emulators that the command asks for and the tests use', () => {
  const install = lines.find(({ words }) => words[0] === '.venv/bin/pip');
  expect(install?.words.slice(2)).toEqual(REQUIREMENTS);
  expect(readPage('test/interop/requirements.txt').split('\n')).toEqual(expect.arrayContaining(REQUIREMENTS));
});

test('the licence is the text of Apache-2.0', () => {
  expect(manifest.license).toBe('Apache-2.0');
  // The SHA-256 of Debian's /usr/share/common-licenses/Apache-2.0.
  expect(createHash('sha256').update(readPage('LICENSE')).digest('hex')).toBe(
    'cfc7749b96f63bd31c3c42b5c471bf756814053e847c10f3eb003417bc523d30',
  );
});
