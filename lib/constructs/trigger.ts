import { Duration } from 'aws-cdk-lib';
import * as events from 'aws-cdk-lib/aws-events';
import { SfnStateMachine } from 'aws-cdk-lib/aws-events-targets';
import * as sqs from 'aws-cdk-lib/aws-sqs';
import type * as sfn from 'aws-cdk-lib/aws-stepfunctions';
import { Construct } from 'constructs';
import type { Alerts } from './alerts';
import type { BucketFolder } from './bucket-location';

export interface TriggerProps {
  readonly name: string;
  readonly stateMachine: sfn.IStateMachine;
  readonly alerts: Alerts;
  /** When to start it. */
  readonly rule: events.RuleProps;
  /** By default the event. */
  readonly input?: events.RuleTargetInput;
}

/** Starts a state machine from EventBridge. The rule is beside its target, so the bucket's stack does not need it. */
export class Trigger extends Construct {
  readonly deadLetterQueue: sqs.IQueue;

  constructor(scope: Construct, id: string, { name, stateMachine, alerts, rule, input }: TriggerProps) {
    super(scope, id);
    const deadLetterQueue = (this.deadLetterQueue = new sqs.Queue(this, 'DeadLetters', {
      // EventBridge cannot send through the KMS key that AWS manages for SQS.
      encryption: sqs.QueueEncryption.SQS_MANAGED,
      enforceSSL: true,
      retentionPeriod: Duration.days(14),
    }));
    new events.Rule(this, 'Rule', {
      description: `Starts the workflow of ${name}.`,
      ...rule,
      targets: [new SfnStateMachine(stateMachine, { deadLetterQueue, input })],
    });
    alerts._alarmOnAny(
      this,
      'Undelivered',
      deadLetterQueue.metricApproximateNumberOfMessagesVisible(),
      `An event could not start the workflow of ${name}. Start it with each message in the dead-letter queue as input.`,
    );
  }
}

/** The events of the objects that are created in a folder. */
export function uploadsTo({ bucket, prefix }: BucketFolder): events.EventPattern {
  // AWS does not say whether these events URL-encode their keys.
  const spellings = new Set([prefix, prefix.replaceAll('=', '%3D')]);
  return {
    source: ['aws.s3'],
    detailType: ['Object Created'],
    detail: {
      bucket: { name: [bucket.bucketName] },
      ...(prefix !== '' && { object: { key: [...spellings].map((spelling) => ({ prefix: spelling })) } }),
    },
  };
}
