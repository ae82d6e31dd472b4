/** What the terminal and the page say alike. */
import { counted, printable } from '../../common/words';
import type { ColumnProfile, DatasetProfile } from './types';

export function sizeInWords({ files, rows, columns }: DatasetProfile): string {
  const [only] = files;
  const where = only && files.length === 1 ? printable(only.path) : counted(files.length, 'file');
  return `${counted(rows, 'row')} and ${counted(columns.length, 'column')} in ${where}`;
}

/** Settings as a spec has them, such as `formats: ["d/M/yyyy"], round: true`. */
export function settingsInWords(settings: object): string {
  return printable(
    Object.entries(settings)
      .map(([key, value]) => `${key}: ${JSON.stringify(value)}`)
      .join(', '),
  );
}

/** Six digits are enough to read a mean by. */
export function roughly(number: number): string {
  return String(Math.abs(number) >= 1e5 ? Math.round(number) : Number(number.toPrecision(6)));
}

/** Whether no value occurs twice, so that none is the commonest. */
export function isUnique({ distinct, commonest }: ColumnProfile): boolean {
  return distinct > 1 && commonest[0]?.count === 1;
}
