import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { ROOT } from '../harness/assay';
import { type Case, ratio } from '../harness/case';
import { measure } from '../harness/measure';
import { ORDERS_SPEC } from '../harness/orders';
import { type Contestant, race } from '../harness/race';

const DATASETS = 50;
const TEMPLATE = 'out/Bench.template.json';

/** The main workload's customers, and copies of its orders with all their rules. */
export const synth: Case = async (bench) => {
  const { datasets } = parse(readFileSync(ORDERS_SPEC, 'utf8')) as { datasets: Record<'customers' | 'orders', object> };
  const copies = Array.from({ length: DATASETS - 1 }, (_, n): [string, object] => [
    `orders_${n}`,
    { ...datasets.orders, source: { files: `orders_${n}_*` } },
  ]);
  const spec = join(bench.scratch, 'spec.json');
  const all = { customers: datasets.customers, ...Object.fromEntries(copies) };
  writeFileSync(spec, JSON.stringify({ name: 'bench', datasets: all }));
  const tables = { 'AWS::Glue::Table': 3 * DATASETS };
  const lakehouse = app(`synth of ${DATASETS} datasets`, ['synth-lakehouse.js', spec], tables);
  const { command, env } = lakehouse.prepare(bench.scratch);
  await measure(command, env);
  const timings = await race(
    [
      lakehouse,
      app('synth of one bucket', ['synth-bucket.js'], { 'AWS::S3::Bucket': 1 }),
      app('synth of their finished template', ['synth-template.js', join(bench.scratch, TEMPLATE)], tables),
    ],
    bench,
  );
  return { timings, verdicts: [ratio(timings[0], timings[1], 'at most', 3)] };
};

/** Runs an app as the CDK's command line would, with this project's context. */
function app(name: string, [program = '', ...args]: string[], leastResources: Record<string, number>): Contestant {
  const { context } = JSON.parse(readFileSync(join(ROOT, 'cdk.json'), 'utf8')) as { context: object };
  return {
    name,
    rounds: 3,
    prepare: (folder) => ({
      command: [process.execPath, join(__dirname, '../programs', program), ...args],
      env: { CDK_OUTDIR: join(folder, 'out'), CDK_CONTEXT_JSON: JSON.stringify(context) },
      verify() {
        const template = readFileSync(join(folder, TEMPLATE), 'utf8');
        const resources = Object.values(
          (JSON.parse(template) as { Resources: Record<string, { Type: string }> }).Resources,
        );
        for (const [type, least] of Object.entries(leastResources)) {
          const count = resources.filter(({ Type }) => Type === type).length;
          if (count < least) throw new Error(`The ${name} made ${count} of ${type}, and not at least ${least}.`);
        }
      },
    }),
  };
}
