import iconv from 'iconv-lite';
import { SpecError } from '../../lib/spec/problems';
import type { SourceSpec } from '../../lib/spec/source';
import { encodingName } from '../../lib/spec/source-values';
import type { ColumnSpec } from '../../lib/spec/types';
import { datasetOf } from './support';

function problems(column: ColumnSpec, source: SourceSpec): string[] {
  try {
    datasetOf({ v: column }, source);
    return [];
  } catch (error) {
    if (!(error instanceof SpecError)) throw error;
    return error.problems.map(({ path, message, fix }) => `${path.split('.').at(-1)}: ${message} ${fix}`);
  }
}

test.each<[SourceSpec, RegExp]>([
  [{ files: '' }, /^files: /],
  [{ namePattern: '(' }, /^namePattern: /],
  [{ minSize: '3 parsecs' }, /^minSize: .*"10 MB"/],
  [{ minSize: '2 MB', maxSize: '1 MB' }, /^maxSize: /],
  [{ encoding: 'base64' }, /^encoding: .*windows-1252/],
  [{ delimiter: 'comma' }, /^delimiter: /],
  [{ delimiter: '"' }, /^delimiter: .*quote/],
  [{ quote: '""' }, /^quote: /],
  [{ quote: '', escape: '\\' }, /^escape: /],
  [{ format: 'parquet', sheet: 'A' }, /^sheet: .*for xlsx files/],
  [{ recordsPath: 'a..b' }, /^recordsPath: /],
  [{ headerRow: 0 }, /^headerRow: /],
  [{ footerRows: 1.5 }, /^footerRows: /],
  [{ header: false, headerRow: 2 }, /^headerRow: .*skipAfterHeader/],
  [{ groupMark: '.' }, /^groupMark: .*decimalMark to ","/],
  [{ groupMark: '-' }, /^groupMark: /],
  [{ trueValues: ['Y'] }, /^falseValues: /],
  [{ trueValues: ['Y'], falseValues: ['y'] }, /^falseValues: "y" is also true/],
])('the source %j has one problem', (source, problem) => {
  expect(problems({ type: 'int' }, source)).toEqual([expect.stringMatching(problem)]);
});

const formatted = (format: string): ColumnSpec => ({ type: 'timestamp', formats: [format] });

test.each<[ColumnSpec, RegExp]>([
  [{ type: 'int', formats: ['yyyy'] }, /^formats: .*date and timestamp columns/],
  [{ type: 'int', round: true }, /^round: /],
  [{ type: 'string', decimalMark: ',' }, /^decimalMark: /],
  [{ type: 'int', from: ' ' }, /^from: /],
  [{ type: 'int', position: 0 }, /^position: /],
  [{ type: 'int', unit: '-' }, /^unit: /],
  [{ type: 'date', twoDigitYearsFrom: 50 }, /^twoDigitYearsFrom: /],
  [{ type: 'date', formats: [] }, /^formats: The list is empty/],
  [formatted('%Y-%m-%d'), /^formats\[0\]: .*strftime/],
  [formatted('dd/mm/yyyy'), /MM is the month/],
  [formatted('yyyy-MM-dd HH:MM'), /a field twice/],
  [formatted('yyyy-MM-DD'), /DD/],
  [formatted('yyyy-MM-dd hh:mm'), /Write HH/],
  [formatted('HH:mm'), /no year/],
  [formatted('Mdyyyy'), /fixed widths/],
])('the column %j has one problem', (column, problem) => {
  expect(problems(column, {})).toEqual([expect.stringMatching(problem)]);
});

test('every encoding that a spec accepts can be decoded', () => {
  const numbered = ['cp', 'windows-', 'iso-8859-', 'latin', 'utf-'].flatMap((prefix) =>
    Array.from({ length: 1300 }, (_, number) => prefix + number),
  );
  const named = ['US-ASCII', 'UTF-32BE', 'KOI8-U', 'MacRoman', 'macCyrillic', 'macGreek', 'macTurkish', 'macintosh'];
  const asian = ['TIS-620', 'sjis', 'EUC-JP', 'GB2312', 'GB18030', 'Big5-HKSCS'];
  expect([...named, ...asian].filter((label) => !encodingName(label))).toEqual([]);
  const names = [...numbered, ...named, ...asian].flatMap((label) => encodingName(label) ?? []);
  expect(names.filter((name) => !iconv.encodingExists(name))).toEqual([]);
});
