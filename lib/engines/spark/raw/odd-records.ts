/** The few rows that SQL cannot vouch for go to our own reader, and come back to Spark as finished records. */
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { idOf } from '../../../common/identity';
import { counted, formatCount } from '../../../common/words';
import type { RecordSink } from '../../../intake/records';
import type { SparkSession } from '../session';
import { NotForSpark, type RecordSql } from './job';
import type { Survey } from './survey';

/** What Spark's driver, and a step each time that it is called, can well hold. */
const MOST_ODD = { rows: 100_000, bytes: 64 * 1024 * 1024 };

export interface OddRow {
  readonly id: number;
  /** Among the rows that are neither empty nor blank, from 1. */
  readonly position: number;
  readonly line: number;
  readonly text: string;
  readonly isUnterminated: boolean;
}

/** In the order of the file. */
export async function oddRows(session: SparkSession, survey: Survey): Promise<OddRow[]> {
  const [count, bytes] = [survey.total('odd'), survey.total('oddBytes')];
  if (count === 0) return [];
  if (count > MOST_ODD.rows || bytes > MOST_ODD.bytes) {
    const most = `${formatCount(MOST_ODD.rows)} or ${counted(MOST_ODD.bytes, 'byte')}`;
    const reason = `it has ${counted(count, 'malformed or irregular record')} in ${counted(bytes, 'byte')}`;
    throw new NotForSpark(`${reason}, where Spark takes ${most}`, 'Correct the export');
  }
  const sql = `SELECT id, position, text FROM (${survey.numbered}) WHERE if(${survey.mayBeOdd}, NOT (${survey.kinds.isPlain}), false)`;
  const rows = await session.rowsOf({ sql, reads: [survey.rows.view] });
  return rows
    .map(({ id, position, text }) => ({ id: Number(id), position: Number(position), text: text as string }))
    .map((row) => ({ ...row, line: survey.lineOf(row.id), isUnterminated: survey.isUnterminated(row.id) }))
    .sort((a, b) => a.id - b.id);
}

const ODD = '__raw_odd';
const SCHEMA = 'id BIGINT, texts ARRAY<STRING>, extra STRING, malformed STRING, raw STRING';

/** Keeps what our own reader makes of odd rows. */
export class OddRecords implements RecordSink {
  /** The row that is being read. */
  id = 0;
  private readonly lines: string[] = [];

  record(texts: readonly (string | null)[], extra: string | null): void {
    this.lines.push(JSON.stringify({ id: this.id, texts, extra }));
  }

  malformed(malformed: string, raw: string): void {
    this.lines.push(JSON.stringify({ id: this.id, malformed, raw }));
  }

  /** The records of `plain`, whose `from` is called `plain` and has the `id`, with these in their places. */
  async among(session: SparkSession, plain: RecordSql): Promise<RecordSql> {
    if (this.lines.length === 0) return plain;
    const content = this.lines.join('\n');
    const name = `odd-${idOf(content)}`;
    const path = join(session.local.scratchDir, name);
    await writeFile(path, content);
    const paths = [await session.host.share(path, name)];
    const options = { mode: 'FAILFAST', encoding: 'UTF-8', lineSep: '\n' };
    session.attachSource(ODD, { format: 'json', paths, schema: SCHEMA, options }, [], content.length);
    const either = (own: string, odd: string): string => `if(odd.id IS NULL, ${own}, ${odd})`;
    return {
      from: `${plain.from} LEFT JOIN (SELECT /*+ BROADCAST(${ODD}) */ * FROM ${ODD}) AS odd ON odd.id = plain.id`,
      reads: [...plain.reads, ODD],
      row: plain.row,
      values: plain.values.map((value, place) => either(value, `odd.texts[${place}]`)),
      extra: either(plain.extra, 'odd.extra'),
      malformed: 'odd.malformed',
      raw: 'odd.raw',
    };
  }
}
