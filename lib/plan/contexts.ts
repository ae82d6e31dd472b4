/** What the rules of a batch are given to write their SQL with. */
import { duckdbDialect } from '../rules/dialects';
import type { CheckContext, RowContext, TableContext } from '../rules/kind';
import { type Column, type Dataset, type Rule, type Table, judgesText, sourceColumns } from '../spec/model';
import { identifier } from '../sql/quote';
import { textCast } from './casts';
import { PREVIOUS, RECORDS, REMAINING, REMOVED, TYPED } from './relations';
import { mergeOrder } from './trace';
import { TRACE_COLUMNS, type TypedRows } from './typed-rows';
import { expressionSql, querySql } from './user-sql';

const SURVIVES = `_source_row NOT IN (SELECT _source_row FROM ${REMOVED})`;
const TEXT_ROWS = `(SELECT * FROM ${RECORDS} WHERE _malformed IS NULL)`;

export function appliesSql({ where }: Rule, now: string): string {
  return where === undefined ? 'true' : expressionSql(where, now);
}

/** What a spec's SQL sees of `batch`: nothing that the plan keeps for itself. */
export function batchColumns(columns: readonly Column[]): string {
  return [...columns.map(({ name }) => identifier(name)), TRACE_COLUMNS].join(', ');
}

/** The rows of a relation that meet the rule's `where`. The table's name can qualify their columns. */
function applying(relation: string, rule: Rule, table: Table, now: string): string {
  if (rule.where === undefined) return `(SELECT * FROM ${relation})`;
  return `(SELECT * FROM ${relation} AS ${identifier(table.name)} WHERE ${appliesSql(rule, now)})`;
}

function checkContext(
  rule: Rule,
  table: Table,
  now: string,
  typedRows: string,
  misfit: CheckContext['misfit'],
): CheckContext {
  const isText = judgesText(rule);
  const rows = applying(isText ? TEXT_ROWS : typedRows, rule, table, now);
  const isOfTable = rule.level === 'table' && rule.scope === 'table';
  const visible = isOfTable ? '*' : batchColumns(isText ? sourceColumns(table) : table.columns);
  return {
    ...duckdbDialect((sql) => expressionSql(sql, now)),
    // Text is not merged, so to a bronze rule no row is another's earlier version.
    table: isText ? { ...table, key: [] } : table,
    now,
    rows,
    query: (sql, as) =>
      as === undefined
        ? querySql(sql, now)
        : `(WITH ${identifier(as)} AS (SELECT ${visible} FROM ${rows}) SELECT * FROM ${querySql(sql, now)})`,
    published: ({ layer, name }) => `${layer}.${identifier(name)}`,
    misfit: isText ? () => 'false' : misfit,
  };
}

export function rowContext(rule: Rule, typed: TypedRows): RowContext {
  const { table, now } = typed;
  const isText = judgesText(rule);
  const allRows = isText ? TEXT_ROWS : `(SELECT * FROM ${TYPED} WHERE __kept)`;
  const allStoredRows = isText ? `(SELECT * FROM ${RECORDS} WHERE false)` : REMAINING;
  return {
    ...checkContext(rule, table, now, allRows, (column) => typed.misfit(column)),
    allRows,
    allStoredRows,
    survivingRows: `(SELECT * FROM ${allRows} WHERE ${isText ? 'true' : SURVIVES})`,
    standingRows(keys) {
      const key = table.key.map(identifier).join(', ');
      const versions = `SELECT *, _source_row AS __new_row, ${SURVIVES} AS __survives FROM ${allRows}
        UNION ALL BY NAME SELECT *, true AS __survives FROM ${allStoredRows}`;
      const later = `PARTITION BY ${key} ORDER BY ${mergeOrder(table).latestFirst} ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING`;
      const standing = `SELECT * FROM (${versions}) WHERE (${key}) IN ${keys} QUALIFY NOT coalesce(bool_or(__survives) OVER (${later}), false)`;
      return applying(`(${standing})`, rule, table, now);
    },
    storedRows: applying(allStoredRows, rule, table, now),
    parses: (text, as) => parsesSql(text, as, table),
  };
}

export function tableContext(
  rule: Rule,
  table: Table,
  now: string,
  rows: string,
  misfit: CheckContext['misfit'],
): TableContext {
  return {
    ...checkContext(rule, table, now, rows, misfit),
    applies: appliesSql(rule, now),
    previousRows: applying(PREVIOUS, rule, table, now),
  };
}

function parsesSql(text: string, as: Column, table: Table): string {
  const reading: Pick<Dataset, 'source' | 'timeZone'> = {
    source: table.layer === 'silver' ? table.source : {},
    timeZone: table.timeZone,
  };
  const cast = textCast(as, reading as Dataset);
  const fits = `CASE WHEN cleaned IS NOT NULL THEN ${cast.value('cleaned')} IS NOT NULL END`;
  return `list_transform([${cast.clean(text)}], lambda cleaned: ${fits})[1]`;
}
