import { tableKind } from '../rules/catalogue';
import type { Needs } from '../rules/kind';
import type { Table, TableRule } from '../spec/model';
import { columnsUsedBy } from '../spec/user-sql';
import { identifier } from '../sql/quote';
import { tableContext } from './contexts';
import { judgedMisfit } from './verdicts';
import type { Publication } from './publication';
import { JUDGED } from './relations';

/** What a table rule needs from the engine, and the relation that its aggregates are over. */
export interface TablePlan extends Required<Needs> {
  readonly rule: TableRule;
  readonly rows: string;
}

export function tablePlan(rule: TableRule, publication: Publication, now: string): TablePlan {
  const { table } = publication;
  const context =
    rule.scope === 'table'
      ? tableContext(rule, table, now, `(${publication.rowsSelect()})`, () => 'false')
      : tableContext(rule, table, now, batchRows(rule, table), (column) => judgedMisfit([column], table));
  const { aggregates = [], queries = [] } = tableKind(rule.check).needs(rule.check, context);
  return { rule, rows: `${context.rows} AS ${identifier(table.name)}`, aggregates, queries };
}

/** A value that did not fit its type must not pick or group its row as if it were NULL. */
function batchRows({ check, where }: TableRule, table: Table): string {
  const picking = [
    ...(where === undefined ? [] : columnsUsedBy(where, table.columns)),
    ...('groupBy' in check ? check.groupBy : []),
    ...(tableKind(check).picksBy?.(check, table.columns) ?? []),
  ];
  return `(SELECT * FROM ${JUDGED} WHERE __kept AND NOT ${judgedMisfit(picking, table)})`;
}

/** One row with the aggregates of rules on the same rows, as text in `aggregate_N`. */
export function aggregatesSelect(rows: string, aggregates: readonly string[]): string {
  return `SELECT count(*), ${aggregates.map((sql, n) => `CAST(${sql} AS VARCHAR) AS aggregate_${n}`).join(', ')} FROM ${rows}`;
}
