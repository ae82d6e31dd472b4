export { checkColumnReading, checkSource } from './source-checks';

/** The format of a file. `csv`, `tsv`, `json` and `jsonl` may also be compressed with gzip. */
export type FileFormat = 'csv' | 'tsv' | 'json' | 'jsonl' | 'parquet' | 'xlsx';

/**
 * A text that stands for NULL. YAML reads an unquoted `NULL`, `Null` or `null` as a null, which here stands for all
 * three spellings.
 */
export type NullMarker = string | number | null;

/** A spelling of true or false. Letter case is ignored. */
export type BooleanSpelling = string | number | boolean;

/** How values are spelt. What a column says replaces what its source says. */
export interface ValueSpellings {
  /**
   * Texts that stand for NULL, besides the empty cell. Letter case matters.
   *
   * @default - none
   */
  readonly nulls?: readonly NullMarker[];
  /**
   * The spellings of true in a boolean column. Give `falseValues` with it.
   *
   * @default ["true", "1"]
   */
  readonly trueValues?: readonly BooleanSpelling[];
  /**
   * The spellings of false in a boolean column. Give `trueValues` with it.
   *
   * @default ["false", "0"]
   */
  readonly falseValues?: readonly BooleanSpelling[];
  /**
   * The mark before the decimal places of a number.
   *
   * @default "."
   */
  readonly decimalMark?: '.' | ',';
  /**
   * The mark between the thousands of a number: a comma, a point, a space (of any kind), an apostrophe or `_`.
   *
   * @default - none
   */
  readonly groupMark?: string;
}

/** Which files belong to a dataset, and how they are read. */
export interface SourceSpec extends ValueSpellings {
  /**
   * A glob on the file's name, or on its path under the raw prefix if it has a slash.
   *
   * @default - every file when this is the only dataset; otherwise a file must be sent to the dataset by name
   */
  readonly files?: string;
  /**
   * The naming convention: a regular expression that the whole name, without its folders, must match.
   * A file that belongs to the dataset and breaks it is rejected.
   *
   * @default - any name
   */
  readonly namePattern?: string;
  /**
   * A smaller file is rejected. A number of bytes, or a size such as `"10 KB"` or `"2 MiB"`.
   *
   * @default 1
   */
  readonly minSize?: number | string;
  /**
   * A larger file is rejected. A number of bytes, or a size such as `"500 MB"` or `"2 GiB"`.
   *
   * @default - no limit
   */
  readonly maxSize?: number | string;
  /**
   * Accept a file with no records, such as a header alone, as an empty batch.
   *
   * @default false
   */
  readonly allowEmpty?: boolean;
  /**
   * What a column that the spec does not declare causes. Unless the file is rejected, bronze keeps it in `_extra`.
   *
   * @default "warn"
   */
  readonly newColumns?: 'warn' | 'reject' | 'allow';
  /**
   * The format of the files.
   *
   * @default - the file's extension decides
   */
  readonly format?: FileFormat;
  /**
   * The encoding of text files, such as `windows-1252` or `shift_jis`. A byte-order mark overrules it.
   *
   * @default - UTF-8, or UTF-16 where the file shows it
   */
  readonly encoding?: string;
  /**
   * The text between the fields of a CSV file.
   *
   * @default - the one of comma, semicolon, tab and pipe that gives the declared columns, or what a `sep=` line says
   */
  readonly delimiter?: string;
  /**
   * The character around a CSV field that holds delimiters or line ends. `""` means that fields are never quoted.
   *
   * @default - the double quote
   */
  readonly quote?: string;
  /**
   * The character before a quote within a quoted CSV field, such as a backslash.
   *
   * @default - the quote is doubled
   */
  readonly escape?: string;
  /**
   * Reject a CSV or JSON Lines file whose last line has no line end. Only this reveals a cut within a CSV's last field.
   *
   * @default false
   */
  readonly requireFinalLineEnd?: boolean;
  /**
   * Whether a CSV file or sheet has a header. Without one, its columns are in the order of the spec.
   *
   * @default true
   */
  readonly header?: boolean;
  /**
   * The line of a CSV file, or the row of a sheet, that holds the header, from 1.
   *
   * @default - the row among the first 100 that names the most declared columns
   */
  readonly headerRow?: number;
  /**
   * The number of rows between the header and the data, such as a row of units. Blank rows do not count.
   *
   * @default 0
   */
  readonly skipAfterHeader?: number;
  /**
   * The number of rows below the data, such as totals. Blank rows do not count.
   *
   * @default 0
   */
  readonly footerRows?: number;
  /**
   * Whether each record of a CSV file ends with a delimiter that its header lacks.
   *
   * @default - detected, unless an unquoted delimiter within a value could explain it
   */
  readonly trailingDelimiter?: boolean;
  /**
   * The name of the workbook's sheet.
   *
   * @default - the first visible sheet, or if that has none of the columns the only one that has
   */
  readonly sheet?: string | number;
  /**
   * The path to the array of records within a JSON document, such as `data.orders`.
   *
   * @default - the document is the array
   */
  readonly recordsPath?: string;
  /**
   * Remove the white space around the values of string columns. That around other values is always ignored.
   *
   * @default true
   */
  readonly trim?: boolean;
  /**
   * Compose accents (Unicode NFC) and turn no-break spaces into plain ones in string columns.
   *
   * @default false
   */
  readonly normalize?: boolean;
}

/** What a number in a date or timestamp column counts: days in a spreadsheet's date system, or time since 1970. */
export type SerialKind = 'excel1900' | 'excel1904' | 'unixSeconds' | 'unixMilliseconds';

/** How one column is found in a file and its text is read. */
export interface ColumnReading extends ValueSpellings {
  /**
   * The column's name in the file, or in JSON and Parquet a path such as `customer.phones[0]`.
   * Letter case, spaces, `_` and `-` are ignored.
   *
   * @default - the column's own name
   */
  readonly from?: string;
  /**
   * The column's position in a CSV file or sheet, from 1, whatever the header calls it.
   *
   * @default - the column is found by name, or with `header: false` by its place in the spec
   */
  readonly position?: number;
  /**
   * The file may lack this column, whose values are then NULL.
   *
   * @default false
   */
  readonly mayBeAbsent?: boolean;
  /**
   * The spellings of a date or timestamp as Spark patterns, such as `dd/MM/yyyy HH:mm`, tried in order before ISO 8601.
   *
   * @default - ISO 8601 and the other spellings that have one reading, such as `2026/03/14` and `14 Mar 2026`
   */
  readonly formats?: readonly string[];
  /**
   * The first of the hundred years that `yy` in a format can mean.
   *
   * @default 2000
   */
  readonly twoDigitYearsFrom?: number;
  /**
   * Read a number in a date or timestamp column as a serial of this kind.
   *
   * @default - a number is not a date
   */
  readonly serial?: SerialKind;
  /**
   * Which instant a timestamp without a zone means in the hour that occurs twice when clocks go back.
   *
   * @default - it fails the column's type rule
   */
  readonly repeatedHour?: 'earlier' | 'later';
  /**
   * Round a decimal with too many places half away from zero, and cut a timestamp to the microsecond.
   *
   * @default - such a value fails the column's type rule
   */
  readonly round?: boolean;
  /**
   * A unit or currency sign, such as `$` or `kg`, that may stand before or after a number.
   *
   * @default - none
   */
  readonly unit?: string;
}
