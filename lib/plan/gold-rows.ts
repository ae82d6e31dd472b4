import type { GoldTable } from '../spec/model';
import { identifier } from '../sql/quote';
import { RESULT } from './relations';
import { RECORD_FIELDS } from './schemas';
import { type Trace, traceSql } from './trace';
import { TRACE_COLUMNS } from './typed-rows';
import { querySql } from './user-sql';

/** The query's result, shaped like a batch so that the same rules can judge it. */
export function resultSelect(table: GoldTable, trace: Trace): string {
  const columns = table.columns.map(({ name }) => identifier(name));
  const blanks = RECORD_FIELDS.map(({ name }) => `CAST(NULL AS VARCHAR) AS ${name}`);
  return `SELECT ${[...columns, traceSql(trace), ...blanks].join(', ')}, row_number() OVER () AS _source_row
    FROM ${querySql(table.sql, trace.ingestedAt)}`;
}

/** The result as text, for quarantine. */
export function resultTextSelect(table: GoldTable): string {
  const texts = table.columns.map(({ name }) => `CAST(${identifier(name)} AS VARCHAR) AS ${identifier(name)}`);
  return `SELECT ${[...texts, TRACE_COLUMNS, ...RECORD_FIELDS.map(({ name }) => name)].join(', ')} FROM ${RESULT}`;
}
