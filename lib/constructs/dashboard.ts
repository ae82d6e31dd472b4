import { Duration } from 'aws-cdk-lib';
import * as cloudwatch from 'aws-cdk-lib/aws-cloudwatch';
import type * as logs from 'aws-cdk-lib/aws-logs';
import type * as sfn from 'aws-cdk-lib/aws-stepfunctions';
import { Construct } from 'constructs';
import { type MetricName, RULE_FAILED_EVENT, scoreMetricName } from '../quality/metrics';
import type { ScoreName } from '../quality/scores';
import { MEASURES, SCORED_LAYERS, measuresOf } from '../spec/quality';
import { qualifiedName } from '../spec/user-sql';
import { RAN_ON_SPARK_EVENT } from './handler-contract';
import type { LakeTables } from './lake-tables';
import { LONGEST_MONITOR_INTERVAL, lakehouseMetric } from './lakehouse-metric';
import type { SparkJob } from './spark-job';

const { GREEN, ORANGE, RED, PURPLE, GREY, BLUE, BROWN } = cloudwatch.Color;
const LAYER_COLORS = { bronze: BROWN, silver: GREY, gold: '#c9a227' };
const PERIOD = Duration.hours(1);
const FULL_WIDTH = 24;
const MAX_LINES = 100;
const MAX_ALARMS = 100;

export interface QualityDashboardProps {
  /** The lake to show. */
  readonly tables: LakeTables;
  /**
   * The workflow whose executions are shown.
   *
   * @default - no such graph
   */
  readonly stateMachine?: sfn.IStateMachine;
  /**
   * The Glue job whose work is listed.
   *
   * @default - no such list
   */
  readonly sparkJob?: SparkJob;
  /**
   * The alarms whose states are shown.
   *
   * @default - none
   */
  readonly alarms?: readonly cloudwatch.IAlarm[];
  /**
   * The dashboard's name, which must be unique in the account.
   *
   * @default - chosen by CloudFormation
   */
  readonly dashboardName?: string;
}

/** The scores and their trends, what became of files and rows, and whether the workflow is healthy and in time. */
export class QualityDashboard extends Construct {
  readonly dashboard: cloudwatch.Dashboard;

  constructor(scope: Construct, id: string, props: QualityDashboardProps) {
    super(scope, id);
    const { tables, alarms = [], dashboardName } = props;
    const { name } = tables;
    const states = {
      title: `Alarms of ${name}`,
      alarms: alarms.slice(0, MAX_ALARMS),
      width: FULL_WIDTH,
      height: 3,
      // This puts those in alarm first, where they are seen without scrolling.
      sortBy: cloudwatch.AlarmStatusWidgetSortBy.STATE_UPDATED_TIMESTAMP,
    };
    this.dashboard = new cloudwatch.Dashboard(this, 'Default', {
      dashboardName,
      defaultInterval: Duration.days(7),
      // Otherwise the gauge would be averaged over whatever period suits the chosen range.
      periodOverride: cloudwatch.PeriodOverride.INHERIT,
      widgets: [
        ...(alarms.length > 0 ? [[new cloudwatch.AlarmStatusWidget(states)]] : []),
        ...scoreRows(name),
        ...flowRows(props),
        ...(props.sparkJob ? [[sparkSteps(props.sparkJob, tables._handlers.logGroup)]] : []),
      ],
    });
  }

  /** Adds a row of your own widgets at the bottom. */
  addWidgets(...widgets: cloudwatch.IWidget[]): void {
    this.dashboard.addWidgets(...widgets);
  }
}

function scoreRows(name: string): cloudwatch.IWidget[][] {
  const score = (which: ScoreName, label: string, color?: string): cloudwatch.Metric =>
    lakehouseMetric(name, scoreMetricName(which)).with({ label, color, period: LONGEST_MONITOR_INTERVAL });
  const overall = score('overall', 'Overall', BLUE);
  const layers = SCORED_LAYERS.map((layer) => score(layer, layer, LAYER_COLORS[layer]));
  const hourly = [overall, ...layers].map((metric) => metric.with({ period: PERIOD }));
  return [
    [
      new cloudwatch.GaugeWidget({
        title: 'Overall score, last 24 hours',
        metrics: [overall],
        leftYAxis: { min: 0, max: 100 },
        width: 6,
      }),
      new cloudwatch.GraphWidget({
        title: 'Layer scores, last 24 hours',
        view: cloudwatch.GraphWidgetView.BAR,
        left: layers,
        leftYAxis: { min: 0, max: 100, showUnits: false },
        width: 6,
      }),
      new cloudwatch.GraphWidget({
        title: 'Trend of the 24-hour scores',
        left: hourly,
        leftYAxis: { max: 100, showUnits: false },
        width: 12,
      }),
    ],
    SCORED_LAYERS.map(
      (layer) =>
        new cloudwatch.SingleValueWidget({
          title: `Measures of ${layer}, last 24 hours`,
          metrics: measuresOf(layer).map((measure) => score(measure, MEASURES[measure].title)),
          sparkline: true,
          width: FULL_WIDTH / SCORED_LAYERS.length,
          height: 4,
        }),
    ),
  ];
}

function flowRows({ tables: lake, stateMachine }: QualityDashboardProps): cloudwatch.IWidget[][] {
  const { name } = lake;
  const metric = (metricName: MetricName, label: string, color?: string): cloudwatch.Metric =>
    lakehouseMetric(name, metricName).with({ label, color, period: PERIOD });
  const datasets = lake._model.datasets.map(qualifiedName);
  const quarantined =
    datasets.length > MAX_LINES
      ? [metric('RowsQuarantined', 'All tables')]
      : datasets.map((table) => lakehouseMetric(name, 'RowsQuarantined', table).with({ label: table, period: PERIOD }));
  const files = [
    metric('FilesPublished', 'Published', GREEN),
    metric('FilesHalted', 'Halted', RED),
    metric('FilesRejected', 'Rejected', PURPLE),
    metric('FilesDuplicate', 'Duplicate', GREY),
    metric('FilesUnmatched', 'Unmatched', BROWN),
  ];
  const rows = [
    metric('RowsPublished', 'Published', GREEN),
    metric('RowsQuarantined', 'Quarantined', ORANGE),
    metric('RowsRecovered', 'Recovered', BLUE),
    metric('RowsHeld', 'Held', RED),
    metric('RowsDropped', 'Dropped', GREY),
  ];
  const duration = new cloudwatch.GraphWidget({
    title: 'Processing time against the SLA',
    left: [metric('SlaUsed', 'Most of an SLA used (%)', ORANGE)],
    leftAnnotations: [{ value: 100, label: 'SLA', color: RED }],
    leftYAxis: { min: 0 },
    right: [metric('ProcessingTime', 'Slowest file (s)', BLUE)],
    rightYAxis: { min: 0 },
    width: FULL_WIDTH / 2,
  });
  const executions = stateMachine && [
    stateMachine.metricSucceeded({ label: 'Succeeded', color: GREEN, period: PERIOD }),
    stateMachine.metricFailed({ label: 'Failed', color: RED, period: PERIOD }),
    stateMachine.metricTimedOut({ label: 'Timed out', color: ORANGE, period: PERIOD }),
  ];
  return [
    [totals('Files', files), totals('Rows', rows)],
    [graph('Quarantined rows per hour', quarantined), topRules(name, lake._handlers.logGroup)],
    [duration, graph('Datasets with a missing or overdue file', [metric('DatasetsLate', 'Late', RED)])],
    [
      graph('Files per hour', files, 3),
      graph('Gold builds', [metric('GoldPublished', 'Published', GREEN), metric('GoldHalted', 'Halted', RED)], 3),
      ...(executions ? [graph('Workflows', executions, 3)] : []),
    ],
  ];
}

function topRules(name: string, { logGroupName }: logs.ILogGroup): cloudwatch.IWidget {
  return new cloudwatch.LogQueryWidget({
    title: 'Top failing rules',
    logGroupNames: [logGroupName],
    queryLines: [
      `filter event = "${RULE_FAILED_EVENT}" and lakehouse = "${name}"`,
      'stats sum(failedRows) as rowsFailed, count(*) as batches by tableName, rule, action',
      'sort rowsFailed desc, batches desc',
      'limit 15',
    ],
    width: FULL_WIDTH / 2,
  });
}

function sparkSteps({ jobName }: SparkJob, { logGroupName }: logs.ILogGroup): cloudwatch.IWidget {
  return new cloudwatch.LogQueryWidget({
    title: `Steps that ran on the Glue job ${jobName}`,
    logGroupNames: [logGroupName],
    queryLines: [
      `filter event = "${RAN_ON_SPARK_EVENT}"`,
      'fields @timestamp, step, seconds, because, execution',
      'sort @timestamp desc',
      'limit 15',
    ],
    width: FULL_WIDTH,
  });
}

function totals(title: string, metrics: cloudwatch.IMetric[]): cloudwatch.IWidget {
  // Otherwise the numbers would be those of the last hour alone.
  return new cloudwatch.SingleValueWidget({ title, metrics, setPeriodToTimeRange: true, width: FULL_WIDTH / 2 });
}

function graph(title: string, left: cloudwatch.IMetric[], perRow = 2): cloudwatch.IWidget {
  return new cloudwatch.GraphWidget({ title, left, stacked: true, leftYAxis: { min: 0 }, width: FULL_WIDTH / perRow });
}
