/** Shows a ThousandsWatch the numbers of a file whose records do not pass through JavaScript. */
import { NUMBER_SHAPES, type NumberShape, type ThousandsWatch } from '../../intake/thousands';
import { isWholeNumber } from '../../spec/column-type';
import { identifier, stringLiteral } from '../../sql/quote';
import type { Session, WrittenFile } from '../engine';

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

  // Nothing in an ordinary file speaks for points between thousands, and finding that out is cheap.
  const hints = columns.map(([, { column }]) => {
    const name = identifier(column.name);
    const inWhole = isWholeNumber(column.type) ? ` OR contains(${name}, '.000')` : '';
    return `contains(${name}, ',') OR ${name} LIKE '%.%.%'${inWhole}`;
  });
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
  for (const { place, shape, count, record, first } of rows) {
    const sighting = { text: first as string, record: Number(record), count: Number(count) };
    watch.columns.get(Number(place))?.seen.set(shape as NumberShape, sighting);
  }
  watch.finish();
}
