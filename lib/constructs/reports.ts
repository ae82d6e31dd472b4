import type * as cloudwatch from 'aws-cdk-lib/aws-cloudwatch';
import * as events from 'aws-cdk-lib/aws-events';
import { LambdaFunction } from 'aws-cdk-lib/aws-events-targets';
import type * as iam from 'aws-cdk-lib/aws-iam';
import type * as lambda from 'aws-cdk-lib/aws-lambda';
import type * as sns from 'aws-cdk-lib/aws-sns';
import { Construct } from 'constructs';
import { instantAt, weekdayOf } from '../quality/report/calendar';
import { PERIODS, type Period } from '../quality/report/types';
import type { Alerts } from './alerts';
import { checkKey } from './keys';
import type { LakeTables } from './lake-tables';
import { titled } from './names';
import { refuse } from './refuse';

/** When reports are written, and who is told. */
export interface ReportOptions {
  /**
   * When to write the report on the day before. With `false` there is none.
   *
   * @default - each day at 06:00 in the spec's time zone, as its clocks stand in January
   */
  readonly daily?: events.Schedule | false;
  /**
   * When to write the report on the seven days before. With `false` there is none.
   *
   * @default - each Monday at the time of the daily default
   */
  readonly weekly?: events.Schedule | false;
  /**
   * The standard topic that gets each report's summary and link. With `false` none is sent.
   *
   * @default - the topic of medium alerts
   */
  readonly topic?: sns.ITopic | false;
}

export interface ScheduledReportsProps extends ReportOptions {
  /** The lake to report on. The reports go in the folder `reports` of its buckets. */
  readonly tables: LakeTables;
  /** Where a failure to write a report is announced. */
  readonly alerts: Alerts;
}

/** What a schedule gives the function. */
export interface ReportRequest {
  readonly period: Period;
  /** The event's id, which a retry keeps. */
  readonly id: string;
  /** When it was due, as an ISO instant. */
  readonly time: string;
}

/** The function's `ASSAY_OPTIONS`. */
export interface ReportSettings {
  readonly sendsSummary: boolean;
}

/** Writes the daily and the weekly report to S3 as HTML and JSON, and sends a summary of each. */
export class ScheduledReports extends Construct {
  readonly handler: lambda.IFunction;
  /** In alarm when a report could not be written or announced. */
  readonly failureAlarm: cloudwatch.Alarm;
  private readonly tables: LakeTables;

  constructor(scope: Construct, id: string, props: ScheduledReportsProps) {
    super(scope, id);
    const { tables, alerts, topic } = props;
    const { name, _model: model, _handlers: handlers } = (this.tables = tables);
    if (topic && topic.fifo) refuse(this, "The reports' topic is a FIFO topic. Give a standard one.");
    if (topic) checkKey(this, "The key of the reports' topic", topic.masterKey);
    const arn = topic ? topic.topicArn : undefined;
    this.handler = handlers.create(this, 'Write', {
      name: 'scheduled-report',
      description: 'writes the daily and weekly reports.',
      // It counts rows in bronze and silver. In control it notes what it has announced.
      access: { bronze: 'read', silver: 'read', quarantine: 'read', quality: 'read', control: 'write' },
      writesReports: true,
      ...(topic === undefined && { alerts }),
      ...(arn !== undefined && { topics: { critical: arn, high: arn, medium: arn } }),
      settings: { ASSAY_OPTIONS: { sendsSummary: topic !== false } satisfies ReportSettings },
    });
    if (topic) topic.grantPublish(this.handler);

    for (const period of PERIODS) {
      const schedule = props[period] ?? usualSchedule(period, model.timeZone);
      if (!schedule) continue;
      const request: ReportRequest = { period, id: events.EventField.eventId, time: events.EventField.time };
      new events.Rule(this, titled(period), {
        description: `Starts the ${period} report of ${name}.`,
        schedule,
        targets: [new LambdaFunction(this.handler, { event: events.RuleTargetInput.fromObject(request) })],
      });
    }
    this.failureAlarm = alerts._alarmOnAny(
      this,
      'Failing',
      this.handler.metricErrors(),
      `A report of ${name} failed. Read the function's logs, or make it with "assay report --stack".`,
      'medium',
    );
  }

  /** Lets the grantee read the reports, which show values of the rows that failed, but for sensitive ones. */
  grantRead(grantee: iam.IGrantable): iam.Grant {
    return this.tables.buckets.grantReadReports(grantee);
  }
}

/** A rule's schedule is in UTC. The day is a fixed Monday, so that the template does not change with the season. */
function usualSchedule(period: Period, timeZone: string): events.Schedule {
  const instant = instantAt('2026-01-05', '06:00', timeZone);
  const at = new Date(instant);
  return events.Schedule.cron({
    hour: String(at.getUTCHours()),
    minute: String(at.getUTCMinutes()),
    weekDay: period === 'weekly' ? weekdayOf(instant).toUpperCase() : undefined,
  });
}
