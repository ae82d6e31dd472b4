import { ArnFormat, RemovalPolicy, Stack, Token } from 'aws-cdk-lib';
import * as cloudwatch from 'aws-cdk-lib/aws-cloudwatch';
import { SnsAction } from 'aws-cdk-lib/aws-cloudwatch-actions';
import * as iam from 'aws-cdk-lib/aws-iam';
import * as kms from 'aws-cdk-lib/aws-kms';
import * as sns from 'aws-cdk-lib/aws-sns';
import { EmailSubscription } from 'aws-cdk-lib/aws-sns-subscriptions';
import { Construct } from 'constructs';
import { suggestion } from '../common/words';
import type { Severity } from '../spec/rule-types';
import { allow } from './folder-access';
import { checkKey, isManagedByAws } from './keys';
import { defaultName, titled } from './names';
import { refuse } from './refuse';

const SEVERITIES: readonly Severity[] = ['critical', 'high', 'medium'];

/** Who hears of problems. */
export interface AlertOptions {
  /**
   * Addresses to subscribe to every severity. Each subscription must be confirmed by its recipient.
   *
   * @default - none
   */
  readonly emails?: readonly string[];
  /**
   * Addresses to subscribe to one severity.
   *
   * @default - none
   */
  readonly emailsBySeverity?: Readonly<Partial<Record<Severity, readonly string[]>>>;
  /**
   * Standard topics of your own. One topic may serve several severities.
   *
   * @default - a new topic for each severity
   */
  readonly topics?: Readonly<Partial<Record<Severity, sns.ITopic>>>;
  /**
   * Encrypts the topics that are created. Functions may also use it for a topic that was imported without its key.
   *
   * @default - a new key
   */
  readonly encryptionKey?: kms.IKey;
}

export interface AlertsProps extends AlertOptions {
  /**
   * Shown as the sender of emails.
   *
   * @default - made from the stack's name and the construct's path
   */
  readonly name?: string;
}

/** A topic for each severity, which functions and alarms in any stack can publish to. */
export class Alerts extends Construct {
  readonly topics: Readonly<Record<Severity, sns.ITopic>>;
  private readonly added: cloudwatch.IAlarm[] = [];
  private readonly keys: readonly kms.IKey[];

  constructor(scope: Construct, id: string, props: AlertsProps = {}) {
    super(scope, id);
    this.checkProps(props);
    const { name = defaultName(this, undefined), emails = [], emailsBySeverity = {} } = props;
    let key = props.encryptionKey;
    const topicOf = (severity: Severity): sns.ITopic => {
      const own = props.topics?.[severity];
      if (own) return own;
      // CloudWatch cannot publish through the key that AWS manages for SNS.
      key ??= new kms.Key(this, 'Key', {
        description: `Encrypts the alerts of ${name}.`,
        enableKeyRotation: true,
        // It protects only messages on their way.
        removalPolicy: RemovalPolicy.DESTROY,
      });
      const displayName = `Assay ${name} ${severity}`;
      return new sns.Topic(this, titled(severity), { displayName, masterKey: key, enforceSSL: true });
    };
    this.topics = { critical: topicOf('critical'), high: topicOf('high'), medium: topicOf('medium') };
    this.keys = [
      ...new Set(this.topicsOf(SEVERITIES).flatMap((topic) => topic.masterKey ?? props.encryptionKey ?? [])),
    ];

    for (const email of new Set([...emails, ...Object.values(emailsBySeverity).flat()])) {
      const wanted = SEVERITIES.filter((level) => emails.includes(email) || emailsBySeverity[level]?.includes(email));
      this.addSubscription(new EmailSubscription(email), wanted);
    }
    this.admitAlarms();
  }

  /** Every alarm that was added. */
  get alarms(): readonly cloudwatch.IAlarm[] {
    return this.added;
  }

  /** @internal */
  get _topicArns(): Record<Severity, string> {
    const { critical, high, medium } = this.topics;
    return { critical: critical.topicArn, high: high.topicArn, medium: medium.topicArn };
  }

  /** The topics of some severities, each once. A Slack or Teams channel takes them as its notification topics. */
  topicsOf(severities: readonly Severity[] = SEVERITIES): sns.ITopic[] {
    this.checkSeverities('Alerts', severities);
    return [...new Set(severities.map((severity) => this.topics[severity]))];
  }

  /** Subscribes a queue, a function, a URL or an address to some severities, by default all. */
  addSubscription(subscription: sns.ITopicSubscription, severities?: readonly Severity[]): void {
    for (const topic of this.topicsOf(severities)) topic.addSubscription(subscription);
  }

  /** Lets the grantee publish to the topic of every severity, and use their key. */
  grantPublish(grantee: iam.IGrantable): iam.Grant {
    const keyArns = this.keys.map(({ keyArn }) => keyArn);
    allow(grantee, ['kms:Decrypt', 'kms:GenerateDataKey'], keyArns);
    const resourceArns = this.topicsOf().map(({ topicArn }) => topicArn);
    return iam.Grant.addToPrincipal({ grantee, actions: ['sns:Publish'], resourceArns });
  }

  /** Announces the alarm on a severity's topic. */
  addAlarm(alarm: cloudwatch.AlarmBase, severity: Severity = 'critical'): void {
    alarm.addAlarmAction(...this.topicsOf([severity]).map((topic) => new SnsAction(topic)));
    this.added.push(alarm);
  }

  /**
   * Raises an alert when the metric is above zero. The alarm goes in `scope`, beside what it watches.
   *
   * @internal
   */
  _alarmOnAny(
    scope: Construct,
    id: string,
    metric: cloudwatch.IMetric,
    alarmDescription: string,
    severity?: Severity,
  ): cloudwatch.Alarm {
    const alarm = new cloudwatch.Alarm(scope, id, {
      metric,
      alarmDescription,
      threshold: 0,
      comparisonOperator: cloudwatch.ComparisonOperator.GREATER_THAN_THRESHOLD,
      evaluationPeriods: 1,
      treatMissingData: cloudwatch.TreatMissingData.NOT_BREACHING,
    });
    this.addAlarm(alarm, severity);
    return alarm;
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
    for (const topic of this.topicsOf()) {
      topic.addToResourcePolicy(
        new iam.PolicyStatement({
          principals,
          actions: ['sns:Publish'],
          resources: [topic.topicArn],
          conditions: { ArnLike: { 'aws:SourceArn': ownAlarms } },
        }),
      );
    }
    for (const key of this.keys) {
      key.addToResourcePolicy(
        new iam.PolicyStatement({
          principals,
          actions: ['kms:Decrypt', 'kms:GenerateDataKey*'],
          resources: ['*'],
          conditions: { StringEqualsIfExists: { 'aws:SourceAccount': stack.account } },
        }),
      );
    }
  }

  private checkProps({ emails = [], emailsBySeverity = {}, topics = {}, encryptionKey }: AlertsProps): void {
    this.checkSeverities('emailsBySeverity', Object.keys(emailsBySeverity));
    this.checkSeverities('topics', Object.keys(topics));
    const addresses = [...emails, ...Object.values(emailsBySeverity).flat()];
    const bad = addresses.find((email) => !Token.isUnresolved(email) && !/^[^\s@]+@[^\s@]+$/.test(email));
    if (bad !== undefined) refuse(this, `The emails have ${JSON.stringify(bad)}, which is not one address.`);
    const fifo = SEVERITIES.find((severity) => topics[severity]?.fifo);
    if (fifo) refuse(this, `topics.${fifo} is a FIFO topic, which alarms and emails cannot use. Give a standard one.`);
    const ofTopics = SEVERITIES.map(
      (severity) => [`The key of topics.${severity}`, topics[severity]?.masterKey] as const,
    );
    for (const [label, key] of [['encryptionKey', encryptionKey] as const, ...ofTopics]) {
      checkKey(this, label, key);
      if (key && isManagedByAws(key)) {
        refuse(this, `${label} is a key that AWS manages, through which no alarm can publish. Give a key of your own.`);
      }
    }
  }

  private checkSeverities(label: string, names: readonly string[]): void {
    const unknown = names.find((name) => !SEVERITIES.some((severity) => severity === name));
    if (unknown !== undefined)
      refuse(this, `${label} needs the names of severities. ${suggestion(unknown, SEVERITIES)}`);
  }
}
