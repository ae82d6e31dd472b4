import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { CsvTokenizer } from '../../lib/intake/csv/tokenizer';
import type { GridRow } from '../../lib/intake/grid';
import { DocumentSplitter } from '../../lib/intake/json/document-splitter';
import { parseJson } from '../../lib/intake/json/parse';
import type { SourceSpec } from '../../lib/spec/source';
import { stringLiteral } from '../../lib/sql/quote';
import { parquetOf } from './parquet';
import { datasetOf, useIntake } from './support';
import { workbook } from './workbook';

const { readPath, save, withSession } = useIntake();

/** `ASSAY_FUZZ=20` makes twenty times as many runs, from another seed. */
const SCALE = Number(process.env.ASSAY_FUZZ ?? 1);
const runs = (count: number) => ({ seed: SCALE, numRuns: count * SCALE });

type Table = (string | null)[][];
const NAMES = ['id', 'first_name', 'note'];
const COLUMNS = Object.fromEntries(NAMES.map((name) => [name, 'string']));
const readText = (name: string, content: string | Uint8Array, source: SourceSpec = {}) =>
  readPath(save(name, content), datasetOf(COLUMNS, source), false);

const awkward = fc.constantFrom(...'ab1,;|\t"\'\\ \n\r\0#{]é漢😀\u00a0', '\r\n', 'NULL', '_x0041_');
const cell = fc.option(fc.string({ unit: awkward, minLength: 1, maxLength: 6 }), { freq: 5 });
const tables = fc.array(
  fc.tuple(cell, cell, cell).filter((row) => row.some((value) => value?.trim())),
  { minLength: 1, maxLength: 8 },
);

const ENCODERS = {
  utf8: (text: string) => Buffer.from(text),
  marked: (text: string) => Buffer.from(`\ufeff${text}`),
  utf16le: (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  utf16be: (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  gzip: (text: string) => gzipSync(text),
};
const encoders = fc.constantFrom(...Object.values(ENCODERS));
const rarely = fc.nat(4).map((number) => number === 4);

const dialects = fc.record({
  delimiter: fc.constantFrom(',', ';', '\t', '|'),
  ends: fc.constantFrom(['\n'], ['\r\n'], ['\n'], ['\r\n'], ['\r'], ['\r\n', '\n', '\r']),
  quoteAll: fc.boolean(),
  finalEnd: fc.boolean(),
  reversed: fc.boolean(),
  backslashes: rarely,
  title: rarely,
  blankRows: rarely,
});
type CsvDialect = typeof dialects extends fc.Arbitrary<infer Value> ? Value : never;

function csvOf(table: Table, dialect: CsvDialect): string {
  const { delimiter, ends, quoteAll, backslashes } = dialect;
  const field = (value: string | null) => {
    const text = value ?? '';
    if (!quoteAll && !/["\r\n]/.test(text) && !text.includes(delimiter)) return text;
    return `"${backslashes ? text.replace(/["\\]/g, '\\$&') : text.replaceAll('"', '""')}"`;
  };
  const lines = [NAMES, ...table]
    .map((row) => (dialect.reversed ? row.toReversed() : row).map(field).join(delimiter))
    .flatMap((line) => (dialect.blankRows ? [delimiter.repeat(2), line] : [line]));
  const all = dialect.title ? ['Sales, by day', ...lines] : lines;
  return all.map((line, n) => line + (n < all.length - 1 || dialect.finalEnd ? ends[n % ends.length] : '')).join('');
}

const objectsOf = (table: Table) => table.map((row) => Object.fromEntries(NAMES.map((name, n) => [name, row[n]])));
const linesOf = (table: Table) =>
  `${objectsOf(table)
    .map((object) => JSON.stringify(object))
    .join('\n')}\n`;

function parquetTable(table: Table): Promise<Buffer> {
  const rows = table.map((row) => `(${row.map((value) => (value ? stringLiteral(value) : 'NULL::VARCHAR')).join()})`);
  return withSession((session) => parquetOf(session, `FROM (VALUES ${rows.join()}) AS rows(${NAMES.join()})`));
}

describe('any table reads back the same', () => {
  const expectTable = async (table: Table, name: string, content: Uint8Array, source?: SourceSpec) => {
    const { texts, bronze, rejection, staged } = await readText(name, content, source);
    expect([rejection, texts]).toEqual([undefined, table]);
    expect(bronze.map((row) => Number(row._source_row))).toEqual(table.map((_, place) => place + 1));
    return staged;
  };

  test('from CSV in any dialect, by either reader', async () => {
    const readers = new Set<boolean>();
    await fc.assert(
      fc.asyncProperty(tables, dialects, encoders, async (table, dialect, encode) => {
        const source = dialect.backslashes ? { escape: '\\' } : {};
        readers.add(await expectTable(table, 'a.csv', encode(csvOf(table, dialect)), source));
      }),
      runs(60),
    );
    expect(readers.size).toBe(2);
  });

  test('from JSON and JSON Lines', () =>
    fc.assert(
      fc.asyncProperty(tables, encoders, fc.nat(2), async (table, encode, indent) => {
        await expectTable(table, 'a.jsonl', encode(linesOf(table)));
        const document = JSON.stringify({ before: table, data: objectsOf(table) }, null, indent);
        await expectTable(table, 'a.json', encode(document), { recordsPath: 'data' });
      }),
      runs(10),
    ));

  test('from xlsx and Parquet', () =>
    fc.assert(
      fc.asyncProperty(tables, fc.boolean(), async (table, inlineStrings) => {
        await expectTable(table, 'a.xlsx', workbook({ S: [NAMES, ...table] }, { inlineStrings }));
        await expectTable(table, 'a.parquet', await parquetTable(table));
      }),
      runs(8),
    ));
});

test('the fast path and the careful one agree on any text, well formed or not', () => {
  const piece = fc.constantFrom(
    'a',
    'b',
    ',',
    ',',
    ',',
    '"',
    '""',
    '"x"',
    ' ',
    '\n',
    '\r\n',
    '\r',
    '1,2,3\n',
    '1,2,3\n',
  );
  return fc.assert(
    fc.asyncProperty(fc.string({ unit: piece, maxLength: 9 }), fc.constantFrom('\n', '\r\n'), async (body, end) => {
      const text = `${NAMES.join()}${end}x,y,z${end}${body}`;
      const fast = await readText('a.csv', text);
      if (fast.staged || fast.rejection) return;
      const careful = JSON.stringify((await readText('a.csv', `sep=,\n${text}`)).bronze);
      const withoutSepLine = careful.replace(/"Line (\d+)/g, (_all, line) => `"Line ${line - 1}`);
      expect(JSON.parse(withoutSepLine)).toEqual(fast.bronze);
    }),
    runs(40),
  );
});

describe('where chunks end makes no difference', () => {
  const inChunks = (text: string, size: number, reader: { write(chunk: string): void; end(): void }) => {
    for (let at = 0; at < text.length; at += size) reader.write(text.slice(at, at + size));
    reader.end();
  };

  test('to CSV', () =>
    fc.assert(
      fc.property(tables, dialects, fc.integer({ min: 1, max: 9 }), (table, dialect, size) => {
        const rowsBy = (length: number) => {
          const rows: GridRow[] = [];
          const settings = { delimiter: dialect.delimiter, quote: '"', escape: dialect.backslashes ? '\\' : undefined };
          inChunks(csvOf(table, dialect), length, new CsvTokenizer(settings, (row) => rows.push(row)));
          return rows;
        };
        expect(rowsBy(size)).toEqual(rowsBy(Infinity));
      }),
      runs(500),
    ));

  test('to JSON', () =>
    fc.assert(
      fc.property(fc.array(fc.jsonValue()), fc.jsonValue(), fc.integer({ min: 1, max: 9 }), (items, other, size) => {
        const texts: string[] = [];
        const document = JSON.stringify({ other, items, last: other });
        inChunks(document, size, new DocumentSplitter(['items'], (text) => texts.push(text)));
        expect(texts).toEqual(items.map((item) => JSON.stringify(item)));
      }),
      runs(300),
    ));
});

test('the JSON parser accepts what JSON.parse accepts', () => {
  const piece = fc.constantFrom(...'{}[],:" \\-+.e01\t', '"a"', '"a":', 'true', 'null', '\\u0041', '\\n');
  fc.assert(
    fc.property(fc.oneof(fc.json(), fc.string({ unit: piece, maxLength: 8 })), (text) => {
      let isValid = true;
      try {
        JSON.parse(text);
      } catch {
        isValid = false;
      }
      expect('node' in parseJson(text)).toBe(isValid);
    }),
    runs(5000),
  );
});

describe('a file cut at any byte gives no wrong or partial record', () => {
  const samples = fc.sample(
    tables.filter((table) => table.length === 2),
    runs(1),
  );
  const dialect = { ...fc.sample(dialects, runs(1))[0]!, backslashes: false, title: false, blankRows: false };
  const csv = (table: Table, quoteAll: boolean) => csvOf(table, { ...dialect, quoteAll, finalEnd: true });

  /** The records of each cut that is not rejected. */
  async function survivors(name: string, whole: Uint8Array, source?: SourceSpec): Promise<Table[]> {
    const found: Table[] = [];
    for (let length = 1; length < whole.length; length++) {
      const { rejection, texts } = await readText(name, whole.subarray(0, length), source);
      if (!rejection) found.push(texts as Table);
    }
    return found;
  }

  test('gzip, a JSON array, Parquet and xlsx are always rejected', async () => {
    for (const table of samples) {
      expect(await survivors('a.csv.gz', gzipSync(csv(table, false)))).toEqual([]);
      expect(await survivors('a.json', Buffer.from(JSON.stringify(objectsOf(table))))).toEqual([]);
    }
    const [table = []] = samples;
    const rejectsEveryCut = (name: string, whole: Buffer) =>
      withSession(async (session) => {
        const trace = { batchId: '', runId: '', file: name, arrivedAt: '2026-01-01', ingestedAt: '2026-01-01' };
        for (let size = 1; size < whole.length; size++) {
          const file = { name, size, localPath: async () => save(name, whole.subarray(0, size)) };
          const { checks, files } = await session.readRecords(file, datasetOf(COLUMNS), trace);
          expect([size, files, checks[0]?.outcome]).toEqual([size, [], 'fail']);
        }
      });
    await rejectsEveryCut('a.parquet', await parquetTable(table));
    await rejectsEveryCut('a.xlsx', workbook({ S: [NAMES, ...table] }));
  });

  test('JSON Lines, and CSV that must end its lines, give only whole records', async () => {
    for (const table of samples) {
      const found = [
        ...(await survivors('a.jsonl', Buffer.from(linesOf(table)))),
        ...(await survivors('a.csv', Buffer.from(csv(table, false)), { requireFinalLineEnd: true })),
        ...(await survivors('a.csv', ENCODERS.utf16le(csv(table, true)), { requireFinalLineEnd: true })),
      ];
      expect(found.length).toBeGreaterThan(0);
      for (const records of found) expect(records).toEqual(table.slice(0, records.length));
    }
  });

  test('other CSV can lose only the end of its last field, which nothing shows', async () => {
    for (const table of samples) {
      const written = table.map((row) => (dialect.reversed ? row.toReversed() : row));
      for (const records of await survivors('a.csv', Buffer.from(csv(table, false)))) {
        const fields = records.flatMap((row) => (dialect.reversed ? row.toReversed() : row));
        const last = fields.pop() ?? '';
        expect(fields).toEqual(written.flat().slice(0, fields.length));
        expect(written.flat()[fields.length]?.slice(0, last.length) ?? '').toBe(last);
      }
    }
  });
});
