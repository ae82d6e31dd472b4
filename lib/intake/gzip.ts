import { randomUUID } from 'node:crypto';
import { createReadStream, createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { codeOf, messageOf } from '../common/errors';
import { Refusal } from './file-checks';
import { checkExpansion } from './limits';
import { cutShort } from './text-file';

/** Unpacks a gzip file into scratch space. */
export async function gunzip(path: string, scratchDir: string): Promise<string> {
  const unpacked = join(scratchDir, randomUUID());
  await pipeline(inflated(createReadStream(path)), createWriteStream(unpacked));
  return unpacked;
}

/** What a gzip stream holds, checked by its length and checksum. With `enough`, only about that many bytes. */
export async function* inflated(chunks: AsyncIterable<Buffer>, enough = Infinity): AsyncGenerator<Buffer> {
  const inflater = createGunzip({ chunkSize: 1024 * 1024 });
  // A fault of the source ends the inflater too, and so the loop. Padding after the stream is no fault.
  pipeline(chunks, inflater).catch(() => undefined);
  let bytes = 0;
  try {
    for await (const chunk of inflater as AsyncIterable<Buffer>) {
      checkExpansion(inflater.bytesWritten, (bytes += chunk.length));
      yield chunk;
      if (bytes >= enough) return;
    }
  } catch (error) {
    if (codeOf(error) === 'Z_BUF_ERROR') throw cutGzip();
    throw codeOf(error)?.startsWith('Z_') ? damagedGzip(messageOf(error)) : error;
  }
}

export function cutGzip(): Refusal {
  return cutShort('the gzip stream ends early');
}

/** `detail` is zlib's. */
export function damagedGzip(detail: string): Refusal {
  return new Refusal('file.complete', `The gzip stream is damaged (${detail}). Send the file again.`);
}
