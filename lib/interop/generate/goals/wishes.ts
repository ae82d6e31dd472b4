/** What table rules and child datasets would like of a dataset's rows. */
import { meaningOf, simpleRulesOf } from '../../../dqdl/meaning';
import { Obstacle } from '../../../dqdl/obstacle';
import { enabledTableRules } from '../../../pipeline/judge-table';
import { enabledRowRules } from '../../../plan/verdicts';
import { limitsOf } from '../../../rules/bounds';
import type { MeasureCheck, TableCheck } from '../../../spec/checks';
import { isNumeric } from '../../../spec/column-type';
import { dayIn } from '../../../spec/literals';
import type { Column, Dataset, Model } from '../../../spec/model';
import type { Bounds } from '../../../spec/rule-types';
import type { Setting } from '../setting';
import { dqdlGoal, measureBounds, perRow } from './dqdl-goals';
import { type Goal, all, compared } from './goal';
import { literalFor } from './sql-goals';

const PERIOD_SECONDS = { minute: 60, hour: 3600, day: 86_400, week: 604_800, month: 2_419_200 };

/** A child can only use the parents whose key passes its own checks. */
export function childrensWishes({ datasets }: Model, { dataset }: Setting): Goal[] {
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

export function wishOf(check: TableCheck, setting: Setting): Goal {
  const since = (column: Column, milliseconds: number): Goal => {
    const start = literalFor(column, new Date(Date.parse(setting.now) - milliseconds).toISOString());
    return start === undefined ? all([]) : compared(column, column.type === 'date' ? 'atLeast' : 'above', start);
  };
  switch (check.kind) {
    case 'dqdl':
      return dqdlGoal(check, setting);
    case 'extreme':
      return { kind: 'range', column: check.column, bounds: check.bounds };
    case 'fresh': {
      if (check.of) return all([]);
      const { column, within } = check;
      if (column.type !== 'date') return since(column, within.milliseconds / 2);
      // A date counts from the start of its day, so the day in which the limit falls is too old.
      const dayAt = (age: number): string => dayIn(Date.parse(setting.now) - age, setting.dataset.timeZone);
      return all([
        compared(column, 'above', dayAt(within.milliseconds)),
        compared(column, 'atLeast', dayAt(within.milliseconds / 2)),
      ]);
    }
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
      if (name === 'sum' && check.groupBy.length === 0)
        return { kind: 'range', column, bounds: perRow(bounds, setting) };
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
