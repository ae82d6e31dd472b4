import { CfnOutput, RemovalPolicy, Size, Stack, Token } from 'aws-cdk-lib';
import type * as cloudwatch from 'aws-cdk-lib/aws-cloudwatch';
import * as iam from 'aws-cdk-lib/aws-iam';
import { RetentionDays } from 'aws-cdk-lib/aws-logs';
import type * as s3 from 'aws-cdk-lib/aws-s3';
import type * as sns from 'aws-cdk-lib/aws-sns';
import type * as sqs from 'aws-cdk-lib/aws-sqs';
import type * as sfn from 'aws-cdk-lib/aws-stepfunctions';
import { Construct } from 'constructs';
import { UsageError } from '../common/errors';
import { suggestion } from '../common/words';
import { assertSpecBindsSync } from '../pipeline/bind-sync';
import type { Severity } from '../spec/rule-types';
import type { MetricName } from '../quality/metrics';
import { resolveSpec } from '../spec/resolve';
import { validateSpec } from '../spec/validate';
import { Alerts } from './alerts';
import { Catalog, LAYERS, type Layer } from './catalog';
import { QualityDashboard, countMetric } from './dashboard';
import { Handlers } from './handlers';
import type { LakehouseProps } from './lakehouse-props';
import { defaultName, nameProblem, topLevelStack } from './names';
import { Steps } from './steps';
import { Storage } from './storage';
import { Tables } from './tables';
import { UploadTrigger } from './trigger';
import { Workflow } from './workflow';

const MEMORY_MIB = { least: 512, most: 10_240 };

/**
 * A lakehouse that checks every file before it publishes it. A file that is uploaded to `rawBucket` goes through
 * bronze and silver to gold, and Athena can query every table from the moment of the deploy.
 *
 * @example
 * new Lakehouse(this, 'Shop', { spec: shop, environment: 'prod', alerts: { emails: ['data@example.com'] } });
 */
export class Lakehouse extends Construct {
  /** What the names of its databases and rulesets start with. */
  readonly name: string;
  /** Where files are uploaded. */
  readonly rawBucket: s3.IBucket;
  /** Holds every record as text. */
  readonly bronzeBucket: s3.IBucket;
  /** Holds the rows that passed. */
  readonly silverBucket: s3.IBucket;
  /** Holds the gold tables. */
  readonly goldBucket: s3.IBucket;
  /** Holds the rows that failed, with their reasons. */
  readonly quarantineBucket: s3.IBucket;
  /** Holds the quality tables, and the records that make each file count once. */
  readonly qualityBucket: s3.IBucket;
  /** Runs once for each upload. */
  readonly stateMachine: sfn.IStateMachine;
  /** Receives the events of uploads that could not start the workflow. */
  readonly deadLetterQueue: sqs.IQueue;
  /** The topic for the alerts of each severity. */
  readonly topics: Readonly<Record<Severity, sns.ITopic>>;
  /** Add your own widgets to it with `addWidgets`. */
  readonly dashboard: cloudwatch.Dashboard;

  private readonly storage: Storage;
  private readonly catalog: Catalog;

  // The ids below are part of every logical id. Changing one replaces what is under it, which for a bucket is the data.
  constructor(scope: Construct, id: string, props: LakehouseProps) {
    super(scope, id);
    const {
      environment,
      memory = Size.mebibytes(3008),
      logRetention = RetentionDays.THREE_MONTHS,
      removalPolicy = RemovalPolicy.RETAIN,
    } = props;
    const name = (this.name = props.name ?? defaultName(this, environment));
    this.checkProps(props);
    const spec = validateSpec(props.spec);
    assertSpecBindsSync(spec);
    const model = resolveSpec(spec, environment);

    const storage = (this.storage = new Storage(this, 'Storage', removalPolicy));
    const alerts = new Alerts(this, 'Alerts', name, props.alerts?.emails ?? []);
    const deployment = { name, spec, environment };
    const handlers = new Handlers(this, 'Handlers', { deployment, storage, memory, logRetention, removalPolicy });
    const tables = new Tables(this, 'Tables', handlers);
    this.catalog = new Catalog(this, 'Catalog', { name, model, storage });
    const steps = new Steps(this, 'Steps', { handlers, storage, alerts });
    // A spec that the stored tables refuse must reach neither the catalog nor the functions.
    for (const part of [this.catalog, steps]) part.node.addDependency(tables.ready);

    const { stateMachine } = new Workflow(this, 'Workflow', { name, steps, alerts, logRetention });
    const trigger = new UploadTrigger(this, 'Trigger', { name, bucket: storage.raw, stateMachine, alerts });
    const { dashboard } = new QualityDashboard(this, 'Dashboard', { name, model, stateMachine, alarms: alerts.alarms });

    this.rawBucket = storage.raw;
    this.bronzeBucket = storage.buckets.bronze;
    this.silverBucket = storage.buckets.silver;
    this.goldBucket = storage.buckets.gold;
    this.quarantineBucket = storage.buckets.quarantine;
    this.qualityBucket = storage.buckets.quality;
    this.stateMachine = stateMachine;
    this.deadLetterQueue = trigger.deadLetterQueue;
    this.topics = alerts.topics;
    this.dashboard = dashboard;
    this.addOutputs();
  }

  /** The name of a layer's database in the Glue Data Catalog. */
  databaseName(layer: Layer): string {
    return this.catalog.databaseName(layer);
  }

  /**
   * Lets the grantee read the tables of some layers: their files and their entries in the catalog.
   *
   * @param layers by default silver and gold, which hold only what was published
   */
  grantRead(grantee: iam.IGrantable, layers: readonly Layer[] = ['silver', 'gold']): iam.Grant {
    const unknown = layers.length === 0 ? '' : layers.find((layer) => !LAYERS.includes(layer));
    if (unknown !== undefined) this.refuse(`grantRead needs the names of layers. ${suggestion(unknown, LAYERS)}`);
    return layers.reduce(
      (grant, layer) => grant.combine(this.storage.buckets[layer].grantRead(grantee, `${layer}/*`)),
      this.catalog.grantRead(grantee, layers),
    );
  }

  /**
   * Lets the grantee upload files, and neither read nor delete them.
   *
   * @param objectsKeyPattern the keys that it may write, such as `orders/*`; by default all
   */
  grantUpload(grantee: iam.IGrantable, objectsKeyPattern = '*'): iam.Grant {
    return iam.Grant.addToPrincipalOrResource({
      grantee,
      actions: ['s3:PutObject', 's3:PutObjectTagging', 's3:AbortMultipartUpload'],
      resourceArns: [this.rawBucket.arnForObjects(objectsKeyPattern)],
      resource: this.rawBucket,
    });
  }

  /** One of the workflow's counts, summed over all tables. */
  metric(metricName: MetricName, options: cloudwatch.MetricOptions = {}): cloudwatch.Metric {
    return countMetric(this.name, metricName).with(options).attachTo(this);
  }

  private checkProps({ environment, memory, alerts }: LakehouseProps): void {
    if (Token.isUnresolved(environment))
      this.refuse('environment decides the rules at synth time, so it cannot be a token.');
    const badName = nameProblem(this.name);
    if (badName !== undefined) this.refuse(badName);
    const twin = topLevelStack(this)
      .node.findAll()
      .find((other) => other !== this && other instanceof Lakehouse && other.name === this.name);
    if (twin) this.refuse(`${twin.node.path} has the name "${this.name}" too. Give one of them another name.`);

    const mebibytes = memory?.toMebibytes() ?? MEMORY_MIB.least;
    if (!Token.isUnresolved(mebibytes) && (mebibytes < MEMORY_MIB.least || mebibytes > MEMORY_MIB.most)) {
      this.refuse(`memory is ${mebibytes} MiB. Give from ${MEMORY_MIB.least} to ${MEMORY_MIB.most} MiB.`);
    }
    const badEmail = alerts?.emails?.find((email) => !Token.isUnresolved(email) && !/^[^\s@]+@[^\s@]+$/.test(email));
    if (badEmail !== undefined) this.refuse(`alerts.emails has ${JSON.stringify(badEmail)}, which is not one address.`);
  }

  private refuse(problem: string): never {
    throw new UsageError(`${this.node.path}: ${problem}`);
  }

  private addOutputs(): void {
    const outputs = new Construct(this, 'Outputs');
    const output = (id: string, value: string, description: string): CfnOutput =>
      new CfnOutput(outputs, id, { value, description });
    const dashboards = `https://console.aws.amazon.com/cloudwatch/home?region=${Stack.of(this).region}#dashboards`;
    output('RawBucket', this.rawBucket.bucketName, 'Upload files here.');
    output('Workflow', this.stateMachine.stateMachineArn, 'Runs once for each upload.');
    output('SilverDatabase', this.databaseName('silver'), 'Query the published rows here, in Athena.');
    output('GoldDatabase', this.databaseName('gold'), 'Query the gold tables here, in Athena.');
    output('CriticalTopic', this.topics.critical.topicArn, 'Announces rejected and halted files, and crashes.');
    output('Dashboard', `${dashboards}/dashboard/${this.dashboard.dashboardName}`, 'Shows what became of each file.');
  }
}
