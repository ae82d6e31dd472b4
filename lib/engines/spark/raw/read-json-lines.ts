import { JsonRecords } from '../../../intake/json/json-records';
import { addLine, firstLines, isJsonLines } from '../../../intake/json/read-json';
import { ThousandsWatch } from '../../../intake/thousands';
import { type TypedSpelling, typedSpelling } from '../../../plan/casts/typed-text';
import { sourceColumns } from '../../../spec/model';
import { sparkString } from '../../../sql/spark/quote';
import type { Loaded } from '../../intake-of';
import { type Job, NotForSpark, writeBronze } from './job';
import { findFields, isContainer, type JsonField, type JsonFields } from './json-fields';
import { decodedSql, IS_EMPTY, IS_OBJECT, isString, keptSql } from './json-grammar';
import { linesOf, type Rows } from './lines';
import { watchNumbers } from './number-shapes';
import { OddRecords, oddRows } from './odd-records';
import type { RawBytes } from './raw-bytes';
import { Survey } from './survey';
import { objectSql } from './text-sql';

const JUDGED = '__raw_judged';

/** `start` is the length of the byte-order mark. */
export async function loadJsonLines(job: Job, raw: RawBytes, start: number, format: 'json' | 'jsonl'): Promise<Loaded> {
  const { session, dataset } = job;
  if (!isJsonLines(await raw.fromHead(start, (head) => firstLines(head, format)), format, dataset))
    throw new NotForSpark('it does not have a JSON record on each line', 'Send it as JSON Lines');
  const columns = sourceColumns(dataset);
  const text = await raw.placedText();
  const lines = linesOf(session, text);
  const found = await findFields(session, lines, columns);
  const kinds = { isEmpty: IS_EMPTY, isBlank: 'false', isPlain: 'isPlain', isOpen: 'false' };
  const survey = await Survey.of(session, text, judged(job, lines, found), kinds);

  const [odd, watch] = [new OddRecords(), new ThousandsWatch(dataset)];
  const records = new JsonRecords(dataset, odd, watch);
  const rows = await oddRows(session, survey);
  for (const row of rows) {
    odd.id = row.id;
    records.passTo(row.position - 1);
    addLine(records, row.text, row.line, row.isUnterminated);
  }
  records.passTo(survey.total('filled'));

  const written = columns.map((_, place) => writtenValue(found.fields.filter(({ places }) => places.includes(place))));
  const plain = await odd.among(session, {
    from: `(SELECT *, ${written.map((value, place) => `${value} AS v${place}`).join(', ')}
      FROM (${found.select(`(${survey.numbered})`, 'true')})) AS plain`,
    reads: [JUDGED],
    row: 'position',
    values: columns.map((column, place) => textOf(`v${place}`, typedSpelling(column, dataset.source))),
    extra: extraOf(found.fields),
  });
  const files = await writeBronze(job, plain);
  // The watch has seen the odd records, and a number that JSON holds as such has only one reading.
  const isUnseen = rows.length > 0 ? 'odd.id IS NULL' : 'true';
  const values = columns.map(
    (_, place) => `if(${isUnseen} AND ${isString(`v${place}`)}, ${decodedSql(`v${place}`)}, NULL)`,
  );
  await watchNumbers(session, files, watch, { texts: { ...plain, values } });
  return { reading: records.finish('JSON Lines'), files };
}

/** The lines with `isPlain`. The first with each field is odd, so that our own reader learns of every field in order. */
function judged({ session }: Job, lines: Rows, found: JsonFields): Rows {
  const conditions = [
    'keys IS NOT NULL',
    'size(array_distinct(keys)) = size(keys)',
    `id NOT IN (${[-1, ...found.firstIds].join(', ')})`,
    ...rivals(found.fields).map(
      (keys) => `size(array_intersect(keys, array(${keys.map(sparkString).join(', ')}))) < 2`,
    ),
    ...found.fields
      .filter(({ places }) => new Set(places).size < places.length)
      .map(({ key }) => `NOT array_contains(keys, ${sparkString(key)})`),
  ];
  const sql = `SELECT split, id, lines, text, ${conditions.join(' AND ')} AS isPlain FROM (${found.select(lines.view, IS_OBJECT)})`;
  session.nativeView(JUDGED, { sql, reads: [lines.view] });
  return { ...lines, view: JUDGED };
}

/** The groups of keys that are for the same column, or have the same name in `_extra`. */
function rivals(fields: readonly JsonField[]): string[][] {
  const groups = new Map<string | number, string[]>();
  for (const { key, places, path } of fields) {
    for (const use of path === undefined ? places : [path]) groups.set(use, [...(groups.get(use) ?? []), key]);
  }
  return [...groups.values()].filter((keys) => keys.length > 1);
}

/** The value of whichever of the fields a record has, as it is written. */
function writtenValue(fields: readonly JsonField[]): string {
  const values = fields.map(({ key }) => `vals[array_position(keys, ${sparkString(key)}) - 1]`);
  return `coalesce(${[...values, 'CAST(NULL AS STRING)'].join(', ')})`;
}

function textOf(value: string, spelling: TypedSpelling): string {
  return `CASE WHEN ${isString(value)} THEN ${decodedSql(value)} WHEN ${value} = 'null' THEN NULL
    WHEN ${value} = 'true' THEN ${sparkString(spelling.true)} WHEN ${value} = 'false' THEN ${sparkString(spelling.false)}
    ${spelling.decimalMark === ',' ? `WHEN NOT ${isContainer(value)} THEN replace(${value}, '.', ',')` : ''} ELSE ${value} END`;
}

function extraOf(fields: readonly JsonField[]): string {
  const names = fields.flatMap(({ key, path }) => (path === undefined ? [] : [key, `${JSON.stringify(path)}:`]));
  if (names.length === 0) return 'NULL';
  const opened = ['', ...fields.filter(({ goesDeeper }) => goesDeeper).map(({ key }) => key)];
  const isLeftOut = `v = 'null' OR (k IN (${opened.map(sparkString).join(', ')}) AND ${isContainer('v')})`;
  const name = `map(${names.map(sparkString).join(', ')})[k]`;
  return objectSql([`zip_with(keys, vals, (k, v) -> if(${isLeftOut}, NULL, concat(${name}, ${keptSql('v')})))`]);
}
