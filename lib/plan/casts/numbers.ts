import { decimalShape, isWholeNumber } from '../../spec/column-type';
import type { Column } from '../../spec/model';
import { groupMarkCharacters, type NumberMarks } from '../../spec/source-values';
import { stringLiteral, verbatim } from '../../sql/quote';
import { duckdbType } from '../duckdb-types';
import { type Arm, binding, captured, firstOf, fits, type Reader, replaced } from './sql';

const MANTISSA = String.raw`[+-]?(?:\d+\.?\d*|\.\d+)`;
const EXPONENT = String.raw`[eE][+-]?0*\d{1,3}`;
const PLAIN = `${MANTISSA}(?:${EXPONENT})?`;

/** Thousands in threes, or in the Indian manner: 12,34,567. */
function grouped(marks: string): string {
  return String.raw`[1-9](?:\d{0,2}(?:[${marks}]\d{3})+|\d?(?:[${marks}]\d\d)+[${marks}]\d{3})`;
}

export function numberReader(column: Column, marks: NumberMarks): Reader {
  const { decimalMark = '.' } = marks;
  const cast = (text: string): string => `TRY_CAST(${text} AS ${duckdbType(column.type)})`;
  const scale = decimalShape(column.type)?.scale;
  const common = commonNumber(column, decimalMark);

  const fromPlain = (plain: string): string => {
    if (scale !== undefined) return cast(decimalDigits(plain, scale, column.round ?? false));
    if (column.type !== 'double') return wholeNumber(plain, cast);
    // A number too small for a double would silently become 0.
    const isZero = `NOT regexp_matches(${plain}, '^[^eE]*[1-9]')`;
    const fitsDouble = `${fits(plain, PLAIN)} AND isfinite(${cast(plain)}) AND (${cast(plain)} <> 0 OR ${isZero})`;
    return firstOf([[fitsDouble, cast(plain)]]);
  };

  return {
    value: (text) =>
      firstOf(
        [
          [fits(text, common), cast(decimalMark === ',' ? `replace(${text}, ',', '.')` : text)],
          [`${text} IS NULL`, 'NULL'],
        ],
        binding('plain', plainNumber(text, column, marks), fromPlain),
      ),
    complaints: (text) => [...misfits(plainNumber(text, column, marks), column, scale), ...otherSpellings(text, marks)],
    otherwise: isWholeNumber(column.type) ? 'is not a whole number' : 'is not a number',
  };
}

/** The pattern of the numbers that DuckDB's own cast reads exactly, once their mark is a point. */
export function commonNumber({ type }: Column, decimalMark: string): string {
  const scale = decimalShape(type)?.scale;
  const places = scale === undefined ? (type === 'double' ? String.raw`\d{1,30}` : '0+') : placesUpTo(scale);
  return String.raw`-?\d{1,38}(?:[${decimalMark}]${places})?`;
}

function placesUpTo(scale: number): string {
  return scale === 0 ? '0' : String.raw`\d{1,${scale}}`;
}

/** The text without its unit and group marks and with a decimal point, or NULL if its marks are misplaced. */
function plainNumber(text: string, { unit }: Column, { decimalMark = '.', groupMark = '' }: NumberMarks): string {
  let bare = `replace(${text}, '\u2212', '-')`;
  if (unit !== undefined) {
    const sign = verbatim(unit.trim());
    bare = replaced(bare, String.raw`^([+-]?)${sign}\pZ?(.*)$|^(.*?)\pZ?${sign}$`, String.raw`\1\2\3`);
  }
  const marks = groupMarkCharacters(groupMark);
  if (marks === undefined && decimalMark === '.') return bare;
  const whole = marks === undefined ? String.raw`\d*` : String.raw`(?:\d*|${grouped(marks)})`;
  const grammar = String.raw`[+-]?${whole}(?:[${decimalMark}]\d*)?(?:${EXPONENT})?`;
  return firstOf([[fits(bare, grammar), `translate(${bare}, ${stringLiteral(decimalMark + (marks ?? ''))}, '.')`]]);
}

/** An exponent is refused: a spreadsheet writes 1.23457E+15 for an id whose last digits it has lost. */
function wholeNumber(plain: string, cast: (text: string) => string): string {
  return firstOf([[fits(plain, String.raw`[+-]?\d+(?:\.0*)?`), cast(`split_part(${plain}, '.', 1)`)]]);
}

/** A plain number with its exponent applied to the text, so that no digit passes through a double. */
function decimalDigits(plain: string, scale: number, round: boolean): string {
  const pieces = captured(plain, String.raw`([+-]?)(\d*)\.?(\d*)(?:[eE](.*))?`, ['sign', 'whole', 'places', 'power']);
  const shifted = binding('number', pieces, (number) =>
    binding('power', `coalesce(TRY_CAST(${number}.power AS INTEGER), 0)`, (power) => {
      const zeros = `repeat('0', abs(${power}))`;
      const digits = `concat(${zeros}, ${number}.whole, ${number}.places, ${zeros})`;
      const point = `abs(${power}) + length(${number}.whole) + ${power}`;
      return `concat(${number}.sign, '0', ltrim(left(${digits}, ${point}), '0'), '.', substr(${digits}, ${point} + 1))`;
    }),
  );
  const kept = round ? String.raw`^(.*\.\d{0,${scale + 1}})` : String.raw`^(.*\.\d{0,${scale}})0*$`;
  return firstOf([[fits(plain, PLAIN), `regexp_extract(${shifted}, ${stringLiteral(kept)}, 1)`]]);
}

/** Complaints about a number that is well spelt. */
function misfits(plain: string, { type, round }: Column, scale: number | undefined): Arm[] {
  const isNumber = fits(plain, PLAIN);
  const tooLarge: Arm = [isNumber, `is beyond the range of ${type}${type === 'int' ? ': declare bigint' : ''}`];
  if (type === 'double' || round) return [tooLarge];
  const thousands = fits(plain, String.raw`[+-]?[1-9]\d{0,2}\.\d{3}`);
  const ifThousands = 'If the mark stands between thousands, set source.groupMark and source.decimalMark';
  if (scale === undefined) {
    return [
      [fits(plain, MANTISSA + EXPONENT), 'has an exponent, so digits may have been lost: export the number in full'],
      [thousands, `is not a whole number. ${ifThousands}`],
      [fits(plain, String.raw`[+-]?\d*\.\d*[1-9]\d*`), 'is not a whole number'],
      tooLarge,
    ];
  }
  const isSmallEnough = `abs(TRY_CAST(${plain} AS DOUBLE)) < 1e${(decimalShape(type)?.precision ?? 0) - scale}`;
  const places = `has more decimal places than ${type} holds: declare a larger scale, or set round: true on the column`;
  return [
    [thousands + ` AND ${isSmallEnough}`, `${places}. ${ifThousands}`],
    [`${isNumber} AND ${isSmallEnough}`, places],
    tooLarge,
  ];
}

/** Complaints about a number that other settings would read. */
function otherSpellings(text: string, { decimalMark = '.', groupMark }: NumberMarks): Arm[] {
  const spelt = (pattern: string): string => fits(text, `[+-]?${pattern}`);
  const marks = (group: string, decimal: string): string =>
    `set source.groupMark: "${group}" and source.decimalMark: "${decimal}"`;
  const other = decimalMark === '.' ? ',' : '.';
  const undeclared: Arm[] = [
    [
      spelt(String.raw`[1-9]\d{0,2}[${other}]\d{3}`),
      `has two readings: set source.groupMark: "${other}" if the mark stands between thousands, ` +
        `or source.decimalMark: "${other}" if it stands before decimals`,
    ],
  ];
  return [
    ...(groupMark === undefined ? undeclared : []),
    [spelt(String.raw`\d*[${other}]\d+`), `has "${other}" as its decimal mark: set source.decimalMark: "${other}"`],
    [spelt(String.raw`${grouped(',')}(?:\.\d+)?`), `has commas between thousands: ${marks(',', '.')}`],
    [spelt(String.raw`${grouped('.')}(?:,\d+)?`), `has points between thousands: ${marks('.', ',')}`],
    [spelt(String.raw`${grouped('\\pZ')},\d+`), `has spaces between thousands: ${marks(' ', ',')}`],
    [spelt(String.raw`${grouped('\\pZ')}(?:\.\d+)?`), 'has spaces between thousands: set source.groupMark: " "'],
    [
      spelt(String.raw`${grouped("'\u2019")}(?:[.,]\d+)?`),
      `has apostrophes between thousands: set source.groupMark: "'"`,
    ],
    [spelt('(?i:nan|inf|infinity|∞)'), 'is not a finite number: list it in source.nulls if it means no value'],
    [`regexp_matches(${text}, '[^\\P{Nd}0-9]')`, 'has digits other than 0 to 9, such as full-width ones: retype it'],
    [
      spelt(String.raw`(?:[\pL\p{Sc}]+\pZ?-?\d[\d.,]*|\d[\d.,]*\pZ?[\pL\p{Sc}%°]+)`),
      'has text beside the number: if that is a unit or currency sign, set unit on the column',
    ],
  ];
}
