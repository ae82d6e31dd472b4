import { regexProblem } from '../sql';
import type { Comparison, Operand, RowCheck } from './checks';
import { isNumeric, isTemporal, parseColumnType, typeFix } from './column-type';
import { BOUND_KEYS, readBounds, readCount, readPositive } from './limits';
import { compareLiterals, readDuration, readLiteral, readLiterals, readTolerance } from './literals';
import type { Column } from './model';
import type { RowValue } from './row-check-types';
import {
  type CheckReader,
  NUMBER,
  NUMBER_OR_TIME,
  type ResolvedCheck,
  type RuleReading,
  type Suits,
  TEXT,
  TIME,
} from './rule-reading';
import type { RuleSpec, Scalar } from './rule-types';
import { checkColumnReading } from './source-checks';

const row = (check: RowCheck | undefined): ResolvedCheck | undefined => check && { level: 'row', check };

/** The reader of a check on the rule's one column, which has one key. */
function onColumn<Key extends keyof RuleSpec>(
  key: Key,
  suits: Suits | undefined,
  read: (value: NonNullable<RuleSpec[Key]>, column: Column, rule: RuleReading) => RowCheck | undefined,
): CheckReader {
  return {
    keys: [key],
    read(rule) {
      const column = rule.column(suits);
      const value = rule.spec[key];
      return column && value !== undefined ? row(read(value, column, rule)) : undefined;
    },
  };
}

export const ROW_CHECK_READERS: readonly CheckReader[] = [
  { keys: BOUND_KEYS, read: readLimits },
  { keys: ['required'], read: (rule) => rule.columns()?.flatMap((column) => row({ kind: 'required', column }) ?? []) },
  onColumn('equals', undefined, readEquality),
  onColumn('oneOf', undefined, (values, column, { scope, place }) => ({
    kind: 'oneOf',
    column,
    values: readLiterals(values, column.type, scope.timeZone, place.at('oneOf')),
  })),
  onColumn('matches', TEXT, (pattern, column, rule) => {
    const problem = regexProblem(pattern);
    if (problem) rule.report('matches', `${problem.message}.`, problem.fix);
    return { kind: 'matches', column, pattern };
  }),
  { keys: ['minLength', 'maxLength'], read: readLength },
  onColumn('notBlank', TEXT, (given, column) => ({
    kind: 'notBlank',
    column,
    placeholders: given === true ? [] : given,
  })),
  onColumn('format', TEXT, (format, column) => ({ kind: 'format', column, format })),
  onColumn('parsesAs', TEXT, (given, column, rule) => {
    const { type: typeName, ...reading } = typeof given === 'string' ? { type: given } : given;
    const type = parseColumnType(typeName);
    if (type) checkColumnReading(reading, type, rule.place.at('parsesAs'));
    else rule.report('parsesAs', 'This is not a column type.', typeFix(typeName));
    return type && { kind: 'parsesAs', column, as: { ...column, ...reading, type } };
  }),
  onColumn('notInFuture', TIME, (given, column, { place }) => ({
    kind: 'notInFuture',
    column,
    allowance: given === true ? undefined : readDuration(given, place.at('notInFuture')),
  })),
  {
    keys: ['unique'],
    read(rule) {
      const [columns, groupBy] = [rule.columns(), rule.listed('groupBy')];
      const inBatch = rule.use('scope') === 'batch' || undefined;
      return row(columns && { kind: 'unique', columns: [...new Set([...columns, ...groupBy])], inBatch });
    },
  },
  { keys: ['references'], read: (rule) => row(readReference(rule)) },
  onColumn('ordered', undefined, (direction, column, rule) => {
    const name = rule.use('orderBy');
    const orderBy = name === undefined ? undefined : rule.scope.columns.find(name, rule.place.at('orderBy'));
    return { kind: 'ordered', column, direction, orderBy, groupBy: rule.listed('groupBy') };
  }),
  onColumn('noOutlier', NUMBER, (given, column, rule) => {
    const { method = 'robust', deviations = method === 'robust' ? 3.5 : 3 } = given === true ? {} : given;
    readPositive(deviations, rule.place.at('noOutlier', 'deviations'));
    return { kind: 'noOutlier', column, method, deviations, groupBy: rule.listed('groupBy') };
  }),
  onColumn('followsTrend', NUMBER, (given, column, rule) => {
    const place = rule.place.at('followsTrend');
    const over = rule.scope.columns.find(given.over, place.at('over'));
    const within = readTolerance(given.within, place.at('within'));
    const [window, groupBy] = [readCount(given.window ?? 1, 1, place.at('window')), rule.listed('groupBy')];
    return over && within && { kind: 'followsTrend', column, over, within, window, groupBy };
  }),
  {
    keys: ['sql'],
    read(rule) {
      const { sql = '', column } = rule.spec;
      // Naming the column that a condition is about does no harm.
      if (column !== undefined) rule.column();
      rule.expression(sql, rule.place.at('sql'));
      return row({ kind: 'sql', sql });
    },
  },
];

function readLimits(rule: RuleReading): ResolvedCheck[] {
  const { spec, scope, place } = rule;
  const column = rule.column(NUMBER_OR_TIME);
  if (!column) return [];
  const bounds = readBounds(
    spec,
    (limit, at) => (typeof limit === 'object' ? undefined : readLiteral(limit, column.type, scope.timeZone, at)),
    (a, b) => compareLiterals(a, b, column.type),
    place,
  );
  const comparisons = BOUND_KEYS.map((key) => {
    const limit = spec[key];
    const operand = typeof limit === 'object' ? readRowValue(limit, key, column, rule) : undefined;
    return row(operand && { kind: 'compare', column, comparison: key, operand });
  });
  const range = row(Object.keys(bounds).length > 0 ? { kind: 'range', column, bounds } : undefined);
  return [range, ...comparisons].filter((check) => check !== undefined);
}

function readEquality(value: Scalar | RowValue, column: Column, rule: RuleReading): RowCheck | undefined {
  const given = isNumeric(column.type) ? rule.use('tolerance') : undefined;
  const tolerance = given === undefined ? undefined : readTolerance(given, rule.place.at('tolerance'));
  if (typeof value === 'object') {
    const operand = readRowValue(value, 'equals', column, rule);
    return operand && { kind: 'compare', column, comparison: 'equals', operand, tolerance };
  }
  const literal = readLiteral(value, column.type, rule.scope.timeZone, rule.place.at('equals'));
  if (literal === undefined) return undefined;
  return tolerance
    ? { kind: 'compare', column, comparison: 'equals', operand: { literal }, tolerance }
    : { kind: 'oneOf', column, values: [literal] };
}

function readRowValue(
  { column: name, sql }: RowValue,
  key: Comparison,
  own: Column,
  rule: RuleReading,
): Operand | undefined {
  if ((name === undefined) === (sql === undefined) && rule.wasWhole) {
    rule.report(key, 'This must name one value of the row.', 'Give either "column" or "sql".');
  }
  if (sql !== undefined) {
    rule.expression(sql, rule.place.at(key, 'sql'));
    return { sql };
  }
  const column = name === undefined ? undefined : rule.scope.columns.find(name, rule.place.at(key, 'column'));
  if (!column) return undefined;
  const areAlike =
    own.type === column.type || [isNumeric, isTemporal].some((isOfKind) => isOfKind(own.type) && isOfKind(column.type));
  if (!areAlike) {
    rule.report(
      key,
      `${own.name} has the type ${own.type}, but ${column.name} has the type ${column.type}.`,
      'Compare like with like.',
    );
  }
  return { column };
}

function readLength(rule: RuleReading): ResolvedCheck | undefined {
  const {
    spec: { minLength, maxLength },
    place,
  } = rule;
  const column = rule.column(TEXT);
  if (minLength !== undefined) readCount(minLength, 0, place.at('minLength'));
  if (maxLength !== undefined) readCount(maxLength, 0, place.at('maxLength'));
  const bounds = readBounds(
    { atLeast: minLength, atMost: maxLength },
    (limit) => limit,
    (a, b) => a - b,
    place,
  );
  return row(column && { kind: 'length', column, bounds });
}

function readReference(rule: RuleReading): RowCheck | undefined {
  const { references = [] } = rule.spec;
  const [columns, targets] = [rule.columns(), [references].flat()];
  if (!columns) return undefined;
  if (targets.length !== columns.length) {
    rule.report(
      'references',
      'Each column needs one to refer to.',
      'With "columns", list as many: [orders.shop, orders.id].',
    );
    return undefined;
  }
  const parents = columns.flatMap(
    (column, n) => rule.foreignColumn(targets[n] ?? '', column, rule.place.at('references')) ?? [],
  );
  const [first] = parents;
  if (!first || parents.length < columns.length) return undefined;
  if (parents.some(({ table }) => table !== first.table)) {
    rule.report('references', 'These columns are in different tables.', 'Give each table a rule of its own.');
  }
  return { kind: 'references', columns, parent: first.table, parentColumns: parents.map(({ column }) => column) };
}
