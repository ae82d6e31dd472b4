import { counted } from '../../common/words';
import { usualExpansion } from '../../intake/format';
import type { SourceSpec } from '../../spec/source';
import { type InputFile, type Limits, OutOfRoom, type RawFile } from '../engine';

/** Counts the bytes that a session is asked to read, before any of them is downloaded. */
export class Allowance {
  private readonly seen = new Set<string | InputFile>();
  private tableBytes = 0;

  constructor(private readonly limits: Limits = { rawBytes: Infinity, tableBytes: Infinity }) {}

  /** With the `source` by which it is to be read, a packed file counts for what it is likely to hold. */
  takeRawFile(file: RawFile, source?: SourceSpec): void {
    const limit = Math.floor(this.limits.rawBytes / (source ? usualExpansion(file.name, source) : 1));
    if (file.size > limit) throw tooMuch('The file has', file.size, limit);
  }

  takeTableFiles(files: readonly InputFile[]): void {
    for (const file of files) {
      if (!this.seen.has(file.location ?? file)) this.tableBytes += file.size;
      this.seen.add(file.location ?? file);
    }
    if (this.tableBytes > this.limits.tableBytes)
      throw tooMuch('The tables to read have', this.tableBytes, this.limits.tableBytes);
  }
}

function tooMuch(subject: string, bytes: number, limit: number): OutOfRoom {
  return new OutOfRoom(`${subject} ${counted(bytes, 'byte')}, and DuckDB is given at most ${counted(limit, 'byte')}.`);
}
