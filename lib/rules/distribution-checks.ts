import { printable } from '../common/words';
import { parameter } from '../dqdl/print';
import type { ForeignColumn, Literal } from '../spec/checks';
import { isNumeric, isTemporal } from '../spec/column-type';
import type { Column } from '../spec/model';
import { identifier } from '../sql/quote';
import { exact, exactOf, numberInWords } from './bounds';
import { SPARK } from './dialects';
import { grouping, partitionBy, perGroup } from './groups';
import type { Dialect, TableKind } from './kind';
import { labelSql, offendersQuery, offendersVerdict, shownSql } from './offenders';
import { NEEDS_SECOND_TABLE } from './omissions';
import { nameList } from './relation-checks';
import { valuesInWords } from './value-checks';

function literals(values: readonly Literal[], { type }: Column, dialect: Dialect): string {
  return values.map((value) => dialect.literal(value, type)).join(', ');
}

const isForeign = (expected: readonly Literal[] | ForeignColumn): expected is ForeignColumn => 'table' in expected;

export const covers: TableKind<'covers'> = {
  demand: ({ column, expected, groupBy }) => [
    column.name,
    `include ${isForeign(expected) ? `every ${expected.table.name}.${expected.column.name}` : valuesInWords(expected, column, 'and')}${perGroup(groupBy)}`,
  ],
  needs({ column, expected, groupBy }, context) {
    const values = isForeign(expected)
      ? `SELECT DISTINCT ${context.name(expected.column)} AS __value FROM ${context.published(expected.table)} WHERE ${context.name(expected.column)} IS NOT NULL`
      : `SELECT unnest([${literals(expected, column, context)}]) AS __value`;
    const wanted =
      groupBy.length > 0 ? `FROM (SELECT DISTINCT ${nameList(groupBy)} FROM ${context.rows}), (${values})` : values;
    const present = `SELECT DISTINCT ${grouping(groupBy).columns}${context.name(column)} AS __found FROM ${context.rows}`;
    const same = groupBy.map(
      ({ name }) => ` AND wanted.${identifier(name)} IS NOT DISTINCT FROM present.${identifier(name)}`,
    );
    const candidates = `SELECT wanted.*, __found FROM (${wanted}) AS wanted LEFT JOIN (${present}) AS present ON __value = __found${same.join('')}`;
    const words = `${shownSql('__value')}${groupBy.length > 0 ? ` || ' for ' || ${labelSql(groupBy)}` : ''}`;
    return { queries: [offendersQuery(candidates, { failed: '__found IS NULL', words, groupBy })] };
  },
  judge: ({ column }, { queries }) =>
    offendersVerdict(queries[0], 'expected value', `of ${column.name} are missing`, `of ${column.name} are there`),
  dqdl({ column, expected, groupBy }, context) {
    if (isForeign(expected)) return { reason: NEEDS_SECOND_TABLE };
    const name = SPARK.name(column);
    const found = `count(DISTINCT CASE WHEN ${name} IN (${literals(expected, column, SPARK)}) THEN ${name} END)`;
    const groups = groupBy.length > 0 ? ` GROUP BY ${groupBy.map((group) => SPARK.name(group)).join(', ')}` : '';
    const short = `SELECT count(*) FROM (SELECT ${found} AS found FROM ${context.rows}${groups}) WHERE found < ${expected.length}`;
    return [`CustomSql ${parameter(short)} = 0`];
  },
};

export const mostCommon: TableKind<'mostCommon'> = {
  demand: ({ column, values, groupBy }) => [
    `the most common ${column.name}`,
    `be ${valuesInWords(values, column, 'or')}${perGroup(groupBy)}`,
  ],
  needs({ column, values, groupBy }, context) {
    const { columns, clause } = grouping(groupBy);
    const counts = `SELECT ${columns}${context.name(column)} AS __value, count(*) AS __rows FROM ${context.rows}
      WHERE ${context.name(column)} IS NOT NULL GROUP BY ALL`;
    // Among values that tie, an allowed one is taken.
    const isAllowed = `__value IN (${literals(values, column, context)})`;
    const modes = `SELECT ${columns}first(__value ORDER BY __rows DESC, ${isAllowed} DESC, __value) AS __mode FROM (${counts})${clause}`;
    const words = `${groupBy.length > 0 ? `${labelSql(groupBy)} || ' has ' || ` : ''}${shownSql('__mode')}`;
    const failed = `__mode NOT IN (${literals(values, column, context)})`;
    return {
      queries: [
        offendersQuery(`FROM (${modes}) WHERE __mode IS NOT NULL`, {
          failed,
          words,
          groupBy,
          more: [`min(${words}) AS mode`],
        }),
      ],
    };
  },
  judge({ column, values, groupBy }, { queries: [rows] }) {
    const allowed = valuesInWords(values, column, 'or');
    const verdict = offendersVerdict(
      rows,
      groupBy.length > 0 ? 'group' : 'value',
      `have another most common ${column.name} than ${allowed}`,
      `have ${allowed} as the most common ${column.name}`,
    );
    if (groupBy.length > 0 || verdict.outcome === 'skipped') return verdict;
    const found = `The most common ${column.name} is ${printable(rows?.[0]?.mode as string)}`;
    return {
      outcome: verdict.outcome,
      message: verdict.outcome === 'pass' ? `${found}.` : `${found}, but it must be ${allowed}.`,
    };
  },
  dqdl: () => ({ reason: 'DQDL has no rule for the most common value.' }),
};

export const drift: TableKind<'drift'> = {
  demand: ({ column, atMost, baseline, groupBy }) => [
    `the distribution of ${column.name}`,
    `be within ${atMost.text} of ${baseline ? 'its baseline' : 'that of the published rows'}${perGroup(groupBy)}`,
  ],
  needs({ column, baseline, groupBy, atMost }, context) {
    const [name, { columns, clause }] = [context.name(column), grouping(groupBy)];
    const group = partitionBy(groupBy);
    const weights = baseline?.map(
      ([value, weight]) => `(${context.literal(value, column.type)}, CAST(${weight} AS DOUBLE))`,
    );
    const groups = groupBy.length > 0 ? `, (SELECT DISTINCT ${nameList(groupBy)} FROM ${context.rows})` : '';
    const past = weights
      ? `SELECT ${columns}__value, 0, __weight FROM (VALUES ${weights.join(', ')}) AS baseline(__value, __weight)${groups}`
      : `SELECT ${columns}${name}, 0, 1 FROM ${context.previousRows}`;
    const share = (side: string): string => `sum(${side}) / nullif(sum(sum(${side})) OVER (${group}), 0)`;
    const shares = `SELECT ${columns}__value, ${share('__now')} - ${share('__then')} AS __shift
      FROM (SELECT ${columns}${name} AS __value, 1 AS __now, 0 AS __then FROM ${context.rows} UNION ALL ${past})
      WHERE __value IS NOT NULL GROUP BY ${columns}__value`;
    // Values that have an order are compared by Kolmogorov and Smirnov's distance, and others by total variation.
    const isOrdered = isNumeric(column.type) || isTemporal(column.type);
    const gap = isOrdered ? `sum(__shift) OVER (${group} ORDER BY __value)` : '__shift';
    const distances = `SELECT ${columns}round(${isOrdered ? 'max(__gap)' : 'sum(__gap) / 2'}, 12) AS __distance,
        ${shownSql('first(__value ORDER BY round(__gap, 12) DESC, __value)')} AS __widest
      FROM (SELECT ${columns}__value, abs(${gap}) AS __gap FROM (${shares}))${clause}`;
    if (groupBy.length === 0) return { queries: [distances] };
    const counting = {
      failed: `__distance > ${atMost.digits}`,
      words: `${labelSql(groupBy)} || ' by ' || round(__distance, 6)`,
      groupBy,
    };
    return { queries: [offendersQuery(`FROM (${distances}) WHERE __distance IS NOT NULL`, counting)] };
  },
  judge({ column, atMost, groupBy, baseline }, { queries }) {
    if (groupBy.length > 0) {
      return offendersVerdict(
        queries[0],
        'group',
        `have drifted by more than ${atMost.text}`,
        `are within ${atMost.text} of their baseline`,
      );
    }
    const row = queries[0]?.[0];
    const distance = exact(row?.__distance as number | null);
    if (!distance)
      return {
        outcome: 'skipped',
        message: `There is no ${column.name} to compare${baseline ? '' : ' yet, in the table or'} in the batch.`,
      };
    const found = `The distribution of ${column.name} is ${numberInWords(distance)} from its baseline`;
    const measure = Number(row?.__distance);
    return distance.lte(exactOf(atMost))
      ? { outcome: 'pass', measure, message: `${found}; the limit is ${atMost.text}.` }
      : {
          outcome: 'fail',
          measure,
          message: `${found}, above the limit of ${atMost.text}. They differ most at ${printable(row?.__widest as string)}.`,
        };
  },
  dqdl: () => ({ reason: 'It compares a batch with a baseline.' }),
  readsPrevious: ({ baseline }) => baseline === undefined,
};
