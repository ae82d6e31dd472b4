import { counted, formatCount, printable, quoted, shortened } from '../common/words';
import type { ColumnProfile, DatasetProfile } from '../interop/profile';
import { isUnique, roughly, settingsInWords, sizeInWords } from '../interop/profile/wording';
import { percent } from '../quality/report/html/parts';
import { MASK } from '../spec/sensitive';
import { inColumns } from './columns';
import type { Terminal } from './terminal';

const LONGEST_CELL = 24;

/** A table of all columns, and then the details of each. */
export function datasetInWords(dataset: DatasetProfile, terminal: Terminal): string {
  const { name, rows, source, notes, columns } = dataset;
  const share = (count: number): string => (count > 0 ? `${formatCount(count)} (${percent(count, rows)})` : '0');
  const cell = (value = ''): string => printable(shortened(value, LONGEST_CELL));
  const table = inColumns(
    [
      ['column', 'type', 'nulls', 'invalid', 'distinct', 'min', 'max'].map((title) => terminal.paint('dim', title)),
      ...columns.map((column) => [
        column.name,
        column.type,
        share(column.nulls),
        column.invalid > 0 ? terminal.paint('red', share(column.invalid)) : '0',
        formatCount(column.distinct),
        column.sensitive ? MASK : cell(column.minimum),
        cell(column.maximum),
      ]),
    ],
    (place) => place >= 2 && place <= 4,
  );
  const settings = settingsInWords(source);
  const lines = [
    `${terminal.paint('bold', name)}: ${sizeInWords(dataset)}`,
    ...(settings === '' ? [] : [`  source  ${settings}`]),
    ...notes.map((note) => `  ${terminal.paint('yellow', 'note')}    ${printable(note)}`),
    '',
    ...table.map((line) => `  ${line}`),
    '',
    ...columns.flatMap((column) => {
      const details = inColumns(detailsOf(column, terminal));
      return details.length > 0
        ? [`  ${terminal.paint('bold', column.name)}`, ...details.map((line) => `    ${line}`)]
        : [];
    }),
  ];
  return `${lines.join('\n').trimEnd()}\n`;
}

function detailsOf(column: ColumnProfile, terminal: Terminal): string[][] {
  const { type, reading, quantiles, mean, length, commonest, patterns, invalidValues, notes } = column;
  const tally = (text: string, count: number): string => `${text} ×${formatCount(count)}`;
  const shown = (value: string): string => (type === 'string' ? quoted(value, 30) : value);
  const ranks =
    quantiles &&
    `5% ${quantiles.p5}, 25% ${quantiles.p25}, median ${quantiles.p50}, 75% ${quantiles.p75}, 95% ${quantiles.p95}`;
  const details: (readonly [label: string, text: string | undefined])[] = [
    ['read with', settingsInWords(reading)],
    ['quantiles', ranks],
    ['mean', mean === undefined ? undefined : roughly(mean)],
    [
      'length',
      length && (length.minimum === length.maximum ? String(length.minimum) : `${length.minimum} to ${length.maximum}`),
    ],
    [
      'commonest',
      isUnique(column)
        ? 'no value occurs twice'
        : commonest.map(({ value, count }) => tally(shown(value), count)).join(', '),
    ],
    ['patterns', patterns.map(({ pattern, count }) => tally(quoted(pattern, 30), count)).join(', ')],
  ];
  return [
    ...details.flatMap(([label, text]) => (text ? [[terminal.paint('dim', label), text]] : [])),
    ...invalidValues.map(({ value, count, reason }) => [
      terminal.paint('red', 'invalid'),
      `${quoted(value)} ${printable(reason)} (${counted(count, 'row')})`,
    ]),
    ...notes.map((note) => [terminal.paint('yellow', 'note'), printable(note)]),
  ];
}
