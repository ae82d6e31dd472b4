import { BOUND_KEYS } from '../../spec/limits';
import type { RuleSpec } from '../../spec/rule-types';
import type { MeasureTest } from '../../spec/table-check-types';
import { laidOut } from './layout';
import { literal, optionsLiteral } from './literals';
import { type Builder, type RuleScope, fitsValue, kindOf, limitsCall } from './typed-parts';

/** The measures that are methods, and the key that is their argument. */
const ARGUMENTS = new Map([
  ['quantile', 'at'],
  ['correlation', 'with'],
  ['query', 'sql'],
]);

/** The builder of a rule on a measure of a column of this kind, such as `mean.atLeast(1)`. */
export function measureCall(rule: RuleSpec, measure: string, kind: string, scope: RuleScope): Builder | undefined {
  const argument = ARGUMENTS.get(measure) ?? '';
  const { [argument]: value, ...test } = Reflect.get(rule, measure) as Record<string, unknown>;
  const isExtreme = measure === 'minimum' || measure === 'maximum';
  if (isExtreme && kind !== 'number' && kind !== 'time') return undefined;
  const demand =
    isExtreme && kind === 'time' ? limitsCall(test, (limit) => fitsValue(limit, kind)) : demandCall(test, kind, scope);
  if (!demand || Object.keys(test).some((key) => !demand.covers.includes(key))) return undefined;
  const subject = value === undefined ? measure : `${measure}(${laidOut(literal(value), ',')})`;
  return { ...demand, callee: `${subject}.${demand.callee}`, covers: [measure], level: 'table' };
}

function demandCall(test: MeasureTest, kind: string, scope: RuleScope): Builder | undefined {
  const { against, equals, changeWithin, noAnomaly, ...rest } = test;
  const tolerance = test.tolerance === undefined ? {} : { tolerance: test.tolerance };
  if (against) {
    const { table: name, ...rows } = against;
    const table = scope.table(name);
    const isAlike = rows.column === undefined || kindOf(table?.types.get(rows.column)) === kind;
    if (!table || !isAlike || !BOUND_KEYS.every((key) => !(key in test) || fitsMeasure(test[key]))) return undefined;
    const values = [table.variable, optionsLiteral({ ...rows, ...rest })];
    return { callee: 'against', values, covers: ['against', 'tolerance', ...BOUND_KEYS] };
  }
  if (fitsMeasure(equals))
    return { callee: 'equals', values: [literal(equals)], covers: ['equals', 'tolerance'], options: tolerance };
  if (changeWithin !== undefined)
    return { callee: 'changeWithin', values: [literal(changeWithin)], covers: ['changeWithin'] };
  if (noAnomaly) {
    const values = [optionsLiteral({ ...(noAnomaly === true ? {} : noAnomaly), ...tolerance })];
    return { callee: 'noAnomaly', values, covers: ['noAnomaly', 'tolerance'] };
  }
  return limitsCall(test, fitsMeasure);
}

function fitsMeasure(limit: unknown): boolean {
  return fitsValue(typeof limit === 'string' ? limit.replace(/%$/, '') : limit, 'number');
}
