/** Spark must make of a raw file exactly what DuckDB's intake makes of it. */
import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { SPLITTING } from '../../lib/engines/spark/raw/lines';
import type { SourceSpec } from '../../lib/spec/source';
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
  test('a clean file takes four requests, and a task for each split', async () => {
    asked.length = 0;
    const outcome = await same('_a [1]*: {b}.csv', `\ufeff${HEADER}${records(40)}`.replaceAll('\n', '\r\n'));
    expect(outcome).toMatchObject({ isNative: true, rows: 40, files: 4 });
    expect(asked).toEqual(['query', 'write', 'query', 'query']);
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

test.each<[string, string | Buffer]>([
  ['wide.csv', Buffer.from(`\ufeff${HEADER}1,é,1\n`, 'utf16le')],
  ['two-tables.csv', `${HEADER}1,a,1\nname,id,amount\n`],
  ['document.json', '[{"id": 1, "name": "a", "amount": 1}]'],
])('%s goes to our own intake', async (name, content) => {
  expect(await same(name, content)).toMatchObject({ isNative: false, rejection: undefined });
});
