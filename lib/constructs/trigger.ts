import { Duration } from 'aws-cdk-lib';
import * as events from 'aws-cdk-lib/aws-events';
import { SfnStateMachine } from 'aws-cdk-lib/aws-events-targets';
import type * as s3 from 'aws-cdk-lib/aws-s3';
import * as sqs from 'aws-cdk-lib/aws-sqs';
import type * as sfn from 'aws-cdk-lib/aws-stepfunctions';
import { Construct } from 'constructs';
import type { Alerts } from './alerts';

export interface UploadTriggerProps {
  readonly name: string;
  readonly bucket: s3.IBucket;
  readonly stateMachine: sfn.IStateMachine;
  readonly alerts: Alerts;
}

/** Starts the workflow for each object that is created in the bucket. */
export class UploadTrigger extends Construct {
  readonly deadLetterQueue: sqs.IQueue;

  constructor(scope: Construct, id: string, { name, bucket, stateMachine, alerts }: UploadTriggerProps) {
    super(scope, id);
    this.deadLetterQueue = new sqs.Queue(this, 'DeadLetters', {
      // EventBridge cannot send through the KMS key that AWS manages for SQS.
      encryption: sqs.QueueEncryption.SQS_MANAGED,
      enforceSSL: true,
      retentionPeriod: Duration.days(14),
    });
    new events.Rule(this, 'Rule', {
      description: `Starts the workflow of ${name} for each upload.`,
      eventPattern: {
        source: ['aws.s3'],
        detailType: ['Object Created'],
        detail: { bucket: { name: [bucket.bucketName] } },
      },
      targets: [new SfnStateMachine(stateMachine, { deadLetterQueue: this.deadLetterQueue })],
    });
    alerts.alarmOnAny(
      'DeadLetters',
      this.deadLetterQueue.metricApproximateNumberOfMessagesVisible(),
      `An upload could not start the workflow of ${name}. Start it with each message in the dead-letter queue as input.`,
    );
  }
}
