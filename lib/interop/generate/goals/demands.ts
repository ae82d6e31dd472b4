/** All that a spec asks of a dataset's rows, gathered for drawing them. */
import { meaningOf, simpleRulesOf } from '../../../dqdl/meaning';
import { Obstacle } from '../../../dqdl/obstacle';
import { expressionSql } from '../../../plan/user-sql';
import { enabledRowRules } from '../../../plan/verdicts';
import { enabledTableRules } from '../../../pipeline/judge-table';
import { limitsOf } from '../../../rules/bounds';
import { columnsOf } from '../../../rules/catalogue';
import type { MeasureCheck, RowCheck, TableCheck } from '../../../spec/checks';
import { isNumeric } from '../../../spec/column-type';
import { type Column, type Dataset, type Model, type RowRule, judgesText } from '../../../spec/model';
import type { Bounds } from '../../../spec/rule-types';
import { identifier } from '../../../sql/quote';
import { type Setting, placeOf } from '../setting';
import { dqdlGoal, measureBounds } from './dqdl-goals';
import {
  type ColumnCheck,
  type Goal,
  all,
  certainParts,
  compared,
  everyPart,
  isColumnCheck,
  opposite,
  other,
} from './goal';
import { literalFor, sqlGoal } from './sql-goals';

export type Reference = Extract<RowCheck, { kind: 'references' }>;

const PERIOD_SECONDS = { minute: 60, hour: 3600, day: 86_400, week: 604_800, month: 2_419_200 };

export class Demands {
  /** For each row rule, what meets it where it applies. */
  readonly goals: ReadonlyMap<RowRule, Goal>;
  readonly filter: Goal;
  /** What holds for every row. */
  readonly certain: readonly Goal[];
  /** What table rules and children would like of every row. */
  readonly wishes: readonly Goal[];
  readonly uniques: readonly (readonly Column[])[];
  readonly references: readonly Reference[];

  constructor(
    model: Model,
    readonly setting: Setting,
  ) {
    const { dataset } = setting;
    this.goals = new Map(enabledRowRules(dataset).map((rule) => [rule, goalOf(rule, setting)]));
    this.filter = dataset.filter === undefined ? all([]) : sqlGoal(dataset.filter, setting);
    const unconditional = [...this.goals].flatMap(([rule, goal]) => (rule.where === undefined ? goal : []));
    this.certain = certainParts(all([...unconditional, this.filter]));
    const ofTable = enabledTableRules(dataset).map(({ check }) => wishOf(check, setting));
    const steady = this.parts.flatMap((part) =>
      part.kind === 'followsTrend' ? compared(part.column, 'equals', '100') : [],
    );
    this.wishes = certainParts(all([...ofTable, ...steady, ...childrensWishes(model, setting)]));
    const parts = [...this.parts, ...this.wishes];
    const key = dataset.key.flatMap((name) => dataset.columns[placeOf({ name }, dataset)] ?? []);
    const uniques = [key, ...parts.flatMap((part) => (part.kind === 'unique' ? [part.columns] : []))];
    const byNames = new Map(
      uniques.map((columns) => [
        columns
          .map(({ name }) => name)
          .sort()
          .join(),
        columns,
      ]),
    );
    this.uniques = [...byNames.values()].filter((columns) => columns.length > 0);
    this.references = parts
      .filter((part) => part.kind === 'references')
      .filter(({ parent }) => parent.layer === 'silver');
  }

  /** The parts of every rule, also of those that apply to some rows only. */
  get parts(): Goal[] {
    return [...this.goals.values()].flatMap(everyPart);
  }

  /** Those that rows are drawn for, and those that a rule negates. */
  get everyReference(): Reference[] {
    const ofRules = [...this.goals.keys()].flatMap(({ checks }) =>
      checks.filter((check) => check.kind === 'references'),
    );
    return [...this.references, ...ofRules];
  }

  /** The values of a text column that some `where` picks rows by, so that its rule has rows to judge. */
  picked(column: Column): string[] {
    const wheres = [...this.goals.keys()].flatMap(({ where }) =>
      where ? everyPart(sqlGoal(where, this.setting)) : [],
    );
    return checksOn(column, wheres).flatMap((check) => (check.kind === 'oneOf' ? check.values : []));
  }
}

export function checksOn({ name, type }: Column, goals: readonly Goal[]): ColumnCheck[] {
  return goals.filter(isColumnCheck).filter(({ column }) => column.name === name && column.type === type);
}

function goalOf(rule: RowRule, setting: Setting): Goal {
  const parts = rule.checks.map((check): Goal => {
    if (check.kind === 'sql') return sqlGoal(check.sql, setting);
    if (check.kind === 'dqdlRows') return dqdlGoal(check, setting);
    if (check.kind === 'wellFormed') return all([]);
    if (check.kind === 'compare' && !('literal' in check.operand)) {
      const { column, comparison, operand } = check;
      if ('sql' in operand)
        return { kind: 'computed', column, comparison, sql: expressionSql(operand.sql, setting.now) };
      return { kind: 'computed', column, comparison, sql: identifier(operand.column.name), operand: operand.column };
    }
    const isOfOtherType = (column: Column): boolean =>
      setting.dataset.columns[placeOf(column, setting.dataset)]?.type !== 'string';
    if (judgesText(rule) && check.kind !== 'required' && 'column' in check && isOfOtherType(check.column))
      return other(...columnsOf(rule, setting.dataset));
    return check;
  });
  return rule.negate ? opposite(all(parts)) : all(parts);
}

/** A child can only use the parents whose key passes its own checks. */
function childrensWishes({ datasets }: Model, { dataset }: Setting): Goal[] {
  return datasets.flatMap((child) => {
    const checks = enabledRowRules(child).flatMap((rule) => (rule.negate || rule.where ? [] : rule.checks));
    const own = checks
      .filter((check) => 'column' in check)
      .filter(({ kind }) => /^(range|matches|length|format)$/.test(kind));
    return checks.flatMap((check) =>
      check.kind === 'references' && check.parent.name === dataset.name
        ? check.parentColumns.flatMap((column, n) =>
            own.filter((each) => each.column === check.columns[n]).map((each) => ({ ...each, column })),
          )
        : [],
    );
  });
}

function digitsOf({ bounds, equals }: MeasureCheck): Bounds<string> {
  if (equals) return { atLeast: equals.digits, atMost: equals.digits };
  return Object.fromEntries(
    Object.entries(bounds).map(([key, limit]: [string, { digits: string }]) => [key, limit.digits]),
  );
}

function wishOf(check: TableCheck, setting: Setting): Goal {
  const since = (column: Column, milliseconds: number): Goal => {
    const start = literalFor(column, new Date(Date.parse(setting.now) - milliseconds).toISOString());
    return start === undefined ? all([]) : compared(column, column.type === 'date' ? 'atLeast' : 'above', start);
  };
  switch (check.kind) {
    case 'dqdl':
      return dqdlGoal(check, setting);
    case 'extreme':
      return { kind: 'range', column: check.column, bounds: check.bounds };
    case 'fresh':
      return check.of ? all([]) : since(check.column, check.within.milliseconds / 2);
    case 'noGaps':
      return since(check.column, Math.min(30, Math.floor(setting.rows / 20)) * PERIOD_SECONDS[check.period] * 1000);
    case 'mostCommon':
      return { kind: 'oneOf', column: check.column, values: check.values };
    case 'covers': {
      const { column, expected } = check;
      if (!('table' in expected)) return { kind: 'oneOf', column, values: expected };
      return { kind: 'references', columns: [column], parent: expected.table, parentColumns: [expected.column] };
    }
    case 'drift': {
      const total = check.baseline?.reduce((sum, [, share]) => sum + share, 0) ?? 0;
      const values = check.baseline?.flatMap(([value, share]) =>
        Array<string>(Math.round((100 * share) / total)).fill(value),
      );
      return values ? { kind: 'oneOf', column: check.column, values } : all([]);
    }
    case 'measure': {
      const { measure } = check;
      if (!('column' in measure) || check.against) return all([]);
      const [{ column, name }, bounds] = [measure, digitsOf(check)];
      const hasFloor = (bounds.above ?? bounds.atLeast) !== undefined;
      if (name === (hasFloor ? 'distinctShare' : 'duplicateShare')) return { kind: 'unique', columns: [column] };
      const isTypical = ['mean', 'median', 'quantile', 'minimum', 'maximum'].includes(name);
      return isTypical && isNumeric(column.type) ? { kind: 'range', column, bounds } : all([]);
    }
    default:
      return all([]);
  }
}

/** The count nearest to `usual` that the dataset's rules on the rows of a batch allow. */
export function fittingRowCount(dataset: Dataset, usual: number): number {
  const limits = enabledTableRules(dataset).flatMap(({ check, where }): Bounds<string>[] => {
    if (where !== undefined) return [];
    if (check.kind === 'measure')
      return check.measure.name === 'rowCount' && !check.against && check.groupBy.length === 0 ? [digitsOf(check)] : [];
    return (check.kind === 'dqdl' ? simpleRulesOf(check.rule) : []).flatMap((rule) => {
      const meaning = rule.type === 'RowCount' && rule.where === undefined ? meaningOf(rule) : undefined;
      return meaning && !(meaning instanceof Obstacle) ? (measureBounds(meaning.bound) ?? []) : [];
    });
  });
  return limits.flatMap(limitsOf).reduce((count, { holds, limit }) => {
    const whole = Math.floor(Number(limit));
    return Math.max(1, [count, whole, whole + 1, whole - 1].find((each) => holds(each - Number(limit))) ?? count);
  }, usual);
}
