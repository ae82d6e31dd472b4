import { columnsUsedBy, lastingSparkSql, sqlInWords } from '../spec/user-sql';
import type { RowKind } from './kind';

export const NOT_LASTING = 'Its SQL reads the clock or another table, or is written per engine.';

export const sql: RowKind<'sql'> = {
  columns: (check, table) => columnsUsedBy(check.sql, table.columns),
  expectation: (check) => `${sqlInWords(check.sql)} must hold`,
  failure: (check, context) => `NOT ${context.condition(check.sql)}`,
  dqdl(check, context) {
    const condition = lastingSparkSql(check.sql);
    return condition === undefined ? { reason: NOT_LASTING } : [context.noRowWhere(`NOT (${condition})`)];
  },
};
