import { foldedName, formatCount, quoted } from '../../common/words';
import type { PathStep } from '../../spec/source-values';
import { Refusal } from '../file-checks';
import { LIMITS, nestedTooDeeply, recordTooLong } from '../limits';
import { cutShort, lineEnds } from '../text-file';
import { closingQuote, parseJson } from './parse';

/** An open array or object around the records. */
interface Frame {
  readonly closer: ']' | '}';
  /** Whether the path to the records goes through it. */
  readonly isOnPath: boolean;
  readonly holdsRecords: boolean;
  /** The key or position of the member being read; nothing where a key is due. */
  step: PathStep | undefined;
}

const NOT_SPACE = /[^ \t\r\n]/g;
const STRUCTURE = /["{}[\]]/g;
const END_OF_SCALAR = /[\s,:"{}[\]]/g;

function next(pattern: RegExp, text: string, position: number): number {
  pattern.lastIndex = position;
  return pattern.test(text) ? pattern.lastIndex - 1 : -1;
}

/**
 * Finds the records of a JSON document as it arrives, holding one at a time: the items of the array at `path`, or
 * with an empty path also objects that simply follow each other.
 */
export class DocumentSplitter {
  foundArray = false;
  private text = '';
  /** The line at `counted`, a position in `text`. */
  private line = 1;
  private counted = 0;
  private retryAt = 0;
  private endsInComma = false;
  private readonly frames: Frame[] = [];

  constructor(
    private readonly path: readonly PathStep[],
    private readonly onRecord: (text: string, line: number) => void,
  ) {}

  write(chunk: string): void {
    this.text += chunk;
    if (this.text.length >= this.retryAt) this.drain();
  }

  end(): void {
    this.text += ' ';
    this.drain();
    if (this.frames.length > 0 || this.endsInComma || this.text.trim() !== '') {
      throw cutShort(`a bracket or quote is still open after line ${formatCount(this.line)}`);
    }
  }

  private drain(): void {
    let at = 0;
    for (let start = next(NOT_SPACE, this.text, 0); ; start = next(NOT_SPACE, this.text, at)) {
      const end = start < 0 ? -1 : this.token(start);
      // A last CR is kept, as its LF may follow.
      at = end >= 0 ? end : start >= 0 ? start : Math.max(at, this.text.length - Number(this.text.endsWith('\r')));
      if (end < 0) break;
    }
    this.lineAt(at);
    [this.text, this.counted] = [this.text.slice(at), 0];
    if (this.text.length > LIMITS.recordCharacters) throw this.tooLong(0);
    this.retryAt = Math.min(2 * this.text.length, LIMITS.recordCharacters + 1);
  }

  /** Takes the token or record at `start` and gives its end, or -1 if more text is needed. */
  private token(start: number): number {
    const { text, frames, path } = this;
    const first = text.charAt(start);
    const frame = frames.at(-1);
    this.endsInComma = first === ',';
    if (first === ',') {
      if (frame) frame.step = typeof frame.step === 'number' ? frame.step + 1 : undefined;
      return start + 1;
    }
    if (first === ']' || first === '}') {
      if (frames.pop()?.closer !== first) throw this.broken(start, `has a ${first} that closes nothing`);
      return start + 1;
    }
    if (frame ? frame.holdsRecords : first === '{' && path.length === 0) {
      const end = this.endOfValue(start);
      if (end - start > LIMITS.recordCharacters) throw this.tooLong(start);
      if (end >= 0) this.onRecord(text.slice(start, end), this.lineAt(start));
      return end;
    }
    if (first === '[' || first === '{') {
      const isOnPath = !frame || (frame.isOnPath && sameStep(frame.step, path[frames.length - 1]));
      const holdsRecords = isOnPath && frames.length === path.length && first === '[';
      this.foundArray ||= holdsRecords;
      frames.push(
        first === '['
          ? { closer: ']', isOnPath, holdsRecords, step: 0 }
          : { closer: '}', isOnPath, holdsRecords, step: undefined },
      );
      if (frames.length > LIMITS.nesting) throw nestedTooDeeply('The document');
      return start + 1;
    }
    if (first === ':' && frame?.closer === '}') return start + 1;
    const end = this.endOfValue(start);
    if (end >= 0) this.scalar(text.slice(start, end), start, frame);
    return end;
  }

  /** A key or value outside the records. */
  private scalar(token: string, start: number, frame: Frame | undefined): void {
    if (!frame && /^```\w*$/.test(token)) return;
    const parsed = parseJson(token);
    if (!frame || 'fault' in parsed) throw this.broken(start, `has ${quoted(token, 30)} outside any record`);
    if (frame.step !== undefined) return;
    if (typeof parsed.node !== 'string') throw this.broken(start, 'has a key that is not in quotes');
    frame.step = parsed.node;
  }

  private endOfValue(start: number): number {
    const { text } = this;
    if (!'"[{'.includes(text.charAt(start))) return next(END_OF_SCALAR, text, start + 1);
    const closers: string[] = [];
    for (let at = start; at >= 0; at = next(STRUCTURE, text, at + 1)) {
      const character = text[at];
      if (character === '"') {
        at = closingQuote(text, at);
        if (at < 0) return -1;
      } else if (character === '[' || character === '{') {
        if (closers.push(character === '[' ? ']' : '}') > LIMITS.nesting) {
          throw nestedTooDeeply(`The record on line ${formatCount(this.lineAt(start))}`);
        }
      } else if (closers.pop() !== character) {
        throw this.broken(start, 'starts a record whose brackets or quotes do not match');
      }
      if (closers.length === 0) return at + 1;
    }
    return -1;
  }

  private lineAt(position: number): number {
    this.line += lineEnds(this.text.slice(this.counted, position));
    this.counted = position;
    return this.line;
  }

  private broken(position: number, cause: string): Refusal {
    const subject = `Line ${formatCount(this.lineAt(position))}`;
    return new Refusal('file.complete', `${subject} ${cause}, so where the records end is unknown. Correct the JSON.`);
  }

  private tooLong(position: number): Refusal {
    const advice = 'If it holds the records, set source.recordsPath to their array.';
    return recordTooLong(`The value on line ${formatCount(this.lineAt(position))}`, advice);
  }
}

function sameStep(found: PathStep | undefined, wanted: PathStep | undefined): boolean {
  return typeof found === 'string' && typeof wanted === 'string'
    ? foldedName(found) === foldedName(wanted)
    : found !== undefined && found === wanted;
}
