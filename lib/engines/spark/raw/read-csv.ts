import { quoted } from '../../../common/words';
import { type CsvFile, openCsv, thousandsWatchOf } from '../../../intake/csv/open-csv';
import { CsvTokenizer } from '../../../intake/csv/tokenizer';
import { bytesAt } from '../../../intake/format';
import { columnFindings } from '../../../intake/grid-layout';
import { GridRecords, skippedRows } from '../../../intake/grid-records';
import { lineEnds } from '../../../intake/text-file';
import { sparkString } from '../../../sql/spark/quote';
import type { Loaded } from '../../intake-of';
import { CsvGrammar } from './csv-grammar';
import { BRONZE, type Job, NotForSpark, type RecordSql, writeBronze } from './job';
import { joinLines } from './join-lines';
import { linesOf } from './lines';
import { watchNumbers } from './number-shapes';
import { OddRecords, type OddRow, oddRows } from './odd-records';
import type { RawBytes } from './raw-bytes';
import { Survey } from './survey';
import { memberSql, objectSql } from './text-sql';

/** `start` is the length of the byte-order mark. */
export async function loadCsv(job: Job, raw: RawBytes, start: number, format: 'csv' | 'tsv'): Promise<Loaded> {
  const { session, dataset } = job;
  const file = await raw.fromHead(start, (text) => openCsv(text, format, dataset));
  const { layout, dialect } = file;
  if (file.wrapped) throw new NotForSpark('it starts with a sep= line or a code fence', 'Remove that');
  if (!/^[^ ]$/.test(dialect.delimiter))
    throw new NotForSpark(`its delimiter is ${quoted(dialect.delimiter)}`, 'Use one character that is not a space');

  const grammar = new CsvGrammar(dialect);
  const survey = await surveyOf(job, raw, file, grammar);
  const filled = survey.total('filled');
  const belowHeader = Math.max(filled - layout.leadingRows, 0);
  const footer = Math.min(dataset.source.footerRows ?? 0, belowHeader);
  const records = belowHeader - footer;
  const odd = readOdd(job, file, await oddRows(session, survey), records);
  const files = await writeBronze(job, await odd.among(session, plainRecords(file, grammar, survey, records)));

  const watch = thousandsWatchOf(file, dataset);
  await watchNumbers(session, files, watch);
  watch.finish();
  const columns = columnFindings(layout, files.length > 0 ? await filledUnnamed(job, file) : []);
  const skipped = skippedRows(layout, { filled, blank: survey.total('blank'), footer });
  return { reading: { format: file.description, columns, records, skipped }, files };
}

/** Joining lines takes a shuffle, so it is done only for a file that needs it. */
async function surveyOf({ session, dataset }: Job, raw: RawBytes, file: CsvFile, grammar: CsvGrammar): Promise<Survey> {
  const text = await raw.placedText();
  const kinds = grammar.kinds(file, dataset);
  const survey = await Survey.of(session, text, linesOf(session, text), kinds);
  if (survey.total('open') === 0) return survey;
  const head = (await bytesAt(file.text.path, 0, 1024 * 1024)).toString('latin1');
  if (raw.size > head.length && lineEnds(head) > 0 && !head.includes('\n'))
    throw new NotForSpark('its lines end with a bare CR, also within quotes', 'End them with LF or CRLF');
  return Survey.of(session, text, await joinLines(session, text, grammar), kinds);
}

function readOdd(
  { dataset }: Job,
  { layout, dialect, leading }: CsvFile,
  rows: readonly OddRow[],
  records: number,
): OddRecords {
  const odd = new OddRecords();
  const grid = new GridRecords(layout, dataset, odd);
  for (const row of leading) grid.add(row);
  for (const { id, position, line, text, isUnterminated } of rows) {
    odd.id = id;
    const isRecord = position > layout.leadingRows && position <= layout.leadingRows + records;
    const tokenizer = new CsvTokenizer(
      dialect,
      (row) => {
        if (isRecord) grid.emit(row);
      },
      line,
    );
    tokenizer.write(isUnterminated ? text : `${text}\n`);
    tokenizer.end();
    if (grid.isBelowOtherHeader)
      throw new NotForSpark('it has a second header with other columns', 'Send each table as a file of its own');
  }
  return odd;
}

function plainRecords({ layout }: CsvFile, grammar: CsvGrammar, survey: Survey, records: number): RecordSql {
  const { leadingRows, positions, extras } = layout;
  const value = (position?: number): string => (position === undefined ? 'NULL' : grammar.value(`fields[${position}]`));
  const members = extras.map(({ name, position, named }) =>
    memberSql(name, named ? value(position) : `if(trim(${value(position)}) = '', NULL, ${value(position)})`),
  );
  return {
    from: `(SELECT id, position, ${grammar.fields('text')} AS fields FROM (${survey.numbered})
      WHERE position BETWEEN ${leadingRows + 1} AND ${leadingRows + records}) AS plain`,
    reads: [survey.rows.view],
    row: `position - ${leadingRows}`,
    values: positions.map(value),
    extra: objectSql(members),
  };
}

async function filledUnnamed({ session }: Job, { layout }: CsvFile): Promise<string[]> {
  const unnamed = layout.extras.filter(({ named }) => !named).map(({ name }) => name);
  if (unnamed.length === 0) return [];
  const found = unnamed.map((name, n) => `bool_or(array_contains(names, ${sparkString(name)})) AS n${n}`);
  const sql = `SELECT ${found.join(', ')} FROM (SELECT json_object_keys(_extra) AS names FROM ${BRONZE})`;
  const [row] = await session.rowsOf({ sql, reads: [BRONZE] });
  return unnamed.filter((_, n) => row?.[`n${n}`] === true);
}
