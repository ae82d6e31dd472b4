/** Settles the dialect and the layout of a CSV file from its first rows. */
import { quoted } from '../../common/words';
import { type Dataset, sourceColumns } from '../../spec/model';
import { delimiterText } from '../../spec/source-values';
import { Refusal } from '../file-checks';
import { bytesAt, FORMAT_NAMES, refusalOfMarkup, wrongFormat } from '../format';
import { type GridRow, isBlankRow, usualWidth } from '../grid';
import { declaredWidth, headLength, type Layout, layoutOf } from '../grid-layout';
import { likelyHeader } from '../header-rows';
import { LIMITS } from '../limits';
import { textChunks, type TextFile } from '../text-file';
import { ThousandsWatch } from '../thousands';
import { CsvTokenizer, type Dialect } from './tokenizer';

export interface CsvFile {
  readonly text: TextFile;
  readonly dialect: Dialect;
  readonly layout: Layout;
  /** The rows before the data, blank ones aside. */
  readonly leading: readonly GridRow[];
  /** It starts with a `sep=` line or a Markdown code fence. */
  readonly wrapped: boolean;
  /** As it continues "The file is". */
  readonly description: string;
}

interface Attempt {
  readonly dialect: Dialect;
  readonly head: readonly GridRow[];
  /** What stopped the reading of the head. With a wrong delimiter, that says nothing about the file. */
  readonly refusal?: Refusal;
}

const DELIMITER_NAMES = new Map(Object.entries({ ',': 'commas', ';': 'semicolons', '\t': 'tabs', '|': 'pipes' }));
const SEP_LINE = /^"?sep=([^\r\n\w"])"?[,;\t ]*(?:[\r\n]|$)/i;
const OPENING_FENCE = /^\s*```\w* *(?:[\r\n]|$)/;

/** Passes on every row but a `sep=` line, the lines of a code fence around the table and a DOS end-of-file mark. */
export function unwrapping(onRow: (row: GridRow) => void): (row: GridRow) => void {
  let [isFirst, inFence] = [true, false];
  return (row) => {
    const raw = row.raw ?? '';
    if (isFirst && OPENING_FENCE.test(raw)) inFence = true;
    else if (inFence && raw.trim() === '```') inFence = false;
    else if (!(isFirst && SEP_LINE.test(raw)) && raw !== '\x1a') onRow(row);
    isFirst = false;
  };
}

export async function openCsv(text: TextFile, format: 'csv' | 'tsv', dataset: Dataset): Promise<CsvFile> {
  const start = (await bytesAt(text.path, text.start, 1024)).toString();
  const { dialect, head, refusal } = await bestAttempt(text, delimitersToTry(start, format, dataset), dataset);
  let layout: Layout;
  try {
    const advice = 'If the delimiter is not a comma, semicolon, tab or pipe, set source.delimiter.';
    layout = layoutOf(head, dataset, 'csv', dataset.source.delimiter ? 'Check source.delimiter too.' : advice);
  } catch (error) {
    throw refusalOfOtherText(start, format) ?? refusal ?? error;
  }
  // With no header to miss, JSON would pass for records.
  const late =
    (!layout.header && /^[\s[]*\{\s*"/.test(start) ? refusalOfOtherText(start, format) : undefined) ?? refusal;
  if (late) throw late;
  const delimiters = DELIMITER_NAMES.get(dialect.delimiter) ?? quoted(dialect.delimiter);
  const description = `${FORMAT_NAMES[format]} with ${delimiters} between its fields`;
  const leading = head.slice(0, layout.leadingRows);
  return { text, dialect, layout, leading, wrapped: SEP_LINE.test(start) || OPENING_FENCE.test(start), description };
}

function delimitersToTry(start: string, format: 'csv' | 'tsv', { source }: Dataset): string[] {
  const stated = SEP_LINE.exec(start)?.[1] ?? source.delimiter;
  if (stated !== undefined) return [delimiterText(stated)];
  // The order settles a tie, as in a file of one column.
  const first = format === 'tsv' ? '\t' : source.decimalMark === ',' || source.groupMark === ',' ? ';' : ',';
  return [...new Set([first, ...DELIMITER_NAMES.keys()])];
}

/** The delimiter is the one that gives the declared columns, so the spec decides and no statistics of the data do. */
async function bestAttempt(text: TextFile, delimiters: readonly string[], dataset: Dataset): Promise<Attempt> {
  const { quote = '"', escape, header, skipAfterHeader = 0 } = dataset.source;
  const columns = sourceColumns(dataset).length;
  const scored: { attempt: Attempt; fit: number; width: number }[] = [];
  for (const delimiter of delimiters) {
    const attempt = await readHead(text, { delimiter, quote, escape }, headLength(dataset));
    const { index, named } = likelyHeader(attempt.head, dataset);
    const width =
      header === false
        ? usualWidth(attempt.head.slice(skipAfterHeader), declaredWidth(dataset))
        : (attempt.head[index]?.cells.length ?? 0);
    const fit = header === false ? Number(width === declaredWidth(dataset)) * columns : named;
    if (columns > 0 && fit === columns && (width > 1 || index === 0)) return attempt;
    scored.push({ attempt, fit, width });
  }
  const best = scored.reduce((best, next) => ((next.fit - best.fit || next.width - best.width) > 0 ? next : best));
  // The right delimiter gives no columns at all when the header itself is past a limit.
  const pastLimit = scored.find(({ attempt }) => attempt.refusal?.check === 'file.limits' && attempt.head.length === 0);
  return (best.fit === 0 && pastLimit ? pastLimit : best).attempt;
}

export async function readHead(text: TextFile, dialect: Dialect, length: number): Promise<Attempt> {
  const head: GridRow[] = [];
  const collect = (row: GridRow): void => {
    if (head.length < length && !isBlankRow(row)) head.push(row);
  };
  const tokenizer = new CsvTokenizer(dialect, unwrapping(collect));
  let characters = 0;
  try {
    for await (const chunk of textChunks(text)) {
      tokenizer.write(chunk);
      characters += chunk.length;
      if (head.length === length || characters > 2 * LIMITS.recordCharacters) return { dialect, head };
    }
    tokenizer.end();
    return { dialect, head };
  } catch (error) {
    if (error instanceof Refusal) return { dialect, head, refusal: error };
    throw error;
  }
}

function refusalOfOtherText(start: string, claimed: 'csv' | 'tsv'): Refusal | undefined {
  if (/^\s*(\{\s*["}]|\[\s*[{\]])/.test(start)) {
    return wrongFormat(claimed, 'JSON', 'Give it the extension .json or .jsonl, or set source.format.');
  }
  const controls = start.match(/[^\P{Cc}\t\r\n]/gu)?.length ?? 0;
  if (controls > 4 && controls > start.length / 20) return wrongFormat(claimed, 'binary data', 'Export it again.');
  return refusalOfMarkup(start, claimed);
}

export function thousandsWatchOf({ dialect }: CsvFile, dataset: Dataset): ThousandsWatch {
  return new ThousandsWatch(dataset, dialect.delimiter !== ',');
}
