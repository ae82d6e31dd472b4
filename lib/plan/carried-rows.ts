/**
 * The SQL of a build by partition. The stored rows of the other partitions stand in for the query's result there, so
 * the rules judge the whole table as they would in a full build.
 */
import type { GoldTable } from '../spec/model';
import { identifier } from '../sql/quote';
import { duckdbType } from './duckdb-types';
import type { Driver } from './gold-slices';
import { asBatchSql } from './gold-rows';
import { hasFate, judgedMisfit, warningsSql } from './verdicts';
import { CARRIED, JUDGED, RESULT } from './relations';
import { publishedFields } from './schemas';
import type { Trace } from './trace';
import { computedCast } from './typed-rows';

/** The stored files of the partitions that are not recomputed. */
export const SPARED = '__spared';
/** Those of the partitions that are. */
export const OUTDATED = '__outdated';
/** The partitions whose published rows differ from the stored ones. */
export const CHANGED = '__changed';
/** Partitions of the input as text, each with its `__position`. */
export const INPUT_PARTITIONS = '__input_partitions';

const LAST_RECOMPUTED = `(SELECT coalesce(max(_source_row), 0) FROM ${RESULT})`;

function names(columns: readonly string[]): string {
  return columns.map(identifier).join(', ');
}

/** A value as the log spells it. */
function spelt(value: string, name: string): string {
  return `CAST(${value} AS VARCHAR) AS ${identifier(name)}`;
}

function columnsNamed(table: GoldTable, { columns }: Driver, value: (name: string, n: number) => string): string {
  return columns
    .flatMap(({ name }, n) => {
      const column = table.columns.find((each) => each.name === name);
      return column ? spelt(computedCast(value(name, n), column), name) : [];
    })
    .join(', ');
}

/** The slice that each of `INPUT_PARTITIONS` leads to, in their order. */
export function slicesSelect(table: GoldTable, driver: Driver): string {
  const { input, columns } = driver;
  const typed = input.columns
    .filter(({ name }) => input.partitionBy.includes(name))
    .map(({ name, type }) => `CAST(${identifier(name)} AS ${duckdbType(type)}) AS ${identifier(name)}`);
  return `SELECT ${columnsNamed(table, driver, (_name, n) => `__value_${n}`)}
    FROM (SELECT __position, ${columns.map(({ sql }, n) => `${sql} AS __value_${n}`).join(', ')}
      FROM (SELECT __position, ${typed.join(', ')} FROM ${INPUT_PARTITIONS}))
    ORDER BY __position`;
}

/** The slices that the query's result has rows in. */
export function resultSlicesSelect(table: GoldTable, driver: Driver): string {
  return `SELECT DISTINCT ${columnsNamed(table, driver, identifier)} FROM ${RESULT}`;
}

export function carriedSelect(table: GoldTable, trace: Trace): string {
  return `SELECT *, ${asBatchSql(trace)}, row_number() OVER () + ${LAST_RECOMPUTED} AS _source_row
    FROM (SELECT ${names(publishedFields(table).map(({ name }) => name))} FROM ${SPARED})`;
}

/** The partitions whose stored rows will not be all that the query gave, so that they cannot stand in for it. */
export function incompleteSelect(table: GoldTable): string {
  return `SELECT DISTINCT ${table.partitionBy.map((name) => spelt(identifier(name), name)).join(', ')} FROM ${JUDGED}
    WHERE NOT ${hasFate('passed')} OR ${judgedMisfit(table.columns, table)}`;
}

/** A carried row too can meet another fate, by a rule that looks at the clock or at other rows. */
export function changedSelect(table: GoldTable): string {
  const fields = publishedFields(table).map(({ name }) => name);
  const [columns, partition] = [names(fields), names(table.partitionBy)];
  const judged = `(SELECT *, ${warningsSql(table)} AS _warnings FROM ${JUDGED})`;
  const recomputed = `SELECT ${partition} FROM (
      SELECT ${columns}, 1 AS __side FROM ${judged} WHERE ${hasFate('passed')} AND _source_row <= ${LAST_RECOMPUTED}
      UNION ALL SELECT ${columns}, -1 FROM ${OUTDATED})
    GROUP BY ${columns} HAVING sum(__side) <> 0`;
  const isMarkedAnew = fields.includes('_warnings') ? '_warnings IS DISTINCT FROM __warned' : 'false';
  const before = `SELECT _source_row${fields.includes('_warnings') ? ', _warnings AS __warned' : ''} FROM ${CARRIED}`;
  return `${recomputed} UNION SELECT ${partition} FROM ${judged} AS judged JOIN (${before}) AS carried USING (_source_row)
    WHERE NOT ${hasFate('passed')} OR ${isMarkedAnew}`;
}

export function changedPartitionsSelect({ partitionBy }: GoldTable): string {
  return `SELECT ${partitionBy.map((name) => spelt(identifier(name), name)).join(', ')} FROM ${CHANGED}`;
}

/** Those rows of a SELECT that are in a changed partition. */
export function inChangedSelect({ partitionBy }: GoldTable, rows: string): string {
  const same = partitionBy.map(identifier).map((name) => `published.${name} IS NOT DISTINCT FROM changed.${name}`);
  return `SELECT * FROM (${rows}) AS published SEMI JOIN ${CHANGED} AS changed ON ${same.join(' AND ')}`;
}
