import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { TestLake, contentsOf } from '../support/lake';

const items = { columns: { id: 'int', n: 'int', note: 'string' }, key: ['id'], source: { trim: false } };
let serial = 0;

async function exported(lake: TestLake, ...flags: string[]) {
  const path = join(lake.folder, `export-${++serial}.csv`);
  const result = await lake.command('quarantine', '--export', path, ...flags);
  expect(result).toMatchObject({ exitCode: 0 });
  return { path, stdout: result.stdout, text: readFileSync(path, 'utf8') };
}

/** RFC 4180, written apart from the product's reader. */
function cellsOf(text: string) {
  const rows: string[][] = [[]];
  for (const [, inQuotes, bare, end] of text.slice(1).matchAll(/(?:"((?:[^"]|"")*)"|([^,"\r\n]*))(,|\r\n)/gy)) {
    rows.at(-1)!.push(inQuotes?.replaceAll('""', '"') ?? bare);
    if (end !== ',') rows.push([]);
  }
  return rows.slice(0, -1);
}

const HOSTILE = [
  '=HYPERLINK("http://example.com","x")',
  "'=1+1",
  "''@SUM(A1)",
  '+49 30 1234',
  '-2+3',
  '-5.25',
  "'-5",
  "'plain",
  '\t=1',
  ' =1',
  '＝1',
  '<script>alert(1)</script>',
  'one\ntwo\r\nthree\r=4',
  ' a,"b"; c ',
];

test('hostile values and file names stay text in the export, and come back unchanged', async () => {
  const lake = TestLake.of(items);
  const name = '=cmd|<b>\n.jsonl';
  await lake.load(HOSTILE.map((note, id) => `${JSON.stringify({ id, n: 'x', note })}\n`).join(''), name);
  const { path, text } = await exported(lake);
  const [header, ...rows] = cellsOf(text);
  expect(header).toEqual(['_row_id', 'id', 'n', 'note', '_source_file', '_source_row', '_reasons']);
  expect(rows).toHaveLength(HOSTILE.length);
  expect(rows.flat().filter((cell) => /^(\s*[-=+@＝]|[\t\r\n])/.test(cell))).toEqual(['-5.25']);

  const before = contentsOf(lake.lake);
  expect((await lake.replay('--repairs', path)).batches).toEqual([]);
  expect(contentsOf(lake.lake)).toEqual(before);
  writeFileSync(path, text.replaceAll(',"x",', ',"7",'));
  expect((await lake.replay('--repairs', path)).batches[0].rows.published).toBe(HOSTILE.length);
  expect(await lake.values('SELECT n, note, _source_file FROM silver.items ORDER BY id')).toEqual(
    HOSTILE.map((note) => [7, note, name]),
  );
});

test('a repair lands in bronze beside the original, and one that still fails can be repaired again', async () => {
  const lake = TestLake.of(items);
  await lake.load('id,n,note\n1,x,a\n2,y,b\n3,z,c\n4,4,d,surplus\n');
  const first = await exported(lake);
  expect(first.text).toContain('"4,4,d,surplus"');
  const edited = first.text
    .replace('"x"', '1')
    .replace('"y"', 'still bad')
    .replace(/(\/4"),,,/, '$1,4,4,d');
  writeFileSync(first.path, edited);
  expect((await lake.replay('--repairs', first.path)).batches[0].rows).toMatchObject({ published: 2, quarantined: 2 });
  expect(await lake.values('SELECT id, n FROM quarantine.items ORDER BY id')).toEqual([
    ['2', 'still bad'],
    ['3', 'z'],
  ]);

  writeFileSync(first.path, edited.replace('still bad', '2'));
  expect((await lake.replay('--repairs', first.path)).stderr).toBe('Passed over 2 rows that are no longer open.\n');
  expect(await lake.column('SELECT n FROM silver.items ORDER BY id')).toEqual([1, 2, 4]);
  expect(await lake.values('SELECT n, _repair FROM bronze.items WHERE _source_row = 2 ORDER BY 2 NULLS FIRST')).toEqual(
    [
      ['y', null],
      ['still bad', 1],
      ['2', 2],
    ],
  );
  expect(await lake.column(`SELECT _closed_because FROM quarantine_history.items WHERE id = '2' ORDER BY 1`)).toEqual([
    'It was repaired, and published.',
    'It was repaired, and quarantined again.',
  ]);
});

test('a file saved with semicolons in UTF-16, with columns moved and removed, repairs only what it has', async () => {
  const lake = TestLake.of(items);
  await lake.load('id,n,note\n1,x,café\n');
  const [, [id]] = cellsOf((await exported(lake)).text);
  await lake.replay('--repairs', lake.file('saved.csv', Buffer.from(`\ufeffn;_row_id\r\n5;${id}\r\n`, 'utf16le')));
  expect(await lake.values('SELECT id, n, note FROM silver.items')).toEqual([[1, 5, 'café']]);
});

test('sensitive columns are exported only on request, and keep their text through a repair', async () => {
  const lake = TestLake.of({ ...items, columns: { ...items.columns, note: { type: 'string', sensitive: true } } });
  await lake.load('id,n,note\n1,x,CANARY\n2,2,CANARY,surplus\n');
  expect((await exported(lake, '--include-sensitive')).text).toContain('CANARY');
  const { path, text, stdout } = await exported(lake);
  expect(text).not.toContain('CANARY');
  expect(stdout).toContain('Left out as sensitive: note.');
  writeFileSync(path, text.replace(/(\/2"),,/, '$1,2,2'));
  expect((await lake.command('replay', '--repairs', path)).stderr).toContain('needs a column for note too');
  writeFileSync(path, text.replace('"x"', '1'));
  await lake.replay('--repairs', path);
  expect(await lake.values('SELECT n, note FROM silver.items')).toEqual([[1, 'CANARY']]);
});

test('a reason that was stored before its column was marked is masked wherever it is shown', async () => {
  const lake = TestLake.of({
    ...items,
    haltAbove: 1,
    rules: { short: { column: 'note', maxLength: 2, haltAbove: 1 } },
  });
  await lake.load('id,n,note\n1,1,CANARY\n');
  await lake.load('id,n,note\n2,1,CANARY\n3,1,CANARY\n', 'halted.csv');
  const shown = async () =>
    (await lake.command('quarantine', '--limit', '9', '--json')).stdout + (await exported(lake)).text;
  expect(await shown()).toContain('CANARY');
  const spec = JSON.parse(readFileSync(lake.specPath, 'utf8'));
  spec.datasets.items.columns.note = { type: 'string', sensitive: true };
  lake.setSpec(spec);
  expect(await shown()).not.toContain('CANARY');
});

describe('a repair file is refused, and nothing changes,', () => {
  const lake = TestLake.of({ ...items, haltAbove: 1 });
  let id: string;
  let haltedId: string;
  beforeAll(async () => {
    await lake.load('id,n,note\n1,x,a\n');
    haltedId = `items/${(await lake.load('id,n,note\n2,x,a\n3,x,a\n', 'halted.csv')).batchId}/1`;
    const { text, stdout } = await exported(lake);
    expect(stdout).toContain('Left out: 2 rows of halted batches.');
    [, [id]] = cellsOf(text);
  });

  test.each([
    ['without ids', 'id,n\n1,1\n', 'It has no column _row_id'],
    ['with a row that was added', '_row_id,n\nID,1\n,2\n', 'Row 2 lacks the _row_id'],
    ['with a row twice', '_row_id,n\nID,1\nID,2\n', 'Row 2 has the same _row_id'],
    ['with a misspelt column', '_row_id,notes\nID,1\n', 'Did you mean "note"?'],
    ['with a column twice', '_row_id,n,n\nID,1,2\n', 'It has the column "n" twice'],
    ['with a cell too many', '_row_id,n\nID,1,2\n', 'Row 1 does not have a cell for each column'],
    ['from another lake', '_row_id,n\nitems/abc/1,1\n', 'never in the quarantine of this lake'],
    ['from another spec', '_row_id,n\nothers/abc/1,1\n', '"others", which the spec lacks'],
    ['with a row of a halted batch', '_row_id,n\nHALTED,1\n', 'is of a halted batch'],
    ['with no rows', '_row_id,n\n', 'It has no rows.'],
  ])('%s', async (_name, content, words) => {
    const before = contentsOf(lake.lake);
    const path = lake.file('repairs.csv', content.replaceAll('ID', id).replace('HALTED', haltedId));
    const result = await lake.command('replay', '--repairs', path);
    expect(result).toMatchObject({ exitCode: 2, stderr: expect.stringContaining(words) });
    expect(contentsOf(lake.lake)).toEqual(before);
  });

  test('and an export never overwrites one', async () => {
    const path = lake.file('repairs.csv', 'an hour of work');
    expect(await lake.command('quarantine', '--export', path)).toMatchObject({ exitCode: 2 });
    expect(readFileSync(path, 'utf8')).toBe('an hour of work');
  });
});

test('assay quarantine counts open rows by rule, file and day', async () => {
  const rules = { small: { column: 'n', atMost: 10 }, noted: { column: 'note', oneOf: ['ok'] } };
  const lake = TestLake.of({ ...items, rules }, { timeZone: 'Europe/Berlin' });
  await lake.load('id,n,note\n1,11,ok\n2,12,bad\n3,13,ok\n', 'a.csv', '--now', '2026-03-01T23:30:00Z');
  await lake.load('id,n,note\n1,1,ok\n4,14,ok\n', 'b.csv', '--now', '2026-03-04T10:00:00Z');
  const [view] = JSON.parse((await lake.command('quarantine', '--json')).stdout);
  expect(view).toMatchObject({
    openRows: 3,
    rules: [
      { rule: 'small', rows: 3, alone: 2, files: 2, example: { file: 'b.csv', row: 2 } },
      { rule: 'noted', rows: 1, alone: 0, files: 1 },
    ],
    batches: [
      { file: 'a.csv', rows: 2 },
      { file: 'b.csv', rows: 1 },
    ],
    days: [
      { day: '2026-03-02', added: 3, closed: 0, open: 3 },
      { day: '2026-03-04', added: 1, closed: 1, open: 3 },
    ],
  });
  const { stdout } = await lake.command('quarantine', '--rule', 'noted');
  expect(stdout).toMatch(/^silver.items: 1 open row\n[^]*a\.csv +2 +small: n must be at most 10, but it is "12"\n/);
});
