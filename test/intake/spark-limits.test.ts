/** What a step does before and beside a Spark on another machine. The interop tests run Spark itself. */
import { gzipSync } from 'node:zlib';
import { Allowance } from '../../lib/engines/duckdb/allowance';
import { type LocalSession, OutOfRoom, type RawFile } from '../../lib/engines/engine';
import type { SparkHost } from '../../lib/engines/spark/host';
import { SparkSession } from '../../lib/engines/spark/session';
import type { SourceSpec } from '../../lib/spec/source';
import { parquetOf } from './parquet';
import { datasetOf, useIntake } from './support';
import { workbook } from './workbook';

const { save, withSession } = useIntake();
const [MIB, GIB] = [1024 ** 2, 1024 ** 3];
const TRACE = { batchId: 'b', runId: 'r', file: 'f', arrivedAt: '2026-01-01', ingestedAt: '2026-01-01' };

/** An S3 object that starts with `head` and ends with `tail`, with line ends between them. */
function objectOf(name: string, size: number, head: string | Uint8Array, tail: Uint8Array = Buffer.alloc(0)) {
  const used = { bytes: 0, downloads: 0 };
  const file: RawFile = {
    ...{ name, size, location: `s3://raw/${name}`, version: { versionId: 'v1' } },
    localPath: async () => (used.downloads++, save(name, head)),
    async bytesAt(position, length) {
      used.bytes += length;
      const bytes = Buffer.alloc(length, '\n');
      bytes.set(Buffer.from(head).subarray(position, position + length));
      const offset = size - tail.length - position;
      if (offset < length) bytes.set(tail.subarray(Math.max(-offset, 0), length - offset), Math.max(offset, 0));
      return bytes;
    },
  };
  return { file, used };
}

/** The failed checks, when Spark gives these answers in turn. */
async function read(file: RawFile, answers: object[] = [], source?: SourceSpec) {
  const ask = jest.fn(async () => answers.shift());
  const host = { ask, scratch: 's3://work/scratch', isRemote: true } as unknown as SparkHost;
  const { checks } = await withSession((local) =>
    new SparkSession(host, local as LocalSession).readRecords(file, datasetOf({ v: 'string' }, source), TRACE),
  );
  const failed = checks.filter(({ outcome }) => outcome === 'fail');
  return { failure: failed.map(({ name, message }) => `${name}: ${message}`).join(), ask };
}

test.each<[string, number, string | Uint8Array, string]>([
  ['a.json', 2 * GIB, '[{"v": 1}]', 'Send it as JSON Lines'],
  ['a.csv', 2 * GIB, Buffer.from('\ufeffv\n1\n', 'utf16le'), 'Send it as UTF-8'],
  ['a.xlsx', 256 * MIB, workbook({ S: [['v'], [1]] }), 'Send it as CSV or Parquet'],
])('%s is streamed up to %d bytes, and past that rejected unread', async (name, limit, head, fix) => {
  expect((await read(objectOf(name, limit, head).file)).failure).toBe('');
  const { file, used } = objectOf(name, limit + 1, head);
  const { failure } = await read(file);
  expect(failure).toMatch(new RegExp(`^file.limits: .*limit of ${limit.toLocaleString('en')} bytes.* ${fix}`));
  expect(used.downloads).toBe(0);
  expect(used.bytes).toBeLessThan(3 * MIB);
});

test('gzip is judged by what it holds', async () => {
  const packed = gzipSync('[{"v": 1}]');
  const unpacked = { path: 's3://work/scratch/raw', size: 3 * GIB, lastByte: 10 };
  const { failure } = await read(objectOf('a.json.gz', packed.length, packed).file, [unpacked]);
  expect(failure).toMatch(/^file.limits: .*3,221,225,472 bytes unpacked/);
});

test('the footer of a Parquet file is all that is fetched of it', async () => {
  const small = await withSession((session) => parquetOf(session, "SELECT ['a'] AS v"));
  const { file, used } = objectOf('a.parquet', GIB, small.subarray(0, 8), small);
  expect((await read(file)).failure).toMatch(/^file.limits: .*the field "v" is nested.*536,870,912 bytes/);
  expect(used.downloads).toBe(0);
  expect(used.bytes).toBeLessThan(3 * MIB);
});

test('a longer head is fetched when the header lies beyond the first', async () => {
  const { file, used } = objectOf('a.csv', 100 * GIB, `${'\n'.repeat(3 * MIB)}w\n${'1\n'.repeat(300)}`);
  expect((await read(file)).failure).toMatch(/^file.header: The header \(line 3,145,729\) lacks/);
  expect(used.downloads).toBe(0);
});

test('Spark copies the very version, and is not asked for more odd records than it can hand over', async () => {
  const counts = { split: 0, filled: '900000', odd: '100001', oddBytes: '500000', open: '0', broken: null };
  const survey = { columns: Object.keys(counts).map((name) => ({ name })), rows: [Object.values(counts)] };
  const { file } = objectOf('a.csv', 100 * GIB, `v\n${'1\n'.repeat(300)}`);
  const { failure, ask } = await read(file, [{ path: 's3://work/scratch/raw' }, survey]);
  expect(failure).toMatch(/^file.limits: .*100,001 malformed or irregular records.*Correct the export/);
  const source = { location: 's3://raw/a.csv', versionId: 'v1' };
  expect(ask).toHaveBeenNthCalledWith(1, { action: 'copy', source, parent: 's3://work/scratch' });
  expect(ask).toHaveBeenCalledTimes(2);
});

test.each(['ENOSPC', 'EDQUOT'])('a file that fills the disk of Lambda is rejected: %s', async (code) => {
  const full = Object.assign(new Error('No room'), { code });
  const file = { ...objectOf('a.json', MIB, '[{"v": 1}]').file, localPath: () => Promise.reject(full) };
  expect((await read(file)).failure).toMatch(/^file.limits: .*the disk of Lambda/);
});

test.each([
  ['a.csv', 800],
  ['a.csv.gz', 200],
  ['a.parquet', 200],
  ['a.xlsx', 100],
])('of an allowance of 800 bytes, DuckDB reads %s up to %d, and hashes it up to all', (name, most) => {
  const allowance = new Allowance({ rawBytes: 800, tableBytes: 0 });
  const take = (size: number, source?: SourceSpec) => () =>
    allowance.takeRawFile(objectOf(name, size, '').file, source);
  expect(take(most, {})).not.toThrow();
  expect(take(most + 1, {})).toThrow(OutOfRoom);
  expect(take(800)).not.toThrow();
});
