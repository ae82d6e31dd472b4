import { quoted, suggestion } from '../common/words';
import { regexProblem } from '../sql';
import { type ColumnType, areComparable, isNumeric, isTemporal } from './column-type';
import { compareLiterals, readDuration, readLiteral } from './literals';
import type { Check, Column, Literal, TableRef } from './model';
import type { Place } from './problems';
import type { TableColumns } from './resolve-columns';
import type { Bounds, RuleChecks, UserSql } from './rule-types';

/** What the rules of one table can refer to. */
export interface RuleScope {
  readonly columns: TableColumns;
  readonly datasets: readonly TableColumns[];
  readonly timeZone: string;
  /** Checks a condition on a row of the table, and returns the tables that it reads. */
  checkCondition(sql: UserSql, place: Place): TableRef[];
}

interface ColumnCheckReader {
  readonly keys: readonly (keyof RuleChecks)[];
  /** The types that it suits, and those in words. Absent when it suits all. */
  readonly suits?: readonly [(type: ColumnType) => boolean, string];
  read(rule: RuleChecks, column: Column, scope: RuleScope, place: Place): Check | undefined;
}

export const BOUND_KEYS = ['above', 'atLeast', 'below', 'atMost'] as const;

const TEXT = [(type: ColumnType) => type === 'string', 'a string'] as const;

const COLUMN_CHECKS: readonly ColumnCheckReader[] = [
  {
    keys: BOUND_KEYS,
    suits: [(type) => isNumeric(type) || isTemporal(type), 'a number, date or timestamp'],
    read(rule, column, { timeZone }, place) {
      const bounds: Partial<Record<keyof Bounds<Literal>, Literal>> = {};
      for (const key of BOUND_KEYS) {
        const value = rule[key];
        if (value !== undefined) bounds[key] = readLiteral(value, column.type, timeZone, place.at(key));
      }
      checkBounds(bounds, (a, b) => compareLiterals(a, b, column.type), place);
      return { kind: 'range', column, bounds };
    },
  },
  {
    keys: ['oneOf'],
    read({ oneOf = [] }, column, { timeZone }, place) {
      if (oneOf.length === 0) place.at('oneOf').report([], 'No value could pass.', 'List the allowed values.');
      const values = oneOf.flatMap((value, n) => readLiteral(value, column.type, timeZone, place.at('oneOf', n)) ?? []);
      return { kind: 'oneOf', column, values };
    },
  },
  {
    keys: ['matches'],
    suits: TEXT,
    read({ matches: pattern = '' }, column, _scope, place) {
      const problem = regexProblem(pattern);
      if (problem) place.at('matches').report(pattern, problem.message, problem.fix);
      return { kind: 'matches', column, pattern };
    },
  },
  {
    keys: ['minLength', 'maxLength'],
    suits: TEXT,
    read({ minLength, maxLength }, column, _scope, place) {
      checkCounts({ minLength, maxLength }, place);
      const bounds = { atLeast: minLength, atMost: maxLength };
      checkBounds(bounds, (a, b) => a - b, place);
      return { kind: 'length', column, bounds };
    },
  },
  { keys: ['unique'], read: (_rule, column) => ({ kind: 'unique', columns: [column] }) },
  { keys: ['references'], read: readReference },
  {
    keys: ['freshWithin'],
    suits: [isTemporal, 'a date or timestamp'],
    read({ freshWithin: within = '' }, column, _scope, place) {
      const milliseconds = readDuration(within, place.at('freshWithin'));
      return milliseconds === undefined ? undefined : { kind: 'fresh', column, within, milliseconds };
    },
  },
];

/** The checks that a rule's keys ask for, as far as they are sound. */
export function resolveChecks(rule: RuleChecks, scope: RuleScope, place: Place): Check[] {
  // A key that was removed for its shape must not be reported again as missing.
  const wasWhole = !place.hasProblems;
  const readers = COLUMN_CHECKS.filter(({ keys }) => keys.some((key) => rule[key] !== undefined));
  const column = rule.column === undefined ? undefined : scope.columns.find(rule.column, place.at('column'));
  const checks = column ? readers.flatMap((reader) => readColumnCheck(reader, rule, column, scope, place) ?? []) : [];
  if (rule.sql !== undefined) checks.push({ kind: 'sql', sql: rule.sql });
  if (rule.rowCount) checks.push(readRowCount(rule.rowCount, place.at('rowCount')));

  if (wasWhole && readers.length > 0 && rule.column === undefined) {
    place.at('column').report(undefined, '"column" is missing.', 'Name the column that the rule checks.');
  } else if (wasWhole && readers.length === 0 && checks.length === 0) {
    const keys = [...COLUMN_CHECKS.flatMap((reader) => reader.keys), 'sql', 'rowCount'];
    place.report(rule, 'The rule checks nothing.', `Add one of ${keys.join(', ')}.`);
  } else if (wasWhole && readers.length === 0 && rule.rowCount && rule.column !== undefined) {
    place.at('column').report(rule.column, '"rowCount" counts rows, not values.', 'Remove "column", or use "where".');
  }
  return checks;
}

function readColumnCheck(
  reader: ColumnCheckReader,
  rule: RuleChecks,
  column: Column,
  scope: RuleScope,
  place: Place,
): Check | undefined {
  if (!reader.suits || reader.suits[0](column.type)) return reader.read(rule, column, scope, place);
  for (const key of reader.keys.filter((candidate) => rule[candidate] !== undefined)) {
    const message = `"${key}" needs ${reader.suits[1]} column, but ${column.name} has the type ${column.type}.`;
    place.at(key).report(rule[key], message, "Change the column's type, or use another check.");
  }
  return undefined;
}

function readReference(
  { references = '' }: RuleChecks,
  column: Column,
  scope: RuleScope,
  rule: Place,
): Check | undefined {
  const place = rule.at('references');
  const [, datasetName, columnName] = /^(?:silver\.)?([^.]+)\.([^.]+)$/.exec(references) ?? [];
  if (datasetName === undefined || columnName === undefined) {
    place.report(references, 'This does not name a column of a dataset.', 'Write it as "customers.id".');
    return undefined;
  }
  const parent = scope.datasets.find(({ table }) => table.name === datasetName);
  if (!parent) {
    const names = scope.datasets.map(({ table }) => table.name);
    place.report(references, `There is no dataset ${quoted(datasetName)}.`, suggestion(datasetName, names));
    return undefined;
  }
  const target = parent.find(columnName, place);
  if (target && !areComparable(column.type, target.type)) {
    const message = `${column.name} has the type ${column.type}, but ${references} has the type ${target.type}.`;
    place.report(references, message, 'Give both columns the same type.');
  }
  return { kind: 'references', column, parent: parent.table, parentColumn: columnName };
}

function readRowCount(bounds: Bounds<number>, place: Place): Check {
  if (!place.hasProblems && Object.keys(bounds).length === 0) {
    place.report(bounds, 'There is no limit.', `Add one of ${BOUND_KEYS.join(', ')}.`);
  }
  checkCounts({ ...bounds }, place);
  checkBounds(bounds, (a, b) => a - b, place);
  return { kind: 'rowCount', bounds };
}

function checkCounts(counts: Readonly<Record<string, number | undefined>>, place: Place): void {
  for (const [key, count] of Object.entries(counts)) {
    if (count !== undefined && !(Number.isSafeInteger(count) && count >= 0)) {
      place.at(key).report(count, 'This is not a count.', 'Write a whole number, 0 or more.');
    }
  }
}

function checkBounds<Value>(bounds: Bounds<Value>, compare: (a: Value, b: Value) => number, place: Place): void {
  const { above, atLeast, below, atMost } = bounds;
  if (above !== undefined && atLeast !== undefined) {
    place.report({ above, atLeast }, 'There are two lower limits.', 'Keep "above" or "atLeast".');
  }
  if (below !== undefined && atMost !== undefined) {
    place.report({ below, atMost }, 'There are two upper limits.', 'Keep "below" or "atMost".');
  }
  const [lower, upper] = [above ?? atLeast, below ?? atMost];
  if (lower === undefined || upper === undefined) return;
  const order = compare(lower, upper);
  if (order > 0 || (order === 0 && (above !== undefined || below !== undefined))) {
    place.report([lower, upper], 'No value lies between these limits.', 'Make the lower limit less than the upper.');
  }
}
