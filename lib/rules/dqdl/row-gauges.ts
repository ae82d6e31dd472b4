/** The rule types that ask each row to pass, and measure the share that does. */
import { counted, formatCount } from '../../common/words';
import type { Demand } from '../../dqdl/meaning';
import { type QueryDemand, returnedColumns } from '../../dqdl/needs';
import { parseQuery } from '../../sql';
import { identifier } from '../../sql/quote';
import { type Gauge, type Reading, type Readings, numberIn, shown } from './gauge';
import { uniqueness } from './statistics';
import { type RuleTables, isAmong } from './tables';
import { passesSql } from './values';

export function passingShare({ rows, failedRows }: Readings): Reading {
  if (rows === 0) return { problem: 'There are no rows.', isEmpty: true };
  const measure = (rows - failedRows) / rows;
  const words =
    failedRows === 0
      ? `${counted(rows, 'row')} passed`
      : `${formatCount(failedRows)} of ${counted(rows, 'row')} failed, so the passing share is ${shown(measure)}`;
  return { measure, words, passes: failedRows === 0 };
}

export function eachValue({ column: name, test }: Demand & { kind: 'eachValue' }, tables: RuleTables): Gauge {
  const column = tables.column(name);
  return {
    passes: passesSql(test, column, tables.scope.now),
    shown: [column],
    values: {},
    passesEmpty: test.on === 'type' || test.on === 'hoursOld',
    read: passingShare,
  };
}

export function unique({ columns: names, isKey }: Demand & { kind: 'unique' }, tables: RuleTables): Gauge {
  const columns = names.map((name) => tables.column(name));
  const gauge = uniqueness(columns, tables);
  const complete = columns.map(({ name }) => `${identifier(name)} IS NOT NULL`).join(' AND ');
  return {
    ...gauge,
    passes: isKey ? `${complete} AND ${gauge.passes}` : gauge.passes,
    values: { ...gauge.values, incomplete: `count(*) FILTER (WHERE NOT (${complete}))` },
    read(readings, facts) {
      const reading = gauge.read(readings, facts);
      const incomplete = isKey ? numberIn(readings.values.incomplete) : 0;
      if ('problem' in reading) return incomplete > 0 ? { problem: reading.problem } : reading;
      const nulls = incomplete > 0 ? `, and ${counted(incomplete, 'row has', 'rows have')} a NULL in the key` : '';
      return { measure: reading.measure, words: reading.words + nulls, passes: reading.measure === 1 && !nulls };
    },
  };
}

/** The rows that the query returns pass. They are found again by the columns that it returns. */
export function rowQuery(demand: QueryDemand, tables: RuleTables): Gauge {
  const columns = returnedColumns(demand, (alias) => tables.namesIn(alias)).map((name) => tables.column(name));
  const values = columns.map(({ name }) => identifier(name));
  return {
    passes: isAmong(values, tables.translated(parseQuery(demand.sql)), 'IS NOT DISTINCT FROM'),
    shown: [...new Set([...columns, ...tables.used])],
    values: {},
    read: passingShare,
  };
}

export function numberQuery(demand: QueryDemand, tables: RuleTables): Gauge {
  returnedColumns(demand, (alias) => tables.namesIn(alias));
  const query = `${tables.translated(parseQuery(demand.sql))} AS __query(value)`;
  const result = `CASE WHEN count(*) <> 1 THEN count(*) || ' rows' WHEN count(value) = 0 THEN 'NULL'
    ELSE coalesce(CAST(any_value(TRY_CAST(value AS DOUBLE)) AS VARCHAR), 'a value that is no number') END`;
  return {
    values: { result: `(SELECT ${result} FROM ${query})` },
    read({ values: { result: text } }) {
      if (text === 'NULL') return { measure: 0, words: 'The query gave NULL, which counts as 0' };
      const measure = numberIn(text);
      if (Number.isNaN(measure)) return { problem: `The query must give one number, but gave ${text ?? ''}.` };
      return { measure, words: `The query gave ${shown(measure)}` };
    },
  };
}
