/** Spark must make of a raw file exactly what DuckDB's intake makes of it. */
import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { SPLITTING } from '../../lib/engines/spark/raw/lines';
import type { SourceSpec } from '../../lib/spec/source';
import { parquetOf } from '../intake/parquet';
import { type Columns, datasetOf } from '../intake/support';
import { bothIntakes } from './support/both-intakes';
import { useSpark } from './support/spark';

jest.setTimeout(240_000);
const { folder, engines, asked } = useSpark();
beforeEach(() => jest.replaceProperty(SPLITTING, 'bytes', 200));

const COLUMNS: Columns = { id: 'int', name: 'string', amount: 'decimal(9,3)' };
const HEADER = 'id,name,amount\n';
const records = (count: number) => Array.from({ length: count }, (_, n) => `${n},name ${n},${n}.5\n`).join('');
const bytes = (...parts: (string | number[] | Buffer)[]) => Buffer.concat(parts.map((part) => Buffer.from(part)));

function save(name: string, content: string | Buffer): string {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

async function same(name: string, content: string | Buffer, source?: SourceSpec, columns = COLUMNS) {
  const { duckdb, spark, ...how } = await bothIntakes(engines, save(name, content), datasetOf(columns, source));
  expect(spark).toEqual(duckdb);
  const rejection = spark.checks.find(({ action, outcome }) => action === 'reject' && outcome === 'fail')?.message;
  const malformed = spark.rows.filter((row) => row._malformed !== null).length;
  return { ...how, rejection, rows: spark.rows.length, malformed };
}

test('the hash is the SHA-256 of the bytes', async () => {
  const content = Buffer.alloc(9_000_000, 'bytes');
  const file = { name: 'a.csv', size: content.length, localPath: async () => save('hashed', content) };
  const hash = await engines.spark.withSession((session) => session.sha256(file));
  expect(hash).toBe(createHash('sha256').update(content).digest('hex'));
});

describe('CSV', () => {
  test('a clean file takes three requests, and a task for each split', async () => {
    asked.length = 0;
    const outcome = await same('_a [1]*: {b}.csv', `\ufeff${HEADER}${records(40)}`.replaceAll('\n', '\r\n'));
    expect(outcome).toMatchObject({ isNative: true, rows: 40, files: 4 });
    expect(asked).toEqual(['query', 'write', 'query']);
  });

  test('odd records keep their places among titles, blank rows, every line end and undeclared columns', async () => {
    const lines = [
      'Report of today\n\n',
      'id,name,amount,"no""te",\r\n',
      '1,"a, ""b""",1.5,"x\\y\t\x1f😀", \n',
      '2,5" disk, "2" ,,z\r',
      ',,,,\n \u00a0\n"",""\n\r\r\n',
      '3,short\n',
      '4,a,1,b,c,d\n',
      '5,"text"after,1,,\n',
      '6, spaces ,,\ufffd\0\u2028,\n'.repeat(12),
      'Report of today\n',
      'ID,"Name",A_mount,"no""te",\n',
      '""\n\x1a\n',
      '7,"",,"""",\n',
      'Total,7',
    ];
    const outcome = await same('odd.csv', lines.join(''), { footerRows: 1 });
    expect(outcome).toMatchObject({ isNative: true, rows: 21, malformed: 6 });
  });

  test('records with line ends within quotes are joined across splits', async () => {
    const lines = [
      '1,"two\r\nlines",1\r\n',
      `2,"${'a,""b""\n\n,,\n'.repeat(50)}",2\n`,
      '3,disk 5",3\n\n',
      '4,"lone\rreturn","4\n"\r',
      '5,"\n",",\n",ragged\n',
      '6,"\nid,name,amount\n",6\n',
    ];
    const outcome = await same('joined.csv', `${HEADER}${lines.join('')}${records(9)}7,short\n8,"last\nline",8`);
    expect(outcome).toMatchObject({ isNative: true, rows: 17, malformed: 2 });
  });

  test('gzip of several members, with tabs, escapes and no header', async () => {
    const content = bytes(gzipSync('1\t"a\\"b\\\\c\\d""e"\t\n'.repeat(20)), gzipSync('2\t\t2\n\t \t\n'), [0, 0]);
    const outcome = await same('a.tsv.gz', content, { header: false, escape: '\\' });
    expect(outcome).toMatchObject({ isNative: true, rows: 21, malformed: 0 });
  });

  // The faults lie past what is read to settle the layout.
  const long = HEADER + records(8000);
  const packed = gzipSync(long);
  test.each<[string, string, string | Buffer]>([
    ['Line 8,002 is not UTF-8: it has the byte 0xE9', 'a.csv', bytes(long, '1,caf', [0xe9], ',1\n')],
    ['ends within a character', 'a.csv', bytes(long, '1,a,', [0xe2, 0x82])],
    ['line 8,002 is never closed', 'a.csv', `${long}1,"open,1\n${records(3)}`],
    ['has no line end and 2 fields', 'a.csv', `${long}1,a`],
    ['"1.500" in record 8,001 has two readings', 'a.csv', `${HEADER}${'1,a,"2,50"\n'.repeat(8000)}1,a,1.500\n`],
    ['the gzip stream ends early', 'a.csv.gz', packed.subarray(0, -5)],
    ['incorrect data check', 'a.csv.gz', bytes(packed.subarray(0, -8), [1, 2, 3, 4], packed.subarray(-4))],
    ['250 times its compressed size', 'a.csv.gz', bytes(...Array(140).fill(gzipSync(Buffer.alloc(1 << 20, 'a'))))],
  ])('is refused: %s', async (words, name, content) => {
    jest.replaceProperty(SPLITTING, 'bytes', 80_000);
    expect(await same(name, content)).toMatchObject({ isNative: true, rejection: expect.stringContaining(words) });
  });
});

describe('JSON Lines', () => {
  beforeEach(() => jest.replaceProperty(SPLITTING, 'bytes', 600));

  test('numbers keep their digits, paths are followed, and bad lines keep their places', async () => {
    const kinds = [
      '{"id": 12345678901234567890.10, "name": "a\\"\\u00e9\\ud83d\\ude00\\n", "at": {"city": "X", "tel": [1, "2", {}], "zip": 1e3}}',
      ' { "ID" : -0 , "name" : {"a": [1, "]}"]} , "new\\u0020key" : "\\u001f\\/é" , "at" : null, "gone": null } ',
      '{"paid": true, "name": false, "at": "nowhere", "list": [[], {"a": NaN}]}',
      '{"at": {"tel": [ ]}, "paid": null}',
      '{}',
    ];
    const bad = ['{"id": 1, "ID": 2}', '{"id": 01}', '{"id": 1,}', '[1]', '{"name": "\\ud83d"}', '{"id": 1'];
    const irregular = ['', ' ', '```', '\ufeff{"id": 1}', '{"x": 1, "x": 2}', '{"deep": [[[[[[[1]]]]]]]}'];
    // The first of each kind goes to our own reader, and the second does not.
    const content = [...kinds, ...bad, ...kinds, ...irregular, ...kinds].join('\r\n');
    const columns: Columns = {
      id: { type: 'double', decimalMark: ',' },
      name: 'string',
      paid: { type: 'boolean', trueValues: ['ja'], falseValues: ['nein'] },
      city: { type: 'string', from: 'at.city' },
      phone: { type: 'string', from: 'at.tel[1]' },
    };
    expect(await same('a.jsonl', content, {}, columns)).toMatchObject({ isNative: true, rows: 24, malformed: 6 });
  });

  test('only numbers in strings can have two readings', async () => {
    const lines = ['"1,5"', '1.250', '"2,5"', '"3,5"', '"1.500"'].map((amount) => `{"amount":${amount}}\n`);
    const outcome = await same('a.jsonl', lines.join(''), {}, { amount: 'double' });
    expect(outcome).toMatchObject({ isNative: true, rejection: expect.stringContaining('"1.500" in record 5') });
  });
});

describe('Parquet', () => {
  const parquet = (select: string) => engines.duckdb.withSession((session) => parquetOf(session, select));

  test('every flat type is spelt alike, in columns and in _extra', async () => {
    const values = {
      BOOLEAN: 'true, false',
      TINYINT: '-128',
      UINTEGER: '4294967295',
      UBIGINT: '18446744073709551615',
      DOUBLE: "2e23, 1e15, 1e16, 0.0001, 1.5e-5, '-0', 'nan', '-inf', 5e-324, 2.82879384806159e17",
      FLOAT: '0.1, 123456789, 3324177.25, 45283552, 1e-45, 3.4e38',
      'DECIMAL(3,3)': '-0.5, 0',
      'DECIMAL(38,10)': '0, 0.0000001, -10',
      DATE: "'1500-02-28', '12345-01-01', '0044-03-15 (BC)', 'infinity'",
      TIMESTAMP: "'1969-12-31 23:59:59.5', '0001-01-01', '-infinity'",
      TIMESTAMP_MS: "'2026-03-14 01:02:03.04'",
      TIMESTAMP_NS: "'1960-03-14 01:02:03.00000012'",
      TIMESTAMPTZ: "'2026-03-14 01:02:03+02'",
      TIME: "'01:02:03.5'",
      UUID: "'80000000-0000-4000-8000-00000000000a'",
      BLOB: "'text', 'a\\x22\\xFF'",
      VARCHAR: "'', 'é\"' || chr(31)",
    };
    const fields = Object.entries(values).map(([type, list], n) => {
      const items = list.split(', ').map((item) => `CAST(${item} AS ${type})`);
      return `[${items.join(', ')}][n % 11 + 1] AS f${n}`;
    });
    const content = await parquet(
      `SELECT ${fields.join(', ')}, f5 AS "a.b", {city: f16, zip: n} AS address FROM range(5000) AS t(n)`,
    );
    const columns: Columns = {
      f0: { type: 'boolean', trueValues: ['ja'], falseValues: ['nein'] },
      widened: { type: 'double', from: 'a.b', decimalMark: ',' },
      f8: { type: 'date', formats: ['yyyy-dd-MM'] },
      city: { type: 'string', from: 'address.city' },
    };
    expect(await same('a.parquet', content, {}, columns)).toMatchObject({ isNative: true, rows: 5000 });
  });

  test('a damaged page is refused in the words of our own intake', async () => {
    const content = (await parquet("SELECT n AS id, 'a' AS name, 1 AS amount FROM range(100) AS t(n)")).fill(
      0xff,
      6,
      40,
    );
    expect((await same('a.parquet', content)).rejection).toContain('The Parquet file is damaged');
  });

  test('a list goes to our own intake', async () => {
    const content = await parquet("SELECT 1 AS id, ['a'] AS name, 1 AS amount");
    expect(await same('a.parquet', content)).toMatchObject({ isNative: false, rows: 1 });
  });
});

test.each<[string, string | Buffer]>([
  ['wide.csv', Buffer.from(`\ufeff${HEADER}1,é,1\n`, 'utf16le')],
  ['two-tables.csv', `${HEADER}1,a,1\nname,id,amount\n`],
  ['document.json', '[{"id": 1, "name": "a", "amount": 1}]'],
])('%s goes to our own intake', async (name, content) => {
  expect(await same(name, content)).toMatchObject({ isNative: false, rejection: undefined });
});
