/** A workbook is a zip archive of XML parts. Each part is parsed as it is inflated, and none is held whole. */
import { crc32 } from 'node:zlib';
import type { Entry, ZipFile } from 'yauzl';
import { evidentEncoding } from '../../common/decode-text';
import { messageOf } from '../../common/errors';
import { printable, shortened } from '../../common/words';
import { Refusal } from '../file-checks';
import { checkExpansion, LIMITS, nestedTooDeeply, recordTooLong } from '../limits';

export type Attributes = Readonly<Partial<Record<string, string>>>;

/** Element names have no namespace prefix, which some writers add. */
export interface XmlHandlers {
  open?(name: string, attributes: Attributes): void;
  text?(text: string): void;
  close?(name: string): void;
}

const MOST_PARTS = 100_000;

export function damaged(detail: string): Refusal {
  const cause = `The workbook is cut short or damaged (${printable(shortened(detail.replace(/\.$/, ''), 150))}).`;
  return new Refusal('file.complete', `${cause} Save or send it again.`);
}

/** A fault of the disk stays what it is, and any other of the zip or XML reader is the file's. */
function asRefusal(error: unknown): unknown {
  const isOfDisk = typeof error === 'object' && error !== null && 'syscall' in error;
  return error instanceof Refusal || isOfDisk ? error : damaged(messageOf(error));
}

export class XlsxPackage {
  static async open(path: string): Promise<XlsxPackage> {
    const yauzl = require('yauzl') as typeof import('yauzl');
    const entries = new Map<string, Entry>();
    try {
      const zip = await new Promise<ZipFile>((resolve, reject) => {
        yauzl.open(path, { autoClose: false, lazyEntries: true }, (error, opened) => {
          if (error) {
            reject(error);
            return;
          }
          const fail = (failure: Error): void => {
            opened.close();
            reject(failure);
          };
          opened.on('error', fail);
          opened.on('end', () => {
            resolve(opened);
          });
          opened.on('entry', (entry: Entry) => {
            entries.set(entry.fileName.toLowerCase(), entry);
            opened.readEntry();
          });
          if (opened.entryCount > MOST_PARTS) fail(new Error('it has too many parts'));
          else opened.readEntry();
        });
      });
      return new XlsxPackage(zip, entries);
    } catch (error) {
      throw asRefusal(error);
    }
  }

  private constructor(
    private readonly zip: ZipFile,
    private readonly entries: ReadonlyMap<string, Entry>,
  ) {}

  has(part: string): boolean {
    return this.entries.has(part.toLowerCase());
  }

  /** `hasEnough` ends the reading early, and then the rest of the part is not checked. */
  async parse(part: string, handlers: XmlHandlers, hasEnough = (): boolean => false): Promise<void> {
    const entry = this.entries.get(part.toLowerCase());
    if (!entry) throw damaged(`it lacks the part ${part}`);
    // The zip reader stops a part that outgrows its declared size.
    checkExpansion(entry.compressedSize, entry.uncompressedSize);
    const { SaxesParser } = require('saxes') as typeof import('saxes');
    const parser = new SaxesParser({ position: false, xmlns: false });
    let [depth, sinceTag] = [0, 0];
    const local = (name: string): string => name.slice(name.indexOf(':') + 1);
    parser.on('opentag', ({ name, attributes }) => {
      if (++depth > LIMITS.nesting) throw nestedTooDeeply("The workbook's XML");
      sinceTag = 0;
      handlers.open?.(local(name), attributes);
    });
    parser.on('closetag', ({ name }) => {
      depth--;
      handlers.close?.(local(name));
    });
    parser.on('text', (text) => handlers.text?.(text));
    parser.on('cdata', (text) => handlers.text?.(text));
    parser.on('error', (error) => {
      throw damaged(`${part}: ${error.message}`);
    });
    for await (const text of this.textOf(entry)) {
      if ((sinceTag += text.length) > LIMITS.recordCharacters)
        throw recordTooLong('A text of the workbook', 'Shorten it.');
      parser.write(text);
      if (hasEnough()) return;
    }
    parser.close();
  }

  close(): void {
    this.zip.close();
  }

  private async *textOf(entry: Entry): AsyncGenerator<string> {
    try {
      const bytes = await new Promise<AsyncIterable<Buffer>>((resolve, reject) => {
        this.zip.openReadStream(entry, (error, stream) => {
          if (error) reject(error);
          else resolve(stream);
        });
      });
      let decoder: InstanceType<typeof TextDecoder> | undefined;
      let checksum = 0;
      for await (const chunk of bytes) {
        checksum = crc32(chunk, checksum);
        decoder ??= new TextDecoder(evidentEncoding(chunk)?.encoding ?? 'utf-8', { fatal: true });
        yield decoder.decode(chunk, { stream: true });
      }
      if (checksum !== entry.crc32) throw damaged(`the checksum of ${entry.fileName} is wrong`);
    } catch (error) {
      throw asRefusal(error);
    }
  }
}
