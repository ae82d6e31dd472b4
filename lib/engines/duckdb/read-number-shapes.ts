/** Shows a ThousandsWatch the numbers of a file whose records do not pass through JavaScript. */
import { NUMBER_SHAPES, type ThousandsWatch } from '../../intake/thousands';
import { identifier, stringLiteral } from '../../sql/quote';
import type { Session, WrittenFile } from '../engine';
import { hintSql, noteSightings } from '../number-shapes';

/** `isText` says whether the file holds the source column at a place as text. */
export async function watchBronze(
  session: Session,
  files: readonly WrittenFile[],
  watch: ThousandsWatch,
  isText: (place: number) => boolean,
): Promise<void> {
  const columns = [...watch.columns].filter(([place]) => isText(place));
  if (columns.length === 0 || files.length === 0) return;
  const bronze = `read_parquet([${files.map(({ path }) => stringLiteral(path)).join(', ')}], hive_partitioning = false)`;

  const hints = columns.map(([, { column }]) => hintSql(identifier(column.name), column));
  if ((await session.query(`SELECT 1 FROM ${bronze} WHERE ${hints.join(' OR ')} LIMIT 1`)).length === 0) return;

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
