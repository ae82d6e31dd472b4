import type { RuleResult } from '../rules/result';
import type { Table } from '../spec/model';
import type { Judged } from './issues';
import { type Judgement, NO_ROWS } from './judgement';
import type { ScoreName, Scores } from './scores';

export const METRIC_NAMESPACE = 'Assay';

/** Every metric has the first dimension. Those of `BY_TABLE` are also emitted with both. */
export const DIMENSIONS = { lakehouse: 'service', table: 'table' } as const;

/** Each dimension value is a metric that is paid for, so a table has only these, and only while they are above 0. */
export const BY_TABLE: readonly MetricName[] = [
  'FilesHalted',
  'FilesRejected',
  'RowsPublished',
  'RowsQuarantined',
  'GoldHalted',
  'RulesFailed',
];

/** The `event` of the log line that each failed rule gets, which keeps the names of rules out of the dimensions. */
export const RULE_FAILED_EVENT = 'ruleFailed';

/** The metrics that the workflow and the monitor emit. */
export type MetricName =
  | 'FilesPublished'
  | 'FilesHalted'
  | 'FilesRejected'
  | 'FilesDuplicate'
  | 'FilesUnmatched'
  | 'RowsRead'
  | 'RowsPublished'
  | 'RowsQuarantined'
  | 'RowsDropped'
  | 'RowsSuperseded'
  | 'RowsHeld'
  | 'RowsRecovered'
  | 'GoldPublished'
  | 'GoldHalted'
  | 'RulesFailed'
  | 'ProcessingTime'
  | 'SlaUsed'
  | 'DatasetsLate'
  | 'OverallScore'
  | 'BronzeScore'
  | 'SilverScore'
  | 'GoldScore'
  | 'SchemaValidationScore'
  | 'UniquenessScore'
  | 'CompletenessScore'
  | 'ReferentialIntegrityScore'
  | 'BusinessRulesScore'
  | 'ConsistencyScore'
  | 'AggregationAccuracyScore'
  | 'TrendConsistencyScore'
  | 'KpiValidationScore';

export type MetricValues = Readonly<Partial<Record<MetricName, number>>>;

const FILES_BY_STATUS = {
  published: 'FilesPublished',
  halted: 'FilesHalted',
  rejected: 'FilesRejected',
  duplicate: 'FilesDuplicate',
} as const;

export function unitOf(name: MetricName): 'Count' | 'Percent' | 'Seconds' {
  if (name === 'ProcessingTime') return 'Seconds';
  return name === 'SlaUsed' || name.endsWith('Score') ? 'Percent' : 'Count';
}

export function scoreMetricName(name: ScoreName): MetricName {
  return `${(name.charAt(0).toUpperCase() + name.slice(1)) as Capitalize<ScoreName>}Score`;
}

export function scoreValues(scores: Scores): MetricValues {
  return Object.fromEntries(Object.entries(scores).map(([name, score]) => [scoreMetricName(name as ScoreName), score]));
}

export function judgementValues(table: Table, judged: Judged): MetricValues {
  const { status, rows = NO_ROWS, revisit, processingSeconds } = judged;
  // A second look must not count its file, or the rows that fail again, twice.
  if (revisit) return revisit.of === undefined ? {} : { RowsRecovered: rows.published };
  const RulesFailed = failedRules(judged).length;
  // Gold's rows are left out: every build would count the whole table again.
  if (table.layer === 'gold') return { [status === 'published' ? 'GoldPublished' : 'GoldHalted']: 1, RulesFailed };
  return {
    [FILES_BY_STATUS[status]]: 1,
    RowsRead: rows.read,
    RowsPublished: rows.published,
    RowsQuarantined: rows.quarantined,
    RowsDropped: rows.dropped,
    RowsSuperseded: rows.superseded,
    RowsHeld: rows.held,
    RulesFailed,
    ...(processingSeconds !== undefined && {
      ProcessingTime: processingSeconds,
      SlaUsed: (100_000 * processingSeconds) / table.sla.milliseconds,
    }),
  };
}

/** A duplicate fails the check for a repeat, but sending a file twice is harmless and troubles nobody. */
export function failedRules({ status, rules }: Pick<Judgement, 'status' | 'rules'>): RuleResult[] {
  return status === 'duplicate' ? [] : rules.filter(({ outcome }) => outcome === 'fail' || outcome === 'error');
}
