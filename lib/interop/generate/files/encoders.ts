/** Rows as the text of a CSV or JSON file, or of a sheet. */
import { isNumeric } from '../../../spec/column-type';
import type { Dataset } from '../../../spec/model';
import { delimiterText, numberMarks, parsePath } from '../../../spec/source-values';
import type { Row } from '../rows/row';
import { type Cell, Cells } from './cells';
import { nested } from './nesting';

export interface Encoder {
  readonly head: string;
  rows(rows: readonly Row[]): string;
  tail(): string;
}

/** The cells in the order of a CSV file or sheet, with a gap where `position` leaves one. */
function inPlaces(dataset: Dataset): (Cell | undefined)[] {
  const { all } = new Cells(dataset);
  const placed: (Cell | undefined)[] = [];
  for (const cell of all) if (cell.column.position !== undefined) placed[cell.column.position - 1] = cell;
  all.forEach((cell, n) => {
    if (cell.column.position !== undefined) return;
    let place = dataset.source.header === false ? n : 0;
    while (placed[place]) place++;
    placed[place] = cell;
  });
  return Array.from(placed);
}

/** The rows around the records that the source's settings announce. */
function margins({ source }: Dataset, cells: readonly (Cell | undefined)[]): Record<'above' | 'below', string[][]> {
  const filler = (text: string, count = 0, width = cells.length): string[][] =>
    Array.from({ length: count }, () => Array.from({ length: width }, (_, n) => (n === 0 ? text : '')));
  const header = source.header === false ? [] : [cells.map((cell) => cell?.heading ?? '')];
  return {
    above: [
      ...filler('Generated data', (source.headerRow ?? 1) - 1, 1),
      ...header,
      ...filler('(unit)', source.skipAfterHeader),
    ],
    below: filler('Total', source.footerRows),
  };
}

export function csvEncoder(dataset: Dataset, usualDelimiter = ','): Encoder {
  const { source } = dataset;
  const delimiter = delimiterText(source.delimiter ?? usualDelimiter);
  const { quote = '"', escape = quote } = source;
  const special = [...new Set(`${delimiter}${quote}${escape}\r\n`)].map(
    (each) => `\\u{${each.codePointAt(0)?.toString(16) ?? ''}}`,
  );
  const needsQuotes = new RegExp(`[${special.join('')}]|^ | $`, 'u');
  const field = (text: string): string => {
    if (quote === '' || !needsQuotes.test(text)) return text;
    const inner = escape === quote ? text : text.replaceAll(escape, () => escape + escape);
    return quote + inner.replaceAll(quote, () => escape + quote) + quote;
  };
  const cells = inPlaces(dataset);
  const lines = (rows: readonly string[][]): string =>
    rows.map((row) => `${row.map(field).join(delimiter)}\n`).join('');
  const { above, below } = margins(dataset, cells);
  const fields = cells.map((cell): ((row: Row) => string) => {
    if (!cell) return () => '';
    const { type, formats } = cell.column;
    const isNeverQuoted = type !== 'string' && type !== 'boolean' && !formats && !needsQuotes.test('1.2-3 4:5T6Z+/');
    if (!isNeverQuoted || numberMarks(cell.column, source).decimalMark === delimiter)
      return (row) => field(cell.text(row) ?? '');
    return (row) => (row.odd ? field(cell.text(row) ?? '') : (cell.text(row) ?? ''));
  });
  const end = source.trailingDelimiter ? `${delimiter}\n` : '\n';
  return {
    head: lines(above),
    rows(rows) {
      return (
        rows.map((row) => fields.map((text) => text(row)).join(delimiter)).join(end) + (rows.length > 0 ? end : '')
      );
    },
    tail: () => lines(below),
  };
}

/** The value itself, if a format that has types stores it as a number or a boolean. */
function typedValue({ column: { type }, place }: Cell, { odd, values }: Row): string | undefined {
  return odd?.place !== place && (isNumeric(type) || type === 'boolean') ? (values[place] ?? undefined) : undefined;
}

export function jsonEncoder(dataset: Dataset, isDocument: boolean): Encoder {
  const record = nested<(row: Row) => string>(new Cells(dataset).all, {
    leaf: (cell) => (row) => typedValue(cell, row) ?? JSON.stringify(cell.text(row)),
    object(fields) {
      const named = fields.map(([name, field]) => [`${JSON.stringify(name)}:`, field] as const);
      return (row) => `{${named.map(([name, field]) => name + field(row)).join(',')}}`;
    },
    array: (items) => (row) => `[${items.map((item) => item?.(row) ?? 'null').join(',')}]`,
  });
  if (!isDocument) return { head: '', rows: (rows) => rows.map((row) => `${record(row)}\n`).join(''), tail: () => '' };
  const steps = parsePath(dataset.source.recordsPath ?? '') ?? [];
  const opening = steps.map((step) =>
    typeof step === 'number' ? `[${'null,'.repeat(step)}` : `{${JSON.stringify(step)}:`,
  );
  const closing = steps.map((step) => (typeof step === 'number' ? ']' : '}')).reverse();
  let count = 0;
  return {
    head: `${opening.join('')}[`,
    rows: (rows) => rows.map((row) => `${count++ > 0 ? ',' : ''}\n${record(row)}`).join(''),
    tail: () => `\n]${closing.join('')}\n`,
  };
}

export function xmlText(text: string): string {
  return text
    .replace(/_(?=x[\da-f]{4}_)|[^\n\t -\ufffd]/gi, (unit) => `_x${unit.charCodeAt(0).toString(16).padStart(4, '0')}_`)
    .replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

const letters = (place: number): string =>
  (place >= 26 ? letters(Math.floor(place / 26) - 1) : '') + String.fromCharCode(65 + (place % 26));

/** A sheet's number has this many digits. */
const SHEET_DIGITS = 12;

export function sheetEncoder(dataset: Dataset, namespace: string): Encoder {
  const cells = inPlaces(dataset);
  let count = 0;
  const inline = (text: string): string =>
    text && ` t="inlineStr"><is><t xml:space="preserve">${xmlText(text)}</t></is>`;
  const line = (contents: readonly string[]): string => {
    count++;
    return `<row r="${count}">${contents.map((content, n) => content && `<c r="${letters(n)}${count}"${content}</c>`).join('')}</row>`;
  };
  const content = (cell: Cell | undefined, row: Row): string => {
    const typed = cell && typedValue(cell, row);
    if (typed === undefined || typed.length > SHEET_DIGITS) return inline(cell?.text(row) ?? '');
    return cell?.column.type === 'boolean' ? ` t="b"><v>${Number(typed === 'true')}</v>` : `><v>${typed}</v>`;
  };
  const lines = (rows: readonly string[][]): string => rows.map((row) => line(row.map(inline))).join('');
  const { above, below } = margins(dataset, cells);
  return {
    head: `<worksheet xmlns="${namespace}"><sheetData>${lines(above)}`,
    rows: (rows) => rows.map((row) => line(cells.map((cell) => content(cell, row)))).join(''),
    tail: () => `${lines(below)}</sheetData></worksheet>`,
  };
}
