/** Shows a ThousandsWatch the numbers that Spark has written to bronze. */
import { NUMBER_SHAPES, type ThousandsWatch } from '../../../intake/thousands';
import { sparkName, sparkString } from '../../../sql/spark/quote';
import type { WrittenFile } from '../../engine';
import { hintSql, noteSightings } from '../../number-shapes';
import type { SparkSession } from '../session';
import { BRONZE, type RecordSql } from './job';
import { isWholly } from './text-sql';

export interface Watching {
  /** Whether the file holds the source column at a place as text. */
  readonly isText?: (place: number) => boolean;
  /** The records with only their texts, where bronze does not tell those from numbers. */
  readonly texts?: Pick<RecordSql, 'from' | 'reads' | 'row' | 'values'>;
}

/** It is left to the caller to finish the watch. */
export async function watchNumbers(
  session: SparkSession,
  files: readonly WrittenFile[],
  watch: ThousandsWatch,
  { isText = () => true, texts }: Watching = {},
): Promise<void> {
  const columns = [...watch.columns].filter(([place]) => isText(place));
  if (columns.length === 0 || files.length === 0) return;
  const hints = columns.map(([, { column }]) => hintSql(sparkName(column.name), column));
  const [hinted] = await session.rowsOf({
    sql: `SELECT bool_or(${hints.join(' OR ')}) AS found FROM ${BRONZE}`,
    reads: [BRONZE],
  });
  if (hinted?.found !== true) return;

  const { from = BRONZE, reads = [BRONZE], row = '_source_row', values } = texts ?? {};
  const cells = columns.map(([place, { column, markers }]) => {
    const text = values?.[place] ?? sparkName(column.name);
    const unmarked =
      markers.length > 0 ? `if(${text} IN (${markers.map(sparkString).join(', ')}), NULL, ${text})` : text;
    return `${place}, CAST(${unmarked} AS STRING)`;
  });
  const shapes = NUMBER_SHAPES.map(([shape, pattern]) => `WHEN ${isWholly('cell', pattern)} THEN '${shape}'`);
  const sql = `SELECT place, shape, count(*) AS count, min(record) AS record, min_by(cell, record) AS first
    FROM (SELECT *, CASE ${shapes.join(' ')} END AS shape
      FROM (SELECT ${row} AS record, stack(${cells.length}, ${cells.join(', ')}) AS (place, cell) FROM ${from}))
    GROUP BY place, shape`;
  noteSightings(
    watch,
    (await session.rowsOf({ sql, reads })).filter(({ shape }) => shape !== null),
  );
}
