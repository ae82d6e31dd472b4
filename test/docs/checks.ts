// How each kind of sample is checked.
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, stringify } from 'yaml';
import { shop } from '../../examples/shop/spec';
import { loadSpec } from '../../lib/spec';
import { TestLake, assay, temporaryFolder } from '../support/lake';
import { type Block, readPage, samples } from '../support/pages';
import { commandLinesOf } from './command-lines';

const NOW = '2026-03-15T22:30:00Z';

/** The files of the shop that the pages speak of. Order 1042 is sound, and the others each fail a rule. */
const INCOMING = {
  'customers.csv': 'Customer ID,Name,E-mail,Country,Signed up\n1,A,a@example.com,DE,2026-01-01\n',
  'orders_2026-03-15.csv': [
    'order_id,customer_id,status,channel,ordered_at,updated_at',
    ...Array.from({ length: 200 }, (_, row) => {
      const [customer, status] = [row === 1 ? 9 : 1, row > 197 ? 'lost' : 'open'];
      return `${1042 + row},${customer},${status},web,2026-03-15 10:00:00,2026-03-15 10:00:00`;
    }),
  ].join('\n'),
};

let shopFolder: Promise<string> | undefined;

/** Runs `work` in a folder with `shop.yaml`, `incoming/` and the `lake` that they give. */
export async function inShop<Result>(work: () => Promise<Result>): Promise<Result> {
  const before = process.cwd();
  process.chdir(await (shopFolder ??= openShop()));
  try {
    return await work();
  } finally {
    process.chdir(before);
  }
}

async function openShop() {
  const folder = temporaryFolder();
  const [spec, incoming, lake] = ['shop.yaml', 'incoming', 'lake'].map((name) => join(folder, name));
  writeFileSync(spec, stringify(shop));
  writeFileSync(join(folder, 'orders.csv'), 'id,price\n1,2\n2,-4.50\n3,1\n');
  mkdirSync(incoming);
  for (const [name, text] of Object.entries(INCOMING)) writeFileSync(join(incoming, name), text);
  expect(await assay('run', spec, incoming, '--lake', lake, '--now', NOW)).toMatchObject({ exitCode: 0 });
  return folder;
}

const testFiles = readdirSync(join(__dirname, '..'), { recursive: true }).map(String);

/** Runs a block's `assay` lines in the shop. Those that need AWS or Python are only parsed, by claims.test.ts. */
export const runShell = (block: Block) =>
  inShop(async () => {
    const lines = commandLinesOf(block);
    expect(lines).not.toEqual([]);
    for (const { words, shown } of lines) {
      const [program, ...args] = words;
      const line = words.join(' ');
      if (program !== 'assay') checkOtherProgram(line);
      else if (!/ (--stack|emulate|--engine spark)\b/.test(line)) {
        const { exitCode, stdout, stderr } = await assay(...args);
        const findsFault = /^assay dqdl|--fail-on/.test(line);
        expect({ line, exitCode, stderr }).toMatchObject({ line, exitCode: findsFault ? 1 : 0 });
        for (const part of shown.split(/^ *…\n/m)) expect(stdout).toContain(part);
      }
    }
  });

function checkOtherProgram(line: string) {
  const [, patterns] = /^(?:npm run test:interop --|jest) (.*)/.exec(line) ?? [];
  if (patterns !== undefined) {
    expect(patterns.split(' ').filter((pattern) => !testFiles.some((file) => file.includes(pattern)))).toEqual([]);
  } else if (line.startsWith('npm run bench')) {
    const files = readdirSync(join(__dirname, '../../bench')).filter((file) => file.endsWith('.ts'));
    const source = files.map((file) => readPage(`bench/${file}`)).join('');
    const flagsAndCases = line
      .split(' ')
      .slice(3)
      .flatMap((word) => /^(?:--)?([a-z][a-z-]*)$/.exec(word)?.[1] ?? []);
    expect(flagsAndCases.filter((name) => !new RegExp(`--${name}[ ']|\\b${name}[:',]`).test(source))).toEqual([]);
  } else {
    // The interop tests and .ci/run run these.
    expect(line).toMatch(
      /^(npm test|npm run test:interop|cdk (bootstrap|deploy)|pip install pyspark==3\.5\.6|export AWS_PROFILE=\S+)$/,
    );
  }
}

/** Checks a spec and binds its SQL. `complete` makes a whole spec of a sample that is a part of one. */
export const validate =
  (complete: (sample: Record<string, object>) => object = (sample) => ({ name: 'shop', ...sample })) =>
  async ({ code }: Block) => {
    const { specPath } = new TestLake(complete(parse(code)));
    expect(await assay('validate', specPath)).toMatchObject({ exitCode: 0, stderr: '' });
  };

export const withDataset = (orders: object, rest: object = {}) => ({ name: 'shop', datasets: { orders }, ...rest });

/** Loads a file by a block's `rules`, none of which may break. */
export async function runRules({ code }: Block) {
  const columns = {
    id: 'int',
    order_id: 'int',
    quantity: 'int',
    country: 'string',
    channel: 'string',
    email: 'string',
  };
  const lake = TestLake.of({ columns, ...parse(code) });
  writeFileSync(join(lake.folder, 'checks.ts'), samples('docs/rules.md', 'ts')[0]);
  const batch = await lake.load(`${Object.keys(columns)}\n1,1,1,DE,web,a\n2,2,1,FR,web,b\n`);
  expect(batch).toMatchObject({ status: 'published', rows: { published: 2 } });
  if (code.includes('checks.ts')) {
    expect(batch.rules.at(-1)?.message).toBe('Orders came from 2 countries, after 0 last time.');
  }
}

/** Compares a block with a part of what a command prints in the shop. */
export const printedBy =
  (...args: string[]) =>
  async ({ code }: Block) =>
    expect((await inShop(() => assay(...args))).stdout).toContain(code);

export async function runGoldQuery({ code: sql }: Block) {
  const columns = { ordered_at: 'timestamp', quantity: 'int', price: 'double', discount: 'double', status: 'string' };
  const gold = { sales: { sql, columns: { day: 'date', revenue: 'double' } } };
  const lake = new TestLake(withDataset({ columns }, { gold }));
  const rows = ['2026-03-01 10:00,2,10,0.25,open', '2026-03-01 11:00,1,7,0,cancelled', '2025-01-01 10:00,1,7,0,open'];
  await lake.load([Object.keys(columns), ...rows].join('\n'), 'orders.csv', '--now', NOW);
  expect(await lake.values('SELECT * FROM gold.sales')).toEqual([['2026-03-01', 15]]);
}

/** The JSON of the page of commands is a part of what a real run gives, but for the batch's id. */
export async function compareRunJson({ code }: Block) {
  const lake = new TestLake('');
  const [spec] = samples('docs/spec.md', 'ts');
  lake.setSpec(loadSpec(lake.file('shop.ts', spec)));
  await lake.load('id,email\n1,a@example.com\n', 'customers.csv');
  const rows = 'id,Customer ID,amount,day\n1,1,10,01/03/2026\n2,1,5,01/03/2026\n3,9,7,02/03/2026\n';
  const real = await lake.run(lake.file('orders_1.csv', rows));
  const shown = JSON.parse(code);
  const [{ batchId, rules }] = shown.batches;
  expect(real.batches[0].batchId).toHaveLength(batchId.length);
  Object.assign(shown.batches[0], {
    batchId: expect.any(String),
    rules: expect.arrayContaining(rules.map(expect.objectContaining)),
  });
  expect(real).toMatchObject(shown);
}
