import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { parquetOf } from './parquet';
import { useIntake } from './support';
import { workbook } from './workbook';

const { folder, save, withSession } = useIntake();
const MIB = 1024 * 1024;
const long = (mebibytes: number) => 'x'.repeat(mebibytes * MIB);
const nested = (levels: number) => `{"v":${'['.repeat(levels - 1)}${']'.repeat(levels - 1)}}`;
const sheet = (xml: string) => workbook({ S: [['v']] }, { parts: { 'xl/sheet0.xml': xml } });
const parquet = (select: string) => withSession((session) => parquetOf(session, select, 'COMPRESSION zstd'));

/** A workbook whose sheet says that it inflates to `bytes`. */
function claiming(bytes: number): Buffer {
  const book = sheet(`<worksheet>${' '.repeat(100_000)}</worksheet>`);
  book.writeUInt32LE(bytes, book.lastIndexOf('xl/sheet0.xml') - 22);
  return book;
}

const TOO_LONG = /^file.limits: .*longer than the limit of 16,777,216/;
const TOO_WIDE = /^file.limits: .*20,000 columns/;
const TOO_DEEP = /^file.limits: .*100 levels/;
const EXPANDS = /^file.limits: .*250 times/;

const CASES: Record<string, [() => string | Uint8Array | Promise<Uint8Array>, RegExp]> = {
  'long-but-within.csv': [() => `v\n${long(15)}\n`, /^read$/],
  'wide-but-within.csv': [() => `v${',c'.repeat(19_999)}\n1${',2'.repeat(19_999)}\n`, /^read$/],
  'deep-but-within.json': [() => `[${nested(100)}]`, /^read$/],
  'long.csv': [() => `v\n${long(40)}`, TOO_LONG],
  'open-quote.csv': [() => `v\n"${'a\n'.repeat(10 * MIB)}`, TOO_LONG],
  'wide.csv': [() => `v${','.repeat(10 * MIB)}\n`, TOO_WIDE],
  'wide-quoted.csv': [() => `v\n${'"",'.repeat(MIB)}\n`, TOO_WIDE],
  'long.jsonl': [() => `{"v":"${long(20)}"}\n`, TOO_LONG],
  'long.json': [() => `[{"v":"${long(20)}"}]`, TOO_LONG],
  'many-items.jsonl': [() => `{"v":[${'[],'.repeat(5 * MIB)}[]]}\n`, /^file.limits: .*1,000,000 values/],
  'wide.jsonl': [() => Array.from({ length: 20_001 }, (_, n) => `{"k${n}":1}\n`).join(''), TOO_WIDE],
  'deep.jsonl': [() => `${nested(101)}\n`, TOO_DEEP],
  'deep.json': [() => '['.repeat(MIB), TOO_DEEP],
  'bomb.csv.gz': [() => Buffer.concat(Array(2000).fill(gzipSync('v\n'.repeat(4 * MIB)))), EXPANDS],
  'bomb.xlsx': [() => claiming(4e9), EXPANDS],
  'lying.xlsx': [() => claiming(100), /^file.complete: /],
  'one-text-often.xlsx': [() => workbook({ S: [['v'], ...Array(200).fill([long(1)])] }), EXPANDS],
  'deep.xlsx': [() => sheet('<a>'.repeat(1000)), TOO_DEEP],
  'wide.xlsx': [() => sheet('<w><sheetData><row><c r="ZZZZZZ1"><v>1</v></c></row></sheetData></w>'), TOO_WIDE],
  'long.parquet': [() => parquet(`SELECT repeat('x', ${17 * MIB}) AS v`), TOO_LONG],
  'bomb.parquet': [() => parquet(`SELECT repeat('x', ${MIB}) || range AS v FROM range(130)`), EXPANDS],
};

let endings: Record<string, { ending: string; seconds: number; peakMiB: number }>;

beforeAll(async () => {
  const paths: string[] = [];
  for (const [name, [content]] of Object.entries(CASES)) paths.push(save(name, await content()));
  const outfile = join(folder, 'reader.js');
  const entryPoints = [join(__dirname, 'read-in-process.ts')];
  buildSync({ entryPoints, outfile, bundle: true, platform: 'node', external: ['@duckdb/node-api'] });
  const env = { ...process.env, NODE_PATH: join(__dirname, '../../node_modules') };
  const output = execFileSync(process.execPath, ['--max-old-space-size=256', outfile, ...paths], {
    env,
    timeout: 100_000,
  });
  endings = JSON.parse(output.toString());
});

test.each(Object.entries(CASES))('%s ends quickly, within a heap of 256 MiB', (name, [, expected]) => {
  const { ending, seconds, peakMiB } = endings[name]!;
  expect(ending).toMatch(expected);
  expect(seconds).toBeLessThan(10);
  expect(peakMiB).toBeLessThan(1024);
});
