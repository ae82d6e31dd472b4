import { gzipSync } from 'node:zlib';
import { decodeText } from '../../lib/common/decode-text';
import { checkDelivery } from '../../lib/intake/delivery-checks';
import { fileChecks } from '../../lib/intake/file-checks';
import type { SourceSpec } from '../../lib/spec/source';
import { datasetOf, useIntake } from './support';
import { workbook } from './workbook';

const { read } = useIntake();
const COLUMNS = { id: 'int', v: 'string' };
const CLEAN = 'id,v\n1,a\n';
const bytes = (text: string) => Buffer.from(text, 'latin1');

test.each<SourceSpec>([{}, { namePattern: '.*', allowEmpty: true, newColumns: 'allow' }, { newColumns: 'reject' }])(
  'a good file passes exactly the checks that are listed for %j',
  async (source) => {
    const { checks } = await read('a.csv', CLEAN, COLUMNS, source);
    expect(checks.map(({ name, layer, action, outcome }) => [name, layer, action, outcome])).toEqual(
      fileChecks(datasetOf(COLUMNS, source)).map(({ name, layer, action }) => [name, layer, action, 'pass']),
    );
  },
);

test.each<[string, number, SourceSpec, string?]>([
  ['in/orders_20260101.csv', 1, { namePattern: String.raw`orders_\d{8}\.csv` }, undefined],
  ['orders_20260101.csv.bak', 1, { namePattern: String.raw`x|orders_\d{8}\.csv` }, 'file.name'],
  ['a.csv', 0, { allowEmpty: true }, 'file.size'],
  ['a.jsonl', 0, {}, 'file.size'],
  ['a.csv', 1000, { minSize: '1 KB', maxSize: '1 KiB' }, undefined],
  ['a.csv', 999, { minSize: '1 KB' }, 'file.size'],
  ['a.csv', 1024, { maxSize: '1 KiB' }, undefined],
  ['a.csv', 1025, { maxSize: 1024 }, 'file.size'],
])('%s of %d bytes under %j fails %s', (name, size, source, failing) => {
  const results = checkDelivery({ name, size }, datasetOf(COLUMNS, source));
  expect(results.find(({ outcome }) => outcome === 'fail')?.name).toBe(failing);
});

test.each<[string, string | Uint8Array, RegExp, SourceSpec?]>([
  ['a.csv', workbook({ S: [['id', 'v']] }), /should be CSV, but it is a zip archive or a workbook/],
  ['a.csv', bytes('PAR1\x15\x04'), /it is Parquet/],
  ['a.csv', '{"id":1,"v":"a"}\n', /it is JSON/],
  ['a.csv', '{"id":1,"v":"a"}\n', /it is JSON/, { header: false }],
  ['a.csv', '<!DOCTYPE html><html>403</html>', /HTML or XML/],
  ['a.json', '<?xml version="1.0"?><Error/>', /HTML or XML/],
  ['a.csv', bytes('\x01\x02\x03\xff\x05\x06\x07\x08'), /binary data/],
  ['a.csv.gz', CLEAN, /not compressed/],
  ['a.csv.gz', gzipSync(gzipSync(CLEAN)), /gzip around/],
  ['a.parquet', CLEAN, /should be Parquet/],
  ['a.xlsx', CLEAN, /should be an xlsx workbook/],
  ['a.xlsx', bytes('\xd0\xcf\x11\xe0\xa1\xb1'), /old .xls workbook, or one with a password.*save it as .xlsx/],
  ['a.xls', bytes('\xd0\xcf\x11\xe0\xa1\xb1'), /\.xls workbook cannot be read.*save it as .xlsx/],
  ['a.dat', CLEAN, /Set source.format/],
  ['a.constructor', CLEAN, /Set source.format/],
])('%s that is not what it claims is rejected (%#)', async (name, content, message, source = {}) => {
  const { rejection } = await read(name, content, COLUMNS, source);
  expect(rejection).toMatch(/^file.format: /);
  expect(rejection).toMatch(message);
});

test("the spec's format overrules the extension", async () => {
  expect((await read('a.dat', CLEAN, COLUMNS, { format: 'csv' })).values).toEqual([[1, 'a']]);
});

test('a header alone is an empty batch only where the spec allows it', async () => {
  expect((await read('a.csv', 'id,v\n', COLUMNS)).rejection).toMatch(/^file.notEmpty: .*source.allowEmpty/);
  const empties = { 'a.csv': 'id,v', 'a.json': '[]', 'a.jsonl': '', 'a.xlsx': workbook({ S: [['id', 'v']] }) };
  for (const [name, content] of Object.entries(empties)) {
    const { rejection, check } = await read(name, content, COLUMNS, { allowEmpty: true });
    expect([rejection, check('file.recordCount')?.measure]).toEqual([undefined, 0]);
  }
});

test('gzip with a wrong checksum is damaged', async () => {
  const file = gzipSync(CLEAN);
  file.writeUInt32LE(1, file.length - 8);
  expect((await read('a.csv.gz', file, COLUMNS)).rejection).toMatch(/^file.complete: The gzip stream is damaged/);
});

describe('drift', () => {
  const columns = { id: 'int', email: { type: 'string', mayBeAbsent: true } };

  test.each(['', '\n'])('a new column is kept and reported, by either reader (%j)', async (top) => {
    const { bronze, check } = await read('a.csv', `${top},id,email_address,x,x\n0,1,"a""@b",,2\n,2,,,\n`, columns);
    expect(bronze.map((row) => row._extra)).toEqual(['{"column_1":"0","email_address":"a\\"@b","x_2":"2"}', null]);
    expect(check('file.drift')).toMatchObject({ outcome: 'fail', action: 'warn' });
    expect(check('file.drift')?.message).toMatch(
      /"x_2" and "column_1". If email was renamed, set from: "email_address"/,
    );
  });

  test('or rejects the file', async () => {
    const { rejection, bronze } = await read('a.csv', 'id,x\n1,2\n', columns, { newColumns: 'reject' });
    expect([rejection, bronze]).toEqual([expect.stringMatching(/^file.drift: /), []]);
  });
});

describe('encodings', () => {
  test.each([
    ['Windows-1252', 'caf\xe9 \x80', 'café €'],
    ['latin1', '\x93a\x94', '“a”'],
    ['cp1251', '\xc4\xe0', 'Да'],
    ['Shift_JIS', '\x95\x5c\x83\x7c', '表ポ'],
    ['gbk', '\xd6\xd0', '中'],
    ['euc-kr', '\xc7\xd1', '한'],
  ])('%s is read when declared, and never guessed', async (encoding, stored, text) => {
    const content = bytes(`${CLEAN}2,${stored}\n`);
    expect((await read('a.csv', content, COLUMNS, { encoding })).values[1]).toEqual([2, text]);
    expect((await read('a.csv', content, COLUMNS)).rejection).toMatch(/^file.encoding: Line 3 .*source.encoding/);
  });

  test('a stray byte far into a file is found, with its line', async () => {
    const content = Buffer.concat([Buffer.from(`id,v\r\n${'1,é\r\n'.repeat(200_000)}`), bytes('2,\xe9\r\n')]);
    expect((await read('a.csv', content, COLUMNS)).rejection).toMatch(/Line 200,002 is not UTF-8: .* 0xE9/);
  });

  test('a declared encoding that the bytes contradict is refused, unless a mark settles it', async () => {
    const source = { encoding: 'cp1252' };
    expect((await read('a.csv', 'id,v\n1,é\n', COLUMNS, source)).rejection).toMatch(/The file is UTF-8, but/);
    expect((await read('a.csv', bytes('id,v\n1,\x81\n'), COLUMNS, source)).rejection).toMatch(/Line 2 is not valid/);
    expect((await read('a.csv', '\ufeffid,v\n1,é\n', COLUMNS, source)).values).toEqual([[1, 'é']]);
  });

  test('half a character in UTF-16 is refused', async () => {
    const content = Buffer.from('\ufeffid,v\n1,\ud83d!\n', 'utf16le');
    expect((await read('a.csv', content, COLUMNS)).rejection).toMatch(/Line 2 is not valid UTF-16LE/);
  });

  test('decodeText reads what editors save, and names the line of a bad byte', () => {
    const text = 'name: é😀\n';
    const little = Buffer.from(`\ufeff${text}`, 'utf16le');
    const forms = [
      Buffer.from(text),
      Buffer.from(`\ufeff${text}`),
      little,
      little.subarray(2),
      Buffer.from(little).swap16(),
    ];
    expect(forms.map(decodeText)).toEqual(Array(5).fill(text));
    expect(() => decodeText(bytes('a\r\nb: \xe9\n'))).toThrow('Line 2 is not UTF-8: it has the byte 0xE9');
    expect(() => decodeText(little.subarray(0, -1))).toThrow('damaged');
  });
});
