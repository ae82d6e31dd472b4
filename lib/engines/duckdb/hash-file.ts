import { createHash } from 'node:crypto';
import { open } from 'node:fs/promises';

const CHUNK_BYTES = 1024 * 1024;

/** Two buffers take turns, so that one is read while the other is hashed, and no memory is new. */
export async function sha256Of(path: string): Promise<string> {
  const hash = createHash('sha256');
  const file = await open(path);
  try {
    let spare: Buffer = Buffer.allocUnsafe(CHUNK_BYTES);
    let { buffer, bytesRead } = await file.read<Buffer>(Buffer.allocUnsafe(CHUNK_BYTES));
    while (bytesRead > 0) {
      const next = file.read(spare);
      hash.update(buffer.subarray(0, bytesRead));
      spare = buffer;
      ({ buffer, bytesRead } = await next);
    }
    return hash.digest('hex');
  } finally {
    await file.close();
  }
}
