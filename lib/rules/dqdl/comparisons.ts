/** The rule types that compare the judged table with a reference. */
import { counted, formatCount, listed } from '../../common/words';
import type { Aggregate, ColumnPair, Demand } from '../../dqdl/meaning';
import { PRIMARY } from '../../dqdl/needs';
import { isNumeric, isWholeNumber } from '../../spec/column-type';
import { sameName } from '../../spec/names';
import { identifier } from '../../sql/quote';
import { type Gauge, numberIn, shown } from './gauge';
import { passingShare } from './row-gauges';
import type { DqdlColumn } from './scope';
import { meanSql, sumSql } from './statistics';
import { type RuleTables, isAmong } from './tables';
import { numberSql, textSql } from './values';

export function references({ alias, keys }: Demand & { kind: 'references' }, tables: RuleTables): Gauge {
  const { columns, own, others } = sidesOf(keys, alias, tables);
  const passes = isAmong(own, `SELECT ${others.join(', ')} FROM (${tables.rows(alias)})`, '=');
  return { passes, shown: columns, values: {}, read: passingShare };
}

export function datasetMatch({ alias, keys, compared }: Demand & { kind: 'datasetMatch' }, tables: RuleTables): Gauge {
  const rest = tables.namesIn(PRIMARY).filter((name) => !keys.some(([key]) => sameName(key, name)));
  const key = sidesOf(keys, alias, tables);
  const all = sidesOf([...keys, ...(compared ?? rest.map((name) => [name, name] as const))], alias, tables);
  const unfitKeys = (values: readonly string[], table: string): string =>
    `(SELECT count(*) FROM (SELECT 1 FROM (${tables.rows(table)}) GROUP BY ${values.join(', ')}
      HAVING count(*) > 1 OR bool_or(${values.map((value) => `${value} IS NULL`).join(' OR ')})))`;
  return {
    passes: isAmong(all.own, `SELECT ${all.others.join(', ')} FROM (${tables.rows(alias)})`, 'IS NOT DISTINCT FROM'),
    shown: key.columns,
    values: { own: unfitKeys(key.own, PRIMARY), other: unfitKeys(key.others, alias) },
    read(readings) {
      const { own, other } = readings.values;
      const unfit = [...(own === '0' ? [] : [PRIMARY]), ...(other === '0' ? [] : [alias])];
      if (unfit.length === 0) return passingShare(readings);
      return { problem: `The keys must be unique and not NULL, and those of ${listed(unfit)} are not.` };
    },
  };
}

export function rowCountMatch({ alias }: { readonly alias: string }, tables: RuleTables): Gauge {
  return {
    values: { other: `(SELECT count(*) FROM (${tables.rows(alias)}))` },
    read({ rows, values }) {
      const other = numberIn(values.other);
      if (rows + other === 0) return { problem: 'Neither table has rows.' };
      const words = `${counted(rows, 'row')} against ${formatCount(other)} in ${alias} is a ratio of ${shown(rows / other)}`;
      return { measure: rows / other, words };
    },
  };
}

export function schemaMatch({ alias }: { readonly alias: string }, tables: RuleTables): Gauge {
  const [own, others] = [tables.table(PRIMARY).columns, tables.table(alias).columns];
  const unmatched = own.filter(
    ({ name, type }) => !others.some((other) => sameName(other.name, name) && other.type === type),
  );
  const measure = (own.length - unmatched.length) / own.length;
  const differing = unmatched.length > 0 ? ` (not ${listed(unmatched.map(({ name }) => name))})` : '';
  return {
    read: () =>
      own.length === others.length
        ? { measure, words: `The share of the columns that ${alias} has alike is ${shown(measure)}${differing}` }
        : { problem: `There are ${counted(own.length, 'column')}, and ${alias} has ${others.length}.` },
  };
}

export function aggregateMatch({ sides }: Demand & { kind: 'aggregateMatch' }, tables: RuleTables): Gauge {
  const select = ({ name, alias = PRIMARY, column }: Aggregate): string =>
    `(SELECT coalesce(${(name === 'sum' ? sumSql : meanSql)(tables.column(column, alias))}, 0) FROM (${tables.rows(alias)}))`;
  return {
    values: { first: select(sides[0]), second: select(sides[1]) },
    read({ values }) {
      const [first, second] = [numberIn(values.first), numberIn(values.second)];
      const measure = second === 0 ? Number(first === 0) : first / second;
      return { measure, words: `${shown(first)} against ${shown(second)} is a ratio of ${shown(measure)}` };
    },
  };
}

/** Each pair of columns as SQL of one type. */
function sidesOf(
  pairs: readonly ColumnPair[],
  alias: string,
  tables: RuleTables,
): { columns: DqdlColumn[]; own: string[]; others: string[] } {
  const sides = pairs.map(([ownName, otherName]) => {
    const [own, other] = [tables.column(ownName), tables.column(otherName, alias)];
    return { column: own, own: comparable(own, other), other: comparable(other, own) };
  });
  return {
    columns: sides.map(({ column }) => column),
    own: sides.map(({ own }) => own),
    others: sides.map(({ other }) => other),
  };
}

/** As in Spark, text that meets a number is read as one. */
function comparable(column: DqdlColumn, other: DqdlColumn): string {
  const name = identifier(column.name);
  if (column.type === other.type || (isNumeric(column.type) && isNumeric(other.type))) return name;
  if (column.type === 'string' && isWholeNumber(other.type)) return `TRY_CAST(${name} AS DECIMAL(38, 10))`;
  if (column.type === 'string' && isNumeric(other.type)) return numberSql(column);
  if (other.type === 'string' && isNumeric(column.type)) return name;
  return column.type === 'date' && other.type === 'timestamp' ? `${textSql(column)} || ' 00:00:00'` : textSql(column);
}
