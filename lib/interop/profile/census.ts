/** A column is scanned once, for its different texts and their counts. All else is worked out from those. */
import type { LocalSession } from '../../engines/engine';
import { textCast } from '../../plan/casts';
import { firstOf, fits, replaced } from '../../plan/casts/sql';
import type { Column, Dataset } from '../../spec/model';
import { identifier } from '../../sql/quote';
import { type PlainType, plainTypeSql } from './plain-type';
import { KNOWN_WORDS } from './vocabulary';

/** The texts of one pattern, or one of the words that may mean NULL, true or false. */
export interface Spelling {
  readonly pattern: string;
  readonly word?: string;
  readonly rows: number;
  readonly distinct: number;
  readonly least: string;
  readonly greatest: string;
  readonly plain: PlainType;
  readonly allEndInZero: boolean;
}

export interface Census {
  /** A table of each trimmed `text`, NULL too, with its count `n`. */
  readonly table: string;
  /** The rows that have a text. */
  readonly filled: number;
  /** The commonest first. */
  readonly spellings: readonly Spelling[];
}

const MOST_SPELLINGS = 500;
const PATTERN_LENGTH = 48;
const UUID = 'xxxxxxxx-xxxx-xxxx-xxxx-xxxxxxxxxxxx';

export async function takeCensus(
  session: LocalSession,
  table: string,
  records: string,
  column: Column,
  dataset: Dataset,
): Promise<Census> {
  const text = textCast(column, dataset).clean(identifier(column.name));
  await session.execute(
    `CREATE OR REPLACE TABLE ${table} AS SELECT ${text} AS text, count(*) AS n FROM ${records} GROUP BY 1`,
  );
  const found = await session.query(`
    SELECT pattern, word, sum(n) AS rows, count(*) AS texts, left(min(text), 200) AS least, left(max(text), 200) AS greatest,
      ${plainTypeSql('text')} AS plain, bool_and(suffix(text, '0')) AS zeros, sum(sum(n)) OVER () AS filled
    FROM (SELECT *, ${patternSql('text')} AS pattern, CASE WHEN strlen(text) < 12 AND ${fits('text', KNOWN_WORDS)} THEN text END AS word
      FROM ${table} WHERE text IS NOT NULL)
    GROUP BY pattern, word ORDER BY word IS NULL, rows DESC, pattern, word LIMIT ${MOST_SPELLINGS}`);
  const spellings = found.map((row): Spelling => ({
    pattern: row.pattern as string,
    word: (row.word as string | null) ?? undefined,
    rows: Number(row.rows),
    distinct: Number(row.texts),
    least: row.least as string,
    greatest: row.greatest as string,
    plain: row.plain as PlainType,
    allEndInZero: row.zeros === true,
  }));
  return { table, filled: Number(found[0]?.filled ?? 0), spellings: spellings.sort((a, b) => b.rows - a.rows) };
}

export function rowsOf(spellings: readonly Spelling[]): number {
  return spellings.reduce((sum, { rows }) => sum + rows, 0);
}

/** `translate` would say the same, at several times the cost. */
function patternSql(text: string): string {
  const cut = `left(${text}, ${PATTERN_LENGTH}) || if(length(${text}) > ${PATTERN_LENGTH}, '…', '')`;
  let nines = `if(strlen(${text}) <= ${PATTERN_LENGTH}, ${text}, ${cut})`;
  for (let digit = 0; digit < 9; digit++) nines = `replace(${nines}, '${digit}', '9')`;
  const letters = replaced(
    replaced(nines, String.raw`\p{Lu}`, 'A', 'g'),
    String.raw`[\p{Ll}\p{Lo}\p{Lm}\p{M}]+`,
    'a',
    'g',
  );
  // Each hash would have a pattern of its own.
  const isHash = `${fits(text, '[0-9a-fA-F]{24,128}')} AND regexp_matches(${text}, '[a-fA-F]')`;
  const isUuid = fits(text, UUID.replaceAll('x', '[0-9a-fA-F]'));
  return firstOf(
    [
      [`strlen(${text}) >= 24 AND ${isHash}`, `repeat('x', strlen(${text}))`],
      [`strlen(${text}) = 36 AND ${isUuid}`, `'${UUID}'`],
    ],
    letters,
  );
}
