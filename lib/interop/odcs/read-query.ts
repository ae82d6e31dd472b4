/** A quality entry of the type `sql`. The common shapes become rules of their own kind, and the rest a `query`. */
import { isNumeric } from '../../spec/column-type';
import { sameName } from '../../spec/names';
import { BATCH_TABLE } from '../../spec/rule-reading';
import { SqlError, parseExpression } from '../../sql';
import { NotCarried } from '../import/not-carried';
import type { Reading } from './found-rule';
import { allowsNone, demandOn, readDemand } from './operators';
import { type Data, compact } from './part';
import { specSql, unqualified } from './sql-text';
import type { Setting } from './tables';
import { AGGREGATES } from './vocabulary';

const ONE_AGGREGATE =
  /^SELECT\s+(\w+)\s*\(([^()]*)\)(?:\s+(?:AS\s+)?\w+)?\s+FROM\s+batch(?:\s+(?:AS\s+)?(?!WHERE\b)(\w+))?(?:\s+WHERE\b\s*([^]+))?$/i;
const ARGUMENTS = /^(DISTINCT\s+)?`?(\w+)`?(?:\s*,\s*([\d.]+))?$/i;

export function readQuery(entry: Data, setting: Setting): Reading {
  if (typeof entry.query !== 'string') throw new NotCarried('It has no "query". Give it one.');
  const [sql, demand] = [specSql(entry.query, setting), readDemand(entry)];
  if ([entry.mustBe, entry.mustNotBe].some((limit) => typeof limit === 'boolean'))
    return demandOn(demand, `SELECT CAST((${sql}) AS INT)`, 'query');
  const [, name = '', inside = '', alias = BATCH_TABLE, condition] = ONE_AGGREGATE.exec(sql) ?? [];
  const [given, where] = [unqualified(inside, alias), condition && unqualified(condition, alias)];
  if (name === '' || (where !== undefined && !isCondition(where))) return demandOn(demand, sql, 'query');
  if (/^count$/i.test(name) && /^[*1]$/.test(given.trim())) {
    if (where !== undefined && allowsNone(demand, false)) return { level: 'row', label: 'check', check: noRow(where) };
    return demandOn(demand, sql, 'row_count', (rowCount) => compact({ rowCount, where }));
  }
  const [, distinct, columnName = '', at] = ARGUMENTS.exec(given.trim()) ?? [];
  const column = setting.table.columns.find((each) => sameName(each.name, columnName));
  const measure = measureOf(name, distinct !== undefined, at !== undefined);
  if (!column || measure === undefined || (measure !== 'distinctCount' && !isNumeric(column.type)))
    return demandOn(demand, sql, 'query');
  const label = measure.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  return demandOn(demand, sql, setting.column ? label : `${column.name}_${label}`, (limits) =>
    compact({ column: column.name, [measure]: at === undefined ? limits : { at: Number(at), ...limits }, where }),
  );
}

function measureOf(name: string, isDistinct: boolean, hasFraction: boolean): string | undefined {
  if (hasFraction) return !isDistinct && /^(percentile|quantile_cont)$/i.test(name) ? 'quantile' : undefined;
  if (isDistinct) return /^count$/i.test(name) ? 'distinctCount' : undefined;
  return Object.entries(AGGREGATES).find(([, aggregate]) => sameName(aggregate, name))?.[0];
}

/** Whether the text is one whole condition on a single row. */
function isCondition(text: string): boolean {
  try {
    const { tables, hasAggregate, hasWindow } = parseExpression(text);
    return tables.length === 0 && !hasAggregate && !hasWindow;
  } catch (error) {
    if (error instanceof SqlError) return false;
    throw error;
  }
}

/** The row rule that the counted rows fail. A row for which the condition is NULL is not counted, and passes. */
function noRow(counted: string): Data {
  for (const { 0: joint, index } of counted.matchAll(/^NOT\s*\(|\)\s+AND\s+NOT\s*\(/gi)) {
    const [where, sql] = [index === 0 ? undefined : counted.slice(1, index), counted.slice(index + joint.length, -1)];
    const isWhole = counted.endsWith(')') && (where === undefined || (counted.startsWith('(') && isCondition(where)));
    if (isWhole && isCondition(sql)) return compact({ sql, where });
  }
  return { sql: `NOT (${counted})` };
}
