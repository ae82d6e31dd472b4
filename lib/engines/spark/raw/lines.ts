/** A text file as Spark sees it: lines in splits, each of which one task reads in order. */
import type { SparkSession } from '../session';

/** A task takes a few seconds over this much, and makes a bronze file of a useful size. */
export const SPLITTING = { bytes: 64 * 1024 * 1024 };

/** A file at a path that Spark can read. */
export interface PlacedText {
  readonly path: string;
  readonly size: number;
  /** Whether its last line has a line end. */
  readonly isTerminated: boolean;
}

/**
 * A view of a file's rows, each with its `text`, its `split`, the number of `lines` that it takes, and an `id` that
 * rises by one for each line of a split.
 */
export interface Rows {
  readonly view: string;
  /** Numbers from 0 the rows of each split that pass a WHERE. */
  readonly ordinal: string;
}

/** The `id` of a line is its split times this, plus its place in the split. */
export const IDS_PER_SPLIT = 2 ** 28;

/** Spark counts a task's rows in the lower 33 bits. */
const PLACE_IN_TASK = `(monotonically_increasing_id() & ${2 ** 33 - 1})`;
export const LINE_ID = `CAST(split AS BIGINT) * ${IDS_PER_SPLIT} + ${PLACE_IN_TASK}`;

/** A SELECT of `split` and `value` from the relation `name`. Without `lineSep`, CR, LF and CRLF each end a line. */
export function textSelect(session: SparkSession, name: string, { path, size }: PlacedText, lineSep?: string): string {
  const splitBytes = SPLITTING.bytes;
  const options = lineSep === undefined ? undefined : { lineSep };
  const source = {
    format: 'text',
    paths: [path],
    schema: 'value STRING',
    options,
    withMetadata: true,
    splitBytes,
  } as const;
  session.attachSource(name, source, ['value'], size);
  return `SELECT CAST(__metadata.file_block_start DIV ${splitBytes} AS INT) AS split, value FROM ${name}`;
}

/** Each line as a row. */
export function linesOf(session: SparkSession, text: PlacedText): Rows {
  const [source, view] = ['__raw_text', '__raw_lines'];
  const sql = `SELECT split, ${LINE_ID} AS id, 1 AS lines, value AS text FROM (${textSelect(session, source, text)})`;
  session.nativeView(view, { sql, reads: [source] });
  return { view, ordinal: PLACE_IN_TASK };
}
