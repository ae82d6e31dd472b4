import { LIMITS } from '../../intake/limits';
import { ThousandsWatch } from '../../intake/thousands';
import { sourceColumns } from '../../spec/model';
import { stringLiteral } from '../../sql/quote';
import type { Loaded } from '../intake-of';
import { extraSql, type Job, writeBronze, writtenRows } from './read-bronze';
import { watchBronze } from './read-number-shapes';
import { textSql } from './read-parquet-fields';
import { holdsText, type ParquetLayout, TOO_LONG, valueSql, withParquet } from './read-parquet-layout';

export function loadParquet(job: Job, path: string): Promise<Loaded> {
  return withParquet(job, path, (layout, file) => load(job, layout, file));
}

async function load(job: Job, { fields, found, extras, reading }: ParquetLayout, file: string): Promise<Loaded> {
  const { session, dataset } = job;
  const values = sourceColumns(dataset).map((column, place) => {
    const field = found[place];
    return field ? valueSql(field, column, dataset, { text: textSql, literal: stringLiteral }) : 'NULL';
  });
  const extra = extraSql(
    extras.map(([name, field]) => [name, field.shape === 'value' ? `to_json(${textSql(field)})` : textSql(field)]),
  );

  // A column of the file with this name hides DuckDB's own.
  const isHidden = fields.some(({ name }) => name.toLowerCase() === 'file_row_number');
  const texts = [...values, extra ?? 'NULL'].map((value, place) => `CAST(${value} AS VARCHAR) AS v${place}`);
  const length = `list_sum([${texts.map((_, place) => `length(v${place})`).join(', ')}])`;
  const files = await writeBronze(job, {
    from: `(SELECT ${texts.join(', ')}, ${isHidden ? 'row_number() OVER ()' : 'file_row_number + 1'} AS position
      FROM read_parquet(${file}, hive_partitioning = false) AS parquet(${fields.map((_, place) => `c${place}`).join(', ')})) AS texts`,
    row: `if(${length} > ${LIMITS.recordCharacters}, error('${TOO_LONG}'), texts.position)`,
    values: values.map((_, place) => `texts.v${place}`),
    extra: `texts.v${values.length}`,
  });
  if (files.length > 0)
    await watchBronze(session, writtenRows(files), new ThousandsWatch(dataset), (place) => holdsText(found[place]));
  return { reading, files };
}
