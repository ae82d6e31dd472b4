import { Duration } from 'aws-cdk-lib';
import type * as events from 'aws-cdk-lib/aws-events';
import type * as lambda from 'aws-cdk-lib/aws-lambda';
import { Construct } from 'constructs';
import type { Alerts } from './alerts';
import { allow } from './folder-access';
import type { HandlerOptions, Handlers } from './handlers';
import type { SparkJob } from './spark-job';

export interface StepsProps {
  readonly handlers: Handlers;
  readonly alerts: Alerts;
  readonly eventBus: Pick<events.IEventBus, 'eventBusArn'>;
  readonly spark?: SparkJob;
}

/** A function for each step of the workflow, able to reach only what that step needs. */
export class Steps extends Construct {
  readonly raw: lambda.IFunction;
  readonly bronze: lambda.IFunction;
  readonly silver: lambda.IFunction;
  readonly record: lambda.IFunction;
  readonly release: lambda.IFunction;
  readonly gold: lambda.IFunction;
  readonly report: lambda.IFunction;
  /** Takes over from the functions what is too big for them. */
  readonly spark?: SparkJob;

  constructor(scope: Construct, id: string, { handlers, alerts, eventBus, spark }: StepsProps) {
    super(scope, id);
    this.spark = spark;
    const onTables = (stepId: string, options: HandlerOptions): lambda.IFunction => {
      const handler = handlers.create(this, stepId, { ...options, settings: { ASSAY_SPARK: spark?._setting } });
      spark?._grantAsk(handler);
      return handler;
    };
    const recording = { control: 'discard', quarantine: 'discard', quality: 'discard' } as const;
    this.raw = onTables('Raw', {
      name: 'raw',
      description: 'claims an uploaded file for its dataset.',
      access: { control: 'write', silver: 'commit' },
      readsRaw: true,
    });
    this.bronze = onTables('Bronze', {
      name: 'bronze',
      description: 'checks a file and stores its records as text.',
      access: { control: 'write', bronze: 'discard' },
      readsRaw: true,
    });
    this.silver = onTables('Silver', {
      name: 'silver',
      description: 'judges rows and publishes those that pass.',
      access: {
        control: 'write',
        bronze: 'read',
        silver: 'discard',
        gold: 'read',
        quarantine: 'discard',
        quality: 'read',
      },
    });
    this.record = onTables('Record', {
      name: 'record',
      description: 'records a batch in quarantine and the quality tables.',
      // Now and then it joins the small files of bronze and silver.
      access: { ...recording, bronze: 'discard', silver: 'discard', gold: 'commit' },
    });
    this.release = onTables('Release', {
      name: 'release',
      description: 'publishes the rows and batches that only waited for a parent.',
      access: { ...recording, bronze: 'discard', silver: 'discard', gold: 'read' },
    });
    this.gold = onTables('Gold', {
      name: 'gold',
      description: 'builds the gold tables that are stale.',
      access: { ...recording, silver: 'read', gold: 'discard' },
    });
    this.report = handlers.create(this, 'Report', {
      name: 'report',
      description: 'sends alerts, metrics and events.',
      access: { control: 'write', silver: 'read', gold: 'read', quality: 'read' },
      lightTimeout: Duration.minutes(5),
      alerts,
      settings: { ASSAY_EVENT_BUS: eventBus.eventBusArn },
    });
    allow(this.report, ['events:PutEvents'], [eventBus.eventBusArn]);
  }
}
