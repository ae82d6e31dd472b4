import type { ColumnType } from './column-type';
import type { Place } from './problems';

/** Which files belong to a dataset, and how they are read. */
export interface SourceSpec {
  /**
   * A glob on the file's name, or on its path under the raw prefix if it has a slash.
   *
   * @default - every file when this is the only dataset; otherwise a file must be sent to the dataset by name
   */
  readonly files?: string;
  /**
   * The format of the files.
   *
   * @default - the file's extension decides
   */
  readonly format?: 'csv' | 'jsonl';
  /**
   * Texts that stand for NULL, besides the empty cell.
   *
   * @default - none
   */
  readonly nulls?: readonly string[];
}

/** How one column is found in a file and its text is read. */
export interface ColumnReading {
  /**
   * The column's name in the file.
   *
   * @default - the column's own name
   */
  readonly from?: string;
  /**
   * The file may lack this column, whose values are then NULL.
   *
   * @default false
   */
  readonly mayBeAbsent?: boolean;
  /**
   * The spellings of a date or timestamp, such as `dd/MM/yyyy HH:mm`, tried in order.
   *
   * @default - ISO 8601
   */
  readonly formats?: readonly string[];
}

/** Reports what is wrong with a `source` whose shape is already known to be right. */
export function checkSource(source: SourceSpec, place: Place): void {
  if (source.files === '') place.at('files').report('', 'The glob is empty.', 'Give one such as "orders_*.csv".');
}

/** Reports what is wrong with the reading options of a column whose shape is already known to be right. */
export function checkColumnReading(reading: ColumnReading, type: ColumnType, place: Place): void {
  if (reading.formats && type !== 'date' && type !== 'timestamp') {
    place.at('formats').report(reading.formats, `A ${type} column has no date formats.`, 'Remove "formats".');
  }
}
