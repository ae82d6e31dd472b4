import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Progress } from '../../lib/cli/progress';
import { listTables, loadSpec } from '../../lib';
import { TestLake, assay, contentsOf, counts, ruleOf } from '../support/lake';

const SPEC = `
name: shop
datasets:
  orders:
    description: What was bought.
    source: { files: "orders*" }
    columns: { id: bigint, customer: int }
    key: [id]
    rules:
      known: { column: customer, references: customers.id, haltAbove: 90% }
      small: { column: id, below: 100, action: warn, environments: [prod], description: Ids are short. }
  customers:
    source: { files: "crm/*.csv" }
    columns: { id: int }
`;

function shop() {
  const lake = new TestLake(SPEC);
  const customers = lake.file('crm/export.csv', 'id\n1\n');
  const orders = lake.file('orders.csv', 'id,customer\n1,1\n2,7\n3,8\n');
  return {
    lake,
    customers,
    orders,
    run: (...args: string[]) => assay('run', lake.specPath, ...args, '--lake', lake.lake),
  };
}

describe('assay run', () => {
  test('prints counts, a line per rule and a few failing values', async () => {
    const { run, customers, orders } = shop();
    const { stdout, stderr, exitCode } = await run(orders, customers);
    expect(stdout).toMatch(/orders.csv → orders: published\n {2}3 rows read: 1 published, 2 quarantined\n/);
    expect(stdout).toMatch(
      /fail +known +\[quarantine\] 2 of 3 rows failed. Row 2: customer must exist in customers.id, but it is "7".\n +Also row 3: "8"\n/,
    );
    expect(stdout).toMatch(/skipped +small +The rule is enabled only in prod./);
    expect(stdout).toMatch(/2 files: 2 published.\n4 rows read: 2 published, 2 quarantined./);
    expect([exitCode, stderr]).toEqual([0, '']);
    expect((await run(orders, '--verbose', '--load-duplicates')).stdout).toMatch(/pass +id.required +3 rows passed/);
  });

  test('lists every rule in JSON', async () => {
    const { lake, customers, orders } = shop();
    const [, batch] = (await lake.run(customers, orders)).batches;
    expect(batch).toMatchObject({ dataset: 'orders', file: 'orders.csv', status: 'published' });
    expect(batch.rows).toEqual(counts({ read: 3, published: 1, quarantined: 2 }));
    expect(batch).not.toHaveProperty('message');
    expect(ruleOf(batch, 'id.type')).toMatchObject({ outcome: 'pass', failedRows: 0 });
    const listed = listTables(loadSpec(lake.specPath)).find(({ name }) => name === 'orders')!;
    expect(batch.rules.map(({ name }) => name)).toEqual(listed.rules.map(({ name }) => name));
  });

  test('a dry run judges as a real one does, parents included, and writes nothing', async () => {
    const { lake, customers, orders } = shop();
    const dry = await lake.run(orders, customers, '--dry-run');
    expect(existsSync(lake.lake)).toBe(false);
    await lake.run(customers);
    const before = contentsOf(lake.lake);
    expect((await lake.run(orders, customers, '--dry-run')).batches).toMatchObject([
      { status: 'duplicate' },
      { rows: dry.batches[1].rows },
    ]);
    expect(contentsOf(lake.lake)).toEqual(before);
    expect((await lake.run(orders)).batches[0].rules).toEqual(dry.batches[1].rules);
  });

  test('a folder is read in natural order, and what no dataset asks for is passed over', async () => {
    const { lake, run } = shop();
    const folder = dirname(lake.file('ORDERS_10.CSV', 'id,customer\n1,\n'));
    mkdirSync(join(folder, 'crm'));
    for (const name of ['orders_9.csv', 'crm/a.csv', 'notes.txt', '.orders_hidden.csv'])
      writeFileSync(join(folder, name), 'id,customer\n2,\n');
    const { stdout, stderr } = await run(folder, '--json');
    expect(JSON.parse(stdout).batches.map(({ file }: { file: string }) => file)).toEqual([
      'crm/a.csv',
      'orders_9.csv',
      'ORDERS_10.CSV',
    ]);
    expect(stderr).toMatch(/Passed over 1 file that no dataset asks for: .*notes.txt/);
  });

  test('--dataset outranks the globs, and a lone dataset takes any file', async () => {
    const { lake, orders } = shop();
    expect((await lake.run(orders, '--dataset', 'customers')).batches[0].dataset).toBe('customers');
    expect(
      (await TestLake.of({ source: { files: 'a*' }, columns: { id: 'int' } }).load('id\n1\n', 'b.csv')).status,
    ).toBe('published');
  });

  test('one bad file does not stop the next, and the exit code is 1', async () => {
    const { lake, customers } = shop();
    const { batches, exitCode } = await lake.run(
      lake.file('crm/binary.csv', Buffer.from([0x89, 0x50, 0x4e, 0x47, 0, 0, 0xff, 0xfe])),
      customers,
    );
    expect([exitCode, ...batches.map(({ status }) => status)]).toEqual([1, 'rejected', 'published']);
  });

  test('paths with glob characters and quotes mean just themselves', async () => {
    const lake = TestLake.of({ columns: { id: 'int' }, key: ['id'] });
    const file = lake.file("g[1]'s.csv", 'id\n1\n');
    writeFileSync(join(dirname(file), "g1's.csv"), 'id\n2\n');
    const folder = join(lake.folder, "la[k]e's id=9 *");
    for (const flags of [[], ['--load-duplicates']])
      await assay('run', lake.specPath, file, '--lake', folder, ...flags);
    const { stdout } = await assay(
      'query',
      lake.specPath,
      'SELECT id, _source_file FROM silver.items',
      '--lake',
      folder,
      '--json',
    );
    expect(JSON.parse(stdout)).toEqual([{ id: 1, _source_file: "g[1]'s.csv" }]);
  });

  test('control characters in values and file names never reach the terminal', async () => {
    const lake = TestLake.of({ columns: { id: 'int' } });
    const file = lake.file('a\x1b[2J\n.csv', 'id\n\x1b[31m\n"x\ny\x9b"\n');
    const run = await assay('run', lake.specPath, file, '--lake', lake.lake);
    const query = await assay('query', lake.specPath, 'SELECT * FROM quarantine.items', '--lake', lake.lake);
    for (const { stdout } of [run, query]) {
      expect(stdout).toContain('\\u001b[31m');
      expect(stdout.replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
    }
  });
});

describe('a mistake gets one message and its exit code, and the lake is unchanged', () => {
  type Shop = ReturnType<typeof shop>;

  test.each<[string, (shop: Shop) => ReturnType<typeof assay>, RegExp]>([
    [
      'a missing file after a good one',
      ({ run, orders }) => run(orders, 'absent.csv'),
      /^error: Cannot read absent.csv: it does not exist/,
    ],
    [
      'a file of no dataset',
      ({ run, lake }) => run(lake.file('x.csv', 'id\n1\n')),
      /No dataset takes .*x.csv.*orders takes "orders\*".*--dataset/,
    ],
    [
      'a file of two datasets',
      ({ run, lake }) => run(dirname(dirname(lake.file('crm/orders.csv', 'id\n1\n')))),
      /matches the datasets/,
    ],
    ['a folder with nothing to load', ({ run, lake }) => run(dirname(lake.file('x.csv', ''))), /has no file to load/],
    ['a device', ({ run }) => run('/dev/null', '--dataset', 'orders'), /not a regular file/],
    ['an unknown dataset', ({ run, orders }) => run(orders, '--dataset', 'order'), /Did you mean "orders"/],
    ['a bad clock', ({ run, orders }) => run(orders, '--now', '2026-02-30'), /Write an ISO time/],
    ['an unknown flag', ({ run, orders }) => run(orders, '--dryrun'), /Did you mean --dry-run/],
    ['no path', ({ run }) => run(), /missing required argument 'paths'/],
    ['an unknown command', () => assay('rnu'), /Did you mean run/],
    ['a missing spec', ({ orders }) => assay('run', 'absent.yaml', orders), /Cannot read the spec absent.yaml/],
    [
      'a bad spec',
      ({ run, orders, lake }) => (lake.setSpec(SPEC.replace('below', 'belov')), run(orders)),
      /1 problem[^]*Did you mean "below"/,
    ],
    [
      'a file as the lake',
      ({ lake, orders }) => assay('run', lake.specPath, orders, '--lake', orders),
      /cannot be the lake/,
    ],
    [
      'a query of an unknown table',
      ({ lake }) => assay('query', lake.specPath, 'FROM silver.order_s', '--lake', lake.lake),
      /Did you mean/,
    ],
    [
      'a query that writes',
      ({ lake }) => assay('query', lake.specPath, `COPY (SELECT 1) TO '${lake.lake}/silver/x'`, '--lake', lake.lake),
      /Only a SELECT/,
    ],
    [
      'a query of a file outside the lake',
      ({ lake, orders }) => assay('query', lake.specPath, `FROM '${orders}'`, '--lake', lake.lake),
      /Cannot access file/,
    ],
  ])('%s', async (_name, act, message) => {
    const context = shop();
    await context.run(context.customers);
    const before = contentsOf(context.lake.lake);
    const { exitCode, stdout, stderr } = await act(context);
    expect({ exitCode, stdout, stderr }).toEqual({ exitCode: 2, stdout: '', stderr: expect.stringMatching(message) });
    expect(stderr).not.toMatch(/\n\s+at /);
    expect(contentsOf(context.lake.lake)).toEqual(before);
  });

  test('a file that may not be read', () => {
    const { lake, customers, orders } = shop();
    chmodSync(orders, 0o000);
    chmodSync(lake.folder, 0o777);
    // The superuser may read anything, so it becomes nobody once the program is loaded.
    const program = `const { main } = require('./dist/lib/cli/main'), { processTerminal } = require('./dist/lib/cli/terminal');
      require('cdk-assay/package.json');
      if (process.getuid() === 0) process.setuid(65534);
      main(process.argv.slice(1), processTerminal()).then(process.exit);`;
    const args = ['-e', program, 'run', lake.specPath, customers, orders, '--lake', lake.lake];
    const { status, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8', cwd: join(__dirname, '../..') });
    expect({ status, stderr }).toEqual({
      status: 3,
      stderr: `error: Cannot read ${orders}: permission is denied. Check its owner and mode.\n`,
    });
    expect(existsSync(lake.lake)).toBe(false);
  });
});

describe('assay query', () => {
  const columns = {
    i: 'int',
    b: 'bigint',
    d: 'decimal(20,2)',
    f: 'double',
    y: 'boolean',
    day: 'date',
    at: 'timestamp',
    s: 'string',
  };
  const content =
    'i,b,d,f,y,day,at,s\n1,9007199254740993,123456789012345678.5,0.1,true,2026-03-01,2026-03-01T23:30:00.000001-05:00,\n';

  test('gives exact JSON, in UTC on any host, from a lake that was moved', async () => {
    const lake = TestLake.of({ columns });
    await lake.load(content);
    cpSync(lake.lake, `${lake.lake}-moved`, { recursive: true });
    const sql = 'SELECT i, b, d, f, y, day, "at", s, "at"::TIMESTAMPTZ AS zoned FROM silver.items';
    const args = [
      join(__dirname, '../../dist/bin/assay.js'),
      'query',
      lake.specPath,
      sql,
      '--lake',
      `${lake.lake}-moved`,
      '--json',
    ];
    const { stdout } = spawnSync(process.execPath, args, {
      encoding: 'utf8',
      env: { ...process.env, TZ: 'Asia/Tokyo' },
    });
    expect(JSON.parse(stdout)).toEqual([
      {
        i: 1,
        b: '9007199254740993',
        d: '123456789012345678.50',
        f: 0.1,
        y: true,
        day: '2026-03-01',
        at: '2026-03-02 04:30:00.000001',
        s: null,
        zoned: '2026-03-02 04:30:00.000001+00',
      },
    ]);
  });

  test('prints a table, with numbers to the right', async () => {
    const lake = TestLake.of({ columns });
    await lake.load(content);
    const { stdout } = await assay(
      'query',
      lake.specPath,
      "SELECT '日本' AS t, i AS number, s FROM silver.items;",
      '--lake',
      lake.lake,
    );
    expect(stdout).toBe('t     number  s\n──────────────────\n日本       1  NULL\n(1 row)\n');
  });

  test('of a lake that does not exist gives empty tables, says so, and creates nothing', async () => {
    const lake = TestLake.of({ columns });
    const result = await assay(
      'query',
      lake.specPath,
      'SELECT count(*) AS n FROM quarantine.items',
      '--lake',
      lake.lake,
      '--json',
    );
    expect([JSON.parse(result.stdout), existsSync(lake.lake)]).toEqual([[{ n: '0' }], false]);
    expect(result.stderr).toMatch(/There is no lake/);
  });
});

test('assay list shows each rule with its layer, action, state and description, as the library does', async () => {
  const { lake } = shop();
  const { stdout } = await assay('list', lake.specPath);
  expect(stdout).toMatch(/silver.orders \(files orders\*; load merge; key id\)\n {2}What was bought./);
  expect(stdout).toMatch(/id.required +bronze +quarantine +enabled +id must have a value/);
  expect(stdout).toMatch(/known +silver +quarantine, halt above 90% +enabled +customer must exist in customers.id/);
  expect(stdout).toMatch(/small +silver +warn +disabled +Ids are short./);
  const inProd = JSON.parse((await assay('list', lake.specPath, '--environment', 'prod', '--json')).stdout);
  expect(inProd).toEqual(listTables(loadSpec(lake.specPath), { environment: 'prod' }));
  expect(inProd[1].rules.at(-1)).toMatchObject({ name: 'small', enabled: true });
});

test("assay export dqdl prints a table's ruleset, with what it leaves out as comments", async () => {
  const { specPath } = shop().lake;
  expect((await assay('export', 'dqdl', specPath, '--table', 'orders')).stdout).toBe(`# silver.orders
# Left out: known. It needs a second table, and a stored ruleset has one.
# Left out: small. The rule is enabled only in prod.
Rules = [
    IsPrimaryKey "id",
    IsComplete "id",
    ColumnExists "id",
    ColumnExists "customer"
]
`);
  expect(JSON.parse((await assay('export', 'dqdl', specPath, '--json')).stdout)).toMatchObject([
    { table: 'silver.customers' },
    { table: 'silver.orders' },
  ]);
  expect(await assay('export', 'dqdl', specPath, '--table', 'order')).toMatchObject({
    exitCode: 2,
    stderr: expect.stringMatching(/"orders"\?/),
  });
  expect((await assay('export', 'dqdl')).exitCode).toBe(2);
});

test('assay validate counts what a good spec has', async () => {
  expect(await assay('validate', shop().lake.specPath)).toMatchObject({
    exitCode: 0,
    stdout: expect.stringMatching(/2 datasets, 0 gold tables and 2 rules/),
  });
});

test.each([[[]], [['run']], [['query']], [['list']], [['validate']]])(
  'assay %s --help has examples',
  async (command) => {
    expect(await assay(...command, '--help')).toMatchObject({
      exitCode: 0,
      stdout: expect.stringMatching(/Examples:\n {2}assay /),
    });
  },
);

test('progress is silent on short work, and speaks on long work until it is cleared', () => {
  jest.useFakeTimers();
  const lines: string[] = [];
  const progress = new Progress({
    out() {},
    err: (text) => lines.push(text),
    isInteractive: false,
    paint: (_style, text) => text,
  });
  progress.show('hashing');
  jest.advanceTimersByTime(4000);
  progress.show('judging');
  jest.advanceTimersByTime(1000);
  progress.clear();
  jest.advanceTimersByTime(60_000);
  jest.useRealTimers();
  expect(lines).toEqual(['judging (5 s)\n']);
});
