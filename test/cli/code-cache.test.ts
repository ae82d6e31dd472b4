import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { execFileSync } from 'node:child_process';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const dist = join(__dirname, '../../dist/lib/cli');
const folder = mkdtempSync(join(tmpdir(), 'assay-code-cache-'));
afterAll(() => rmSync(folder, { recursive: true }));

/** In a process of its own, since V8 remembers what one process has compiled. */
function load(file: string, { write = false } = {}) {
  const program = `
    const loaded = require(process.argv[1]).loadWithCodeCache(process.argv[2]);
    console.log(JSON.stringify({ usedCache: loaded.usedCache, answer: loaded.exports.answer?.() }));
    if (${write}) loaded.writeCache();`;
  return JSON.parse(execFileSync(process.execPath, ['-e', program, join(dist, 'code-cache.js'), file]).toString());
}

test('the built command starts from its cache', () => {
  expect(load(join(dist, 'main.js')).usedCache).toBe(true);
});

test('a file that was patched to the same length runs its new code', () => {
  const file = join(folder, 'module.js');
  writeFileSync(file, 'exports.answer = () => 1;');
  expect(load(file, { write: true })).toEqual({ usedCache: false, answer: 1 });
  expect(load(file)).toEqual({ usedCache: true, answer: 1 });
  writeFileSync(file, 'exports.answer = () => 2;');
  expect(load(file)).toEqual({ usedCache: false, answer: 2 });
});
