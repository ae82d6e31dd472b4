/** InsuranceLake's column mapping: the file's columns, and the names that they get. */
import { UsageError } from '../../../common/errors';
import { closestWord, printable, quoted } from '../../../common/words';
import { CsvTokenizer } from '../../../intake/csv/tokenizer';
import { cellText } from '../../../intake/grid';
import { readSourceText } from '../source-file';
import type { Step } from './step';

export function applyMapping(path: string, { table, ledger, origin }: Step): void {
  const rows: { line: number; cells: string[] }[] = [];
  const tokenizer = new CsvTokenizer({ delimiter: ',', quote: '"' }, ({ line, cells }) => {
    if (cells.some((cell) => cellText(cell) !== '')) rows.push({ line, cells: cells.map(cellText) });
  });
  try {
    tokenizer.write(readSourceText(path));
    tokenizer.end();
  } catch (cause) {
    if (cause instanceof UsageError) throw cause;
    throw new UsageError(`${printable(path)} has a quote that is never closed. Correct the mapping.`, { cause });
  }
  const header = rows.shift()?.cells.map((name) => name.trim().toLowerCase()) ?? [];
  if (!header.includes('destname'))
    throw new UsageError(`${printable(path)} is not a column mapping. Its first line must be SourceName,DestName.`);
  if (rows.length === 0) return;
  for (const { line, cells } of rows) {
    const cell = (name: string): string => cells[header.indexOf(name)]?.trim() ?? '';
    const [source, name] = [cell('sourcename').replaceAll('`', ''), cell('destname')];
    const part = origin(`mapping, line ${line}`, cells.join(','));
    if (name.toLowerCase() === 'null') continue;
    if (name === '' || table.scope().find(name)) {
      ledger.leave(part, `Its DestName is ${name === '' ? 'empty' : 'taken by an earlier line'}. Correct the mapping.`);
      continue;
    }
    const isFuzzy = cell('threshold') !== '';
    const headers = table.sample?.columns.map((column) => column.header) ?? [];
    const column = table.declare(name, (isFuzzy ? closestWord(source, headers) : undefined) ?? (source || name));
    const [, place] = /^_c(\d+)$/.exec(source) ?? [];
    if (place !== undefined) column.stated = { position: Number(place) + 1 };
    if (isFuzzy) {
      // Otherwise a header that is only alike would leave the column NULL with no word of it.
      column.stated = {};
      const why = `InsuranceLake takes any header that is like this one. The spec takes only ${quoted(column.header)}, and rejects a file without it. Check "from".`;
      ledger.change(part, why);
    }
    if (column.name !== name) ledger.change(part, `A spec cannot have that name, so the column is ${column.name}.`);
  }
  table.isClosed = true;
  table.options = { ...table.options, source: { ...table.options.source, newColumns: 'allow' } };
}
