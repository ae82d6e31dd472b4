import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import type { LocalSession } from '../../lib/engines/engine';
import { openCsv } from '../../lib/intake/csv/open-csv';
import { Survey } from '../../lib/intake/csv/survey';
import { StagedRecords } from '../../lib/intake/records';
import { textCast, unmarked } from '../../lib/plan/casts';
import { usualCast } from '../../lib/plan/casts/usual';
import { stringLiteral } from '../../lib/sql/quote';
import { datasetOf, useIntake } from './support';

const { read, save, withSession } = useIntake();
const COLUMNS = { id: 'int', note: 'string' } as const;

test('a few odd records keep their places and their lines, and leave the rest to DuckDB', async () => {
  const text = 'id,note\n1,"two\nlines"\n\n2\r\n3,5" disk\n4, "x"\r\n5,a,b\n6,z';
  const { bronze, staged } = await read('a.csv', text, COLUMNS);
  expect(staged).toBe(false);
  expect(bronze.map((row) => [row._source_row, row.note ?? row._raw, row._malformed])).toEqual([
    ['1', 'two\nlines', null],
    ['2', '2', expect.stringMatching(/^Line 5 has 1 field,/)],
    ['3', '5" disk', null],
    ['4', 'x', null],
    ['5', '5,a,b', expect.stringMatching(/^Line 8 has 3 fields,/)],
    ['6', 'z', null],
  ]);
});

test('records keep their positions across chunks and pieces', async () => {
  const noteOf = (id: number) => (id % 7 === 0 ? `é\r\n${'"'.repeat(id % 3)}x` : 'y'.repeat(1 + (id % 50)));
  const lineOf = (id: number) => (id % 1001 === 0 ? 'ragged' : `${id},"${noteOf(id).replaceAll('"', '""')}"`);
  const ids = Array.from({ length: 30_000 }, (_, n) => n + 1);
  const path = save('long.csv', `id,note\r\n${ids.map(lineOf).join('\r\n')}\r\n`);
  const dataset = datasetOf(COLUMNS);
  const file = await openCsv({ path, start: 0, encoding: 'UTF-8' }, 'csv', dataset);
  await withSession(async (session) => {
    const { scratchDir } = session as LocalSession;
    const odd = new StagedRecords(`${scratchDir}/odd`);
    const survey = new Survey(file, dataset, scratchDir, odd);
    const paths: string[] = [];
    for await (const piece of survey.pieces(1)) paths.push(stringLiteral(piece.path));
    odd.close();
    const rows = await session.query(`FROM read_csv([${paths}], header = false, auto_detect = false, new_line = '\\n',
      columns = {position: 'INT', id: 'INT', note: 'VARCHAR'}) ORDER BY position`);
    expect(paths.length).toBeGreaterThan(2);
    expect([survey.records, survey.oddRecords]).toEqual([30_000, 29]);
    expect(rows).toEqual(ids.filter((id) => id % 1001 !== 0).map((id) => ({ position: id, id, note: noteOf(id) })));
  });
});

test('a file that turns out not to be clean is read whole all the same, and leaves no piece behind', async () => {
  const lines = Array.from({ length: 40_000 }, (_, n) => `${n},note`);
  const path = save('late.csv', `id,note\n${lines.join('\n')}\n,\n7,last\n`);
  await withSession(async (session) => {
    const trace = { batchId: 'b', runId: 'r', file: 'a', arrivedAt: '2026-01-01', ingestedAt: '2026-01-01' };
    const file = { name: 'late.csv', size: 1, localPath: async () => path };
    const { files } = await session.readRecords(file, datasetOf(COLUMNS), trace);
    expect(files.map(({ rows }) => rows)).toEqual([40_001]);
    expect(readdirSync((session as LocalSession).scratchDir)).toEqual([expect.stringMatching(/^written_/)]);
  });
});

describe('spellings', () => {
  const columns = { n: { type: 'int', nulls: ['NA', '-9'] }, d: 'decimal(6,2)', t: 'timestamp', s: 'string' } as const;
  const usual = ['1', '2.50', '2026-03-04 10:30:00', 'Zoë'];
  const speltIn = async (...lines: string[]) =>
    Object.keys((await read('a.csv', ['n,d,t,s', usual.join(), ...lines, ''].join('\n'), columns)).spellings ?? {});

  test.each([
    ['NA,,"","a, ""b"""', ['n', 'd', 't', 's']],
    ['"-9",1,2026-03-04T10:30:00Z,"two\nlines"', ['n', 'd', 't', 's']],
    ['0.000,0.555,,x', ['t', 's']],
    ['1,1,04/03/2026,x\u00a0', ['n', 'd']],
    ['1e3,1,, "x"', ['d', 't', 's']],
    ['x,x', ['n', 'd', 't', 's']],
  ])('after the record %j, they are known of %j', async (line, expected) => {
    expect(await speltIn(line)).toEqual(expected);
  });

  test('a column that is said to be in its usual spelling gets the values of the full cast', () => {
    const edge = fc.constantFrom(
      ...['', '', '', '', ...' \t\n\u0085\u00a0\u1680\u2003\u200b\u2028\u205f\u3000\ufeffà…0"'],
    );
    const cells = usual.map((text) => fc.tuple(edge, edge).map(([start, end]) => start + text + end));
    const dataset = datasetOf(columns);
    return fc.assert(
      fc.asyncProperty(fc.tuple(...cells), fc.boolean(), async (texts, quotesAll) => {
        const field = (text: string) => (quotesAll || /["\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
        const spelt = await speltIn(texts.map(field).join());
        const tests = dataset.columns.flatMap((column, n) => {
          const [full, text] = [textCast(column, dataset), stringLiteral(texts[n]!)];
          const short = usualCast(unmarked(text, column, dataset), column);
          return spelt.includes(column.name) ? `${short} IS NOT DISTINCT FROM ${full.value(full.clean(text))}` : [];
        });
        const sql = `SELECT ${['true', ...tests].join(' AND ')} AS agrees`;
        expect(await withSession((session) => session.query(sql))).toEqual([{ agrees: true }]);
      }),
      { seed: 1, numRuns: 30 * Number(process.env.ASSAY_FUZZ ?? 1) },
    );
  });
});
