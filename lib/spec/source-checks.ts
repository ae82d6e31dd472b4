import { messageOf } from '../common/errors';
import { listed, quoted } from '../common/words';
import { type DatePatternPart, parseDatePattern } from '../sql/date-pattern';
import { SqlError } from '../sql/error';
import { type ColumnType, decimalShape, isNumeric, isTemporal } from './column-type';
import type { Place } from './problems';
import type { ColumnReading, FileFormat, SourceSpec, ValueSpellings } from './source';
import {
  booleanSpellings,
  delimiterText,
  encodingName,
  groupMarkCharacters,
  parsePath,
  parseSize,
} from './source-values';

const DELIMITED: readonly FileFormat[] = ['csv', 'tsv'];
const GRIDS: readonly FileFormat[] = [...DELIMITED, 'xlsx'];

/** The settings that mean something for some formats only. */
const FORMATS_OF: Partial<Record<keyof SourceSpec, readonly FileFormat[]>> = {
  delimiter: DELIMITED,
  quote: DELIMITED,
  escape: DELIMITED,
  trailingDelimiter: DELIMITED,
  encoding: [...DELIMITED, 'json', 'jsonl'],
  requireFinalLineEnd: [...DELIMITED, 'jsonl'],
  header: GRIDS,
  headerRow: GRIDS,
  skipAfterHeader: GRIDS,
  footerRows: GRIDS,
  sheet: ['xlsx'],
  recordsPath: ['json'],
};

/** Rows above the data and below it are held in memory. */
const MOST_SKIPPED_ROWS = 10_000;

/** Reports what is wrong with a `source` whose shape is already known to be right. */
export function checkSource(source: SourceSpec, place: Place): void {
  const report = (key: keyof SourceSpec, message: string, fix: string): void => {
    place.at(key).report(source[key], message, fix);
  };
  for (const [key, formats] of Object.entries(FORMATS_OF) as [keyof SourceSpec, FileFormat[]][]) {
    if (source.format && source[key] !== undefined && !formats.includes(source.format)) {
      report(key, `This setting is for ${listed(formats)} files, and the format is ${source.format}.`, 'Remove it.');
    }
  }
  checkDeliverySettings(source, report);
  checkDialect(source, report);
  checkRows(source, report);
  checkMarks(source, report);
  checkBooleans(source, place);
}

type Report<Settings = SourceSpec> = (key: keyof Settings, message: string, fix: string) => void;

function checkDeliverySettings(source: SourceSpec, report: Report): void {
  if (source.files === '') report('files', 'The glob is empty.', 'Give one such as "orders_*.csv".');
  try {
    new RegExp(source.namePattern ?? '', 'u');
  } catch (error) {
    report('namePattern', `${messageOf(error)}.`, String.raw`Write a regular expression such as orders_\d{8}\.csv.`);
  }
  const [least, most] = (['minSize', 'maxSize'] as const).map((key) => {
    const size = source[key];
    if (size === undefined) return undefined;
    const bytes = parseSize(size);
    if (bytes === undefined) report(key, 'This is not a size.', 'Give a number of bytes, or a size such as "10 MB".');
    return bytes;
  });
  if (most !== undefined && most < Math.max(least ?? 1, 1)) {
    report('maxSize', 'No file can be within the size bounds.', 'Make maxSize at least minSize, and above 0.');
  }
}

function checkDialect(source: SourceSpec, report: Report): void {
  const { encoding, quote = '"', escape, recordsPath } = source;
  if (encoding !== undefined && encodingName(encoding) === undefined) {
    const examples = 'utf-8, utf-16le, windows-1252, windows-1251, iso-8859-2, shift_jis, gbk, big5 or euc-kr';
    report('encoding', 'This encoding is unknown.', `Use a name such as ${examples}.`);
  }
  if (!/^[!-~]?$/.test(quote)) {
    report('quote', 'A quote is one visible ASCII character.', 'Give one, or "" if fields are never quoted.');
  }
  if (escape !== undefined && (!/^[!-~]$/.test(escape) || quote === '')) {
    report('escape', 'An escape is one visible ASCII character, and needs a quote.', 'Give one such as a backslash.');
  }
  if (source.delimiter !== undefined) {
    const delimiter = delimiterText(source.delimiter);
    if (!/^[^\r\n\p{L}\p{N}]{1,4}$/u.test(delimiter)) {
      const rule = 'A delimiter is one to four characters, and no letter, digit or line end.';
      report('delimiter', rule, 'Give one such as ";", "|" or "\\t".');
    } else if ([quote, escape].some((character) => character && delimiter.includes(character))) {
      report('delimiter', 'The delimiter holds the quote or escape character.', 'Change one of them.');
    }
  }
  if (recordsPath !== undefined && parsePath(recordsPath) === undefined) {
    report('recordsPath', 'This is not a path.', 'Write one such as data.orders or pages[0].rows.');
  }
  if (source.sheet === '') report('sheet', 'The name is empty.', "Give the name on the sheet's tab.");
}

function checkRows(source: SourceSpec, report: Report): void {
  for (const key of ['headerRow', 'skipAfterHeader', 'footerRows'] as const) {
    const [count, least] = [source[key], key === 'headerRow' ? 1 : 0];
    if (count !== undefined && !isWithin(count, least, MOST_SKIPPED_ROWS)) {
      report(key, 'This is not a possible number of rows.', `Give a whole number from ${least} to 10000.`);
    }
  }
  if (source.header === false && source.headerRow !== undefined) {
    report('headerRow', 'A file without a header has no header row.', 'Use skipAfterHeader to skip its first rows.');
  }
}

function checkMarks({ groupMark, decimalMark = '.' }: ValueSpellings, report: Report<ValueSpellings>): void {
  if (groupMark === undefined) return;
  if (groupMarkCharacters(groupMark) === undefined) {
    report('groupMark', 'This cannot stand between thousands.', `Use ",", ".", " ", "'" or "_".`);
  } else if (groupMark === decimalMark) {
    const other = decimalMark === '.' ? ',' : '.';
    report('groupMark', `The decimal mark is "${decimalMark}" too.`, `Set decimalMark to "${other}".`);
  }
}

function checkBooleans(spellings: ValueSpellings, place: Place): void {
  if (!spellings.trueValues && !spellings.falseValues) return;
  for (const key of ['trueValues', 'falseValues'] as const) {
    const given = spellings[key];
    if (given?.length && given.every((spelling) => String(spelling).trim() !== '')) continue;
    const fix = 'Give both, such as trueValues: ["Y"] and falseValues: ["N"].';
    place.at(key).report(given, 'True and false each need a spelling that is not blank.', fix);
    return;
  }
  const falses = booleanSpellings(false, spellings, {});
  const both = booleanSpellings(true, spellings, {}).find((spelling) => falses.includes(spelling));
  if (both !== undefined) {
    place.at('falseValues').report(spellings.falseValues, `${quoted(both)} is also true.`, 'Keep it in one list.');
  }
}

/** Reports what is wrong with the reading options of a column whose shape is already known to be right. */
export function checkColumnReading(reading: ColumnReading, type: ColumnType, place: Place): void {
  const report = (key: keyof ColumnReading, message: string, fix: string): void => {
    place.at(key).report(reading[key], message, fix);
  };
  const onlyFor = (kind: string, applies: boolean, keys: readonly (keyof ColumnReading)[]): void => {
    for (const key of applies ? [] : keys.filter((key) => reading[key] !== undefined)) {
      report(key, `This setting is for ${kind} columns, and the type is ${type}.`, `Remove "${key}".`);
    }
  };
  onlyFor('date and timestamp', isTemporal(type), ['formats', 'twoDigitYearsFrom', 'serial']);
  onlyFor('timestamp', type === 'timestamp', ['repeatedHour']);
  onlyFor('decimal and timestamp', type === 'timestamp' || decimalShape(type) !== undefined, ['round']);
  onlyFor('number', isNumeric(type), ['unit', 'decimalMark', 'groupMark']);
  onlyFor('boolean', type === 'boolean', ['trueValues', 'falseValues']);

  const { from, position, twoDigitYearsFrom, unit, formats } = reading;
  if (from?.trim() === '') report('from', 'The name is blank.', 'Find a column that has no name by its position.');
  if (position !== undefined && !isWithin(position, 1, Infinity)) {
    report('position', 'This is not a position.', 'Give a whole number: the first column is 1.');
  }
  if (twoDigitYearsFrom !== undefined && !isWithin(twoDigitYearsFrom, 1000, 9900)) {
    report('twoDigitYearsFrom', 'This is not a year of four digits.', 'Give one such as 1950, for 1950 to 2049.');
  }
  if (unit !== undefined && /^\s*$|^[\d.,+-]|\d$/.test(unit)) {
    report('unit', 'This unit could be part of a number.', 'Give one such as "$" or "kg".');
  }
  checkMarks(reading, report);
  if (type === 'boolean') checkBooleans(reading, place);
  if (!isTemporal(type)) return;
  if (formats?.length === 0) report('formats', 'The list is empty.', 'Remove it, or add a format such as dd/MM/yyyy.');
  formats?.forEach((format, index) => {
    checkFormat(format, place.at('formats', index));
  });
}

function checkFormat(format: string, place: Place): void {
  let parts: DatePatternPart[];
  try {
    parts = parseDatePattern(format);
  } catch (error) {
    if (!(error instanceof SqlError)) throw error;
    place.report(format, error.message.replace(/ \(line \d+, column \d+\)/, ''), error.fix);
    return;
  }
  const fault = formatFault(parts);
  if (fault) place.report(format, ...fault);
}

/** Why a valid pattern cannot read a value, or would read it wrongly, and the fix. */
function formatFault(parts: readonly DatePatternPart[]): [string, string] | undefined {
  const letters = parts.map((part) => ('letter' in part ? part.letter : '')).join('');
  const has = (pattern: RegExp): boolean => pattern.test(letters);
  const monthOrMinute = 'MM is the month and mm the minute, as in dd/MM/yyyy HH:mm.';
  if (has(/(.).*\1|H.*h|h.*H|[XxZ].*[XxZ]/)) return ['The format has a field twice.', monthOrMinute];
  if (!has(/y/)) return ['The format has no year.', 'Add yyyy. A time of day alone fits a string column.'];
  if (has(/Q/)) return ['A quarter is not a date.', 'Read it as a string and derive the date with sql.'];
  if (has(/D/) && has(/[Md]/)) return ['D is the day of the year.', 'Write dd for the day of the month.'];
  if (has(/m/) && !has(/[Hh]/)) return ['The format has minutes and no hour.', monthOrMinute];
  if (has(/d/) && !has(/M/)) return ['The format has a day and no month.', monthOrMinute];
  if ((has(/s/) && !has(/m/)) || (has(/S/) && !has(/s/))) {
    return ['The format skips a part of the time.', 'ss is the second and SSS its fraction, as in HH:mm:ss.SSS.'];
  }
  if (has(/h/) !== has(/a/)) return ['hh runs from 1 to 12 and goes with a, for AM or PM.', 'Write HH, or hh with a.'];
  const widths = parts.map((part) => {
    if ('literal' in part || !'yMdDHhms'.includes(part.letter) || (part.letter === 'M' && part.count > 2)) return ' ';
    return part.count === 1 && part.letter !== 'y' ? 'v' : 'f';
  });
  if (/vf*v/.test(widths.join(''))) {
    return ['The digits of two fields can be split in more than one way.', 'Use fixed widths, as in yyyyMMdd.'];
  }
  return undefined;
}

function isWithin(count: number, least: number, most: number): boolean {
  return Number.isInteger(count) && count >= least && count <= most;
}
