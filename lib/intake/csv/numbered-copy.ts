import { randomUUID } from 'node:crypto';
import { closeSync, openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Some of a file's records as CSV, each with its position as a first field, and ended by LF. */
export interface Piece {
  readonly path: string;
  /** A quoted field holds a line end. */
  readonly spansLines: boolean;
  readonly isLast: boolean;
}

/** The most that `input` holds. It is under DuckDB's limit on a line. */
export const INPUT_BYTES = 1_900_000;
const FLUSH_BYTES = 256 * 1024;
const LONGEST_PREFIX = 32;
const [LF, ZERO, NINE] = [10, 48, 57];

/**
 * Copies records into scratch files with their positions in front. An engine that numbers the rows as it reads them
 * has to do so on one thread.
 */
export class NumberedCopy {
  /** One allocation, since a copy within it is the quickest for a short record. */
  private readonly bytes = Buffer.allocUnsafeSlow(2 * INPUT_BYTES + FLUSH_BYTES + LONGEST_PREFIX);
  /** Where the caller puts the file's bytes. */
  readonly input = this.bytes.subarray(0, INPUT_BYTES);
  /** The size of the piece that is being written. */
  size = 0;
  spansLines = false;
  private filled = INPUT_BYTES;
  private readonly digits = [ZERO];
  private file?: { readonly path: string; readonly descriptor: number };

  constructor(
    private readonly scratchDir: string,
    private readonly delimiter: number,
  ) {}

  /** Copies the record from `start` to `end` of `input`. */
  add(start: number, end: number): void {
    this.skip();
    const { bytes, digits } = this;
    let at = this.filled;
    for (let place = digits.length - 1; place >= 0; place--) bytes[at++] = digits[place] ?? ZERO;
    bytes[at++] = this.delimiter;
    bytes.copyWithin(at, start, end);
    at += end - start;
    bytes[at] = LF;
    this.filled = at + 1;
    if (this.filled >= INPUT_BYTES + FLUSH_BYTES) this.flush();
  }

  /** Counts a record. The position is kept as digits, the last first, which spares a division for each. */
  skip(): void {
    const { digits } = this;
    let place = 0;
    while (digits[place] === NINE) digits[place++] = ZERO;
    digits[place] = (digits[place] ?? ZERO) + 1;
  }

  /** Ends the piece, and returns it unless it is empty. */
  cut(isLast: boolean): Piece | undefined {
    this.flush();
    const piece = this.file && { path: this.file.path, spansLines: this.spansLines, isLast };
    this.close();
    return piece;
  }

  /** Returns the path of the piece that was being written. */
  close(): string | undefined {
    const { file } = this;
    [this.file, this.size, this.spansLines] = [undefined, 0, false];
    if (file) closeSync(file.descriptor);
    return file?.path;
  }

  private flush(): void {
    if (this.filled === INPUT_BYTES) return;
    if (!this.file) {
      const path = join(this.scratchDir, randomUUID());
      this.file = { path, descriptor: openSync(path, 'wx') };
    }
    writeFileSync(this.file.descriptor, this.bytes.subarray(INPUT_BYTES, this.filled));
    this.size += this.filled - INPUT_BYTES;
    this.filled = INPUT_BYTES;
  }
}
