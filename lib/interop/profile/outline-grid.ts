/** Finds the header of a CSV file or sheet, and the rows around the data, with no declared column to go by. */
import { counted, foldedName, quoted } from '../../common/words';
import { Refusal } from '../../intake/file-checks';
import { type Cell, cellText, filledCells, type GridRow, isBlankCell, usualWidth } from '../../intake/grid';
import type { SourceSpec } from '../../spec/source';
import type { Outline, OutlinedColumn } from './outline';

/** A number, date or time. No name of a column looks like this, unless it is a year or a day. */
const VALUE = /^[-+(]?\p{Sc}?\.?\d[\d.,:/ TZ+-]*\)?[%\p{Sc}]?$|^(true|false)$/iu;
const UNIT = /^(-|[([].*[)\]]|\p{Sc}|%|°[CF]|[kcm]?[gml]|pcs|EUR|USD|GBP|(yyyy|dd|mm)[ymd./-]+)$/iu;
const TOTAL = /^((grand |sub-?)?totals?|sum|summe|gesamt|итого|合计|合計):?$/iu;
const CLOSING =
  /^(\(?\d+ (rows?|records?)\b|(total|record count|row count|generated|exported|printed|source:|note:|end of)|eof$|# )/i;
export const MOST_FOOTER_ROWS = 5;

type Place = 'line' | 'row';

/** `head` and `tail` are the first and the last rows that are not blank. */
export function outlineGrid(
  head: readonly GridRow[],
  tail: readonly GridRow[],
  given: SourceSpec,
  place: Place,
): Outline {
  const index =
    given.headerRow === undefined ? firstOfTable(head) : head.findIndex(({ line }) => line === given.headerRow);
  const first = head[index];
  if (!first) {
    const cause = given.headerRow === undefined ? 'it is blank' : `nothing starts on ${place} ${given.headerRow}`;
    throw new Refusal('file.header', `The file has no header: ${cause}. Check the file and source.headerRow.`);
  }
  const below = head.slice(index + 1);
  const hasHeader = given.header ?? (given.headerRow !== undefined || !isRecord(first, below));
  const units = hasHeader && given.skipAfterHeader === undefined && isUnits(below) ? below[0] : undefined;
  const records = hasHeader ? below.slice(given.skipAfterHeader ?? (units ? 1 : 0)) : head.slice(index);
  const footer = given.footerRows === undefined ? footerOf(tail, records, filledCells(first.cells)) : [];
  const shown = (row: GridRow): string => quoted(row.cells.map(cellText).filter(Boolean).join(' '));
  const findings: [applies: unknown, SourceSpec, string][] = [
    [
      !hasHeader && given.header === undefined,
      { header: false },
      `${shown(first)} looks like a record, so the file is read as having no header. If it is one, set source.header: true.`,
    ],
    [
      index > 0 && given.headerRow === undefined,
      hasHeader ? { headerRow: first.line } : { skipAfterHeader: index },
      `The table starts on ${place} ${first.line}, below ${counted(index, 'other row')}.`,
    ],
    [units, { skipAfterHeader: 1 }, `The row below the header, ${shown(units ?? first)}, is skipped as units.`],
    [
      footer.length > 0,
      { footerRows: footer.length },
      `The file ends with ${counted(footer.length, 'footer row')}, from ${shown(footer[0] ?? first)}. Every file must, or its last records are skipped.`,
    ],
  ];
  const found = findings.filter(([applies]) => applies);
  return {
    columns: hasHeader ? namedColumns(first, records) : unnamedColumns(records),
    source: found.reduce((source, [, settings]) => ({ ...source, ...settings }), {}),
    notes: found.map(([, , note]) => note),
  };
}

const textOf = (cell: Cell | undefined): string => cellText(cell).trim();

function isValue(cell: Cell | undefined): boolean {
  return typeof cell === 'object' || VALUE.test(textOf(cell).slice(0, 100));
}

function areNames({ cells }: GridRow): boolean {
  const names = cells.map(textOf).filter(Boolean);
  return !cells.some(isValue) && new Set(names).size === names.length;
}

/** The place of the first row that is not a title, a comment or a row of group names. */
function firstOfTable(head: readonly GridRow[]): number {
  const widths = head.map(({ cells }) => filledCells(cells));
  const usual = [...widths].sort((a, b) => b - a)[Math.floor(head.length / 10)] ?? 0;
  const fields = usualWidth(head.slice(head.length >> 1), 0);
  const isComment = ({ cells, raw }: GridRow, at: number): boolean =>
    raw !== undefined &&
    (/^(#|\/\/) /.test(raw) || /^\p{L}[\p{L} ]*:$/u.test(textOf(cells[0]))) &&
    cells.length !== fields &&
    at < head.length - 1;
  const index = Math.max(
    0,
    head.findIndex((row, at) => (widths[at] ?? 0) > usual / 2 && !isComment(row, at)),
  );
  const [above, row] = [head[index - 1], head[index]];
  if (!row) return 0;
  // A header with few names, as pandas writes above an index.
  const isSparseHeader = ({ cells }: GridRow): boolean =>
    !cells.some(isValue) && cells.length === row.cells.length && (isBlankCell(cells[0]) || filledCells(cells) > 1);
  if (above && isSparseHeader(above) && isRecord(row, head.slice(index + 1))) return index - 1;
  // Group names, or a label and its value, above a row of names that has values below it.
  for (let at = index + 1; at < Math.min(index + 10, head.length - 1); at++) {
    const [upper, lower] = [head[at - 1] as GridRow, head[at] as GridRow];
    const isLesser =
      (widths[at - 1] ?? 0) < (widths[at] ?? 0) ||
      (2 * new Set(upper.cells).size <= upper.cells.length && !upper.cells.some(isValue));
    if (isLesser && (widths[at] ?? 0) >= usual && areNames(lower) && headsValues(lower, head.slice(at + 1))) return at;
    if ((widths[at] ?? 0) >= usual) break;
  }
  return index;
}

/** The places of the columns whose cells are nearly all values. */
function valueColumns(rows: readonly GridRow[]): number[] {
  const width = rows.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  return Array.from({ length: width }, (_, at) => at).filter((at) => {
    const filled = rows.map(({ cells }) => cells[at]).filter((cell) => !isBlankCell(cell));
    return filled.length > 0 && filled.filter(isValue).length >= 0.75 * filled.length;
  });
}

/** Whether the row has words, and no null markers, above columns of values. */
function headsValues({ cells }: GridRow, below: readonly GridRow[]): boolean {
  const heads = valueColumns(below).map((at) => textOf(cells[at]));
  return (
    heads.length > 0 &&
    heads.every((name) => /\p{L}/u.test(name) && !/^(n\/?a|null|none|nan)$/i.test(name) && !UNIT.test(name))
  );
}

function isRecord({ cells }: GridRow, below: readonly GridRow[]): boolean {
  const shape = (cell: Cell | undefined): string =>
    textOf(cell)
      .replace(/^-|[\d.,]+/g, '')
      .toLowerCase()
      .replace('false', 'true');
  if (below.length === 0) return cells.every(isValue);
  const typed = valueColumns(below).filter((at) => !isBlankCell(cells[at]));
  const isAlike = (at: number): boolean =>
    isValue(cells[at]) && below.some((row) => !isBlankCell(row.cells[at]) && shape(row.cells[at]) === shape(cells[at]));
  if (typed.length === 0 || !typed.every(isAlike)) return false;
  // Years, or the numbers from 0 or 1, name columns too.
  const numbers = typed.map((at) => Number(textOf(cells[at])));
  const ascend = numbers.every((number, at) => at === 0 || number > (numbers[at - 1] ?? 0));
  const areYears = numbers.every((number) => Number.isInteger(number) && number >= 1900 && number <= 2100);
  const countsFrom = (start: number): boolean => numbers.every((number, at) => number === start + at);
  const isCount = (numbers.length > 1 && countsFrom(0)) || (numbers.length > 2 && countsFrom(1));
  const yearsBelow = typed.every((at) => /^(19|20)\d\d$/.test(textOf(below[0]?.cells[at])));
  return !isCount && !(areYears && ascend && !yearsBelow);
}

function isUnits([row, ...records]: readonly GridRow[]): boolean {
  const texts = row?.cells.map(textOf) ?? [];
  const isTelling = valueColumns(records).some((at) => /[^-]/.test(texts[at] ?? ''));
  return isTelling && texts.every((text) => text === '' || UNIT.test(text));
}

function footerOf(tail: readonly GridRow[], records: readonly GridRow[], width: number): GridRow[] {
  const labelOf = ({ cells }: GridRow): string => textOf(cells.find((cell) => !isBlankCell(cell)));
  const isFooter = (row: GridRow): boolean => {
    const label = labelOf(row);
    const recurs = records.filter((record) => labelOf(record) === label).length > 1;
    const figures = row.cells.filter((cell) => isValue(cell) || /\d/.test(textOf(cell))).length;
    const isLone = filledCells(row.cells) <= Math.min(2, width / 2);
    return (
      !recurs &&
      ((TOTAL.test(label) && figures > 0 && figures === filledCells(row.cells) - 1) || (isLone && CLOSING.test(label)))
    );
  };
  const last = tail.slice(-MOST_FOOTER_ROWS - 1);
  const end = last.map(isFooter).lastIndexOf(false);
  return end < 0 || records.length < 2 ? [] : last.slice(end + 1);
}

function namedColumns({ cells }: GridRow, records: readonly GridRow[]): OutlinedColumn[] {
  const names = cells.map(textOf);
  const uses = new Map<string, number>();
  for (const name of names.map(foldedName)) uses.set(name, (uses.get(name) ?? 0) + 1);
  // A sheet does not store the empty cells that end its header.
  const width = records[0]?.raw === undefined ? Math.max(names.length, usualWidth(records, 0)) : names.length;
  return Array.from({ length: width }, (_, at) => names[at] ?? '').flatMap((header, at) => {
    if (header !== '' && uses.get(foldedName(header)) === 1) return { header };
    const isUsed = header !== '' || records.some((record) => !isBlankCell(record.cells[at]));
    return isUsed ? { header, position: at + 1 } : [];
  });
}

function unnamedColumns(records: readonly GridRow[]): OutlinedColumn[] {
  return Array.from({ length: usualWidth(records, 0) }, (_, at) => ({ header: '', position: at + 1 }));
}
