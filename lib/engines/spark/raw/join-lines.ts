/**
 * Joins the lines of CSV records that have line ends within quotes. A line by itself shows how it ends if it starts
 * outside quotes, and how if it starts within them. So each split is summed up for both starts, in parallel, and the
 * true start of each then follows from the splits before it.
 */
import { LIMITS } from '../../../intake/limits';
import { sparkString } from '../../../sql/spark/quote';
import type { SparkSession } from '../session';
import type { CsvGrammar } from './csv-grammar';
import { IDS_PER_SPLIT, LINE_ID, type PlacedText, type Rows, SPLITTING, textSelect } from './lines';
import { bySplit } from './text-sql';

const [SOURCE, LINES, JOINING, JOINED] = ['__raw_fed', '__raw_ended', '__raw_joining', '__raw_joined'];
const IN_ORDER = 'PARTITION BY split ORDER BY id';
const EARLIER = `${IN_ORDER} ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING`;

/** This much of a record is enough to refuse it for its length, and a quote that never closes takes no more room. */
const MOST_CHARACTERS = LIMITS.recordCharacters + 3;

/** The text must be valid UTF-8, and have a line feed now and then. */
export async function joinLines(session: SparkSession, text: PlacedText, grammar: CsvGrammar): Promise<Rows> {
  defineLines(session, text, grammar);
  const { startsOpen, carried } = await splitStarts(session, text);
  const placed = `SELECT id, text, before = 0 AND outside = 0 AS isWhole,
      coalesce(max(if(before = 0, id, NULL)) OVER (${IN_ORDER} ROWS UNBOUNDED PRECEDING), ${bySplit(carried)}) AS record
    FROM (SELECT *, ${openBefore(bySplit(startsOpen))} AS before FROM (${scanned(LINES)}))`;
  const pieces = `SELECT *, sum(length(text)) OVER (PARTITION BY record ORDER BY id ROWS UNBOUNDED PRECEDING) - length(text) AS earlier
    FROM placed WHERE NOT isWhole AND record IS NOT NULL`;
  const sql = `WITH placed AS (${placed})
    SELECT CAST(id DIV ${IDS_PER_SPLIT} AS INT) AS split, id, lines, regexp_replace(text, ${sparkString(String.raw`(?:\r\n?|\n)\z`)}, '') AS text
    FROM (SELECT id, 1 AS lines, text FROM placed WHERE isWhole
      UNION ALL
      SELECT record, count(*), concat_ws('', sort_array(collect_list(struct(id, text))).text)
      FROM (${pieces}) WHERE earlier <= ${MOST_CHARACTERS} GROUP BY record)`;
  session.nativeView(JOINING, { sql, columns: ['split', 'id', 'lines', 'text'], reads: [LINES] });
  await session.table(JOINED, `SELECT * FROM ${JOINING}`);
  return { view: JOINED, ordinal: `row_number() OVER (${IN_ORDER}) - 1` };
}

/** Lines with their line ends. `outside` and `within` are 1 if the line ends within quotes after such a start. */
function defineLines(session: SparkSession, text: PlacedText, grammar: CsvGrammar): void {
  const [ended, afterLoneReturn] = [`concat(value, ${sparkString('\n')})`, sparkString(String.raw`(?<=\r)(?!\n)`)];
  const hasLoneReturn = `instr(value, ${sparkString('\r')}) BETWEEN 1 AND length(value) - 1`;
  const sql = `SELECT split, ${LINE_ID} AS id, text, CAST(${grammar.endsOpen('text', 'outside')} AS INT) AS outside,
      CAST(${grammar.endsOpen('text', 'within')} AS INT) AS within
    FROM (SELECT split, explode(if(${hasLoneReturn}, split(${ended}, ${afterLoneReturn}), array(${ended}))) AS text
      FROM (${textSelect(session, SOURCE, text, '\n')}))`;
  session.nativeView(LINES, { sql, reads: [SOURCE] });
}

/** A line keeps the state, swaps it, or settles it whatever it was. This sums up the lines before each in its split. */
function scanned(lines: string): string {
  return `SELECT *, last(if(outside = within, outside + swaps, NULL), true) OVER (${EARLIER}) AS settled
    FROM (SELECT *, coalesce(sum(if(outside > within, 1, 0)) OVER (${EARLIER}), 0) AS swaps FROM ${lines})`;
}

/** Over `scanned`: 1 if the line starts within quotes, given the same of its split. */
function openBefore(splitStartsOpen: string): string {
  return `(coalesce(settled, ${splitStartsOpen}) + swaps) % 2`;
}

/** For each split, 1 if it starts within quotes, and then the `id` of the line on which that record starts. */
async function splitStarts(
  session: SparkSession,
  { size }: PlacedText,
): Promise<{ startsOpen: number[]; carried: (number | undefined)[] }> {
  const summaries = ['0', '1'].map(
    (start) => `max_by(if(${openBefore(start)} = 1, within, outside), id) AS end${start},
      max(if(${openBefore(start)} = 0, id, NULL)) AS record${start}`,
  );
  const sql = `SELECT split, ${summaries.join(', ')}
    FROM (${scanned(`(SELECT split, id, outside, within FROM ${LINES} WHERE outside >= within)`)}) GROUP BY split`;
  const bySplitNumber = new Map((await session.rowsOf({ sql, reads: [LINES] })).map((row) => [Number(row.split), row]));
  const [startsOpen, carried]: [number[], (number | undefined)[]] = [[], []];
  // A character takes at most four bytes.
  const mostSplits = Math.ceil((4 * MOST_CHARACTERS) / SPLITTING.bytes) + 1;
  for (let [split, open, record] = [0, 0, 0]; split * SPLITTING.bytes < size; split++) {
    startsOpen.push(open);
    carried.push(split - Math.floor(record / IDS_PER_SPLIT) <= mostSplits ? record : undefined);
    const summary = bySplitNumber.get(split);
    [open, record] = [Number(summary?.[`end${open}`] ?? open), Number(summary?.[`record${open}`] ?? record)];
  }
  return { startsOpen, carried };
}
