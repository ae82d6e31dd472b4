import type { RowAllowance, Severity } from './rule-types';

/** The nine measures of the score: three for bronze, three for silver and three for gold. */
export type QualityMeasure = keyof MeasureWeights;

/** How much each measure counts in its layer's score. 0 leaves it out. */
export interface MeasureWeights {
  /**
   * Bronze: files are accepted, and values fit their types.
   *
   * @default 1
   */
  readonly schemaValidation?: number;
  /**
   * Bronze: records are not duplicates.
   *
   * @default 1
   */
  readonly uniqueness?: number;
  /**
   * Bronze: required fields have a value.
   *
   * @default 1
   */
  readonly completeness?: number;
  /**
   * Silver: references find their parent.
   *
   * @default 1
   */
  readonly referentialIntegrity?: number;
  /**
   * Silver: rows meet the business rules.
   *
   * @default 1
   */
  readonly businessRules?: number;
  /**
   * Silver: values agree with each other, and batches with what is usual.
   *
   * @default 1
   */
  readonly consistency?: number;
  /**
   * Gold: totals agree with what they were computed from.
   *
   * @default 1
   */
  readonly aggregationAccuracy?: number;
  /**
   * Gold: figures follow their history.
   *
   * @default 1
   */
  readonly trendConsistency?: number;
  /**
   * Gold: KPIs meet their rules.
   *
   * @default 1
   */
  readonly kpiValidation?: number;
}

/** How much each measure counts in its layer's score, and each layer in the overall one. 0 leaves it out. */
export interface ScoreWeights extends MeasureWeights {
  /**
   * The bronze layer.
   *
   * @default 1
   */
  readonly bronze?: number;
  /**
   * The silver layer.
   *
   * @default 1
   */
  readonly silver?: number;
  /**
   * The gold layer.
   *
   * @default 1
   */
  readonly gold?: number;
}

/** The settings of one kind of alert. */
export interface AlertSpec {
  /**
   * Whether it is raised.
   *
   * @default true
   */
  readonly enabled?: boolean;
  /**
   * The topic that it goes to.
   *
   * @default - that of its kind
   */
  readonly severity?: Severity;
}

/** The settings of an alert that has a threshold. */
export interface ThresholdAlertSpec extends AlertSpec {
  /**
   * Alert when a rule finds more than this in a batch: a share such as `"0.5%"`, or a number of rows.
   *
   * @default - that of its kind
   */
  readonly above?: RowAllowance;
}

/** The alerts that are about one table. */
export interface TableAlertsSpec {
  /**
   * A file is rejected.
   *
   * @default - critical
   */
  readonly rejected?: AlertSpec;
  /**
   * Records are malformed, or values do not fit their type.
   *
   * @default - critical, above 0%
   */
  readonly schema?: ThresholdAlertSpec;
  /**
   * References find no parent.
   *
   * @default - high, above 0.1%
   */
  readonly references?: ThresholdAlertSpec;
  /**
   * Rows fail any other row rule.
   *
   * @default - high, above 0.5%
   */
  readonly businessRule?: ThresholdAlertSpec;
  /**
   * A metric differs from its recomputation. `above` is a share of the recomputed value.
   *
   * @default - high, above 1%
   */
  readonly discrepancy?: ThresholdAlertSpec;
  /**
   * Required values are missing.
   *
   * @default - medium, above 1%
   */
  readonly completeness?: ThresholdAlertSpec;
  /**
   * A file takes longer than its dataset's `sla`.
   *
   * @default - medium
   */
  readonly delay?: AlertSpec;
  /**
   * A batch or a gold build is halted.
   *
   * @default - critical
   */
  readonly halted?: AlertSpec;
  /**
   * A table rule or file check with the action `warn` fails.
   *
   * @default - medium
   */
  readonly warning?: AlertSpec;
  /**
   * A file that a dataset has `expected` has not come.
   *
   * @default - high
   */
  readonly missing?: AlertSpec;
}

/** Every kind of alert. */
export interface LakehouseAlertsSpec extends TableAlertsSpec {
  /**
   * No dataset takes an uploaded file.
   *
   * @default - high
   */
  readonly unmatched?: AlertSpec;
  /**
   * The workflow cannot finish a file.
   *
   * @default - critical
   */
  readonly crashed?: AlertSpec;
}

/** How quality is scored, and when it is worth an alert. */
export interface QualitySpec {
  /**
   * How much each measure and layer counts.
   *
   * @default - all count the same
   */
  readonly weights?: ScoreWeights;
  /**
   * The threshold and severity of each kind of alert, and whether it is raised.
   *
   * @default - the defaults of each kind
   */
  readonly alerts?: LakehouseAlertsSpec;
  /**
   * How long repeats of an open alert are counted and not sent.
   *
   * @default "6h"
   */
  readonly remindAfter?: string;
  /**
   * How long a file may take from its arrival until its batch is finished.
   *
   * @default "15m"
   */
  readonly sla?: string;
}

/** Where one table departs from the spec's `quality`. */
export interface TableQualitySpec {
  /**
   * How much the table counts beside the others in each measure. 0 leaves it out of the lakehouse's scores.
   *
   * @default 1
   */
  readonly weight?: number;
  /**
   * The alert settings that differ for this table.
   *
   * @default - those of the spec
   */
  readonly alerts?: TableAlertsSpec;
  /**
   * How long repeats of the table's open alerts are counted and not sent.
   *
   * @default - that of the spec
   */
  readonly remindAfter?: string;
}

/** A day of the week. */
export type Weekday = 'mon' | 'tue' | 'wed' | 'thu' | 'fri' | 'sat' | 'sun';

/** When a dataset's files are due: `every` so often, or each day `by` a time. */
export interface ExpectedDelivery {
  /**
   * The longest time between two files, such as `"6h"`.
   *
   * @default - no limit
   */
  readonly every?: string;
  /**
   * The time of day, such as `"09:00"` in the spec's time zone, by which the day's file is due.
   *
   * @default - no daily deadline
   */
  readonly by?: string;
  /**
   * The time of day from which a file counts as that day's. One that is not before `by` is on the day before.
   *
   * @default "00:00"
   */
  readonly from?: string;
  /**
   * The days on which `by` applies.
   *
   * @default - every day
   */
  readonly on?: readonly Weekday[];
}
