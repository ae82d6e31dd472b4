/** Any text file as UTF-8 on disk: in place if it is that already, else decoded into scratch space. */
import { isAscii, isUtf8 } from 'node:buffer';
import { randomUUID } from 'node:crypto';
import { createReadStream, createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { evidentEncoding, firstInvalidUtf8, hexByte } from '../common/decode-text';
import { formatCount } from '../common/words';
import type { SourceSpec } from '../spec/source';
import { encodingName } from '../spec/source-values';
import { Refusal } from './file-checks';
import { bytesAt } from './format';

export interface TextFile {
  readonly path: string;
  /** The length of the byte-order mark, which is not part of the text. */
  readonly start: number;
  /** The encoding that the file arrived in. */
  readonly encoding: string;
  /** The path holds only the start of the file. */
  readonly isHead?: boolean;
}

/** More of a file is needed than its head holds. */
export class HeadTooShort extends Error {
  override readonly name: string = 'HeadTooShort';
}

/** Small enough for its strings to be collected while young. */
const CHUNK_BYTES = 96 * 1024;

function byteChunks(path: string, start = 0): AsyncIterable<Buffer> {
  return createReadStream(path, { start, highWaterMark: CHUNK_BYTES });
}

export function cutShort(evidence: string): Refusal {
  return new Refusal('file.complete', `The file is cut short: ${evidence}. Send the whole file again.`);
}

/** The encoding's `name` for the decoder, its `label` for people, and the length of its byte-order mark. */
export async function encodingOf(
  path: string,
  source: SourceSpec,
): Promise<{ name: string; label: string; start: number }> {
  const evident = evidentEncoding(await bytesAt(path, 0, 1024));
  const declared = encodingName(source.encoding ?? 'utf-8') ?? 'utf8';
  const label = evident?.encoding.toUpperCase() ?? source.encoding ?? 'utf-8';
  const name = evident ? evident.encoding.replace('-', '') : declared.replace(/^utf(16|32)$/, '$&le');
  return { name, label, start: evident?.markLength ?? 0 };
}

export async function asUtf8(path: string, source: SourceSpec, scratchDir: string): Promise<TextFile> {
  const { name, label, start } = await encodingOf(path, source);
  if (name === 'utf8') return { path, start, encoding: 'UTF-8' };
  if (!name.startsWith('utf')) await refuseIfUtf8(path, name, label);

  const decoded = join(scratchDir, randomUUID());
  await pipeline(decodedChunks(path, start, name, label), createWriteStream(decoded));
  return { path: decoded, start: 0, encoding: label };
}

/** Any bytes are valid in most code pages, so UTF-8 read as one would turn "é" into "Ã©" with no error. */
async function refuseIfUtf8(path: string, name: string, label: string): Promise<void> {
  const characters = new Set<string>();
  // Outside the Western code page a word or two can be valid UTF-8 by chance.
  const enough = name === 'cp1252' || name === 'ascii' ? 1 : 4;
  for await (const chunk of wholeCharacters(byteChunks(path))) {
    if (isAscii(chunk)) continue;
    if (!isUtf8(chunk)) return;
    for (const [character] of chunk.toString().matchAll(/\P{ASCII}/gu)) {
      if (characters.add(character).size >= enough) break;
    }
  }
  if (characters.size < enough) return;
  const fix = `Remove source.encoding, or save the file as ${label}.`;
  throw new Refusal('file.encoding', `The file is UTF-8, but source.encoding says ${label}. ${fix}`);
}

async function* decodedChunks(path: string, start: number, name: string, label: string): AsyncGenerator<string> {
  const iconv = require('iconv-lite') as typeof import('iconv-lite');
  const decoder = iconv.getDecoder(name, { stripBOM: false });
  const unit = name.startsWith('utf') ? Number(name.slice(3, 5)) / 8 : 1;
  // The decoder puts U+FFFD for a bad byte, except in UTF-16, where that may be the file's own character.
  const damage = unit === 2 ? /\p{Cs}/u : /[\p{Cs}\ufffd]/u;
  let [bytes, line, held] = [0, 1, ''];
  for await (const chunk of byteChunks(path, start)) {
    bytes += chunk.length;
    const all = held + decoder.write(chunk);
    held = /[\r\ud800-\udbff]/.test(all.slice(-1)) ? all.slice(-1) : '';
    const text = all.slice(0, all.length - held.length);
    const at = text.search(damage);
    line += lineEnds(at < 0 ? text : text.slice(0, at));
    if (at >= 0) {
      const fix = 'Set source.encoding to the encoding that the file has, or save it as UTF-8.';
      throw new Refusal('file.encoding', `Line ${formatCount(line)} is not valid ${label}. ${fix}`);
    }
    yield text;
  }
  const rest = held + (decoder.end() ?? '');
  if (bytes % unit !== 0 || damage.test(rest)) throw cutShort('it ends within a character');
  yield rest;
}

/** `lastByte` is absent for an empty file. */
export function checkFinalLineEnd(lastByte: number | undefined, { requireFinalLineEnd }: SourceSpec): void {
  if (requireFinalLineEnd && !endsLine(lastByte))
    throw cutShort('its last line has no line end, which source.requireFinalLineEnd demands');
}

export function endsLine(lastByte: number | undefined): boolean {
  return lastByte === undefined || /[\r\n]/.test(String.fromCharCode(lastByte));
}

/** CR, LF and CRLF each end one line. */
export function lineEnds(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  for (let at = text.indexOf('\r'); at >= 0; at = text.indexOf('\r', at + 1)) if (text[at + 1] !== '\n') count++;
  return count;
}

/** The same bytes in chunks that split no UTF-8 character. Only a last chunk can be part of one. */
async function* wholeCharacters(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let held: Buffer = Buffer.alloc(0);
  for await (const next of chunks) {
    const chunk = held.length > 0 ? Buffer.concat([held, next]) : next;
    const end = chunk.length - unfinishedBytes(chunk);
    held = chunk.subarray(end);
    yield chunk.subarray(0, end);
  }
  if (held.length > 0) yield held;
}

function unfinishedBytes(chunk: Buffer): number {
  for (let back = 1; back <= 3; back++) {
    const byte = chunk[chunk.length - back] ?? 0;
    if (byte < 0x80) return 0;
    if (byte >= 0xc0) return back < (byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : 2) ? back : 0;
  }
  return 0;
}

/** The file's bytes, refused at the first that is not UTF-8. */
async function* utf8Chunks(file: TextFile): AsyncGenerator<Buffer> {
  let offset = file.start;
  async function* bytes(): AsyncGenerator<Buffer> {
    yield* byteChunks(file.path, file.start);
    if (file.isHead) throw new HeadTooShort();
  }
  for await (const chunk of wholeCharacters(bytes())) {
    const invalid = firstInvalidUtf8(chunk);
    if (invalid >= 0) throw await notUtf8(file, offset + invalid);
    offset += chunk.length;
    yield chunk;
  }
}

export async function* textChunks(file: TextFile): AsyncGenerator<string> {
  for await (const chunk of utf8Chunks(file)) yield chunk.toString();
}

async function notUtf8(file: TextFile, offset: number): Promise<Refusal> {
  let [line, previous] = [1, ''];
  for await (const chunk of createReadStream(file.path, { end: offset, encoding: 'latin1' }) as AsyncIterable<string>) {
    line += lineEnds(previous + chunk) - lineEnds(previous);
    previous = chunk.slice(-1);
  }
  return badByte(line, await bytesAt(file.path, offset, 4));
}

/** `rest` is the four bytes from the first that is not UTF-8, or fewer where the file ends. */
export function badByte(line: number, rest: Buffer): Refusal {
  if (rest.length > 0 && unfinishedBytes(rest) === rest.length) {
    return cutShort('it ends within a character, unless it is in a code page that source.encoding must name');
  }
  return new Refusal(
    'file.encoding',
    `Line ${formatCount(line)} is not UTF-8: it has the byte ${hexByte(rest[0] ?? 0)}. Save the file as UTF-8, or set ` +
      'source.encoding to its encoding, such as windows-1252 (Western), windows-1251 (Cyrillic), gbk, shift_jis or euc-kr.',
  );
}
