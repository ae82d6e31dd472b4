import { DAY_MS } from '../../../common/time';
import { meaningOf } from '../../../dqdl/meaning';
import { isNegation } from '../../../dqdl/numbers';
import { Obstacle } from '../../../dqdl/obstacle';
import type { DqdlNumberCondition, DqdlOperator, DqdlRule } from '../../../dqdl/tree';
import type { CastTarget, ValueTest } from '../../../dqdl/value-tests';
import { instantOf } from '../../../rules/dqdl/values';
import { type ColumnType, isNumeric, isTemporal } from '../../../spec/column-type';
import { plainDigits } from '../../../spec/literals';
import type { Column } from '../../../spec/model';
import { sameName } from '../../../spec/names';
import type { DqdlRowsCheck, DqdlTableCheck } from '../../../spec/resolve-dqdl';
import type { Bounds } from '../../../spec/rule-types';
import type { Setting } from '../setting';
import { type Goal, all, any, opposite, other } from './goal';
import { literalFor, searchGoal, sqlGoal } from './sql-goals';

type DqdlCheck = DqdlRowsCheck | DqdlTableCheck;

/** The limits of a comparison, or of its opposite if it is a negation. DQDL's `between` leaves out both ends. */
function dqdlBounds<Limit>(operator: DqdlOperator, [first, second]: readonly Limit[]): Bounds<Limit> {
  if (operator.endsWith('between')) return { above: first, below: second };
  const keys: Partial<Record<DqdlOperator, string>> = { '>': 'above', '>=': 'atLeast', '<': 'below', '<=': 'atMost' };
  const key = keys[operator];
  return key === undefined ? { atLeast: first, atMost: first } : { [key]: first };
}

/** The limits that a condition on a measure sets, if they are plain numbers. */
export function measureBounds(condition?: DqdlNumberCondition): Bounds<string> | undefined {
  const digits = condition?.operands.flatMap((operand) => (operand.kind === 'number' ? operand.digits : [])) ?? [];
  if (!condition || isNegation(condition.operator) || digits.length < condition.operands.length) return undefined;
  return dqdlBounds(condition.operator, digits);
}

/** The limits on each value that keep the sum of a file within its own. */
export function perRow(bounds: Bounds<string>, { rows, fileRows = rows }: Setting): Bounds<string> {
  return Object.fromEntries(
    Object.entries(bounds).map(([key, limit]) => [key, plainDigits(String(Number(limit) / fileRows)) ?? '0']),
  );
}

/** What makes every row pass, which also meets a threshold on their share. */
export function dqdlGoal(check: DqdlCheck, setting: Setting, rule: DqdlRule = check.rule): Goal {
  if (rule.kind !== 'simple')
    return (rule.kind === 'and' ? all : any)(rule.operands.map((operand) => dqdlGoal(check, setting, operand)));
  const meaning = meaningOf(rule);
  const named = (names: readonly string[], columns = setting.dataset.columns): Column[] =>
    names.flatMap((name) => columns.filter((column) => sameName(column.name, name)));
  const unknown = other(...named(check.columns));
  if (meaning instanceof Obstacle) return unknown;
  const { demand, bound } = meaning;
  const goalOf = (): Goal => {
    if (demand.kind === 'eachValue')
      return all(named([demand.column]).map((each) => valueGoal(each, demand.test, setting)));
    if (demand.kind === 'unique') return { kind: 'unique', columns: named(demand.columns) };
    if (demand.kind === 'rowQuery') {
      const where = /\bwhere\b(.+)$/is.exec(demand.sql)?.[1];
      return where === undefined || /\b(select|group|order|limit|union)\b/i.test(where)
        ? unknown
        : sqlGoal(where, setting);
    }
    if (demand.kind === 'references') {
      const parent = check.references.find(({ alias }) => alias === demand.alias);
      const columns = named(demand.keys.map(([own]) => own));
      const parentColumns = named(
        demand.keys.map(([, theirs]) => theirs),
        parent?.columns ?? [],
      );
      const isWhole = columns.length === demand.keys.length && parentColumns.length === columns.length;
      return parent && isWhole ? { kind: 'references', columns, parent: parent.table, parentColumns } : unknown;
    }
    if (demand.kind !== 'statistic') return unknown;
    const [columns, bounds] = [named(demand.columns), measureBounds(bound)];
    const [column] = columns;
    if (!column || !bounds) return unknown;
    if (demand.name.startsWith('Unique') && bounds.below === undefined) return { kind: 'unique', columns };
    if (demand.name === 'Sum') return ranged(column, perRow(bounds, setting));
    return demand.name === 'Mean' ? ranged(column, bounds) : unknown;
  };
  return rule.where === undefined ? goalOf() : { kind: 'any', goals: [goalOf()] };
}

function ranged(column: Column, limits: Bounds<string>): Goal {
  const bounds = Object.entries(limits).map(([key, limit]) => [key, literalFor(column, String(limit))] as const);
  return bounds.every(([, limit]) => limit)
    ? { kind: 'range', column, bounds: Object.fromEntries(bounds) }
    : other(column);
}

function typeOf(target: CastTarget): ColumnType {
  if (target.name === 'decimal') return `decimal(${target.precision},${target.scale})`;
  return target.name === 'integer' || target.name === 'long' ? 'int' : target.name;
}

function valueGoal(column: Column, test: ValueTest, setting: Setting): Goal {
  if (test.on === 'presence') return { kind: 'required', column };
  if (test.on === 'pattern') return all(test.all.map((pattern) => searchGoal(column, pattern)));
  const goal = affirmed(column, test, setting);
  return isNegation(test.operator) ? opposite(goal) : all([{ kind: 'required', column }, goal]);
}

function affirmed(column: Column, test: Exclude<ValueTest, { on: 'presence' | 'pattern' }>, { now }: Setting): Goal {
  const isText = column.type === 'string';
  const parsing = (type: ColumnType, format?: string): Goal =>
    isText
      ? { kind: 'parsesAs', column, as: { ...column, type, formats: format ? [format] : undefined } }
      : other(column);
  const iso = (instant: number): string => new Date(instant).toISOString();
  const listing = (items: readonly string[]): Goal => {
    const values = items.flatMap((item) => literalFor(column, item) ?? []);
    return values.length > 0 ? { kind: 'oneOf', column, values } : other(column);
  };
  const comparing = (items: readonly string[], textType: ColumnType): Goal => {
    if (/^(!?=|(not )?in)$/.test(test.operator)) return listing(items);
    const bounds = dqdlBounds(test.operator, items);
    if (isNumeric(textType) ? isNumeric(column.type) : isTemporal(column.type)) return ranged(column, bounds);
    // Text is given a few of the values, since its own order is not theirs.
    const limits = items.map((item) => (isNumeric(textType) ? Number(item) : Date.parse(item) / DAY_MS));
    const near = limits.flatMap((limit) => [-3, -2, -1, 0, 1, 2, 3].map((step) => limit + step));
    const values = [...near, limits.reduce((sum, limit) => sum + limit, 0) / limits.length];
    const texts = values.map((value) => (isNumeric(textType) ? String(value) : iso(value * DAY_MS).slice(0, 10)));
    return isText ? listing(texts) : other(column);
  };
  switch (test.on) {
    case 'text':
      return listing(test.operands);
    case 'number':
      return comparing(test.operands.map(String), 'double');
    case 'date':
      return comparing(
        test.operands.map((moment) => iso(instantOf(moment, test.timeZone, now))),
        'date',
      );
    case 'length':
      return isText ? { kind: 'length', column, bounds: dqdlBounds(test.operator, test.operands) } : other(column);
    case 'hoursOld': {
      const times = test.operands.map((hours) => iso(Date.parse(now) - hours * 3_600_000));
      const { above, atLeast, below, atMost } = dqdlBounds(test.operator, times);
      const [newest, limit] = [above ?? atLeast, below ?? atMost];
      // The rows stay well within the limit, so that they still pass a little later.
      const oldest = limit && iso((Date.parse(limit) + Date.parse(newest === limit ? now : (newest ?? now))) / 2);
      if (!isTemporal(column.type)) return isText ? listing([newest ?? now]) : other(column);
      return ranged(column, { ...(oldest && { atLeast: oldest }), ...(newest && { below: newest }) });
    }
    case 'type':
      return any(test.targets.map((each) => parsing(typeOf(each), each.name === 'date' ? each.format : undefined)));
  }
}
