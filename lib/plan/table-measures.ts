import { tableKind } from '../rules/catalogue';
import type { TableRule } from '../spec/model';
import { identifier } from '../sql/quote';
import type { Publication } from './publication';
import { JUDGED } from './relations';
import { expressionSql } from './user-sql';

/** One row with the measures of table rules of one scope, as text in `measure_N`. */
export function measuresSelect(rules: readonly TableRule[], publication: Publication, now: string): string {
  const measures = rules.map(({ check, where }, position) => {
    const aggregate = tableKind(check).measure(check);
    const filter = where === undefined ? '' : ` FILTER (WHERE ${expressionSql(where, now)})`;
    return `CAST(${aggregate === undefined ? 'NULL' : aggregate + filter} AS VARCHAR) AS measure_${position}`;
  });
  const rows = rules[0]?.scope === 'table' ? publication.rowsSelect() : `SELECT * FROM ${JUDGED} WHERE __kept`;
  return `SELECT count(*) AS rows, ${measures.join(', ')} FROM (${rows}) AS ${identifier(publication.table.name)}`;
}
