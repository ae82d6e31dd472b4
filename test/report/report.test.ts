import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { SaxesParser } from 'saxes';
import type { Report } from '../../lib/quality/report/types';
import { TestLake, assay, contentsOf } from '../support/lake';
import * as story from './story';
import { HOSTILE_RULE, SUNDAY_NIGHT, report, reportData } from './story';

/** The elements of a well-formed document, each with its attributes. */
function elementsOf(xml: string) {
  const elements: Record<string, string>[] = [];
  const parser = new SaxesParser();
  parser.on('opentag', ({ name: tag, attributes }) => elements.push({ tag, ...(attributes as object) }));
  parser.write(xml).close();
  return elements;
}

describe('a week with a story', () => {
  let lake: TestLake;
  let week: Required<Report>;
  let stored: object;
  beforeAll(async () => {
    lake = await story.storyLake();
    stored = contentsOf(lake.lake);
    week = await reportData(lake, '--now', SUNDAY_NIGHT);
  });

  test("counts files and rows by the days of the spec's zone, and writes nothing", () => {
    expect(week.current).toMatchObject({
      firstDay: '2026-03-09',
      lastDay: '2026-03-15',
      files: { delivered: 8, rejected: 2, halted: 2 },
      rows: { read: 31, published: 14, quarantined: 14, held: 3 },
    });
    expect(week.previous).toMatchObject({ files: { delivered: 2 }, rows: { read: 14, quarantined: 2 } });
    expect(week.days.map(({ files }) => files.delivered)).toEqual([0, 2, 0, 0, 0, 0, 0, 3, 4, 0, 0, 0, 0, 1]);
    // Of the week's 25 orders, 3 have no customer.
    expect(week.current.scores.referentialIntegrity).toBeCloseTo(88);
    expect(week.notes).toEqual([]);
    expect(contentsOf(lake.lake)).toEqual(stored);
  });

  test('lists each issue once, the open ones first', () => {
    const lines = week.issues.map((each) => [
      each.rule ?? each.kind,
      each.severity,
      each.open,
      each.occurrences,
      each.waitingRows,
    ]);
    expect(lines).toEqual([
      ['positive', 'critical', true, 1, 5],
      ['address', 'critical', true, 1, 4],
      ['file.header', 'critical', true, 2, 0],
      ['positive', 'high', true, 1, 4],
      ['known', 'high', true, 1, 3],
      [HOSTILE_RULE, 'high', true, 2, 2],
      ['address', 'high', true, 1, 1],
      ['missing', 'high', false, 1, 0],
      ['small', 'low', false, 1, 0],
    ]);
    // The other rejected file was sent again.
    expect(week.issues[2].latest.file).toBe('orders_4.csv');
    expect(week.issues[1].reaches).toEqual(['silver.orders', 'gold.totals']);
  });

  test('ranks fixes by the rows that each alone would recover', () => {
    const lines = week.weekly.fixes.map((fix) => [
      fix.rule ?? fix.file,
      fix.recovers,
      fix.alsoNeedOthers,
      fix.releases,
    ]);
    expect(lines).toEqual([
      ['positive', 3, 1, []],
      // Customer 2 is written 02 in one order, and the other also fails a rule that only marks.
      ['served', 1, 0, [{ table: 'silver.orders', rows: 2 }]],
      ['known', 3, 0, []],
      ['orders_5.csv', 2, 3, []],
      ['customers_3.csv', 1, 3, []],
      [HOSTILE_RULE, 1, 1, []],
      ['address', 1, 0, []],
    ]);
  });

  test('traces a recurring issue to its files, column and values', () => {
    expect(week.weekly.recurring.map(({ rule }) => rule).sort()).toEqual([
      HOSTILE_RULE,
      'address',
      'file.header',
      'positive',
    ]);
    expect(week.weekly.recurring[0]).toMatchObject({
      rule: 'positive',
      failedRows: { thisWeek: 6, weekBefore: 1 },
      sources: [{ pattern: 'orders_*.csv', delivered: 6, failing: 3, failedRows: 7 }],
      badValues: {
        columns: ['quantity'],
        commonest: [
          { values: ['0'], rows: 6 },
          { values: ['-1'], rows: 1 },
        ],
      },
    });
  });

  test('finds the deadline that was missed', () => {
    expect(week.weekly.sla[1]).toMatchObject({
      files: 6,
      withinSla: 6,
      deliveries: { due: 2, missed: [{ dueAt: '2026-03-10T08:00:00.000Z', nextFileAt: '2026-03-10T10:00:00.000Z' }] },
    });
  });

  test('masks a column that was marked as sensitive after its results were stored', async () => {
    expect(JSON.stringify(await lake.query('FROM quality.results'))).toContain(story.SECRET);
    const [html, xml] = [await report(lake, 'r.html'), await report(lake, 'r.xml')];
    expect([JSON.stringify(week), html.text, html.stdout, xml.text].join()).not.toContain(story.SECRET);
    expect(week.issues[1].latest.samples[0].values).toEqual({ email: '[sensitive]' });
    expect(html.text).not.toMatch(/<(script|img|b id|svg onload)/);
    expect(html.text + html.stdout).not.toMatch(/[^\P{Cc}\n]/u);
  });

  test('writes JUnit that a parser reads, with a failure for each rule at or above --fail-on', async () => {
    const failing = async (...flags: string[]) => {
      const { text, exitCode } = await report(lake, 'junit.xml', '--now', SUNDAY_NIGHT, ...flags);
      const elements = elementsOf(text);
      const names = elements.flatMap(({ tag }, n) => (tag === 'failure' ? elements[n - 1].name : []));
      const tests = elements.filter(({ tag }) => tag === 'testcase').length;
      expect(elements[0]).toMatchObject({ tag: 'testsuites', tests: String(tests), failures: String(names.length) });
      return [exitCode, ...names.sort()];
    };
    expect(await failing()).toEqual([0, HOSTILE_RULE, 'address', 'file.header', 'known', 'positive']);
    expect(await failing('--fail-on', 'critical')).toEqual([1, 'address', 'file.header', 'positive']);
  });

  test('a daily report keeps the halts that still stand', async () => {
    const { text, exitCode } = await report(
      lake,
      'day.json',
      '--period',
      'daily',
      '--fail-under',
      '100',
      '--now',
      SUNDAY_NIGHT,
    );
    const day = JSON.parse(text) as Report;
    expect([exitCode, day.current.lastDay, day.current.scores.overall, day.days.length, day.weekly]).toEqual([
      0,
      '2026-03-15',
      100,
      7,
      undefined,
    ]);
    expect(day.issues.map(({ latest }) => latest.file)).toEqual(['orders_5.csv', 'customers_3.csv']);
    expect(text).not.toContain(story.SECRET);
  });

  test.each([
    [['--now', '2031-01-01T00:00:00Z'], '2026-03-15', /ends at the latest activity, on Sun 15 Mar 2026/],
    [['--now', '2020-01-01T00:00:00Z'], '2026-03-15', /ends at the latest activity/],
    [['--now', '2026-03-04T00:00:00Z'], '2026-03-04', /leaves out 8 files dated after today/],
    [['--date', '2026-02-01'], '2026-02-01', /No file was delivered in this period/],
  ])('with %j it ends on %s, and says why', async (flags, lastDay, note) => {
    const { current, notes } = await reportData(lake, ...flags);
    expect([current.lastDay, ...notes]).toEqual([lastDay, expect.stringMatching(note)]);
  });

  test('the first fix recovers what it promised, once its rule is relaxed', async () => {
    const spec = story.storySpec();
    spec.datasets.orders.rules.positive = { column: 'quantity', above: 0, action: 'warn' } as never;
    lake.setSpec(spec);
    const [fix] = (await reportData(lake)).weekly.fixes.filter(({ kind }) => kind === 'replay');
    expect(fix.recovers).toBe(3);
    const [, ...command] = fix.advice.commands[0].split(' ');
    expect((await assay(...command)).exitCode).toBe(0);
    expect(await lake.column('SELECT id FROM silver.orders WHERE id < 100 ORDER BY id')).toEqual([1, 2, 3]);
  });
});

describe('any lake', () => {
  test('an empty one has no score, which --fail-under does not let pass', async () => {
    const lake = TestLake.of({ columns: { id: 'int' }, expected: { every: '1h' } });
    mkdirSync(lake.lake);
    const { text, exitCode, stderr } = await report(lake, 'r.html', '--fail-under', '0');
    expect(text).toContain('No file has been delivered to this lake yet.');
    expect(text).not.toMatch(/NaN|undefined|Infinity/);
    expect([exitCode, stderr]).toEqual([1, 'There is no score to meet --fail-under 0.\n']);
  });

  test('one with 50 datasets and only a rejected file', async () => {
    const dataset = (n: number) => [`d${n}`, { source: { files: `d${n}.csv` }, columns: { id: 'int' } }];
    const lake = new TestLake({
      name: 'many',
      datasets: Object.fromEntries(Array.from({ length: 50 }, (_, n) => dataset(n))),
    });
    await lake.load('other\n1\n', 'd7.csv');
    const { text, stdout } = await report(lake, 'r.html');
    expect(stdout).toContain('- critical: Rejected file: silver.d7, file.header, d7.csv');
    expect(text).toContain('silver.d49');
    expect(text).not.toMatch(/NaN|undefined|Infinity/);
  });

  test('a halted gold table is open until it is built, and a gap between files is missed once', async () => {
    const lake = TestLake.of(
      { columns: { id: 'int' }, load: 'snapshot', expected: { every: '6h' } },
      {
        gold: {
          top: {
            sql: 'SELECT max(id) AS id FROM silver.items',
            columns: { id: 'int' },
            rules: { low: { column: 'id', below: 9, action: 'halt' } },
          },
        },
      },
    );
    const issues = async (now: string) =>
      (await reportData(lake, '--now', now)).issues.map(({ kind, open, occurrences }) => [kind, open, occurrences]);
    await lake.load('id\n10\n', 'a.csv', '--now', '2026-03-02T00:00:00Z');
    expect(await issues('2026-03-02T06:00:00Z')).toEqual([['halted', true, 1]]);
    expect(await issues('2026-03-02T06:00:01Z')).toEqual([
      ['halted', true, 1],
      ['missing', true, 1],
    ]);
    await lake.load('id\n1\n', 'b.csv', '--now', '2026-03-03T00:00:00Z');
    expect(await issues('2026-03-03T01:00:00Z')).toEqual([
      ['halted', false, 1],
      ['missing', false, 1],
    ]);
  });

  test('a halt is one issue whatever its alert, and holds the issues of its rows open', async () => {
    const rules = {
      positive: { column: 'id', above: 0 },
      many: { rowCount: { atLeast: 5 } },
      more: { rowCount: { atLeast: 6 } },
      flagged: { column: 'id', below: 2, action: 'warn' },
    };
    const spec = (kept: object) => ({
      name: 'test',
      quality: { alerts: { halted: { enabled: false } } },
      datasets: { items: { columns: { id: 'int' }, rules: kept } },
    });
    const lake = new TestLake(spec(rules));
    await lake.load('id\n0\n2\n');
    lake.setSpec(spec({ positive: rules.positive, many: rules.many, more: rules.more }));
    const { issues } = await reportData(lake);
    expect(issues.map(({ rule, kind, open, waitingRows }) => [rule, kind, open, waitingRows])).toEqual([
      ['many', 'halted', true, 2],
      ['positive', 'businessRule', true, 1],
      ['flagged', undefined, false, 0],
    ]);
    expect(issues[1].advice).toEqual(issues[0].advice);
  });

  test.each([
    [['--out', 'report.pdf'], 2, /End it in \.html, \.json or \.xml, or add --format/],
    [['--date', '2026-02-30'], 2, /Write a day/],
    [['--fail-under', '101'], 2, /from 0 to 100/],
    [['--out', 'SPEC', '--format', 'json'], 2, /is the spec/],
    [['--out', 'SPEC/r.html'], 3, /Cannot write the report/],
  ])('%j is refused', async (flags, exitCode, message) => {
    const lake = TestLake.of({ columns: { id: 'int' } });
    mkdirSync(lake.lake);
    const result = await assay(
      'report',
      lake.specPath,
      '--lake',
      lake.lake,
      ...flags.map((flag) => flag.replace('SPEC', lake.specPath)),
    );
    expect(result).toMatchObject({ exitCode, stderr: expect.stringMatching(message) });
  });
});

test('only a report loads ECharts, in the CLI and in the handlers', () => {
  const dist = join(__dirname, '../../dist');
  const bundles = readdirSync(join(dist, 'assets')).filter((name) => !name.endsWith('.zip'));
  const withCharts = bundles.filter((name) =>
    readFileSync(join(dist, 'assets', name, 'index.js'), 'utf8').includes('zrender'),
  );
  expect(withCharts).toEqual(['scheduled-report']);
  const probe = `require('./lib/cli/main'); console.log(Object.keys(require.cache).some((path) => /echarts|dagre/.test(path)))`;
  expect(execFileSync(process.execPath, ['-e', probe], { cwd: dist, encoding: 'utf8' })).toBe('false\n');
});
