import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { assay, temporaryFolder, TestLake } from '../support/lake';
import { samples } from '../support/pages';
import { csvOf, folderOf, profileOf } from './support';

test('gives the figures that plain arithmetic does', async () => {
  const values = Array.from({ length: 997 }, (_, at) => ((at * at * 31) % 400) - 100);
  const words = ['Ab-12', 'Ab-12', 'Éé-34', 'x y', 'd41d8cd98f00b204e9800998ecf8427e'];
  const { datasets } = await profileOf(
    folderOf({
      'a.csv': csvOf({
        n: [...values.map(String), 'oops', 'oops', ' '],
        word: [...words, ...Array<string>(995).fill('z')],
      }),
    }),
    '--limit',
    '4',
  );
  const [number, word] = datasets[0].columns;

  const sorted = values.toSorted((a, b) => a - b);
  const [low, high] = [sorted[0], sorted[996]];
  const mean = values.reduce((sum, value) => sum + value) / 997;
  const counts = [...new Set(sorted)].map((value) => ({
    value: String(value),
    count: values.filter((other) => other === value).length,
  }));
  expect(number).toMatchObject({
    nulls: 1,
    invalid: 2,
    distinct: counts.length,
    minimum: String(low),
    maximum: String(high),
    mean: expect.closeTo(mean, 9),
    standardDeviation: expect.closeTo(Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / 996), 9),
    quantiles: Object.fromEntries(
      [1, 5, 25, 50, 75, 95, 99].map((p) => [`p${p}`, String(sorted[Math.ceil(9.97 * p) - 1])]),
    ),
    histogram: Array.from(
      { length: 20 },
      (_, bin) => values.filter((value) => Math.floor(((value - low) * 20) / (high - low + 1)) === bin).length,
    ),
    commonest: counts.toSorted((a, b) => b.count - a.count).slice(0, 4),
    invalidValues: [{ value: 'oops', count: 2, reason: 'is not a whole number' }],
  });
  expect(word.length).toEqual({ minimum: 1, maximum: 32, mean: expect.closeTo((15 + 3 + 32 + 995) / 1000, 9) });
  expect(word.patterns.map(({ pattern, count }) => [pattern, count])).toEqual([
    ['a', 995],
    ['Aa-99', 3],
    ['a a', 1],
    ['x'.repeat(32), 1],
  ]);
});

test('copes with the ends of each range', async () => {
  const columns = {
    huge: ['1.7e+308', '-1.7e+308', '1.0'],
    same: ['5', '5'],
    old: ['0001-01-01', '9999-12-31'],
    long: ['x'.repeat(5000)],
  };
  const [huge, same, old, long] = (await profileOf(folderOf({ 'a.csv': csvOf(columns) }))).datasets[0].columns;
  expect([huge.quantiles?.p50, huge.histogram?.reduce((sum, count) => sum + count), huge.standardDeviation]).toEqual([
    '1.0',
    3,
    undefined,
  ]);
  expect(same).toMatchObject({ histogram: [2], standardDeviation: 0 });
  expect([old.histogram?.[0], old.histogram?.[19]]).toEqual([1, 1]);
  expect([long.length?.maximum, long.maximum]).toEqual([5000, `${'x'.repeat(200)}…`]);
});

test('the manual shows what the command prints', async () => {
  const folder = folderOf({ 'orders.csv': samples('docs/profile.md', 'csv')[0] });
  const [command, ...printed] = samples('docs/profile.md', 'console')[0].split('\n');
  const { stdout } = await assay(...command.replace('orders.csv', join(folder, 'orders.csv')).split(' ').slice(2));
  expect(stdout.replace(`${folder}/`, '')).toBe(printed.join('\n'));
});

describe('with a spec', () => {
  const lake = new TestLake(`
name: crm
timeZone: Europe/Berlin
datasets:
  people:
    source: { files: "people*", nulls: ["?"] }
    columns:
      id: { type: string, from: Nr }
      seen: timestamp
      salary: { type: int, sensitive: true }
      twice: { type: int, sql: salary * 2 }
  visits: { source: { files: "visits*" }, columns: { id: int } }
`);
  const people = 'Nr,seen,salary,ssn\n1,2026-01-01 12:00:00,73519,555-12\n2,?,about 98761,555-13\n';
  const folder = folderOf({ 'people.csv': people, 'other.csv': people });

  test('reads as the spec does', async () => {
    const { datasets, passedOver } = await profileOf(folder, '--spec', lake.specPath);
    expect(datasets).toMatchObject([{ name: 'people', notes: [expect.stringContaining('undeclared column "ssn"')] }]);
    expect(datasets[0].columns).toMatchObject([
      { name: 'id', header: 'Nr', type: 'string', reading: { from: 'Nr' } },
      { name: 'seen', minimum: '2026-01-01T11:00:00Z', nulls: 1 },
      { name: 'salary', sensitive: true, invalid: 1, distinct: 1 },
    ]);
    expect(passedOver).toEqual([join(folder, 'other.csv')]);
  });

  test('shows no sensitive value in any form', async () => {
    const out = join(temporaryFolder(), 'profile.html');
    const runs = [[], ['--json', '--out', out]].map((flags) =>
      assay('profile', folder, '--spec', lake.specPath, ...flags),
    );
    const texts = [...(await Promise.all(runs)).map(({ stdout }) => stdout), readFileSync(out, 'utf8')];
    for (const text of texts)
      expect([text.includes('salary'), /73,?519|98761|99999|555-/.test(text)]).toEqual([true, false]);
  });

  test('takes a file that no glob does only with --dataset', async () => {
    const file = join(folder, 'other.csv');
    expect((await profileOf(file, '--spec', lake.specPath)).unreadable[0].message).toMatch(/--dataset/);
    expect((await profileOf(file, '--spec', lake.specPath, '--dataset', 'people')).datasets[0].rows).toBe(2);
    expect((await profileOf(file, '--spec', lake.specPath, '--dataset', 'visits')).unreadable[0].message).toMatch(
      /lacks the column "id"/,
    );
  });
});

describe('flags', () => {
  const folder = folderOf({ 'a.csv': 'x,<b>y</b>\n1,\x1b[2J<script>\n', 'b.csv': 'x,z\n-1,none\n' });

  test('--dataset and --source overrule what would be inferred', async () => {
    const { datasets } = await profileOf(folder, '--dataset', 'all', '--source', 'nulls=-1,none');
    expect(datasets).toMatchObject([
      { name: 'all', rows: 2, columns: [{ nulls: 1, minimum: '1' }, { nulls: 1 }, { nulls: 2 }] },
    ]);
    expect((await profileOf(join(folder, 'b.csv'), '--source', 'header=false')).datasets[0].rows).toBe(2);
  });

  test("a file's text stays text, and --out replaces nothing unasked", async () => {
    expect((await assay('profile', folder)).stdout).toContain(String.raw`"\u001b[2J<script>"`);
    const out = join(temporaryFolder(), 'profile.html');
    writeFileSync(out, 'mine');
    expect(await assay('profile', folder, '--out', out)).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining('--force'),
    });
    expect(readFileSync(out, 'utf8')).toBe('mine');
    expect((await assay('profile', folder, '--out', out, '--force')).exitCode).toBe(0);
    expect(readFileSync(out, 'utf8')).toContain('&lt;script&gt;');
    expect(readFileSync(out, 'utf8')).not.toMatch(/<script|<b>y/);
  });

  test.each([
    [['nowhere.csv'], /Cannot read nowhere.csv/],
    [[temporaryFolder()], /no file to profile/],
    [[folder, '--out', 'profile.pdf'], /\.html or \.json/],
    [[folder, '--source', 'encodign=gbk'], /Did you mean "encoding"/],
    [[folder, '--source', 'header=maybe'], /--source header/],
    [[folder, '--limit', '0'], /from 1 to 100/],
  ])('refuses %#', async (args, message) => {
    expect(await assay('profile', ...args)).toMatchObject({ exitCode: 2, stderr: expect.stringMatching(message) });
  });
});
