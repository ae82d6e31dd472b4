/** One pass over a text file, which counts its rows by split and kind. That numbers every line and record. */
import { firstInvalidUtf8 } from '../../../common/decode-text';
import type { Row } from '../../../common/json';
import { badByte } from '../../../intake/text-file';
import type { SparkSession } from '../session';
import { IDS_PER_SPLIT, type PlacedText, type Rows } from './lines';
import { bySplit, isNotUtf8 } from './text-sql';

/** How a format sorts the `text` of rows, as conditions in Spark's SQL. Each is asked only if those above it fail. */
export interface RowKinds {
  /** It is passed over without a word. */
  readonly isEmpty: string;
  /** It is passed over, and counted. */
  readonly isBlank: string;
  /** SQL can take it apart exactly as our own reader would. Any other row is odd, and goes to that reader. */
  readonly isPlain: string;
  /** Its record goes on in the next line. */
  readonly isOpen: string;
}

type Counts = Record<'lines' | 'filled' | 'blank' | 'odd' | 'oddBytes' | 'open', number>;

export class Survey {
  static async of(session: SparkSession, text: PlacedText, rows: Rows, kinds: RowKinds): Promise<Survey> {
    const kind = `CASE WHEN ${kinds.isEmpty} THEN 0 WHEN ${kinds.isBlank} THEN 1 WHEN ${kinds.isPlain} THEN 2
      WHEN ${kinds.isOpen} THEN 4 ELSE 3 END`;
    const sql = `SELECT split, min(id) AS firstId, max(id) AS lastId, sum(lines) AS lines, count_if(kind > 1) AS filled,
        count_if(kind = 1) AS blank, count_if(kind > 2) AS odd, sum(if(kind > 2, bytes, 0)) AS oddBytes,
        count_if(kind = 4) AS open, min(if(broken, id, NULL)) AS broken
      FROM (SELECT split, id, lines, octet_length(text) AS bytes, ${kind} AS kind, ${isNotUtf8('text')} AS broken FROM ${rows.view})
      GROUP BY split`;
    const survey = new Survey(text, rows, kinds, await session.rowsOf({ sql, reads: [rows.view] }));
    await survey.checkEncoding(session);
    return survey;
  }

  /** By split. One in which no row starts has none. */
  private readonly splits: (Row | undefined)[] = [];
  private readonly linesBefore: readonly number[];

  private constructor(
    private readonly text: PlacedText,
    readonly rows: Rows,
    readonly kinds: RowKinds,
    counts: readonly Row[],
  ) {
    for (const row of counts) this.splits[Number(row.split)] = row;
    this.linesBefore = this.before('lines');
  }

  total(count: keyof Counts): number {
    return this.before(count).at(-1) ?? 0;
  }

  /** The line of the file on which a row starts. */
  lineOf(id: number): number {
    const split = Math.floor(id / IDS_PER_SPLIT);
    return (this.linesBefore[split] ?? 0) + id - Number(this.splits[split]?.firstId) + 1;
  }

  /** Whether it is the last row, and has no line end. */
  isUnterminated(id: number): boolean {
    return !this.text.isTerminated && id === Number(this.splits.at(-1)?.lastId);
  }

  /** A SELECT of the rows that are neither empty nor blank, each with its `position` among those, from 1. */
  get numbered(): string {
    const { rows, kinds } = this;
    return `SELECT *, ${bySplit(this.before('filled'))} + ${rows.ordinal} + 1 AS position
      FROM ${rows.view} WHERE NOT (${kinds.isEmpty} OR ${kinds.isBlank})`;
  }

  /** A condition that holds in the splits with an odd row. */
  get mayBeOdd(): string {
    return `${bySplit(Array.from(this.splits, (split) => Number(split?.odd ?? 0)))} > 0`;
  }

  /** For each split the sum over those before it, and then the sum over all. */
  private before(count: keyof Counts): number[] {
    let sum = 0;
    return [0, ...Array.from(this.splits, (split) => (sum += Number(split?.[count] ?? 0)))];
  }

  private async checkEncoding(session: SparkSession): Promise<void> {
    const broken = this.splits.find((split) => split && split.broken !== null)?.broken;
    if (broken === undefined) return;
    const [id, { view }] = [Number(broken), this.rows];
    const [row] = await session.rowsOf({ sql: `SELECT hex(text) AS hex FROM ${view} WHERE id = ${id}`, reads: [view] });
    const bytes = Buffer.from(`${row?.hex as string}${this.isUnterminated(id) ? '' : '0a'}`, 'hex');
    throw badByte(this.lineOf(id), bytes.subarray(firstInvalidUtf8(bytes)).subarray(0, 4));
  }
}
