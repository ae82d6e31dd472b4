import { Duration } from 'aws-cdk-lib';
import type * as lambda from 'aws-cdk-lib/aws-lambda';
import { Construct } from 'constructs';
import type { Alerts } from './alerts';
import type { Handlers } from './handlers';
import type { Storage } from './storage';

export interface StepsProps {
  readonly handlers: Handlers;
  readonly storage: Storage;
  readonly alerts: Alerts;
}

/** A function for each step of the workflow, able to reach only what that step needs. */
export class Steps extends Construct {
  readonly raw: lambda.IFunction;
  readonly bronze: lambda.IFunction;
  readonly silver: lambda.IFunction;
  readonly record: lambda.IFunction;
  readonly gold: lambda.IFunction;
  readonly report: lambda.IFunction;

  constructor(scope: Construct, id: string, { handlers, storage, alerts }: StepsProps) {
    super(scope, id);
    this.raw = handlers.create(this, 'Raw', {
      name: 'raw',
      description: 'claims an uploaded file for its dataset.',
      access: { control: 'write', silver: 'commit' },
    });
    this.bronze = handlers.create(this, 'Bronze', {
      name: 'bronze',
      description: 'checks a file and stores its records as text.',
      access: { control: 'write', bronze: 'discard' },
    });
    this.silver = handlers.create(this, 'Silver', {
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
    this.record = handlers.create(this, 'Record', {
      name: 'record',
      description: 'records a batch in quarantine and the quality tables.',
      access: { control: 'discard', silver: 'commit', gold: 'commit', quarantine: 'discard', quality: 'discard' },
    });
    this.gold = handlers.create(this, 'Gold', {
      name: 'gold',
      description: 'builds the gold tables that are stale.',
      access: { control: 'discard', silver: 'read', gold: 'discard', quarantine: 'discard', quality: 'discard' },
    });
    this.report = handlers.create(this, 'Report', {
      name: 'report',
      description: 'sends alerts and emits metrics.',
      access: { control: 'write', silver: 'read', gold: 'read' },
      lightTimeout: Duration.minutes(5),
      topics: alerts.topicArns,
    });
    storage.grantReadRawVersions(this.raw);
    storage.grantReadRawVersions(this.bronze);
    alerts.grantPublish(this.report);
  }
}
