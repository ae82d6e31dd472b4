import { Duration, RemovalPolicy } from 'aws-cdk-lib';
import type * as kms from 'aws-cdk-lib/aws-kms';
import * as s3 from 'aws-cdk-lib/aws-s3';
import type { Construct } from 'constructs';

const ABORT_UPLOADS_AFTER = Duration.days(7);
const KEEP_DELETED_FILES_FOR = Duration.days(30);
/** No execution lasts longer, and S3 rounds this up to the next midnight. */
const KEEP_SCRATCH_FOR = Duration.days(1);
const KEEP_ACCESS_LOGS_FOR = Duration.days(365);

/** How the buckets that Assay creates are protected. */
export interface BucketOptions {
  /**
   * Encrypts the buckets that are created. Functions and readers may also use it for a bucket that was imported without
   * its key.
   *
   * @default - keys that S3 manages
   */
  readonly encryptionKey?: kms.IKey;
  /**
   * Receives the access logs of the buckets that are created.
   *
   * @default - a new bucket, which keeps them for a year
   */
  readonly accessLogsBucket?: s3.IBucket;
  /**
   * What becomes of the buckets that are created when the stack is deleted. `DESTROY` deletes all their data.
   *
   * @default - they are retained, but for the raw bucket of a first deploy that rolls back
   */
  readonly removalPolicy?: RemovalPolicy;
}

/** Makes private, encrypted, versioned and logged buckets in a scope that has no children yet. */
export class SafeBuckets {
  private accessLogs?: s3.IBucket;

  constructor(
    private readonly scope: Construct,
    private readonly options: BucketOptions,
  ) {
    // Without this flag the CDK grants log delivery by ACL, which a bucket with ACLs turned off refuses.
    scope.node.setContext('@aws-cdk/aws-s3:serverAccessLogsUseBucketPolicy', true);
    this.accessLogs = options.accessLogsBucket;
  }

  /** Every version is a file that arrived, so none expires. */
  forUploads(id: string): s3.Bucket {
    // Only this bucket is sure to be empty when a first deploy rolls back. Deleting another would fail the rollback.
    const { removalPolicy = RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE } = this.options;
    return new EventBridgeBucket(this.scope, id, { ...this.forData(id, {}), removalPolicy });
  }

  /** These files are never overwritten, so only a deleted one has a version that is not current. */
  forOwnFiles(id: string): s3.Bucket {
    const lifecycle = { noncurrentVersionExpiration: KEEP_DELETED_FILES_FOR, expiredObjectDeleteMarker: true };
    return new s3.Bucket(this.scope, id, this.forData(id, lifecycle));
  }

  /** These files hold copies of rows, so they expire soon and leave no version behind. */
  forScratch(id: string): s3.Bucket {
    const lifecycle = { expiration: KEEP_SCRATCH_FOR, abortIncompleteMultipartUploadAfter: KEEP_SCRATCH_FOR };
    return new s3.Bucket(this.scope, id, { ...this.forData(id, lifecycle), versioned: undefined });
  }

  private get safe(): s3.BucketProps {
    const { removalPolicy = RemovalPolicy.RETAIN } = this.options;
    return {
      encryption: s3.BucketEncryption.S3_MANAGED,
      blockPublicAccess: s3.BlockPublicAccess.BLOCK_ALL,
      objectOwnership: s3.ObjectOwnership.BUCKET_OWNER_ENFORCED,
      enforceSSL: true,
      removalPolicy,
      autoDeleteObjects: removalPolicy === RemovalPolicy.DESTROY,
    };
  }

  private forData(id: string, lifecycle: s3.LifecycleRule): s3.BucketProps {
    const { encryptionKey } = this.options;
    // S3 delivers access logs only to a bucket that it encrypts with its own keys.
    this.accessLogs ??= new s3.Bucket(this.scope, 'AccessLogs', {
      ...this.safe,
      lifecycleRules: [{ expiration: KEEP_ACCESS_LOGS_FOR }],
    });
    return {
      ...this.safe,
      ...(encryptionKey && { encryption: s3.BucketEncryption.KMS, encryptionKey, bucketKeyEnabled: true }),
      versioned: true,
      serverAccessLogsBucket: this.accessLogs,
      serverAccessLogsPrefix: `${id.toLowerCase()}/`,
      lifecycleRules: [{ abortIncompleteMultipartUploadAfter: ABORT_UPLOADS_AFTER, ...lifecycle }],
    };
  }
}

/** Sends its events to EventBridge without the custom resource that `eventBridgeEnabled` would add. */
export class EventBridgeBucket extends s3.Bucket {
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
