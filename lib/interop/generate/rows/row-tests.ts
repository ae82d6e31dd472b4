/** The checks of a row that can be decided from its values. */
import type { RowCheck } from '../../../spec/checks';
import { isNumeric } from '../../../spec/column-type';
import { type RowRule, judgesText } from '../../../spec/model';
import { type Setting, placeOf } from '../setting';
import { holds, order, testOf } from '../values/tests';
import type { Parents } from './parents';
import { type Condition, plainCondition } from './plain-sql';
import { type Row, tupleKey } from './row';

/** `null` is SQL's, and nothing means that only the engine can tell. */
export type RowTest = (row: Row) => ReturnType<Condition>;

export function rowTestOf(check: RowCheck, setting: Setting, parents: Parents): RowTest | undefined {
  const { dataset } = setting;
  if (check.kind === 'wellFormed') return () => true;
  if (check.kind === 'unique' || check.kind === 'references') {
    const places = check.columns.map((column) => placeOf(column, dataset));
    const pool = check.kind === 'references' ? parents.poolOf(check) : undefined;
    return (row) => {
      const key = tupleKey(row.values, places, dataset);
      if (key === undefined) return null;
      if (!pool) return !row.shares?.has(check);
      return pool.seen.has(key) !== false || (pool.dataset === dataset && pool.keyOf(row) === key);
    };
  }
  if (!('column' in check) || check.column.sql !== undefined) return undefined;
  const place = placeOf(check.column, dataset);
  if (check.kind === 'type') return ({ odd }) => !(odd?.isMisfit && odd.place === place);
  if (check.kind === 'required') return ({ values }) => values[place] !== null;
  if (check.kind === 'compare' && 'column' in check.operand && !check.tolerance) {
    const other = check.operand.column;
    const types = [check.column.type, other.type];
    const type = types.includes('double') ? 'double' : other.type;
    if (other.sql !== undefined || (types[0] !== types[1] && !types.every(isNumeric))) return undefined;
    const otherPlace = placeOf(other, dataset);
    return ({ values }) => {
      const [a, b] = [values[place], values[otherPlace]];
      return typeof a === 'string' && typeof b === 'string' ? holds(check.comparison, order(a, b, type)) : null;
    };
  }
  const test = testOf(check, setting);
  return test && (({ values }) => (typeof values[place] === 'string' ? test(values[place]) : null));
}

/** Whether a row that the rule applies to fails it. */
export function failsTests({ negate, nullFails }: RowRule, tests: readonly RowTest[], row: Row): boolean | undefined {
  let whole: boolean | null = true;
  for (const test of tests) {
    const result = test(row);
    if (result === undefined) return undefined;
    if (whole !== false && result !== true) whole = result;
  }
  return whole === null ? nullFails === true : whole === (negate === true);
}

/** Whether a row fails a rule, for one whose SQL is all plain. */
export function plainVerdictOf(rule: RowRule, setting: Setting, parents: Parents): RowTest | undefined {
  const applies = plainCondition(rule.where ?? 'true', setting.dataset);
  const tests = rule.checks.map((check): RowTest | undefined => {
    if (check.kind !== 'sql') return rowTestOf(check, setting, parents);
    const condition = plainCondition(check.sql, setting.dataset);
    return condition && (({ values }) => condition(values));
  });
  if (!applies || judgesText(rule) || !tests.every((test) => test !== undefined)) return undefined;
  return (row) => {
    const isApplying = applies(row.values);
    return isApplying === undefined ? undefined : isApplying === true && failsTests(rule, tests, row);
  };
}
