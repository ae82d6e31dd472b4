/** The spec's settings for scores and alerts, with their defaults applied. */
import type { Duration, Quantity } from './checks';
import type { LakehouseAlertsSpec, QualityMeasure, Weekday, ScoreWeights } from './quality-types';
import type { Severity } from './rule-types';

export const SCORED_LAYERS = ['bronze', 'silver', 'gold'] as const;
export type ScoredLayer = (typeof SCORED_LAYERS)[number];

export const MEASURES: Readonly<Record<QualityMeasure, { readonly layer: ScoredLayer; readonly title: string }>> = {
  schemaValidation: { layer: 'bronze', title: 'Schema validation' },
  uniqueness: { layer: 'bronze', title: 'Duplicate-free records' },
  completeness: { layer: 'bronze', title: 'Required-field completeness' },
  referentialIntegrity: { layer: 'silver', title: 'Referential integrity' },
  businessRules: { layer: 'silver', title: 'Business-rule compliance' },
  consistency: { layer: 'silver', title: 'Consistency' },
  aggregationAccuracy: { layer: 'gold', title: 'Aggregation accuracy' },
  trendConsistency: { layer: 'gold', title: 'Trend consistency' },
  kpiValidation: { layer: 'gold', title: 'KPI validation' },
};

export const MEASURE_NAMES = Object.keys(MEASURES) as readonly QualityMeasure[];

export function measuresOf(layer: ScoredLayer): QualityMeasure[] {
  return MEASURE_NAMES.filter((name) => MEASURES[name].layer === layer);
}

/** Most urgent first. */
export const SEVERITIES = ['critical', 'high', 'medium'] as const satisfies readonly Severity[];

/** In the order of `Date.getUTCDay`. */
export const WEEKDAYS = ['sun', 'mon', 'tue', 'wed', 'thu', 'fri', 'sat'] as const satisfies readonly Weekday[];

export type AlertKind = keyof LakehouseAlertsSpec;

export const ALERT_KINDS: Readonly<
  Record<AlertKind, { readonly title: string; readonly severity: Severity; readonly above?: string }>
> = {
  rejected: { title: 'Rejected file', severity: 'critical' },
  schema: { title: 'Schema validation failure', severity: 'critical', above: '0%' },
  references: { title: 'Referential integrity breach', severity: 'high', above: '0.1%' },
  businessRule: { title: 'Business rule violation', severity: 'high', above: '0.5%' },
  discrepancy: { title: 'Metric discrepancy', severity: 'high', above: '1%' },
  completeness: { title: 'Missing required values', severity: 'medium', above: '1%' },
  delay: { title: 'Processing delay', severity: 'medium' },
  halted: { title: 'Halt', severity: 'critical' },
  warning: { title: 'Warning', severity: 'medium' },
  missing: { title: 'Missing file', severity: 'high' },
  unmatched: { title: 'Unmatched file', severity: 'high' },
  crashed: { title: 'Crash', severity: 'critical' },
};

export interface AlertSetting {
  readonly enabled: boolean;
  readonly severity: Severity;
  /** Present on the kinds that have a threshold. */
  readonly above?: Quantity;
}

export interface Alerting {
  readonly alerts: Readonly<Record<AlertKind, AlertSetting>>;
  readonly remindAfter: Duration;
}

export interface Quality extends Alerting {
  readonly weights: Required<ScoreWeights>;
  readonly sla: Duration;
}

export interface TableQuality extends Alerting {
  readonly weight: number;
}

/** At least one of the two is present. */
export interface Expectation {
  readonly every?: Duration;
  /** The times are `HH:mm` in the spec's time zone. */
  readonly daily?: { readonly by: string; readonly from: string; readonly on: readonly Weekday[] };
}
