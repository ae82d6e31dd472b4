import type { GoldTable } from '../spec/model';
import { identifier } from '../sql/quote';
import { RECORD_FIELDS } from './schemas';
import { type Trace, traceSql } from './trace';
import { querySql } from './user-sql';

/** The query's result, shaped like a batch so that the same rules can judge it. */
export function resultSelect(table: GoldTable, trace: Trace): string {
  const columns = table.columns.map(({ name }) => identifier(name));
  return `SELECT ${[...columns, asBatchSql(trace)].join(', ')}, row_number() OVER () AS _source_row
    FROM ${querySql(table.sql, trace.ingestedAt)}`;
}

/** The columns of a batch that are the same in all rows of a build. */
export function asBatchSql(trace: Trace): string {
  return [traceSql(trace), ...RECORD_FIELDS.map(({ name }) => `CAST(NULL AS VARCHAR) AS ${name}`)].join(', ');
}
