import { Duration, RemovalPolicy } from 'aws-cdk-lib';
import * as iam from 'aws-cdk-lib/aws-iam';
import * as s3 from 'aws-cdk-lib/aws-s3';
import { Construct } from 'constructs';
import type { S3Location, S3Locations } from '../lake/s3-store';
import { AREAS, type Area } from '../lake/store';

const ABORT_UPLOADS_AFTER = Duration.days(7);
const KEEP_DELETED_FILES_FOR = Duration.days(30);
const KEEP_ACCESS_LOGS_FOR = Duration.days(365);

/**
 * What a function may do in each area. Each level includes those before it.
 *
 * - `commit`: create log entries, as any step does that finds another's commit decided and not yet made.
 * - `write`: create any file.
 * - `discard`: delete what was only staged. No level can delete a log entry or the record of a batch.
 */
export type AreaAccess = Readonly<Partial<Record<Area, 'read' | 'commit' | 'write' | 'discard'>>>;

/** The buckets. Keys are those of a local lake, so `aws s3 sync` of the buckets into one folder gives one. */
export class Storage extends Construct {
  readonly raw: s3.IBucket;
  readonly buckets: Readonly<Record<Area, s3.IBucket>>;

  constructor(scope: Construct, id: string, removalPolicy: RemovalPolicy) {
    super(scope, id);
    const safe: s3.BucketProps = {
      encryption: s3.BucketEncryption.S3_MANAGED,
      blockPublicAccess: s3.BlockPublicAccess.BLOCK_ALL,
      objectOwnership: s3.ObjectOwnership.BUCKET_OWNER_ENFORCED,
      enforceSSL: true,
      removalPolicy,
      autoDeleteObjects: removalPolicy === RemovalPolicy.DESTROY,
    };
    // Without this flag the CDK grants log delivery by ACL, which a bucket with ACLs turned off refuses.
    this.node.setContext('@aws-cdk/aws-s3:serverAccessLogsUseBucketPolicy', true);
    const accessLogs = new s3.Bucket(this, 'AccessLogs', {
      ...safe,
      lifecycleRules: [{ expiration: KEEP_ACCESS_LOGS_FOR }],
    });
    const forData = (name: string, lifecycle: s3.LifecycleRule = {}): s3.BucketProps => ({
      ...safe,
      versioned: true,
      serverAccessLogsBucket: accessLogs,
      serverAccessLogsPrefix: `${name.toLowerCase()}/`,
      lifecycleRules: [{ abortIncompleteMultipartUploadAfter: ABORT_UPLOADS_AFTER, ...lifecycle }],
    });
    const tableBucket = (name: string): s3.Bucket => {
      // A table's files are never overwritten, so only a deleted file has a version that is not current.
      const lifecycle = { noncurrentVersionExpiration: KEEP_DELETED_FILES_FOR, expiredObjectDeleteMarker: true };
      const bucket = new s3.Bucket(this, name, forData(name, lifecycle));
      bucket.addToResourcePolicy(noOverwriteOfLogEntries(bucket));
      return bucket;
    };

    this.raw = new EventBridgeBucket(this, 'Raw', forData('Raw'));
    const quality = tableBucket('Quality');
    this.buckets = {
      bronze: tableBucket('Bronze'),
      silver: tableBucket('Silver'),
      gold: tableBucket('Gold'),
      quarantine: tableBucket('Quarantine'),
      quality,
      control: quality,
    };
  }

  get locations(): S3Locations {
    const entries = AREAS.map((area) => [area, { bucket: this.buckets[area].bucketName, prefix: `${area}/` }]);
    return Object.fromEntries(entries) as Record<Area, S3Location>;
  }

  /** The S3 URI of a store key in `area`. */
  uriOf(area: Area, key: string): string {
    return this.buckets[area].s3UrlForObject(key);
  }

  /** Grants the calls that the store makes, and none of the many others in the bucket's own grants. */
  grantAccess(grantee: iam.IGrantable, access: AreaAccess): void {
    const areas = (...levels: string[]): Area[] => AREAS.filter((area) => levels.includes(access[area] ?? ''));
    const objects = (area: Area, pattern: string): string => this.buckets[area].arnForObjects(`${area}/${pattern}`);
    const all = (area: Area): string => objects(area, '*');
    const logs = (area: Area): string => objects(area, '*/_delta_log/*');
    const staged = (area: Area): string => objects(area, area === 'control' ? 'pending/*' : '*.parquet');
    const readable = areas('read', 'commit', 'write', 'discard');
    // Without ListBucket, S3 answers 403 for a missing key, which cannot be told from a refusal.
    allow(grantee, ['s3:ListBucket'], [...new Set(readable.map((area) => this.buckets[area].bucketArn))]);
    allow(grantee, ['s3:GetObject'], readable.map(all));
    allow(grantee, ['s3:PutObject'], areas('commit').map(logs));
    allow(grantee, ['s3:PutObject', 's3:AbortMultipartUpload'], areas('write', 'discard').map(all));
    allow(grantee, ['s3:DeleteObject'], areas('discard').map(staged));
  }

  grantReadRawVersions(grantee: iam.IGrantable): void {
    allow(grantee, ['s3:ListBucket', 's3:ListBucketVersions'], [this.raw.bucketArn]);
    allow(grantee, ['s3:GetObject', 's3:GetObjectVersion'], [this.raw.arnForObjects('*')]);
  }
}

function allow(grantee: iam.IGrantable, actions: string[], resourceArns: string[]): void {
  if (resourceArns.length > 0) iam.Grant.addToPrincipal({ grantee, actions, resourceArns });
}

/** Commits are safe only while no writer at all, such as Spark with its default log store, can replace a log entry. */
function noOverwriteOfLogEntries(bucket: s3.IBucket): iam.PolicyStatement {
  return new iam.PolicyStatement({
    sid: 'LogEntriesAreWrittenOnce',
    effect: iam.Effect.DENY,
    principals: [new iam.AnyPrincipal()],
    actions: ['s3:PutObject'],
    resources: [bucket.arnForObjects('*/_delta_log/*.json')],
    // The second condition spares the parts of a multipart upload, which cannot carry the header.
    conditions: { Null: { 's3:if-none-match': 'true' }, Bool: { 's3:ObjectCreationOperation': 'true' } },
  });
}

/** Sends its events to EventBridge without the custom resource that `eventBridgeEnabled` would add. */
class EventBridgeBucket extends s3.Bucket {
  constructor(scope: Construct, id: string, props: s3.BucketProps) {
    super(scope, id, props);
    const resource = this.node.defaultChild as s3.CfnBucket;
    resource.notificationConfiguration = { eventBridgeConfiguration: { eventBridgeEnabled: true } };
  }

  /** A user's notification brings in that custom resource, which would turn EventBridge off unless told of it. */
  override addEventNotification(...args: Parameters<s3.Bucket['addEventNotification']>): void {
    this.enableEventBridgeNotification();
    super.addEventNotification(...args);
  }
}
