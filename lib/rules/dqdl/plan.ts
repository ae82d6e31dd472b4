/** A DQDL rule as SQL and the judging of its result. */
import { type Demand, type Meaning, isRowLevel, meaningOf } from '../../dqdl/meaning';
import { needsOf } from '../../dqdl/needs';
import { holds, numberOf } from '../../dqdl/numbers';
import { Obstacle, orObstacle } from '../../dqdl/obstacle';
import { printCondition, printRule } from '../../dqdl/print-tree';
import type { DqdlCompositeRule, DqdlNumberCondition, DqdlRule, DqdlSimpleRule } from '../../dqdl/tree';
import type { RuleOutcome } from '../result';
import { aggregateMatch, datasetMatch, references, rowCountMatch, schemaMatch } from './comparisons';
import { type Gauge, type Reading, shown } from './gauge';
import { eachValue, numberQuery, passingShare, rowQuery, unique } from './row-gauges';
import type { DqdlColumn, DqdlFacts, DqdlScope, Finding } from './scope';
import { columnCount, columnExists, columnNames, files } from './shape-gauges';
import { statistic } from './statistics';
import { RuleTables } from './tables';
import { type Tally, readTally, structSql, tallySql } from './tally';

export interface DqdlPlan {
  /** The primary table's columns that the rule reads. */
  readonly columns: readonly DqdlColumn[];
  /** SQL that is true for a primary row that fails and false for any other, if rows can fail the rule. */
  readonly failure?: string;
  /** SQL for the one value that `judge` needs. It reads the tables itself. */
  readonly measure: string;
  judge(measured: unknown, facts: DqdlFacts): Finding;
}

/** The rule's constants must have been written out. */
export function planRule(rule: DqdlRule, scope: DqdlScope): DqdlPlan {
  if (rule.kind !== 'simple') return planComposite(rule, scope);
  const meaning = meaningOf(rule);
  const plan = meaning instanceof Obstacle ? meaning : orObstacle(() => planSimple(rule, meaning, scope));
  if (!(plan instanceof Obstacle)) return plan;
  // As in Glue, a rule that cannot be applied fails every row.
  return { ...planObstacle(plan), failure: isRowLevel(rule) ? String(plan.outcome === 'fail') : undefined };
}

export function planObstacle(obstacle: Obstacle): DqdlPlan {
  return { columns: [], measure: 'NULL', judge: () => obstructed(obstacle) };
}

/** The name under which a rule's measure is kept, which outlives a change of its bound. */
export function metricOf(rule: DqdlSimpleRule): string {
  const isBound = rule.condition?.on === 'number' && !/^(?:ColumnValues|ColumnLength)$/.test(rule.type);
  return printRule({ ...rule, condition: isBound ? undefined : rule.condition, threshold: undefined, labels: {} });
}

function obstructed({ outcome, message }: Obstacle): Finding {
  return { outcome, message };
}

export function gaugeOf(demand: Demand, tables: RuleTables): Gauge {
  switch (demand.kind) {
    case 'eachValue':
      return eachValue(demand, tables);
    case 'unique':
      return unique(demand, tables);
    case 'statistic':
      return statistic(demand, tables);
    case 'rowQuery':
      return rowQuery(demand, tables);
    case 'numberQuery':
      return numberQuery(demand, tables);
    case 'references':
      return references(demand, tables);
    case 'datasetMatch':
      return datasetMatch(demand, tables);
    case 'rowCountMatch':
      return rowCountMatch(demand, tables);
    case 'schemaMatch':
      return schemaMatch(demand, tables);
    case 'aggregateMatch':
      return aggregateMatch(demand, tables);
    case 'columnExists':
      return columnExists(demand);
    case 'columnCount':
      return columnCount;
    case 'columnNames':
      return columnNames(demand);
    case 'files':
      return files(demand.test, tables.scope.now);
  }
}

function planSimple(rule: DqdlSimpleRule, { demand, bound }: Meaning, scope: DqdlScope): DqdlPlan {
  const tables = new RuleTables(scope, needsOf(demand, rule.where), rule.where);
  return planGauge(gaugeOf(demand, tables), tables, metricOf(rule), bound);
}

export function planGauge(gauge: Gauge, tables: RuleTables, metric: string, bound?: DqdlNumberCondition): DqdlPlan {
  return {
    columns: [...new Set([...(gauge.shown ?? []), ...tables.used])],
    failure: gauge.passes === undefined ? undefined : `(${tables.applies} AND NOT coalesce(${gauge.passes}, false))`,
    measure: gauge.values ? tallySql(gauge, tables.judged, tables.scope.position) : 'NULL',
    judge(measured, facts) {
      const tally = readTally(measured, gauge.shown);
      const finding = orObstacle(() => {
        const reading = gauge.read(tally, facts);
        if (!('problem' in reading)) return judgeMeasure(reading, metric, bound, facts);
        if (reading.isEmpty && (tables.where !== undefined || gauge.passesEmpty)) {
          return { outcome: 'pass', message: 'There is nothing to judge.' } as const;
        }
        return { outcome: 'fail', message: reading.problem } as const;
      });
      if (finding instanceof Obstacle) return obstructed(finding);
      return gauge.passes === undefined ? finding : { ...finding, ...rowFindings(tally) };
    },
  };
}

function rowFindings({ rows, failedRows, samples }: Tally): Pick<Finding, 'failedRows' | 'checkedRows' | 'samples'> {
  return { failedRows, checkedRows: rows, ...(samples.length > 0 && { samples }) };
}

function judgeMeasure(
  { measure, words, passes = true }: Extract<Reading, { measure: number }>,
  metric: string,
  bound: DqdlNumberCondition | undefined,
  facts: DqdlFacts,
): Finding {
  const measures = Number.isFinite(measure) ? { measure, metrics: { [metric]: measure } } : {};
  if (!bound)
    return { outcome: passes ? 'pass' : 'fail', message: words.replace(/[.?]?$/, (end) => end || '.'), ...measures };
  const history = facts.earlier(metric);
  const limits = orObstacle(() =>
    bound.operands.map((operand) => numberOf(operand, (count) => history.slice(0, count))),
  );
  // The measure is kept even so, or the history that the rule lacks would never grow.
  if (limits instanceof Obstacle) return { ...obstructed(limits), ...measures };
  const meets = holds(measure, bound.operator, limits);
  const operands = limits.map((limit) => ({ kind: 'number', digits: shown(limit) }) as const);
  const isDynamic = /last\(/.test(printCondition(bound));
  const condition = isDynamic ? printCondition({ ...bound, operands }) : printCondition(bound);
  const note = isDynamic && history.length === 0 ? ' With no earlier run, last() is 0.' : '';
  const message = `${words}, which ${meets ? 'meets' : 'does not meet'} "${condition}".${note}`;
  return { outcome: meets ? 'pass' : 'fail', message, ...measures };
}

/** The outcome of a composite is the first of these that an operand has. */
const PRECEDENCE: Readonly<Record<DqdlCompositeRule['kind'], readonly RuleOutcome[]>> = {
  and: ['error', 'fail', 'skipped', 'pass'],
  or: ['pass', 'error', 'skipped', 'fail'],
};

function planComposite(rule: DqdlCompositeRule, scope: DqdlScope): DqdlPlan {
  const operands = rule.operands.map((operand) => planRule(operand, scope));
  const columns = [...new Set(operands.flatMap((operand) => operand.columns))];
  const failures = operands.flatMap(({ failure }) => failure ?? []);
  const failure =
    failures.length === operands.length ? `(${failures.join(rule.kind === 'and' ? ' OR ' : ' AND ')})` : undefined;
  const rows = `(${scope.primary.rows(columns)})`;
  const own =
    failure === undefined ? 'NULL' : tallySql({ passes: `NOT ${failure}`, shown: columns }, rows, scope.position);
  return {
    columns,
    failure,
    measure: structSql(
      Object.fromEntries([own, ...operands.map(({ measure }) => measure)].map((sql, n) => [`part_${n}`, sql])),
    ),
    judge(measured, facts) {
      const [ownMeasured, ...measures] = Object.values(measured as Record<string, unknown>);
      const findings = operands.map((operand, place) => operand.judge(measures[place], facts));
      const outcome =
        PRECEDENCE[rule.kind].find((first) => findings.some((finding) => finding.outcome === first)) ?? 'fail';
      const reasons = findings.flatMap((finding, place) =>
        finding.outcome === outcome ? `(${place + 1}) ${finding.message}` : [],
      );
      const metrics = Object.fromEntries(findings.flatMap((finding) => Object.entries(finding.metrics ?? {})));
      const byColumn = { outcome, message: reasons.join(' '), metrics };
      if (failure === undefined) return byColumn;
      const tally = readTally(ownMeasured, columns);
      const share = passingShare(tally);
      const isByRow = scope.method === 'ROW' && isRowLevel(rule) && (outcome === 'pass' || outcome === 'fail');
      if (!isByRow || 'problem' in share) return { ...byColumn, ...rowFindings(tally) };
      const { measure, words, passes } = share;
      return { outcome: passes ? 'pass' : 'fail', message: `${words}.`, measure, metrics, ...rowFindings(tally) };
    },
  };
}
