import { counted } from '../../common/words';
import { type InputFile, type Limits, OutOfRoom, type RawFile } from '../engine';

/** Counts the bytes that a session is asked to read, before any of them is downloaded. */
export class Allowance {
  private readonly seen = new Set<string | InputFile>();
  private tableBytes = 0;

  constructor(private readonly limits: Limits = { rawBytes: Infinity, tableBytes: Infinity }) {}

  takeRawFile({ size }: RawFile): void {
    if (size > this.limits.rawBytes) throw tooMuch('The file has', size, this.limits.rawBytes);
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
