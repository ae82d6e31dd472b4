import type * as kms from 'aws-cdk-lib/aws-kms';
import type { AlertOptions, Alerts } from './alerts';
import type { AuditOptions } from './audit';
import type { CatalogOptions } from './catalog';
import type { LakeTablesOptions } from './lake-tables';
import type { LayerBuckets, LayerBucketsProps } from './layer-buckets';
import type { MaintenanceOptions } from './maintenance';
import type { MonitorOptions } from './monitor';
import type { ReportOptions } from './reports';
import type { WorkflowOptions } from './workflow';

export interface LakehouseProps extends LakeTablesOptions, WorkflowOptions {
  /**
   * Buckets of your own, or a `LayerBuckets` that you made, perhaps in another stack.
   *
   * @default - a new bucket for each layer
   */
  readonly buckets?: LayerBucketsProps | LayerBuckets;
  /**
   * Who hears of problems, or an `Alerts` that you made, perhaps in another stack.
   *
   * @default - new topics with no subscribers
   */
  readonly alerts?: AlertOptions | Alerts;
  /**
   * Encrypts the buckets and the topics that are created.
   *
   * @default - keys that S3 manages for the buckets, and a new key for the topics
   */
  readonly encryptionKey?: kms.IKey;
  /**
   * How the tables are entered in the Glue Data Catalog. With `false` they are not.
   *
   * @default - a new database for each layer, and a ruleset for each silver and gold table
   */
  readonly catalog?: CatalogOptions | false;
  /**
   * When Glue Data Quality checks the published tables. With `false` it cannot.
   *
   * @default - only when `assay audit` asks, and never if the catalog lacks the rulesets
   */
  readonly audit?: AuditOptions | false;
  /**
   * How often to look for missing and overdue files and to work out the scores. With `false` there are no such alerts,
   * no reminders, and no scores on the dashboard.
   *
   * @default - every 15 minutes
   */
  readonly monitor?: MonitorOptions | false;
  /**
   * When small files are compacted and expired ones deleted. With `false` no file of a table is ever deleted, unless you
   * run `assay maintain`.
   *
   * @default - every 6 hours, keeping removed files for 7 days
   */
  readonly maintenance?: MaintenanceOptions | false;
  /**
   * When reports are written to S3, and who gets their summary. With `false` there are none.
   *
   * @default - a daily and a weekly one, announced on the topic of medium alerts
   */
  readonly reports?: ReportOptions | false;
  /**
   * Whether to make a CloudWatch dashboard.
   *
   * @default true
   */
  readonly dashboard?: boolean;
}
