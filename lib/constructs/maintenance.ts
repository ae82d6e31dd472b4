import { Duration } from 'aws-cdk-lib';
import type * as cloudwatch from 'aws-cdk-lib/aws-cloudwatch';
import * as events from 'aws-cdk-lib/aws-events';
import { LambdaFunction } from 'aws-cdk-lib/aws-events-targets';
import type * as lambda from 'aws-cdk-lib/aws-lambda';
import { Construct } from 'constructs';
import { AREAS } from '../lake/store';
import type { Alerts } from './alerts';
import { objectsIn } from './bucket-location';
import { allow } from './folder-access';
import { LAYERS } from './handler-contract';
import type { LakeTables } from './lake-tables';
import { refuse } from './refuse';

const SHORTEST_RETENTION = Duration.days(1);

/** How the tables are kept in order. */
export interface MaintenanceOptions {
  /**
   * When it runs. One run starts work for ten minutes, and the next takes up the rest.
   *
   * @default - every 6 hours
   */
  readonly schedule?: events.Schedule;
  /**
   * How long a file that a table no longer has is kept, and so how far back `assay restore` can go. At least a day.
   *
   * @default - each table's `delta.deletedFileRetentionDuration`, or else 7 days
   */
  readonly retention?: Duration;
}

export interface MaintenanceProps extends MaintenanceOptions {
  /** The lake to maintain. */
  readonly tables: LakeTables;
  /** Where a failure is announced. */
  readonly alerts: Alerts;
}

/** The function's `ASSAY_OPTIONS`. */
export interface MaintenanceSettings {
  readonly retentionMs?: number;
}

/** Runs `assay maintain` on a schedule: it compacts small files, writes checkpoints and deletes expired files. */
export class Maintenance extends Construct {
  readonly handler: lambda.IFunction;
  /** In alarm when a table could not be maintained. */
  readonly failureAlarm: cloudwatch.Alarm;

  constructor(scope: Construct, id: string, props: MaintenanceProps) {
    super(scope, id);
    const { tables, alerts, retention, schedule = events.Schedule.rate(Duration.hours(6)) } = props;
    const { name, _handlers: handlers, buckets } = tables;
    const retentionMs = retention?.isUnresolved() ? NaN : retention?.toMilliseconds();
    if (retention && !(Number(retentionMs) >= SHORTEST_RETENTION.toMilliseconds())) {
      const why = 'since a running batch may read files that long. Give a fixed time of a day or more.';
      refuse(this, `The retention is ${retention.toHumanString()}. It must be at least a day, ${why}`);
    }
    this.handler = handlers.create(this, 'Maintain', {
      name: 'maintain',
      description: 'compacts the tables and deletes their expired files.',
      access: Object.fromEntries(AREAS.map((area) => [area, 'discard'])),
      settings: { ASSAY_OPTIONS: { retentionMs } satisfies MaintenanceSettings },
    });
    // Spark leaves marker files beside its Parquet. The pattern cannot match a log, since no table's name has a hyphen.
    const ofSpark = LAYERS.map((layer) => objectsIn(buckets.folders[layer], '*/spark-*'));
    allow(this.handler, ['s3:DeleteObject'], ofSpark);
    new events.Rule(this, 'Schedule', {
      description: `Starts the maintenance of ${name}.`,
      schedule,
      targets: [new LambdaFunction(this.handler)],
    });
    this.failureAlarm = alerts._alarmOnAny(
      this,
      'Failing',
      this.handler.metricErrors(),
      `The maintenance of ${name} failed. Read the function's logs, or run "assay maintain --stack".`,
      'medium',
    );
  }
}
