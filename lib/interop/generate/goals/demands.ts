/** All that a spec asks of a dataset's rows, gathered for drawing them. */
import { expressionSql } from '../../../plan/user-sql';
import { enabledRowRules } from '../../../plan/verdicts';
import { enabledTableRules } from '../../../pipeline/judge-table';
import { columnsOf } from '../../../rules/catalogue';
import type { RowCheck } from '../../../spec/checks';
import { type Column, type Model, type RowRule, judgesText } from '../../../spec/model';
import { identifier } from '../../../sql/quote';
import { type Setting, placeOf } from '../setting';
import { dqdlGoal } from './dqdl-goals';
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
import { childrensWishes, wishOf } from './wishes';

export type Reference = Extract<RowCheck, { kind: 'references' }>;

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
    private readonly model: Model,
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
    // A table rule's wish for distinct values must not cut the rows down to the few values of a list.
    const isListed = (column: Column): boolean =>
      column.type === 'boolean' || checksOn(column, this.certain).some(({ kind }) => kind === 'oneOf');
    const parts = [
      ...this.parts,
      ...this.wishes.filter((wish) => wish.kind !== 'unique' || !wish.columns.every(isListed)),
    ];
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

  /** The values that children list for a column which refers to this one, and so must find here. */
  awaited(column: Column): string[] {
    const { model, setting } = this;
    const children = model.datasets.filter(({ reads }) => reads.some(({ name }) => name === setting.dataset.name));
    const values = children.flatMap((dataset) => {
      const parts = enabledRowRules(dataset).flatMap((rule) => everyPart(goalOf(rule, { ...setting, dataset })));
      return parts
        .filter((part) => part.kind === 'references')
        .filter(({ parent }) => parent.name === setting.dataset.name)
        .flatMap(({ columns, parentColumns }) => columns.filter((_own, n) => parentColumns[n]?.name === column.name))
        .flatMap((own) => checksOn(own, parts))
        .flatMap((check) => (check.kind === 'oneOf' ? check.values : []));
    });
    return [...new Set(values.flatMap((value) => literalFor(column, value) ?? []))];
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
