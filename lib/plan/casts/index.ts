import { listed, quoted } from '../../common/words';
import { isNumeric, isTemporal } from '../../spec/column-type';
import type { Column, Dataset } from '../../spec/model';
import { booleanSpellings, nullMarkers, numberMarks } from '../../spec/source-values';
import { stringLiteral } from '../../sql/quote';
import { dateReader } from './dates';
import { numberReader } from './numbers';
import { type Arm, binding, firstOf, fits, type Reader, replaced } from './sql';

/**
 * How a column's text in bronze becomes its value. Each step is SQL over the name of the column that holds the
 * previous step's result. A value fails `<column>.type` when `clean` is not NULL and `value` is.
 */
export interface TextCast {
  /** The text without the spaces around it, or NULL when it stands for NULL. */
  clean(text: string): string;
  /** The typed value, or NULL when the cleaned text does not fit. It never raises an error. */
  value(cleaned: string): string;
  /** For a cleaned text that does not fit: why, and the setting that would read it. It continues `"abc" ...`. */
  complaint(cleaned: string): string;
}

export function textCast(column: Column, dataset: Dataset): TextCast {
  const reader = readerOf(column, dataset);
  return {
    clean: (text) => clean(text, column, dataset),
    value: (cleaned) => reader.value(cleaned),
    complaint: (cleaned) => binding('text', cleaned, (text) => complaint(text, column, reader)),
  };
}

function complaint(text: string, column: Column, reader: Reader): string {
  const arms = [...commonComplaints(text, column), ...reader.complaints(text)];
  const spelling = firstOf(
    arms.map(([condition, words]) => [condition, stringLiteral(words)]),
    stringLiteral(reader.otherwise),
  );
  return reader.explain ? `coalesce(${reader.explain(text)}, ${spelling})` : spelling;
}

function readerOf(column: Column, dataset: Dataset): Reader {
  if (isNumeric(column.type)) return numberReader(column, numberMarks(column, dataset.source));
  if (isTemporal(column.type)) return dateReader(column, dataset.timeZone);
  if (column.type === 'boolean') return booleanReader(column, dataset);
  return { value: (text) => text, complaints: () => [], otherwise: 'is not text' };
}

const SPACE = String.raw`[\t-\r\x{85}\pZ\x{200B}\x{FEFF}]`;

/** The text, or NULL if it is one of the column's null markers. */
export function unmarked(text: string, column: Column, { source }: Dataset): string {
  const markers = nullMarkers(column, source);
  return markers.length > 0 ? firstOf([[`${text} NOT IN (${markers.map(stringLiteral).join(', ')})`, text]]) : text;
}

function clean(text: string, column: Column, dataset: Dataset): string {
  const { source } = dataset;
  const isString = column.type === 'string';
  const normal = isString && source.normalize ? `nfc_normalize(translate(${text}, '\u00a0\u202f\u2007', '   '))` : text;
  if (isString && source.trim === false) return unmarked(normal, column, dataset);
  // Most values begin and end with visible ASCII, and testing that is far quicker than trimming.
  const isTight = `${text} BETWEEN '!' AND '~' AND ${text}[-1] BETWEEN '!' AND '~'`;
  const trimmed = `nullif(${replaced(normal, `^${SPACE}+|${SPACE}+$`, '', 'g')}, '')`;
  return firstOf(
    [[`${text} IS NULL OR (${isTight}) OR ${text} = ''`, unmarked(normal, column, dataset)]],
    unmarked(trimmed, column, dataset),
  );
}

function booleanReader(column: Column, { source }: Dataset): Reader {
  const [yes, no] = [booleanSpellings(true, column, source), booleanSpellings(false, column, source)];
  const among = (text: string, spellings: string[]): string =>
    `lower(${text}) IN (${spellings.map((spelling) => `lower(${stringLiteral(spelling)})`).join(', ')})`;
  const known = [...yes, ...no].map((spelling) => quoted(spelling));
  return {
    value: (text) =>
      firstOf([
        [among(text, yes), 'true'],
        [among(text, no), 'false'],
      ]),
    complaints: () => [],
    otherwise: `is not ${listed(known, 'or')}: list other spellings in trueValues and falseValues`,
  };
}

/** What people leave in a column of any type. */
function commonComplaints(text: string, { type }: Column): Arm[] {
  const not = `is not ${type === 'int' ? 'an' : 'a'} ${type}`;
  return [
    [`${text} = ''`, `${not}: list "" in source.nulls if an empty string means no value`],
    [
      fits(text, String.raw`(?i:n/?a|n\.a\.|null|none|nil|nat|\\N|[-–—?]+)`),
      `${not}: list it in source.nulls if it means no value`,
    ],
    [
      fits(text, '#(?:N/A|[A-Z_/0]+[!?]|#+)'),
      'is a spreadsheet error: correct the formula, or list it in source.nulls',
    ],
    [
      fits(text, String.raw`\p{Sc}|%|[(\[]\D*[)\]]`),
      `${not}: if this is a row of units below the header, set source.skipAfterHeader`,
    ],
    [fits(text, '(?i:(?:grand |sub-?)?totals?|sum):?'), `${not}: if this is a totals row, set source.footerRows`],
  ];
}
