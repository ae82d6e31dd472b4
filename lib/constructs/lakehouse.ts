import type * as cloudwatch from 'aws-cdk-lib/aws-cloudwatch';
import type * as events from 'aws-cdk-lib/aws-events';
import type * as iam from 'aws-cdk-lib/aws-iam';
import type * as s3 from 'aws-cdk-lib/aws-s3';
import type * as sns from 'aws-cdk-lib/aws-sns';
import type * as sqs from 'aws-cdk-lib/aws-sqs';
import type * as sfn from 'aws-cdk-lib/aws-stepfunctions';
import { Construct } from 'constructs';
import type { MetricName } from '../quality/metrics';
import type { Severity } from '../spec/rule-types';
import { Alerts } from './alerts';
import { QualityAudit } from './audit';
import { LakeCatalog } from './catalog';
import { QualityDashboard } from './dashboard';
import type { Layer } from './handler-contract';
import type { LakeEventOptions } from './lake-events';
import type { LakeMetricOptions } from './lake-metrics';
import { LakeTables } from './lake-tables';
import { addOutputs } from './lakehouse-outputs';
import type { LakehouseProps } from './lakehouse-props';
import { LayerBuckets } from './layer-buckets';
import { Maintenance } from './maintenance';
import { Monitor } from './monitor';
import { defaultName } from './names';
import { refuse } from './refuse';
import { ScheduledReports } from './reports';
import type { SparkJob } from './spark-job';
import { ValidationWorkflow } from './workflow';

/**
 * A lakehouse that checks every file before it publishes it. A file that is uploaded to `rawBucket` goes through
 * bronze and silver to gold, and Athena can query every table from the moment of the deploy. Each of its parts is a
 * construct that can also be used alone.
 *
 * @example
 * new Lakehouse(this, 'Shop', { spec: shop, environment: 'prod', alerts: { emails: ['data@example.com'] } });
 */
export class Lakehouse extends Construct {
  /** What the names of its databases and rulesets start with. */
  readonly name: string;
  readonly buckets: LayerBuckets;
  readonly tables: LakeTables;
  readonly alerts: Alerts;
  readonly workflow: ValidationWorkflow;
  /** Absent when it is turned off. */
  readonly catalog?: LakeCatalog;
  /** Absent when it is turned off. */
  readonly audit?: QualityAudit;
  /** Absent when it is turned off. */
  readonly monitor?: Monitor;
  /** Absent when it is turned off. */
  readonly maintenance?: Maintenance;
  /** Absent when they are turned off. */
  readonly reports?: ScheduledReports;
  /** Add your own widgets to it with `addWidgets`. Absent when it is turned off. */
  readonly dashboard?: QualityDashboard;

  // The ids below are part of every logical id. Changing one replaces what is under it, which for a bucket is the data.
  constructor(scope: Construct, id: string, props: LakehouseProps) {
    super(scope, id);
    const { encryptionKey, removalPolicy, catalog = {}, monitor = {}, reports = {}, dashboard = true } = props;
    const given = { name: props.name ?? defaultName(this, props.environment), encryptionKey: undefined };
    const buckets = (this.buckets =
      props.buckets instanceof LayerBuckets
        ? props.buckets
        : new LayerBuckets(this, 'Storage', { encryptionKey, removalPolicy, ...props.buckets }));
    const tables = (this.tables = new LakeTables(this, 'Tables', { ...props, ...given, buckets }));
    const name = (this.name = tables.name);
    const alerts = (this.alerts =
      props.alerts instanceof Alerts
        ? props.alerts
        : new Alerts(this, 'Alerts', { name, encryptionKey, ...props.alerts }));
    if (catalog) this.catalog = new LakeCatalog(this, 'Catalog', { ...catalog, tables });
    const workflow = (this.workflow = new ValidationWorkflow(this, 'Workflow', { ...props, tables, alerts }));
    const { stateMachine, sparkJob } = workflow;
    this.audit = this.addAudit(props.audit);
    if (monitor) this.monitor = new Monitor(this, 'Monitor', { ...monitor, tables, alerts, stateMachine });
    if (reports) this.reports = new ScheduledReports(this, 'Reports', { ...reports, tables, alerts });
    if (props.maintenance !== false)
      this.maintenance = new Maintenance(this, 'Maintenance', { ...props.maintenance, tables, alerts });
    // Last, since it shows the alarms of the others.
    if (dashboard)
      this.dashboard = new QualityDashboard(this, 'Dashboard', {
        tables,
        stateMachine,
        sparkJob,
        alarms: alerts.alarms,
      });
    addOutputs(this);
  }

  /** Where files are uploaded. */
  get rawBucket(): s3.IBucket {
    return this.buckets.raw.bucket;
  }

  /** Runs once for each file. */
  get stateMachine(): sfn.IStateMachine {
    return this.workflow.stateMachine;
  }

  /** The Glue job that takes what is too big for Lambda. Absent when every table has the engine `duckdb`. */
  get sparkJob(): SparkJob | undefined {
    return this.workflow.sparkJob;
  }

  /** Receives the events that could not start the workflow. */
  get deadLetterQueue(): sqs.IQueue {
    return this.workflow.deadLetterQueue;
  }

  /** The topic for the alerts of each severity. */
  get topics(): Readonly<Record<Severity, sns.ITopic>> {
    return this.alerts.topics;
  }

  /** The name of a layer's database in the Glue Data Catalog. */
  databaseName(layer: Layer): string {
    return this.catalog?.databaseName(layer) ?? refuse(this, 'There are no databases, since catalog is false.');
  }

  /**
   * Lets the grantee read the tables of some layers: their files and their entries in the catalog.
   *
   * @param layers by default silver and gold, which hold only what was published
   */
  grantRead(grantee: iam.IGrantable, layers?: readonly Layer[]): iam.Grant {
    return (this.catalog ?? this.buckets).grantRead(grantee, layers);
  }

  /** Lets the grantee read one table, such as `gold.daily_sales`: its files and its entry in the catalog. */
  grantReadTable(grantee: iam.IGrantable, table: string): iam.Grant {
    return (this.catalog ?? this.tables).grantReadTable(grantee, table);
  }

  /**
   * Lets the grantee upload files, and neither read nor delete them.
   *
   * @param objectsKeyPattern the names that it may write, such as `orders/*`; by default all
   */
  grantUpload(grantee: iam.IGrantable, objectsKeyPattern?: string): iam.Grant {
    return this.buckets.grantUpload(grantee, objectsKeyPattern);
  }

  /** A rule for each batch that is published to silver, and each new version of a gold table. */
  onPublished(id: string, options?: LakeEventOptions): events.Rule {
    return this.workflow.onPublished(id, options);
  }

  /** A rule for each file and each build of a gold table that a rule halts. */
  onHalted(id: string, options?: LakeEventOptions): events.Rule {
    return this.workflow.onHalted(id, options);
  }

  /** A rule for each file that cannot be read as its dataset's. */
  onRejected(id: string, options?: LakeEventOptions): events.Rule {
    return this.workflow.onRejected(id, options);
  }

  /** One of the workflow's metrics, for the whole lakehouse or for one table. */
  metric(metricName: MetricName, options?: LakeMetricOptions): cloudwatch.Metric {
    return this.workflow.metric(metricName, options);
  }

  /** The rows that reached silver. */
  metricRowsPublished(options?: LakeMetricOptions): cloudwatch.Metric {
    return this.metric('RowsPublished', options);
  }

  /** The rows that went to quarantine. */
  metricRowsQuarantined(options?: LakeMetricOptions): cloudwatch.Metric {
    return this.metric('RowsQuarantined', options);
  }

  /** The files that a rule halted. */
  metricFilesHalted(options?: LakeMetricOptions): cloudwatch.Metric {
    return this.metric('FilesHalted', options);
  }

  /** The files that could not be read as their dataset's. */
  metricFilesRejected(options?: LakeMetricOptions): cloudwatch.Metric {
    return this.metric('FilesRejected', options);
  }

  private addAudit(options: LakehouseProps['audit']): QualityAudit | undefined {
    const { tables, catalog, alerts, workflow } = this;
    const { datasets, gold } = tables._model;
    if (!(options ?? catalog?.rulesets.size === datasets.length + gold.length)) return undefined;
    if (!catalog) refuse(this, 'An audit evaluates the rulesets of the catalog, and catalog is false. Turn it on.');
    return new QualityAudit(this, 'Audit', { ...options, tables, catalog, alerts, workflow });
  }
}
