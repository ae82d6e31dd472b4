import { closeSync, openSync, readSync, writeFileSync } from 'node:fs';
import { LIMITS, recordTooLong } from '../limits';
import { unescaped } from './cell-values';
import type { XlsxPackage } from './package';

const PAGE_BYTES = 1024 * 1024;

/** Collects the text of a string that may be in several runs. Phonetic guides are not part of it. */
export class RichText {
  private value = '';
  private isInText = false;
  private isInGuide = false;

  open(name: string): void {
    if (name === 'rPh') this.isInGuide = true;
    this.isInText = name === 't' && !this.isInGuide;
  }

  text(text: string): void {
    if (this.isInText) this.value += text;
    if (this.value.length > LIMITS.recordCharacters) throw recordTooLong('A text of the workbook', 'Shorten it.');
  }

  close(name: string): void {
    if (name === 'rPh') this.isInGuide = false;
    this.isInText = false;
  }

  take(): string {
    const { value } = this;
    this.value = '';
    return unescaped(value);
  }
}

/** The texts that cells refer to by number. Those past `memoryBytes` are kept in a scratch file. */
export class SharedStrings {
  private readonly inMemory: string[] = [];
  private heldBytes = 0;
  /** Where each text ends in the scratch file. */
  private ends = new Float64Array(1024);
  private spilled = 0;
  private pending = '';
  private file?: number;

  constructor(
    private readonly scratchPath: string,
    private readonly memoryBytes = 64 * 1024 * 1024,
  ) {}

  async load(zip: XlsxPackage, part: string): Promise<void> {
    const item = new RichText();
    await zip.parse(part, {
      open: item.open.bind(item),
      text: item.text.bind(item),
      close: (name) => {
        item.close(name);
        if (name === 'si') this.add(item.take());
      },
    });
  }

  add(text: string): void {
    if (this.heldBytes < this.memoryBytes) {
      // A copy, since a slice would keep alive all the XML around it.
      this.inMemory.push(Buffer.from(text).toString());
      this.heldBytes += 2 * text.length + 32;
      return;
    }
    if (this.spilled === this.ends.length) {
      const ends = new Float64Array(2 * this.spilled);
      ends.set(this.ends);
      this.ends = ends;
    }
    this.ends[this.spilled] = (this.ends[this.spilled - 1] ?? 0) + Buffer.byteLength(text);
    this.spilled++;
    this.pending += text;
    if (this.pending.length > PAGE_BYTES) this.flushed();
  }

  get(index: number): string | undefined {
    const place = index - this.inMemory.length;
    if (!(place >= 0 && place < this.spilled)) return this.inMemory[index];
    const start = this.ends[place - 1] ?? 0;
    const bytes = Buffer.allocUnsafe((this.ends[place] ?? start) - start);
    return bytes.toString('utf8', 0, readSync(this.flushed(), bytes, 0, bytes.length, start));
  }

  close(): void {
    if (this.file !== undefined) closeSync(this.file);
  }

  private flushed(): number {
    this.file ??= openSync(this.scratchPath, 'ax+');
    if (this.pending !== '') writeFileSync(this.file, this.pending);
    this.pending = '';
    return this.file;
  }
}
