import type { TableCheck } from './checks';
import { areComparable } from './column-type';
import { readDuration, readLiteral, readLiterals, readQuantity, readTolerance } from './literals';
import type { Column } from './model';
import { type CheckReader, NUMBER, type ResolvedCheck, type RuleReading, TIME } from './rule-reading';
import type { RuleSpec } from './rule-types';
import type { ColumnList, DriftOptions } from './table-check-types';
import { columnsUsedBy } from './user-sql';

const DEFAULT_RECONCILE_TOLERANCE = 0.01;
const ARRIVAL: Column = { name: '_arrived_at', type: 'timestamp', required: true };

/** `counts` is true of a check that always has a failing count. The others have one when they are grouped. */
function reader<Key extends keyof RuleSpec>(
  key: Key,
  counts: boolean,
  read: (value: NonNullable<RuleSpec[Key]>, rule: RuleReading) => TableCheck | undefined,
): CheckReader {
  return {
    keys: [key],
    read(rule): ResolvedCheck | undefined {
      const value = rule.spec[key];
      const check = value === undefined ? undefined : read(value, rule);
      return check && { level: 'table', check, counts: counts || ('groupBy' in check && check.groupBy.length > 0) };
    },
  };
}

export const TABLE_CHECK_READERS: readonly CheckReader[] = [
  reader('freshWithin', false, readFreshness),
  reader('noGaps', true, (period, rule) => {
    const [column, groupBy] = [rule.column(TIME), rule.listed('groupBy')];
    if (column?.type === 'date' && (period === 'minute' || period === 'hour')) {
      rule.report('noGaps', `A date has no ${period}s.`, 'Use day, week or month.');
    }
    return column && { kind: 'noGaps', column, period, groupBy };
  }),
  reader('covers', true, (given, rule) => {
    const [column, groupBy, place] = [rule.column(), rule.listed('groupBy'), rule.place.at('covers')];
    if (!column) return undefined;
    const expected =
      typeof given === 'string'
        ? rule.foreignColumn(given, column, place)
        : readLiterals(given, column.type, rule.scope.timeZone, place);
    return expected && { kind: 'covers', column, expected, groupBy };
  }),
  reader('mostCommon', false, (given, rule) => {
    const [column, groupBy, place] = [rule.column(), rule.listed('groupBy'), rule.place.at('mostCommon')];
    return (
      column && {
        kind: 'mostCommon',
        column,
        groupBy,
        values: readLiterals(given, column.type, rule.scope.timeZone, place),
      }
    );
  }),
  reader('drift', false, readDrift),
  reader('hasColumns', false, (given, rule) => {
    const { names, exactly = false, inOrder = false }: ColumnList = 'names' in given ? given : { names: given };
    if (names.length === 0) rule.report('hasColumns', 'The list is empty.', 'Name the columns that a file must have.');
    return { kind: 'hasColumns', names, exactly, inOrder };
  }),
  reader('sameRowsAs', true, readSameRows),
  reader('reconcile', true, (sql, rule) => {
    const { scope, place } = rule;
    rule.query(sql, place.at('reconcile'), []);
    const columns = rule.columns(NUMBER);
    const { groupBy: names = scope.columns.key, where } = rule.spec;
    // An empty list asks for the grand total.
    const groupBy = rule.use('groupBy')?.length
      ? rule.listed('groupBy')
      : scope.columns.list.filter(({ name }) => names.includes(name));
    if (where !== undefined) rule.expression(rule.use('where') ?? '', place.at('where'));
    const picksGroups =
      where !== undefined &&
      !place.hasProblems &&
      columnsUsedBy(where, scope.columns.list).every((column) => groupBy.includes(column));
    const tolerance = readTolerance(rule.use('tolerance') ?? DEFAULT_RECONCILE_TOLERANCE, place.at('tolerance'));
    return columns && tolerance && { kind: 'reconcile', sql, columns, groupBy, tolerance, picksGroups };
  }),
  reader('custom', false, ({ module, export: name = 'default', sql }, rule) => {
    rule.query(sql, rule.place.at('custom', 'sql'));
    return { kind: 'custom', module, export: name, sql };
  }),
];

function readFreshness(text: string, rule: RuleReading): TableCheck | undefined {
  const within = readDuration(text, rule.place.at('freshWithin'));
  const tableName = rule.use('table');
  if (tableName === undefined) {
    const [column, groupBy] = [rule.column(TIME), rule.listed('groupBy')];
    return within && column && { kind: 'fresh', column, within, groupBy };
  }
  const owner = rule.table(tableName, rule.place.at('table'));
  if (!owner) return undefined;
  const column = rule.spec.column === undefined && owner.table.layer === 'silver' ? ARRIVAL : rule.column(TIME, owner);
  if (rule.spec.where !== undefined) rule.expression(rule.use('where') ?? '', rule.place.at('where'), owner);
  return within && column && { kind: 'fresh', column, within, groupBy: [], of: owner.table };
}

function readDrift({ atMost: limit, baseline }: DriftOptions, rule: RuleReading): TableCheck | undefined {
  const place = rule.place.at('drift');
  const [column, atMost] = [rule.column(), readQuantity(limit, place.at('atMost'))];
  const groupBy = rule.listed('groupBy');
  if (!column || !atMost) return undefined;
  if (Number(atMost.digits) < 0 || Number(atMost.digits) > 1) {
    place.at('atMost').report(limit, 'A distance lies between 0 and 1.', 'Write one such as 0.1.');
  }
  if (!baseline) {
    if (rule.spec.layer === 'bronze')
      place.report(undefined, 'Bronze has no published rows to compare with.', 'Give a "baseline".');
    return { kind: 'drift', column, groupBy, atMost };
  }
  const weights = Object.values(baseline);
  if (weights.some((weight) => weight < 0) || !weights.some((weight) => weight > 0)) {
    place
      .at('baseline')
      .report(baseline, 'These are not shares.', 'Give each value a number, none below 0 and one above.');
  }
  const shares = Object.entries(baseline).flatMap(([text, weight]) => {
    const value = column.type === 'boolean' && /^(true|false)$/.test(text) ? text === 'true' : text;
    const literal = readLiteral(value, column.type, rule.scope.timeZone, place.at('baseline', text));
    return literal === undefined ? [] : [[literal, weight] as const];
  });
  return { kind: 'drift', column, groupBy, atMost, baseline: shares };
}

function readSameRows(tableName: string, rule: RuleReading): TableCheck | undefined {
  const { spec, scope, place } = rule;
  const owner = rule.table(tableName, place.at('sameRowsAs'));
  const named = (spec.column ?? spec.columns) === undefined ? undefined : (rule.columns() ?? []);
  if (!owner) return undefined;
  const columns = named ?? scope.columns.list.filter(({ name }) => owner.names?.includes(name));
  if (!named && columns.length === 0) {
    rule.report(
      'sameRowsAs',
      'The two tables have no column in common.',
      'Give the columns the same names, or use "query".',
    );
  }
  for (const { name, type } of columns) {
    const twin = owner.find(name, place.at('sameRowsAs'));
    if (twin && !areComparable(type, twin.type)) {
      rule.report(
        'sameRowsAs',
        `${name} has the type ${type} here and ${twin.type} there.`,
        'Give both the same type, or leave it out of "columns".',
      );
    }
  }
  return { kind: 'sameRows', other: owner.table, columns };
}
