import { Duration } from 'aws-cdk-lib';
import * as cloudwatch from 'aws-cdk-lib/aws-cloudwatch';
import type * as sfn from 'aws-cdk-lib/aws-stepfunctions';
import { Construct } from 'constructs';
import { DIMENSIONS, METRIC_NAMESPACE, type MetricName } from '../quality/metrics';
import type { Model } from '../spec/model';

const { GREEN, ORANGE, RED, PURPLE, GREY, BLUE, BROWN } = cloudwatch.Color;
const PERIOD = Duration.hours(1);
const FULL_WIDTH = 24;

/** The sum of one of the workflow's counts, over the whole lakehouse. */
export function countMetric(name: string, metricName: MetricName): cloudwatch.Metric {
  return new cloudwatch.Metric({
    namespace: METRIC_NAMESPACE,
    metricName,
    dimensionsMap: { [DIMENSIONS.lakehouse]: name },
    statistic: cloudwatch.Stats.SUM,
  });
}

export interface QualityDashboardProps {
  readonly name: string;
  readonly model: Model;
  readonly stateMachine: sfn.IStateMachine;
  readonly alarms: readonly cloudwatch.IAlarm[];
}

/** What arrived, what became of it, and whether the workflow is healthy. */
export class QualityDashboard extends Construct {
  readonly dashboard: cloudwatch.Dashboard;

  constructor(scope: Construct, id: string, { name, model, stateMachine, alarms }: QualityDashboardProps) {
    super(scope, id);
    const count = (metricName: MetricName, label: string, color?: string): cloudwatch.Metric =>
      countMetric(name, metricName).with({ label, color, period: PERIOD });
    const byDataset = (metricName: MetricName): cloudwatch.Metric[] =>
      model.datasets.map((dataset) =>
        count(metricName, dataset.name).with({
          dimensionsMap: { [DIMENSIONS.lakehouse]: name, [DIMENSIONS.table]: `silver.${dataset.name}` },
        }),
      );
    const files = [
      count('FilesPublished', 'Published', GREEN),
      count('FilesHalted', 'Halted', RED),
      count('FilesRejected', 'Rejected', ORANGE),
      count('FilesUnmatched', 'Unmatched', PURPLE),
      count('FilesDuplicate', 'Duplicate', GREY),
    ];
    const rows = [
      count('RowsPublished', 'Published', GREEN),
      count('RowsQuarantined', 'Quarantined', ORANGE),
      count('RowsHeld', 'Held', RED),
      count('RowsDropped', 'Dropped', BROWN),
      count('RowsSuperseded', 'Superseded', GREY),
    ];
    const executions = [
      stateMachine.metricSucceeded({ label: 'Succeeded', color: GREEN, period: PERIOD }),
      stateMachine.metricFailed({ label: 'Failed', color: RED, period: PERIOD }),
      stateMachine.metricTimedOut({ label: 'Timed out', color: ORANGE, period: PERIOD }),
    ];
    const slowest = stateMachine.metricTime({ label: 'Slowest', statistic: 'Maximum', color: BLUE, period: PERIOD });

    this.dashboard = new cloudwatch.Dashboard(this, 'Default', {
      defaultInterval: Duration.days(7),
      widgets: [
        [new cloudwatch.AlarmStatusWidget({ title: name, alarms: [...alarms], width: FULL_WIDTH, height: 2 })],
        [totals('Files', files), totals('Rows', rows)],
        [graph('Files per hour', files), graph('Rows per hour', rows)],
        [
          graph('Quarantined rows by dataset', byDataset('RowsQuarantined')),
          graph('Failed rules by dataset', byDataset('RulesFailed')),
        ],
        [
          graph('Gold builds', [count('GoldPublished', 'Published', GREEN), count('GoldHalted', 'Halted', RED)], 3),
          graph('Workflows', executions, 3),
          graph('Time from upload to gold', [slowest], 3),
        ],
      ],
    });
  }
}

function totals(title: string, metrics: cloudwatch.IMetric[]): cloudwatch.IWidget {
  // Otherwise the numbers would be those of the last hour alone.
  return new cloudwatch.SingleValueWidget({ title, metrics, setPeriodToTimeRange: true, width: FULL_WIDTH / 2 });
}

function graph(title: string, left: cloudwatch.IMetric[], perRow = 2): cloudwatch.IWidget {
  return new cloudwatch.GraphWidget({ title, left, stacked: true, leftYAxis: { min: 0 }, width: FULL_WIDTH / perRow });
}
