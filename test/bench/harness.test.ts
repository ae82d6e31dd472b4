import { readdirSync } from 'node:fs';
import { ratio } from '../../bench/harness/case';
import { publishedBatch } from '../../bench/harness/findings';
import { measure } from '../../bench/harness/measure';
import { Peers } from '../../bench/harness/peers';
import { median, race } from '../../bench/harness/race';
import { temporaryFolder } from '../support/lake';

const node = (script: string) => [process.execPath, '-e', script];
const AGREED = { has_sku: 3, usual_price: 2.5, good_rows: 96, bad_rows: 3 };

async function racePeer(script: string) {
  const peers = new Peers(async () => ({ command: node(script), versions: [], runtime: process.execPath }), 'c.csv');
  const { good_rows, bad_rows, ...rules } = AGREED;
  const file = { path: 'o.csv', rows: 100, rules, split: { good_rows, bad_rows }, repeatedKeys: 1, rowsSharingKey: 2 };
  return race([await peers.contestant('deequ', 1, file)], { scratch: temporaryFolder(), log: () => undefined });
}

const printing = (findings: object) => `console.log('a log line\\n${JSON.stringify(findings)}')`;

test('a peer that agrees is timed', async () => {
  const [timing] = await racePeer(printing({ ...AGREED, usual_price: 2.5000000001 }));
  expect(timing.samples).toHaveLength(1);
});

test.each([
  ['a count', printing({ ...AGREED, has_sku: 4 }), 'has_sku is 4, not 3'],
  ['a measure', printing({ ...AGREED, usual_price: 2.51 }), 'usual_price is 2.51, not 2.5'],
  ['its split', printing({ ...AGREED, good_rows: 97 }), 'good_rows is 97, not 96'],
  ['a rule that it left out', printing({ ...AGREED, has_sku: undefined }), 'has_sku is missing'],
  ['its exit code', `${printing(AGREED)}; process.exitCode = 1`, 'ended with exit code 1'],
])('a peer is refused for %s', async (_, script, message) => {
  await expect(racePeer(script)).rejects.toThrow(message);
});

test.each([
  [{ status: 'duplicate', message: 'Seen before.' }, 'not published: Seen before.'],
  [{ status: 'published', rows: { read: 100, published: 97, quarantined: 2, superseded: 0 } }, 'came out as'],
  [{ status: 'published', rows: { read: 100, published: 0, quarantined: 100, superseded: 0 } }, 'came out as'],
])('a run of Assay that did other work is refused: %j', (batch, message) => {
  expect(() => publishedBatch(JSON.stringify({ batches: [batch] }), 100)).toThrow(message);
});

test('contestants take turns for their own number of rounds, and leave nothing behind', async () => {
  const order: string[] = [];
  const contestant = (name: string, rounds: number) => ({
    name,
    rounds,
    prepare: () => ({ command: node(''), verify: () => void order.push(name) }),
  });
  const scratch = temporaryFolder();
  await race([contestant('a', 3), contestant('b', 2)], { scratch, log: () => undefined });
  expect([order.join(''), readdirSync(scratch)]).toEqual(['abbaa', []]);
});

test('medians and ratios', () => {
  expect([median([10, 1, 2]), median([10, 1, 2, 3])]).toEqual([2, 2.5]);
  const took = (seconds: number) => ({ name: '', seconds, cpuSeconds: 1, peakMegabytes: 1, samples: [] });
  const bounds = ['at most', 'at least', 'under', 'over'] as const;
  const met = (limit: number) => bounds.filter((bound) => ratio(took(6), took(3), bound, limit).isMet).join(', ');
  expect([met(1), met(2), met(3)]).toEqual(['at least, over', 'at most, at least', 'at most, under']);
});

(process.platform === 'linux' ? test : test.skip)("a process's memory includes its child's", async () => {
  const child = 'globalThis.held = Buffer.alloc(200e6, 1); setTimeout(() => {}, 600)';
  const { sample } = await measure(node(`child_process.spawnSync(process.execPath, ['-e', '${child}'])`));
  expect(sample.peakMegabytes).toBeGreaterThan(200);
  expect(sample.peakMegabytes).toBeLessThan(400);
  expect(sample.cpuSeconds).toBeGreaterThan(0);
});
