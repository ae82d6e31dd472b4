import { formatCount, quoted } from '../../common/words';
import type { Dataset } from '../../spec/model';
import { parsePath } from '../../spec/source-values';
import { Refusal } from '../file-checks';
import { bytesAt, refusalOfMarkup, wrongFormat } from '../format';
import { LIMITS, recordTooLong } from '../limits';
import type { Reading, RecordSink } from '../records';
import { textChunks, type TextFile } from '../text-file';
import { DocumentSplitter } from './document-splitter';
import { JsonRecords } from './json-records';
import { parseJson } from './parse';

const HEAD_BYTES = 1024 * 1024;
const LINE_END = /\r\n?|\n/;
const FENCE = /^\s*```\w*\s*$/;

export async function readJson(
  file: TextFile,
  format: 'json' | 'jsonl',
  dataset: Dataset,
  sink: RecordSink,
): Promise<Reading> {
  const { recordsPath } = dataset.source;
  const lines = await firstLines(file, format);
  const records = new JsonRecords(dataset, sink);
  if (isJsonLines(lines, format, dataset)) {
    await readLines(file, records);
    return records.finish('JSON Lines');
  }
  const start = lines[0]?.trimStart() ?? '';
  if (format === 'jsonl' && start.startsWith('[')) {
    throw wrongFormat(format, 'a JSON array', 'Give it the extension .json, or set source.format: json.');
  }
  if (!/^[[{]/.test(start)) {
    const what = start ? `other text, which starts ${quoted(start, 30)}` : 'blank';
    throw wrongFormat(format, what, 'Correct its extension or source.format, or export it again.');
  }
  const splitter = new DocumentSplitter(parsePath(format === 'json' ? (recordsPath ?? '') : '') ?? [], (text, line) => {
    records.add(text, line);
  });
  for await (const chunk of textChunks(file)) splitter.write(chunk);
  splitter.end();
  if (format === 'json' && recordsPath !== undefined && !splitter.foundArray) {
    throw new Refusal(
      'file.format',
      `The document has no array at ${quoted(recordsPath)}. Correct source.recordsPath.`,
    );
  }
  return records.finish('JSON');
}

/** The first lines that are not blank. */
export async function firstLines(file: TextFile, format: 'json' | 'jsonl'): Promise<string[]> {
  const head = (await bytesAt(file.path, file.start, HEAD_BYTES)).toString();
  const markup = refusalOfMarkup(head, format);
  if (markup) throw markup;
  return head.split(LINE_END, 1000).filter(holdsRecord);
}

export function isJsonLines(lines: readonly string[], format: 'json' | 'jsonl', { source }: Dataset): boolean {
  return (format === 'jsonl' || source.recordsPath === undefined) && hasRecordPerLine(lines, format);
}

/**
 * Whether line ends bound the records, which spares the neighbours of a broken one. Spark and others give JSON Lines
 * the extension .json, and `jq` writes each record of a .jsonl file over several lines.
 */
function hasRecordPerLine(lines: readonly string[], format: 'json' | 'jsonl'): boolean {
  const isRecord = (line: string): boolean => line.startsWith('{') && 'node' in parseJson(line);
  const [first = '', ...others] = lines;
  if (isRecord(first.trimStart())) return true;
  if (/^\s*\[/.test(first)) return others.length > 0 && 'node' in parseJson(first);
  const isSpread = /^\s*\{/.test(first) && /^\s*["}]/.test(others[0] ?? '');
  return !isSpread && (format === 'jsonl' || (!/[[{,:]\s*$/.test(first) && others.slice(0, 20).some(isRecord)));
}

async function readLines(file: TextFile, records: JsonRecords): Promise<void> {
  let [line, rest, afterReturn] = [0, '', false];
  for await (const chunk of textChunks(file)) {
    const pieces = (afterReturn && chunk.startsWith('\n') ? chunk.slice(1) : chunk).split(LINE_END);
    afterReturn = chunk.endsWith('\r');
    pieces[0] = rest + (pieces[0] ?? '');
    rest = pieces.pop() ?? '';
    for (const piece of pieces) addLine(records, piece, ++line, false);
    if (rest.length > LIMITS.recordCharacters) throw tooLong(line + 1);
  }
  addLine(records, rest, line + 1, true);
}

export function addLine(records: JsonRecords, text: string, line: number, unterminated: boolean): void {
  if (text.length > LIMITS.recordCharacters) throw tooLong(line);
  // Joined files leave their byte-order marks at the starts of lines.
  if (holdsRecord(text)) records.add(text.replace(/^\ufeff/, ''), line, unterminated);
}

function holdsRecord(line: string): boolean {
  return line.trim() !== '' && !FENCE.test(line);
}

function tooLong(line: number): Refusal {
  return recordTooLong(`Line ${formatCount(line)}`, 'Write one record on each line.');
}
