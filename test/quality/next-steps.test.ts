// Each command that an alert prints is split by a real shell, and run.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { NextStep } from '../../lib/quality/alerts/next-steps';
import type { Issue } from '../../lib/quality/issues';
import { TestLake, assay } from '../support/lake';

const lake = new TestLake(`
name: shop
datasets:
  order:
    source: { files: "order*" }
    columns: { id: int, n: int }
    expected: { every: 1d }
    rules:
      positive: { column: n, above: 0, haltAbove: 50%, environments: [prod] }
      small: { column: n, below: 100, action: mark }
      not_seven: { sql: n <> 7, action: drop }
      low_id: { column: id, below: 10 }
gold:
  order:
    sql: SELECT id, n * 1.02 AS n FROM silver.order
    columns: { id: int, n: double }
    rules:
      adds_up: { columns: [n], reconcile: SELECT sum(n) AS n FROM silver.order, tolerance: 5% }
      tiny: { column: n, below: 500 }
`);
const PROD = ['--environment', 'prod'];
let alerts: (Issue & { nextSteps: NextStep[] })[];

beforeAll(async () => {
  const files = [lake.file('order_1.csv', 'id,n\n1,100000\n2,7\n11,1\n'), lake.file('order_2.csv', 'id,n\n3,-1\n')];
  await lake.run(...files, ...PROD, '--now', '2026-03-02T08:00:00Z');
  ({ alerts } = JSON.parse((await lake.command('status', ...PROD, '--json', '--now', '2026-03-04T08:00:00Z')).stdout));
});

function commandsOf(kind: string, rule?: string) {
  const steps = alerts.find((alert) => alert.kind === kind && alert.rule === rule)?.nextSteps ?? [];
  return steps.flatMap(({ command }) => command ?? []);
}

async function run(command: string) {
  const words = execFileSync('sh', ['-c', `printf '%s\\0' ${command}`], { encoding: 'utf8' }).split('\0');
  const { stdout, stderr } = await assay(
    ...words.slice(1, -1).map((word) => (word.endsWith('.csv') ? join(lake.folder, word) : word)),
  );
  return stdout + stderr;
}

test.each([
  ['missing', undefined, /order_2\.csv +halted/],
  ['halted', 'positive', /positive +1 of 1 row failed/],
  ['businessRule', 'small', /^ *1 +100000 /m],
  ['businessRule', 'not_seven', /order_1\.csv +fail/],
  ['businessRule', 'tiny', /n must be below 500/],
  ['discrepancy', 'adds_up', /pass +1 group/],
])('the first command of the %s alert on %s shows what is wrong', async (kind, rule, shown) => {
  expect(await run(commandsOf(kind, rule)[0])).toMatch(shown);
});

test('the rows of a halted batch lead to its retry, by the rules that halted it', async () => {
  expect(await run(commandsOf('businessRule', 'positive')[1])).toContain('Halted by positive');
});

test('quarantined rows lead through an export to their replay', async () => {
  const [, exporting, replaying] = commandsOf('businessRule', 'low_id');
  const [, path] = /Wrote 1 row of order to (\S+)\. /.exec(await run(exporting)) ?? [];
  writeFileSync(path, readFileSync(path, 'utf8').replace(/,"?11"?,/, ',9,'));
  await run(replaying);
  expect(await lake.column('SELECT id FROM silver.order ORDER BY id')).toEqual([1, 9]);
});
