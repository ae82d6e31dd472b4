/** DQX's checks that look at several rows. */
import { parameter } from '../../../dqdl/print';
import type { RuleSpec } from '../../../spec/rule-types';
import { parseExpression, parseQuery } from '../../../sql';
import type { DraftColumn } from '../draft-column';
import { NotCarried } from '../not-carried';
import { Settings } from '../settings';
import { sparkColumnType } from '../spark-types';
import { edited, queryEdits } from '../sql-rewrite';
import { type Call, type CheckFunction, subject } from './call';
import { nearlyEqual, plainColumn, subjectOf, valueOf } from './operands';
import { negated } from './value-checks';

const MEASURES: Readonly<Record<string, string>> = {
  sum: 'sum',
  avg: 'mean',
  mean: 'mean',
  min: 'minimum',
  max: 'maximum',
  median: 'median',
  stddev_pop: 'standardDeviation',
  var_pop: 'variance',
  count_distinct: 'distinctCount',
};

function columnsOf({ args, scope }: Call, key: string): DraftColumn[] {
  return args.texts(key).map((name) => plainColumn(subjectOf(name, scope)));
}

const named = (columns: readonly DraftColumn[]): RuleSpec =>
  columns.length === 1 ? { column: columns[0]?.name } : { columns: columns.map(({ name }) => name) };

const customSql = (sql: string): RuleSpec => ({ dqdl: `CustomSql ${parameter(parseQuery(sql).toSpark())}` });

/** Fails each row of a group for which the condition is false. The query returns the rows that pass. */
function eachGroup({ filter }: Call, groups: readonly DraftColumn[], condition: string): RuleSpec {
  const keys = groups.map((column) => column.sql());
  const list = keys.join(', ');
  if (filter === undefined)
    return customSql(`SELECT ${list} FROM primary GROUP BY ${list} HAVING coalesce(${condition}, true)`);
  const returned = new Map([...keys, ...parseExpression(filter).columns].map((name) => [name.toLowerCase(), name]));
  const verdicts = `SELECT ${keys.map((key, place) => `${key} AS key_${place}`).join(', ')}, ${condition} AS group_passes FROM primary WHERE ${filter} GROUP BY ${list}`;
  const joined = keys.map((key, place) => `${key} <=> key_${place}`).join(' AND ');
  return customSql(
    `SELECT ${[...returned.values()].join(', ')} FROM primary LEFT JOIN (${verdicts}) ON ${joined} WHERE NOT coalesce(${filter}, false) OR coalesce(group_passes, true)`,
  );
}

interface Aggregate {
  readonly sql: string;
  /** The rule that takes this measure, where there is one. */
  readonly measure?: (test: object) => RuleSpec;
}

function aggregateOf(call: Call): Aggregate {
  const { args, differs } = call;
  const asked = args.text('aggr_type', 'count').toLowerCase();
  const name = asked.replace(/^approx_/, '');
  if (name !== asked) differs(`DQX estimates ${asked}, and Assay works it out exactly.`);
  if (name === 'count' && args.text('column', '*') === '*')
    return { sql: 'count(*)', measure: (rowCount) => ({ rowCount }) };
  if (!/^\w+$/.test(name)) throw new NotCarried('"aggr_type" is not the name of a function. Correct it in the source.');
  const value = subject(call);
  const use = name.startsWith('count') ? undefined : 'number';
  const fraction = name === 'percentile' ? `, ${new Settings(args.value('aggr_params')).number('percentile')}` : '';
  const sql = name === 'count_distinct' ? `count(DISTINCT ${value.sql()})` : `${name}(${value.sql(use)}${fraction})`;
  const { column } = value;
  const key = Object.hasOwn(MEASURES, name) ? MEASURES[name] : undefined;
  return { sql, ...(key && column?.suits(use) && { measure: (test) => ({ column: column.name, [key]: test }) }) };
}

function aggregateCheck(test: 'atMost' | 'atLeast' | 'equals' | 'differs'): CheckFunction {
  return (call) => {
    const { args, scope, filter } = call;
    const { sql, measure } = aggregateOf(call);
    const limit = valueOf(args.value('limit'), scope);
    if (limit.use !== 'number' || limit.literal === undefined)
      throw new NotCarried('Its limit is not a number. Write it as a "query" rule.');
    const [absolute, relative] = [args.number('abs_tolerance', 0), args.number('rel_tolerance', 0)];
    const equal = nearlyEqual(sql, limit.sql(), absolute, relative);
    const conditions = {
      atMost: `${sql} <= ${limit.sql()}`,
      atLeast: `${sql} >= ${limit.sql()}`,
      equals: equal,
      differs: `NOT (${equal})`,
    };
    if (args.has('group_by')) return eachGroup(call, columnsOf(call, 'group_by'), conditions[test]);
    call.judgesBatch();
    if (
      measure &&
      test !== 'differs' &&
      absolute + relative === 0 &&
      (filter === undefined || !/^(count|sum)\(/.test(sql))
    )
      return measure({ [test]: limit.literal });
    // Where the filter leaves no row, DQX has none to flag.
    const verdict = `CASE WHEN count(*) > 0 AND NOT (${conditions[test]}) THEN 1 ELSE 0 END`;
    return { query: { sql: `SELECT ${verdict} AS failed FROM batch`, equals: 0 } };
  };
}

function sqlQuery(call: Call): RuleSpec {
  const { args, scope, reference, filter } = call;
  if (filter !== undefined)
    throw new NotCarried('A query with a filter is not carried. Put the filter into the query.');
  const keys = args.has('merge_columns') ? columnsOf(call, 'merge_columns') : [];
  const [input, own] = [args.text('input_placeholder', 'input_view'), keys.length > 0 ? 'primary' : 'batch'];
  const written = args.text('query').replace(/;\s*$/, '');
  const plain = written.replace(/\{\{\s*([\w.]+)\s*\}\}/g, (_, name: string) =>
    name === input ? own : `silver.${reference(name).name}`,
  );
  const query = edited(
    plain,
    queryEdits(plain, (parts) => (parts.join('.') === own ? scope : reference(parts.at(-1) ?? '').scope())),
  );
  const flagged = `(${query}\n) WHERE ${args.flag('negate') ? 'NOT ' : ''}${args.text('condition_column', 'condition')}`;
  if (keys.length === 0) {
    call.judgesBatch();
    return { query: { sql: `SELECT count(*) FROM ${flagged}`, equals: 0 } };
  }
  const list = keys.map((column) => column.sql()).join(', ');
  return customSql(`SELECT ${list} FROM primary LEFT ANTI JOIN (SELECT ${list} FROM ${flagged}) USING (${list})`);
}

function hasSchema(call: Call): RuleSpec {
  const { args, scope, differs } = call;
  if (args.has('ref_table') || args.has('ref_df_name'))
    throw new NotCarried('It takes its schema from another table. List the columns in a "hasColumns" rule.');
  const [only, excluded = []] = ['columns', 'exclude_columns'].map((key) =>
    args.has(key) ? args.texts(key) : undefined,
  );
  const fields = args.text('expected_schema').match(/(?:[^,<(]|\([^)]*\)|<.*?>(?=\s*(?:,|$)))+/g) ?? [];
  const names = fields.flatMap((field) => {
    const [, written = '', type = ''] = /^\s*(`[^`]+`|[^\s:]+)[\s:]*(.*?)(?:\s+NOT NULL)?\s*$/is.exec(field) ?? [];
    const name = written.replaceAll('`', '');
    if (excluded.includes(name) || only?.includes(name) === false) return [];
    const column = scope.column(name);
    column.stated = { type: sparkColumnType(type) ?? 'string', ...column.stated, mayBeAbsent: true };
    return column.header;
  });
  call.judgesBatch();
  differs('Its types become those of the columns, so a value that does not fit is quarantined by itself.');
  const isOfSome = only !== undefined || excluded.length > 0;
  if (args.flag('strict') && isOfSome) differs('It does not look at the order of the columns, or at other columns.');
  return { hasColumns: args.flag('strict') && !isOfSome ? { names, exactly: true, inOrder: true } : names };
}

export const DATASET_CHECKS: Readonly<Record<string, CheckFunction>> = {
  is_unique(call) {
    const columns = columnsOf(call, call.args.has('columns') ? 'columns' : 'column');
    if (!call.args.flag('nulls_distinct', true)) return eachGroup(call, columns, 'count(*) = 1');
    return { ...named(columns), unique: true, scope: 'batch' };
  },
  foreign_key(call) {
    const { args } = call;
    const [own, others] = [columnsOf(call, 'columns'), args.texts('ref_columns')];
    if (own.length !== others.length)
      throw new NotCarried('"columns" and "ref_columns" differ in length. Correct them in the source.');
    if (args.flag('null_safe'))
      throw new NotCarried('A reference never matches NULL with NULL. Write it as an "sql" rule.');
    const parent = call.reference(args.text(args.has('ref_df_name') ? 'ref_df_name' : 'ref_table'));
    const references = others.map((name, place) => {
      const column = parent.scope().column(name);
      own[place]?.takeTypeOf(column);
      return `${parent.name}.${column.name}`;
    });
    return negated(
      { ...named(own), references: references.length > 1 ? references : references[0] },
      args.flag('negate'),
    );
  },
  is_aggr_not_greater_than: aggregateCheck('atMost'),
  is_aggr_not_less_than: aggregateCheck('atLeast'),
  is_aggr_equal: aggregateCheck('equals'),
  is_aggr_not_equal: aggregateCheck('differs'),
  sql_query: sqlQuery,
  has_valid_schema: hasSchema,
  has_no_outliers(call) {
    const column = plainColumn(subject(call));
    column.suits('number');
    call.differs(
      'Both measure from the median by the median absolute deviation, but the limit is Assay\'s own. Set "deviations" to change it.',
    );
    return { column: column.name, noOutlier: true };
  },
};
