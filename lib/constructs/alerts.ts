import { ArnFormat, RemovalPolicy, Stack } from 'aws-cdk-lib';
import * as cloudwatch from 'aws-cdk-lib/aws-cloudwatch';
import { SnsAction } from 'aws-cdk-lib/aws-cloudwatch-actions';
import * as iam from 'aws-cdk-lib/aws-iam';
import * as kms from 'aws-cdk-lib/aws-kms';
import * as sns from 'aws-cdk-lib/aws-sns';
import { EmailSubscription } from 'aws-cdk-lib/aws-sns-subscriptions';
import { Construct } from 'constructs';
import type { Severity } from '../spec/rule-types';

/** A topic per severity, and the alarms that publish to the critical one. */
export class Alerts extends Construct {
  readonly topics: Readonly<Record<Severity, sns.ITopic>>;
  readonly alarms: cloudwatch.IAlarm[] = [];
  private readonly key: kms.IKey;

  constructor(scope: Construct, id: string, name: string, emails: readonly string[]) {
    super(scope, id);
    // CloudWatch cannot publish through the key that AWS manages for SNS.
    this.key = new kms.Key(this, 'Key', {
      description: `Encrypts the alerts of ${name}.`,
      enableKeyRotation: true,
      // It protects only messages on their way.
      removalPolicy: RemovalPolicy.DESTROY,
    });
    const topic = (topicId: string): sns.Topic => {
      const created = new sns.Topic(this, topicId, {
        displayName: `Assay ${name} ${topicId.toLowerCase()}`,
        masterKey: this.key,
        enforceSSL: true,
      });
      for (const email of new Set(emails)) created.addSubscription(new EmailSubscription(email));
      return created;
    };
    this.topics = { critical: topic('Critical'), high: topic('High'), medium: topic('Medium') };
    this.admitAlarms();
  }

  get topicArns(): Record<Severity, string> {
    const { critical, high, medium } = this.topics;
    return { critical: critical.topicArn, high: high.topicArn, medium: medium.topicArn };
  }

  grantPublish(grantee: iam.IGrantable): void {
    iam.Grant.addToPrincipal({ grantee, actions: ['sns:Publish'], resourceArns: Object.values(this.topicArns) });
    this.key.grant(grantee, 'kms:Decrypt', 'kms:GenerateDataKey');
  }

  /** Raises a critical alert when the metric is above zero. */
  alarmOnAny(id: string, metric: cloudwatch.IMetric, alarmDescription: string): void {
    const alarm = new cloudwatch.Alarm(this, id, {
      metric,
      alarmDescription,
      threshold: 0,
      comparisonOperator: cloudwatch.ComparisonOperator.GREATER_THAN_THRESHOLD,
      evaluationPeriods: 1,
      treatMissingData: cloudwatch.TreatMissingData.NOT_BREACHING,
    });
    alarm.addAlarmAction(new SnsAction(this.topics.critical));
    this.alarms.push(alarm);
  }

  /** An alarm action grants nothing by itself, on the topic or on its key. */
  private admitAlarms(): void {
    const stack = Stack.of(this);
    const principals = [new iam.ServicePrincipal('cloudwatch.amazonaws.com')];
    const ownAlarms = stack.formatArn({
      service: 'cloudwatch',
      resource: 'alarm',
      resourceName: '*',
      arnFormat: ArnFormat.COLON_RESOURCE_NAME,
    });
    for (const topic of Object.values(this.topics)) {
      topic.addToResourcePolicy(
        new iam.PolicyStatement({
          principals,
          actions: ['sns:Publish'],
          resources: [topic.topicArn],
          conditions: { ArnLike: { 'aws:SourceArn': ownAlarms } },
        }),
      );
    }
    this.key.addToResourcePolicy(
      new iam.PolicyStatement({
        principals,
        actions: ['kms:Decrypt', 'kms:GenerateDataKey*'],
        resources: ['*'],
        conditions: { StringEqualsIfExists: { 'aws:SourceAccount': stack.account } },
      }),
    );
  }
}
