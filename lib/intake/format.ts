import { open } from 'node:fs/promises';
import { quoted } from '../common/words';
import type { FileFormat, SourceSpec } from '../spec/source';
import { Refusal } from './file-checks';

export const FORMAT_NAMES: Record<FileFormat, string> = {
  csv: 'CSV',
  tsv: 'TSV',
  json: 'JSON',
  jsonl: 'JSON Lines',
  parquet: 'Parquet',
  xlsx: 'an xlsx workbook',
};

const EXTENSIONS = new Map<string, FileFormat>(
  Object.entries({
    csv: 'csv',
    psv: 'csv',
    txt: 'csv',
    tsv: 'tsv',
    tab: 'tsv',
    json: 'json',
    jsonl: 'jsonl',
    ndjson: 'jsonl',
    parquet: 'parquet',
    parq: 'parquet',
    pq: 'parquet',
    xlsx: 'xlsx',
    xlsm: 'xlsx',
  } as const),
);

const GZIP_NAME = /\.(gz|gzip)$/i;
const SAVE_AS_XLSX = 'Open it in a spreadsheet program and save it as .xlsx, with no password, or as CSV.';
const RECOMPRESS = 'Send it uncompressed, or compressed with gzip.';
const EXPORT = 'Export the data as CSV, JSON, Parquet or xlsx.';

interface Signature {
  /** The first bytes, in hexadecimal. */
  readonly start: RegExp;
  readonly what: string;
  readonly fix: string;
  readonly format?: FileFormat;
}

const GZIP: Signature = {
  start: /^1f8b/,
  what: 'compressed with gzip',
  fix: 'Only text formats may be, and only once.',
};

const SIGNATURES: readonly Signature[] = [
  GZIP,
  {
    start: /^504b0(304|506)/,
    what: 'a zip archive or a workbook',
    fix: 'Unpack an archive; give a workbook the extension .xlsx or set source.format: xlsx.',
    format: 'xlsx',
  },
  {
    start: /^50415231(1|0[0-8])/,
    what: 'Parquet',
    fix: 'Give it the extension .parquet, or set source.format: parquet.',
    format: 'parquet',
  },
  { start: /^50415245(1|0[0-8])/, what: 'encrypted Parquet', fix: 'Send it unencrypted.' },
  { start: /^d0cf11e0/, what: 'an old .xls workbook, or one with a password', fix: SAVE_AS_XLSX },
  { start: /^28b52ffd/, what: 'compressed with Zstandard', fix: RECOMPRESS },
  { start: /^425a683.314159/, what: 'compressed with bzip2', fix: RECOMPRESS },
  { start: /^fd377a585a00/, what: 'compressed with xz', fix: RECOMPRESS },
  { start: /^(377abcaf271c|526172211a07|.{514}7573746172(00|2020))/, what: 'an archive', fix: 'Unpack it.' },
  { start: /^255044462d/, what: 'a PDF document', fix: EXPORT },
  { start: /^4f626a01/, what: 'Avro', fix: EXPORT },
  { start: /^53514c69746520666f726d6174203300/, what: 'a SQLite database', fix: EXPORT },
  { start: /^(89504e47|ffd8ff)/, what: 'an image', fix: EXPORT },
];

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

function extensionOf(name: string): string {
  return /\.([^.]*)$/.exec(baseName(name).replace(GZIP_NAME, ''))?.[1]?.toLowerCase() ?? '';
}

export function formatOfName(name: string): FileFormat | undefined {
  return EXTENSIONS.get(extensionOf(name));
}

/** How many times its size a file usually is as plain text. A sheet's XML is longer still. */
export function usualExpansion(name: string, source: SourceSpec): number {
  const format = source.format ?? formatOfName(name);
  if (format === 'xlsx') return 8;
  return format === 'parquet' || GZIP_NAME.test(name) ? 4 : 1;
}

/** Up to `length` bytes from `position`, which counts from the end when it is negative. */
export async function bytesAt(path: string, position: number, length: number): Promise<Buffer> {
  const file = await open(path);
  try {
    const start = position < 0 ? Math.max(0, (await file.stat()).size + position) : position;
    const { buffer, bytesRead } = await file.read(Buffer.alloc(length), 0, length, start);
    return buffer.subarray(0, bytesRead);
  } finally {
    await file.close();
  }
}

async function signatureOf(path: string): Promise<Signature | undefined> {
  const hex = (await bytesAt(path, 0, 512)).toString('hex');
  return SIGNATURES.find(({ start }) => start.test(hex));
}

export function wrongFormat(claimed: FileFormat, what: string, fix: string): Refusal {
  return new Refusal('file.format', `The file should be ${FORMAT_NAMES[claimed]}, but it is ${what}. ${fix}`);
}

/** The format that the spec or the name claims, unless the first bytes contradict it. */
export async function identify(
  path: string,
  name: string,
  source: SourceSpec,
): Promise<{ format: FileFormat; gzip: boolean }> {
  const format = source.format ?? formatOfName(name);
  if (format === undefined) throw unknownExtension(extensionOf(name));
  const signature = await signatureOf(path);
  const isText = format !== 'parquet' && format !== 'xlsx';
  if (isText && signature === GZIP) return { format, gzip: true };
  if (signature && signature.format !== format) throw wrongFormat(format, signature.what, signature.fix);
  if (!signature && !isText) {
    const fix = 'If it is text, correct its extension or source.format; otherwise export it again.';
    throw wrongFormat(format, 'something else: it does not begin as that format does', fix);
  }
  if (isText && GZIP_NAME.test(name)) {
    throw new Refusal('file.format', 'The name says gzip, but the file is not compressed. Remove .gz from its name.');
  }
  return { format, gzip: false };
}

/** Refuses what a gzip file held, unless it is text. */
export async function checkUnpacked(path: string, format: FileFormat): Promise<void> {
  const signature = await signatureOf(path);
  if (signature) throw wrongFormat(format, `gzip around a file that is ${signature.what}`, 'Unpack it.');
}

function unknownExtension(extension: string): Refusal {
  if (['xls', 'xlsb', 'ods', 'numbers'].includes(extension)) {
    return new Refusal('file.format', `A .${extension} workbook cannot be read. ${SAVE_AS_XLSX}`);
  }
  if (['zip', 'zst', 'bz2', 'xz', '7z', 'tar', 'tgz', 'rar'].includes(extension)) {
    return new Refusal('file.format', `A .${extension} file cannot be read. ${RECOMPRESS}`);
  }
  const cause = extension
    ? `The extension ${quoted(`.${extension}`)} names no known format`
    : 'The name has no extension';
  return new Refusal('file.format', `${cause}. Set source.format to csv, tsv, json, jsonl, parquet or xlsx.`);
}

/** The refusal of a text that is plainly a web page or XML, such as the error page of a failed download. */
export function refusalOfMarkup(start: string, claimed: FileFormat): Refusal | undefined {
  if (!/^\s*<(!doctype|\?xml|!--|[a-z][\w:-]*[\s>])/i.test(start)) return undefined;
  return wrongFormat(claimed, 'HTML or XML', `A download may have failed. ${EXPORT}`);
}
