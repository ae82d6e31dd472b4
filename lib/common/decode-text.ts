import { isUtf8 } from 'node:buffer';
import { UsageError } from './errors';

export type UnicodeEncoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32le' | 'utf-32be';

/** UTF-32LE comes first because its mark begins with that of UTF-16LE. */
const BYTE_ORDER_MARKS: readonly (readonly [UnicodeEncoding, readonly number[]])[] = [
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];

/** The encoding that the first bytes show, by a byte-order mark or by the zero bytes of UTF-16 without one. */
export function evidentEncoding(bytes: Uint8Array): { encoding: UnicodeEncoding; markLength: number } | undefined {
  for (const [encoding, mark] of BYTE_ORDER_MARKS) {
    if (mark.every((byte, position) => bytes[position] === byte)) return { encoding, markLength: mark.length };
  }
  const pairs = Math.min(bytes.length >> 1, 512);
  let [lowFirst, highFirst] = [0, 0];
  for (let pair = 0; pair < pairs; pair++) {
    const [first, second] = [bytes[2 * pair], bytes[2 * pair + 1]];
    if (first !== 0 && second === 0) lowFirst++;
    if (first === 0 && second !== 0) highFirst++;
  }
  const dominates = (one: number, other: number): boolean => one > pairs / 3 && one > 4 * other && one > 1;
  if (dominates(lowFirst, highFirst)) return { encoding: 'utf-16le', markLength: 0 };
  return dominates(highFirst, lowFirst) ? { encoding: 'utf-16be', markLength: 0 } : undefined;
}

/** The offset of the first byte that is not part of a whole UTF-8 character, or -1. */
export function firstInvalidUtf8(bytes: Uint8Array): number {
  if (isUtf8(bytes)) return -1;
  for (let offset = 0; ;) {
    const lead = bytes[offset] ?? 0xff;
    const length = lead < 0x80 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    if (lead === 0xff || (length > 1 && !isUtf8(bytes.subarray(offset, offset + length)))) return offset;
    offset += length;
  }
}

/** A byte as `0xE9`. */
export function hexByte(byte: number): string {
  return `0x${byte.toString(16).toUpperCase().padStart(2, '0')}`;
}

/**
 * The text of a small file that a person saved, such as a spec: UTF-8 or UTF-16, with or without a byte-order mark.
 * Anything else is a `UsageError` whose message reads on after the file's name and a colon.
 */
export function decodeText(bytes: Uint8Array): string {
  const { encoding, markLength } = evidentEncoding(bytes) ?? { encoding: 'utf-8', markLength: 0 };
  const body = Buffer.from(bytes.subarray(markLength));
  const fix = 'Save the file as UTF-8.';
  if (encoding === 'utf-8') {
    const offset = firstInvalidUtf8(body);
    if (offset < 0) return body.toString('utf8');
    const line = body.toString('latin1', 0, offset).split(/\r\n?|\n/).length;
    throw new UsageError(`Line ${line} is not UTF-8: it has the byte ${hexByte(body[offset] ?? 0)}. ${fix}`);
  }
  if (encoding.startsWith('utf-32')) throw new UsageError(`The text is UTF-32. ${fix}`);
  const text = body.length % 2 === 0 ? (encoding === 'utf-16be' ? body.swap16() : body).toString('utf16le') : undefined;
  if (text === undefined || /\p{Cs}/u.test(text)) throw new UsageError(`The UTF-16 text is damaged. ${fix}`);
  return text;
}
