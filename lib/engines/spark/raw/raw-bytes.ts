import { randomUUID } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { bytesAt } from '../../../intake/format';
import { cutGzip, damagedGzip, inflated } from '../../../intake/gzip';
import { expandsTooMuch, LIMITS } from '../../../intake/limits';
import { endsLine, HeadTooShort, type TextFile } from '../../../intake/text-file';
import type { RawFile } from '../../engine';
import type { RawSource } from '../protocol';
import type { SparkSession } from '../session';
import type { PlacedText } from './lines';

const MIB = 1024 * 1024;
/** Enough for the first rows of nearly every file. */
const HEAD_BYTES = 2 * MIB;

interface Head {
  readonly path: string;
  readonly bytes: number;
}

/** A raw file, of which this process reads only the ends, and Spark the rest. After `unpack` it is what the gzip held. */
export class RawBytes {
  private unpacked?: { readonly path: string; readonly size: number; readonly lastByte: number | null };
  private longestHead?: Head;
  private last?: Promise<Buffer>;

  constructor(
    private readonly session: SparkSession,
    readonly file: RawFile,
  ) {}

  get size(): number {
    return (this.unpacked ?? this.file).size;
  }

  get isUnpacked(): boolean {
    return this.unpacked !== undefined;
  }

  async sha256(): Promise<string> {
    // If the object is gone or replaced, this says so better than the runner could.
    await this.lastByte();
    return (await this.session.ask({ action: 'sha256', source: await this.source() })).sha256;
  }

  /** Spark would read a gzip file in one task, and again for each request. */
  async unpack(): Promise<void> {
    const answer = await this.session.ask({
      action: 'gunzip',
      source: await this.source(),
      parent: this.session.host.scratch,
      freeBytes: LIMITS.freeExpansionBytes,
      ratio: LIMITS.expansionRatio,
    });
    if ('fault' in answer)
      throw { cut: cutGzip, damaged: damagedGzip, expands: expandsTooMuch }[answer.fault](answer.detail);
    [this.unpacked, this.longestHead] = [answer, undefined];
  }

  /** Where Spark reads it. */
  async sparkPath(): Promise<string> {
    if (this.unpacked) return this.unpacked.path;
    const source = await this.source();
    if (!source.location.startsWith('s3://')) return source.location;
    return (await this.session.ask({ action: 'copy', source, parent: this.session.host.scratch })).path;
  }

  async placedText(): Promise<PlacedText> {
    return { path: await this.sparkPath(), size: this.size, isTerminated: endsLine(await this.lastByte()) };
  }

  async lastByte(): Promise<number | undefined> {
    if (this.unpacked) return this.unpacked.lastByte ?? undefined;
    return (await (this.last ??= this.stored(Math.max(this.size - 1, 0), 1)))[0];
  }

  /** A file on this machine with at least the first `bytes`, or with all. */
  async head(bytes = HEAD_BYTES): Promise<Head> {
    if (this.longestHead && this.longestHead.bytes >= bytes) return this.longestHead;
    const path = join(this.session.local.scratchDir, randomUUID());
    const stored = this.chunks(this.unpacked ? this.file.size : bytes);
    await pipeline(this.unpacked ? inflated(stored, bytes) : stored, createWriteStream(path));
    return (this.longestHead = { path, bytes });
  }

  /** Runs `open` on as long a head of UTF-8 text as it needs. Its own limits bound that. */
  async fromHead<Result>(start: number, open: (text: TextFile) => Promise<Result>): Promise<Result> {
    for (let bytes = HEAD_BYTES; ; bytes *= 4) {
      try {
        return await open({ path: (await this.head(bytes)).path, start, encoding: 'UTF-8', isHead: bytes < this.size });
      } catch (error) {
        if (!(error instanceof HeadTooShort)) throw error;
      }
    }
  }

  /** Bytes of the file as it arrived. */
  async stored(position: number, wanted: number): Promise<Buffer> {
    const { file } = this;
    const length = Math.min(wanted, file.size - position);
    if (length <= 0) return Buffer.alloc(0);
    if (file.bytesAt) return file.bytesAt(position, length);
    return bytesAt(await file.localPath(this.session.local.scratchDir), position, length);
  }

  private async *chunks(end: number): AsyncGenerator<Buffer> {
    for (let at = 0; at < Math.min(end, this.file.size); at += HEAD_BYTES) yield this.stored(at, HEAD_BYTES);
  }

  private async source(): Promise<RawSource> {
    const { file, session } = this;
    const { location, version } = file;
    if (session.host.isRemote && location !== undefined && version) return { location, ...version };
    return { location: await session.host.pathOf(file) };
  }
}
