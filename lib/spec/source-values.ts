/** The settings of a source and its columns in the form that readers and casts use. */
import type { ValueSpellings } from './source';

export type NumberMarks = Pick<ValueSpellings, 'decimalMark' | 'groupMark'>;

export function nullMarkers(column: ValueSpellings, source: ValueSpellings): string[] {
  return (column.nulls ?? source.nulls ?? []).flatMap((marker) =>
    marker === null ? ['NULL', 'Null', 'null'] : [String(marker)],
  );
}

/** The spellings of true or of false, in lower case. */
export function booleanSpellings(value: boolean, column: ValueSpellings, source: ValueSpellings): string[] {
  const key = value ? 'trueValues' : 'falseValues';
  const spellings = column[key] ?? source[key] ?? [value, Number(value)];
  return spellings.map((spelling) => String(spelling).trim().toLowerCase());
}

/** A column that sets either mark takes neither from its source, so the two can never clash. */
export function numberMarks(column: ValueSpellings, source: ValueSpellings): NumberMarks {
  const { decimalMark, groupMark } = (column.decimalMark ?? column.groupMark) === undefined ? source : column;
  return { decimalMark, groupMark };
}

/** A size in bytes, or nothing if it is not one. KB, MB, GB and TB count in thousands; KiB and the like in 1,024s. */
export function parseSize(size: number | string): number | undefined {
  if (typeof size === 'number') return Number.isSafeInteger(size) && size >= 0 ? size : undefined;
  const [, amount, prefix = '', binary] = /^(\d+(?:\.\d+)?) ?(?:([kmgt])(i)?b|b)?$/.exec(size.toLowerCase()) ?? [];
  if (amount === undefined) return undefined;
  return Math.round(Number(amount) * (binary ? 1024 : 1000) ** (prefix ? 'kmgt'.indexOf(prefix) + 1 : 0));
}

/** The delimiter itself, also when it was written as `tab` or as an unescaped `\t`. */
export function delimiterText(delimiter: string): string {
  return delimiter === '\\t' || delimiter.toLowerCase() === 'tab' ? '\t' : delimiter;
}

/** Every character that counts as the given group mark, or nothing if it cannot be one. */
export function groupMarkCharacters(mark: string): string | undefined {
  const kinds = [',', '.', '_', "'\u2019", ' \u00a0\u202f\u2009'];
  return mark.length === 1 ? kinds.find((kind) => kind.includes(mark)) : undefined;
}

const ENCODINGS = new RegExp(
  `^(${[
    'utf(8|(16|32)(le|be)?)|ascii',
    'latin([2-9]|10)|iso8859([2-9]|1[013-6])',
    'cp(125[0-8]|437|7(20|37|75)|85[025-8]|86[0-69]|874|93[26]|949|950)',
    'koi8[ru]|macintosh|mac(roman|cyrillic|greek|turkish)|tis620',
    'shiftjis|sjis|eucjp|euckr|gbk|gb2312|gb18030|big5(hkscs)?',
  ].join('|')})$`,
);

/** The one name of an encoding, or nothing if it is unknown. As in browsers, Latin-1 means Windows-1252. */
export function encodingName(label: string): string | undefined {
  const name = label
    .toLowerCase()
    .replace(/[^a-z0-9]/g, '')
    .replace(/^(windows|win|ibm|ms)(?=\d+$)/, 'cp')
    .replace(/^(latin1|iso88591)$/, 'cp1252')
    .replace(/^utf8(sig|bom)$/, 'utf8')
    .replace(/^usascii$/, 'ascii');
  return ENCODINGS.test(name) ? name : undefined;
}

/** A field's name, or a position in an array from 0. */
export type PathStep = string | number;

/** The steps of `a.b[0]["c.d"]`, with or without a leading `$.`, or nothing if it is not a path. */
export function parsePath(path: string): PathStep[] | undefined {
  const text = path.replace(/^\$(?=[.[]|$)/, '').replace(/^(?=[^.[])/, '.');
  const step = /\.([^.[\]]+)|\[(\d+)\]|\["([^"]*)"\]|\['([^']*)'\]/y;
  const steps: PathStep[] = [];
  while (step.lastIndex < text.length) {
    const match = step.exec(text);
    if (!match) return undefined;
    steps.push(match[1] ?? match[3] ?? match[4] ?? Number(match[2]));
  }
  return steps;
}
