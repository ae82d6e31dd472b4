/** Titles are skipped unasked, but a row that could be a record must not vanish with them. */
import { foldedName } from '../common/words';
import { isNumeric, isTemporal } from '../spec/column-type';
import { type Column, type Dataset, sourceColumns } from '../spec/model';
import { booleanSpellings, nullMarkers } from '../spec/source-values';
import { cellText, filledCells, type GridRow, isBlankCell } from './grid';

const LABEL = /^(#(?![\da-f]+$)|\/\/|(report|title|source|exported|generated|created|printed)\b)|:$/i;
/** What an export says of itself in a row of two cells. A value beside one of these may fit any type. */
const PROPERTY =
  /^((export|report|creation|run|start|end) ?)?(date|time|period|year|month|version|author|user|company|department|currency|account( number)?|filters?|file ?name|as of|(row |record )?count|(total )?(rows|records)|total|(exported|generated|created|printed|prepared|updated)( (by|on|at))?):?$/i;
const NUMBER = /^(\p{Sc} ?)?[+(\u2212-]?\p{Sc}?[.,]?\d[\d.,'\u2019_\s]*(e[+-]?\d+)?\)?\s?[\p{Sc}%]?$/iu;
const DATE = /^(\p{L}{3,9}[.,\s/-]+){0,2}\d{1,4}\D{1,12}\d|^\d{5,}/u;

/** The first row above the header at `index` that could be a record. `positions` are those of the source columns. */
export function dataAbove(
  head: readonly GridRow[],
  index: number,
  positions: readonly (number | undefined)[],
  dataset: Dataset,
): GridRow | undefined {
  const header = head[index];
  if (!header || index === 0) return undefined;
  const width = filledCells(header.cells);
  const patterns = new Set(head.slice(index + 1).map(patternOf));
  const columns = sourceColumns(dataset);
  const touchesHeader = head[index - 1]?.line === header.line - 1;
  const above = head.slice(0, index);
  const isTitled = above.some(isHeading);
  return above.find((row, at) => {
    const texts = row.cells.map((cell) => cellText(cell).trim());
    const first = texts.findIndex((text) => text !== '');
    const verdicts = columns.map((column, place) => fitsType(texts[positions[place] ?? -1] ?? '', column, dataset));
    const [fitting, misfitting] = [true, false].map((fits) => verdicts.filter((verdict) => verdict === fits).length);
    if (misfitting && misfitting > (fitting ?? 0)) return false;
    const filled = filledCells(row.cells);
    const isFull = filled > 1 && filled > width / 2;
    const startsTyped = verdicts[positions.indexOf(first)] === true;
    if (filled === 2 && !startsTyped) {
      const isSetOff = header.line - row.line > index - at;
      const isShort = row.raw !== undefined && row.cells.length < width;
      if (isProperty(row) || isShort || (isSetOff && (isTitled || !patterns.has(patternOf(row))))) return false;
    }
    if (isFull && fitting && !misfitting) return true;
    if (LABEL.test(texts[first] ?? '') || (!fitting && isSpaced(row) && !isSpaced(header))) return false;
    if (isFull) return true;
    // One text is what a title is, and also what a record of one column is.
    if (filled === 1 && !fitting) return width === 1 ? touchesHeader : hasOtherDelimiter(texts[first] ?? '', header);
    return patterns.has(patternOf(row)) || (filled > 1 && startsTyped);
  });
}

function firstText({ cells }: GridRow): string {
  return cellText(cells.find((cell) => !isBlankCell(cell))).trim();
}

function isProperty(row: GridRow): boolean {
  return PROPERTY.test(firstText(row).replaceAll('_', ' '));
}

/** A row that shows the pairs around it to be details of the export. */
function isHeading(row: GridRow): boolean {
  const filled = filledCells(row.cells);
  return filled === 1 || (filled === 2 && (isProperty(row) || LABEL.test(firstText(row))));
}

/** Whether the text is the header again, as that of a file with another delimiter to which this one was joined. */
function hasOtherDelimiter(text: string, header: GridRow): boolean {
  const parts = new Set(
    text
      .slice(0, 10_000)
      .replaceAll('"', '')
      .split(/[,;\t|]/)
      .map(foldedName),
  );
  const named = header.cells.filter((cell) => !isBlankCell(cell) && parts.has(foldedName(cellText(cell)))).length;
  return named > 1 && named > parts.size / 2;
}

/** A space after each delimiter, as in the title "Sales, by day". */
function isSpaced({ cells }: GridRow): boolean {
  return cells.length > 1 && cells.slice(1).every((cell) => cellText(cell).startsWith(' '));
}

/** Which cells are filled. */
function patternOf({ cells }: GridRow): string {
  return cells.flatMap((cell, position) => (isBlankCell(cell) ? [] : position)).join();
}

/** Whether the text has roughly the shape of the column's type, or nothing if that tells nothing. */
function fitsType(text: string, column: Column, { source }: Dataset): boolean | undefined {
  const { type, unit = '' } = column;
  if (text === '' || type === 'string' || nullMarkers(column, source).includes(text)) return undefined;
  const start = text.slice(0, 100);
  if (isNumeric(type)) return NUMBER.test(start.replace(unit.trim(), '').trim());
  if (isTemporal(type)) return DATE.test(start);
  return [true, false].some((value) => booleanSpellings(value, column, source).includes(start.toLowerCase()));
}
