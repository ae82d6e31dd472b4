/** A rule as a call of its builder. Where the builders' types cannot say a rule, it stays the plain data that they give. */
import { isAbsolute } from 'node:path';
import { BOUND_KEYS } from '../../spec/limits';
import { COLUMN_MEASURE_NAMES } from '../../spec/read-measures';
import type { RuleSpec } from '../../spec/rule-types';
import type { CustomCheckSpec } from '../../spec/table-check-types';
import { type Code, call } from './layout';
import { literal, object, optionsLiteral, property, text } from './literals';
import { type Builder, type RuleScope, fitsOperand, fitsValue, kindOf, limitsCall } from './typed-parts';
import { measureCall } from './typed-measures';

export type { TableInScope } from './typed-parts';

export const BUILDER_NAMES = ['col', 'cols', 'table', 'sql', 'dqdl', 'bronze'] as const;

const COMMON = ['description', 'severity', 'alertAbove', 'countsTowards', 'where', 'groupBy', 'haltAbove', 'enabled'];
const TABLE_OPTIONS = [...COMMON, 'environments', 'action', 'scope'];
const ROW_OPTIONS = [...COMMON, 'environments', 'action', 'negate', 'nullFails', 'failsGroup'];

/** The checks whose builder takes the key's value as it is. */
const ROW_KEYS = ['matches', 'minLength', 'maxLength', 'notBlank', 'format', 'noOutlier', 'followsTrend'] as const;
const TABLE_KEYS = ['drift', 'noGaps'] as const;

const AGE = /^\d+(\.\d+)?[smhdw]$/;
const TYPE = /^\w+(\(\d+,\d+\))?$/;

export function ruleCode(rule: RuleSpec, scope: RuleScope): { code: Code; builder?: string } {
  const { layer, ...rest } = rule;
  const asText = new Map([...scope.types.keys()].map((name) => [name, 'string']));
  const found = builderOf(rest, layer === 'bronze' ? { ...scope, types: asText } : scope);
  const options = Object.fromEntries(Object.entries(rest).filter(([key]) => !found?.covers.includes(key)));
  const allowed = [...(found?.level === 'table' ? TABLE_OPTIONS : ROW_OPTIONS), ...(found?.alsoTakes ?? [])];
  if (!found || Object.keys(options).some((key) => !allowed.includes(key))) return { code: plainRule(rule) };
  const callee = (layer === 'bronze' ? 'bronze.' : '') + found.callee;
  const last = optionsLiteral({ ...found.options, ...options });
  const values = found.values.map((value) => value ?? (last && 'undefined'));
  return { code: call(callee, ...values, last), builder: /^\w+/.exec(callee)?.[0] };
}

function plainRule(rule: RuleSpec): Code {
  const entries = Object.entries(rule).map(([key, value]) =>
    property(key, key === 'custom' ? customCheck(value as CustomCheckSpec) : literal(value)),
  );
  return object(entries);
}

function builderOf(rule: RuleSpec, scope: RuleScope): Builder | undefined {
  if (rule.table !== undefined) return tableBuilder(rule, scope);
  const typed =
    rule.column !== undefined
      ? columnBuilder(rule, rule.column, scope)
      : rule.columns && combinationBuilder(rule, scope);
  if (typed) return typed;
  if (rule.sql !== undefined) return { callee: 'sql', values: [literal(rule.sql)], covers: ['sql'] };
  if (rule.dqdl !== undefined)
    return { callee: 'dqdl', values: [literal(rule.dqdl)], covers: ['dqdl'], alsoTakes: ['scope'] };
  return tableBuilder(rule, scope);
}

function columnBuilder(rule: RuleSpec, column: string, scope: RuleScope): Builder | undefined {
  const method = columnMethod(rule, kindOf(scope.types.get(column)), scope);
  return method && { ...method, callee: `col.${column}.${method.callee}`, covers: ['column', ...method.covers] };
}

function columnMethod(rule: RuleSpec, kind: string, scope: RuleScope): Builder | undefined {
  const keyed = (key: keyof RuleSpec, more?: Partial<Builder>): Builder => ({
    callee: key,
    values: [rule[key] === true && key !== 'equals' ? undefined : literal(rule[key])],
    covers: [key],
    ...more,
  });
  const fit = (values: unknown): boolean => Array.isArray(values) && values.every((value) => fitsValue(value, kind));
  const isAge = (age: unknown): boolean => age === true || (typeof age === 'string' && AGE.test(age));
  const asTable = { level: 'table' } as const;
  if (BOUND_KEYS.some((key) => key in rule))
    return kind === 'number' || kind === 'time' ? limitsCall(rule, (it) => fitsOperand(it, kind, scope)) : undefined;
  if (rule.required) return keyed('required', { values: [] });
  if (rule.unique) return keyed('unique', { values: [], alsoTakes: ['scope'] });
  if (fitsOperand(rule.equals, kind, scope))
    return keyed('equals', { alsoTakes: kind === 'number' ? ['tolerance'] : [] });
  if (fit(rule.oneOf)) return keyed('oneOf');
  if (rule.ordered) return keyed('ordered', { alsoTakes: ['orderBy'] });
  if (rule.parsesAs && TYPE.test(typeof rule.parsesAs === 'string' ? rule.parsesAs : rule.parsesAs.type))
    return keyed('parsesAs');
  if (isAge(rule.notInFuture)) return keyed('notInFuture');
  if (isAge(rule.freshWithin)) return keyed('freshWithin', asTable);
  if (fit(rule.mostCommon)) return keyed('mostCommon', asTable);
  if (fit(rule.covers)) return keyed('covers', asTable);
  if (typeof rule.references === 'string') return keyed('references', foreignColumn(rule.references, scope));
  const covered = typeof rule.covers === 'string' ? foreignColumn(rule.covers, scope) : undefined;
  if (covered) return keyed('covers', { ...covered, ...asTable });
  const [rowKey, tableKey] = [ROW_KEYS.find((key) => key in rule), TABLE_KEYS.find((key) => key in rule)];
  if (rowKey) return keyed(rowKey);
  if (tableKey) return keyed(tableKey, asTable);
  const measure = [...COLUMN_MEASURE_NAMES, 'quantile', 'correlation'].find((key) => key in rule);
  return measure === undefined ? undefined : measureCall(rule, measure, kind, scope);
}

function split(target: string): [table: string, column: string] {
  return [target.slice(0, target.lastIndexOf('.')), target.slice(target.lastIndexOf('.') + 1)];
}

function foreignColumn(target: string, scope: RuleScope): Pick<Builder, 'values'> | undefined {
  const [name, column] = split(target);
  const table = scope.table(name);
  return table && { values: [table.variable, text(column)] };
}

function combinationBuilder(rule: RuleSpec, scope: RuleScope): Builder | undefined {
  const cols = `cols(${(rule.columns ?? []).map(text).join(', ')})`;
  if (rule.required) return { callee: `${cols}.required`, values: [], covers: ['columns', 'required'] };
  if (rule.unique) return { callee: `${cols}.unique`, values: [], covers: ['columns', 'unique'], alsoTakes: ['scope'] };
  const targets = typeof rule.references === 'object' ? rule.references.map(split) : [];
  const table = targets[0] && scope.table(targets[0][0]);
  if (!table) return undefined;
  const values = [table.variable, literal(targets.map(([, column]) => column))];
  return { callee: `${cols}.references`, values, covers: ['columns', 'references'] };
}

function tableBuilder(rule: RuleSpec, scope: RuleScope): Builder | undefined {
  const method = tableMethod(rule, scope);
  return method && { ...method, callee: `table.${method.callee}`, level: 'table' };
}

function tableMethod(rule: RuleSpec, scope: RuleScope): Builder | undefined {
  const { hasColumns, custom, reconcile, sameRowsAs, freshWithin = '' } = rule;
  if (hasColumns) return { callee: 'hasColumns', values: [literal(hasColumns)], covers: ['hasColumns'] };
  if (custom) return { callee: 'custom', values: [customCheck(custom)], covers: ['custom'] };
  if (reconcile !== undefined) {
    const values = [literal(rule.columns ?? [rule.column]), literal(reconcile)];
    return { callee: 'reconcile', values, covers: ['column', 'columns', 'reconcile'], alsoTakes: ['tolerance'] };
  }
  const measure = ['rowCount', 'columnCount', 'query'].find((key) => key in rule);
  if (measure !== undefined) return measureCall(rule, measure, 'number', scope);
  const other = scope.table(sameRowsAs ?? rule.table ?? '')?.variable;
  if (other === undefined) return undefined;
  if (sameRowsAs !== undefined)
    return { callee: 'sameRowsAs', values: [other], covers: ['sameRowsAs'], alsoTakes: ['columns'] };
  if (!AGE.test(freshWithin) || rule.groupBy) return undefined;
  const values = [other, text(freshWithin)];
  return { callee: 'freshWithin', values, covers: ['table', 'freshWithin'], alsoTakes: ['column'] };
}

/** In YAML the module's path is from the spec. In code it would be from wherever the app runs. */
function customCheck({ module, ...rest }: CustomCheckSpec): Code {
  const path = isAbsolute(module) ? text(module) : `__dirname + ${text(`/${module.replace(/^\.\//, '')}`)}`;
  const others = Object.entries(rest).map(([key, value]) => property(key, literal(value)));
  return object([property('module', path), ...others]);
}
