/** The `Analyzers` of a ruleset: measures with no verdict. */
import { parameterText } from '../../dqdl/constants';
import { meaningOf } from '../../dqdl/meaning';
import { PRIMARY, needsOf } from '../../dqdl/needs';
import { Obstacle, orObstacle } from '../../dqdl/obstacle';
import { printAnalyzer } from '../../dqdl/print-tree';
import type { DqdlAnalyzer, DqdlCondition, DqdlSimpleRule } from '../../dqdl/tree';
import { isNumeric } from '../../spec/column-type';
import type { Gauge } from './gauge';
import { type DqdlPlan, metricOf, planGauge, planObstacle, gaugeOf } from './plan';
import type { DqdlColumn, DqdlScope } from './scope';
import { measuring, numeric } from './statistics';
import { RuleTables } from './tables';
import { textSql } from './values';

export interface AnalyzerPlan {
  readonly text: string;
  readonly plan: DqdlPlan;
}

/** It makes CustomSql the form that measures, and is never applied. */
const ANY_NUMBER: DqdlCondition = { on: 'number', operator: '=', operands: [{ kind: 'number', digits: '0' }] };

/** A plan for each measure of the analyzer, whose constants must have been written out. */
export function planAnalyzer(analyzer: DqdlAnalyzer, scope: DqdlScope): AnalyzerPlan[] {
  const text = printAnalyzer(analyzer);
  const plans = orObstacle(() => plansOf(analyzer, scope));
  return plans instanceof Obstacle ? [{ text, plan: planObstacle(plans) }] : plans;
}

function plansOf(analyzer: DqdlAnalyzer, scope: DqdlScope): AnalyzerPlan[] {
  const { type, parameters } = analyzer;
  const [first] = parameters;
  const text = printAnalyzer(analyzer);
  const whole = new RuleTables(scope, { aliases: [], columns: [], defined: [] }, undefined);
  const ofColumn = (typeName: string, { name }: DqdlColumn): AnalyzerPlan[] =>
    planAnalyzer({ type: typeName, parameters: [{ kind: 'text', text: name }] }, scope);
  if (first?.kind === 'word' && first.text === 'AllColumns') {
    return whole.table(PRIMARY).columns.flatMap((column) => ofColumn(type, column));
  }
  if (first && ['AllStatistics', 'ColumnLength', 'ColumnValues'].includes(type)) {
    const column = whole.column(parameterText(first));
    if (type === 'AllStatistics') return statisticsFor(column).flatMap((name) => ofColumn(name, column));
    return extremes(type, column).map((gauge, place) => ({
      text,
      plan: planGauge(gauge, whole, `${text} ${place === 0 ? 'minimum' : 'maximum'}`),
    }));
  }
  const rule: DqdlSimpleRule = { kind: 'simple', ...analyzer, condition: ANY_NUMBER, tags: {}, labels: {} };
  const meaning = meaningOf(rule);
  if (meaning instanceof Obstacle) throw meaning;
  if (meaning.demand.kind === 'eachValue' || (meaning.demand.kind === 'files' && type !== 'FileUniqueness')) {
    throw new Obstacle('skipped', `${type} measures nothing without a condition.`);
  }
  const tables = new RuleTables(scope, needsOf(meaning.demand, undefined), undefined);
  return [{ text, plan: planGauge({ ...gaugeOf(meaning.demand, tables), passes: undefined }, tables, metricOf(rule)) }];
}

function statisticsFor({ type }: DqdlColumn): string[] {
  const byType = isNumeric(type) ? ['ColumnValues', 'Mean', 'Sum', 'StandardDeviation'] : [];
  return ['Completeness', 'Uniqueness', 'DistinctValuesCount', ...(type === 'string' ? ['ColumnLength'] : byType)];
}

function extremes(type: string, column: DqdlColumn): Gauge[] {
  return (['min', 'max'] as const).map((end) =>
    type === 'ColumnLength'
      ? measuring(`${end}imum length`, [column], `${end}(coalesce(length(${textSql(column)}), 0))`)
      : numeric(`${end}imum`, [column], (value) => `${end}(${value})`),
  );
}
