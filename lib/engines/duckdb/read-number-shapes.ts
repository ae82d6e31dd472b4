/** Shows a ThousandsWatch the numbers of a file whose records do not pass through JavaScript. */
import { HAS_THREE_PLACES, NUMBER_SHAPES, type ThousandsWatch } from '../../intake/thousands';
import type { Spellings } from '../../plan/casts/usual';
import { identifier, stringLiteral } from '../../sql/quote';
import type { Session } from '../engine';
import { hintSql, noteSightings } from '../number-shapes';

/**
 * @param bronze the file's records as a relation
 * @param isText whether the file holds the source column at a place as text
 * @param spellings what is known of the texts. A usual one never speaks for points between thousands.
 */
export async function watchBronze(
  session: Session,
  bronze: string,
  watch: ThousandsWatch,
  isText: (place: number) => boolean,
  spellings: Spellings = {},
): Promise<void> {
  const columns = [...watch.columns].filter(([place]) => isText(place));
  const hints = columns.flatMap(([, { column }]) =>
    Object.hasOwn(spellings, column.name) ? [] : hintSql(identifier(column.name), column),
  );
  const anyRow = async (tests: readonly string[]): Promise<boolean> =>
    tests.length > 0 && (await session.query(`SELECT 1 FROM ${bronze} WHERE ${tests.join(' OR ')} LIMIT 1`)).length > 0;
  const doubts = columns
    .map(([, { column }]) => identifier(column.name))
    .map(
      (text) => `CASE WHEN ${text} LIKE '%.___%' THEN regexp_matches(${text}, ${stringLiteral(HAS_THREE_PLACES)}) END`,
    );
  if (!(await anyRow(hints)) || !(await anyRow(doubts))) return;

  const texts = columns.map(([, { column, markers }]) =>
    markers.reduce((text, marker) => `nullif(${text}, ${stringLiteral(marker)})`, identifier(column.name)),
  );
  const shapes = NUMBER_SHAPES.map(
    ([shape, pattern]) => `WHEN regexp_full_match(text, ${stringLiteral(pattern)}) THEN '${shape}'`,
  );
  const rows = await session.query(`
    SELECT place, shape, count(*) AS count, min(record) AS record, arg_min(text, record) AS first
    FROM (SELECT *, CASE ${shapes.join(' ')} END AS shape
      FROM (SELECT _source_row AS record, unnest([${columns.map(([place]) => place).join(', ')}]) AS place,
        unnest([${texts.join(', ')}]) AS text FROM ${bronze}))
    WHERE shape IS NOT NULL GROUP BY place, shape`);
  noteSightings(watch, rows);
  watch.finish();
}
