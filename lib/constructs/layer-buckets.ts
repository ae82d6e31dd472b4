import * as iam from 'aws-cdk-lib/aws-iam';
import type * as kms from 'aws-cdk-lib/aws-kms';
import { Construct } from 'constructs';
import { suggestion } from '../common/words';
import type { S3Locations } from '../lake/s3-store';
import { AREAS, type Area } from '../lake/store';
import {
  type BucketLocation,
  type BucketFolder,
  folderOf,
  objectsIn,
  overlap,
  s3LocationOf,
  subfolder,
} from './bucket-location';
import { type AreaAccess, grantAreas } from './folder-access';
import { LAYERS, type Layer, PUBLISHED_LAYERS } from './handler-contract';
import { checkKey } from './keys';
import { titled } from './names';
import { refuse } from './refuse';
import { type BucketOptions, EventBridgeBucket, SafeBuckets } from './safe-buckets';

/** A bucket of yours in which files arrive. It need not be versioned, and it keeps the notifications that it has. */
export interface RawLocation extends BucketLocation {
  /**
   * Whether the deploy turns on the bucket's delivery to EventBridge, which the upload trigger needs. Set it to false
   * if that is on already, or if the bucket's owner does it.
   *
   * @default true
   */
  readonly enableEventBridge?: boolean;
}

export interface LayerBucketsProps extends BucketOptions {
  /**
   * Where files arrive. A file's name is its key without the prefix.
   *
   * @default - a new bucket
   */
  readonly raw?: RawLocation;
  /**
   * One place for every layer. Each gets a folder there, such as `<prefix>silver/`.
   *
   * @default - a new bucket for each layer
   */
  readonly tables?: BucketLocation;
  /**
   * The place for a layer's folder, where it differs from `tables`.
   *
   * @default - none
   */
  readonly layers?: Readonly<Partial<Record<Layer, BucketLocation>>>;
  /**
   * Where the Glue job keeps copies of rows while it works, in the folder `scratch/`. Nothing but a lifecycle rule removes
   * them, so give that folder one that expires every version after a day.
   *
   * @default - a new bucket with such a rule, if there is a job
   */
  readonly scratch?: BucketLocation;
}

/**
 * Where a lakehouse keeps its files: the raw uploads, and a folder for each layer. Keys are those of a local lake, so
 * `aws s3 sync` of the buckets into one folder gives one.
 */
export class LayerBuckets extends Construct {
  /** Where files arrive. */
  readonly raw: BucketFolder;
  /** The folder of each layer, and `control`, which is beside `quality`. */
  readonly folders: Readonly<Record<Layer | 'control', BucketFolder>>;
  /** Where reports are written, beside `quality`. */
  readonly reports: BucketFolder;
  readonly encryptionKey?: kms.IKey;
  private readonly mayEnableEvents: boolean;
  private readonly create: SafeBuckets;
  private scratch?: BucketFolder;

  constructor(scope: Construct, id: string, props: LayerBucketsProps = {}) {
    super(scope, id);
    checkLayers(this, 'layers', Object.keys(props.layers ?? {}));
    checkKey(this, 'encryptionKey', props.encryptionKey);
    const create = (this.create = new SafeBuckets(this, props));
    const rootOf = (layer: Layer): BucketFolder => {
      const own = props.layers?.[layer];
      if (own) return folderOf(this, `layers.${layer}`, own);
      return folderOf(this, 'tables', props.tables ?? { bucket: create.forOwnFiles(titled(layer)) });
    };
    this.encryptionKey = props.encryptionKey;
    this.raw = folderOf(this, 'raw', props.raw ?? { bucket: create.forUploads('Raw') });
    this.mayEnableEvents = props.raw?.enableEventBridge ?? true;
    const quality = rootOf('quality');
    const entries = AREAS.map((area) => {
      const root = area === 'quality' || area === 'control' ? quality : rootOf(area);
      return [area, subfolder(root, area)];
    });
    this.folders = Object.fromEntries(entries) as Record<Area, BucketFolder>;
    this.reports = subfolder(quality, 'reports');
    this.scratch = props.scratch && subfolder(folderOf(this, 'scratch', props.scratch), 'scratch');
    this.checkApart(props);
    for (const layer of LAYERS) forbidOverwriteOfLogEntries(this.folders[layer]);
  }

  /** @internal */
  get _locations(): S3Locations {
    return Object.fromEntries(AREAS.map((area) => [area, s3LocationOf(this.folders[area])])) as S3Locations;
  }

  /**
   * Where the steps and the Glue job meet. Its bucket is made when this is first read.
   *
   * @internal
   */
  get _scratch(): BucketFolder {
    return (this.scratch ??= { bucket: this.create.forScratch('Scratch'), prefix: '' });
  }

  /** The S3 URI of a layer, or of one of its tables. */
  uriOf(layer: Layer, table?: string): string {
    const { bucket, prefix } = this.folders[layer];
    return bucket.s3UrlForObject(table === undefined ? prefix.slice(0, -1) : prefix + table);
  }

  /**
   * Lets the grantee read the files of some layers.
   *
   * @param layers by default silver and gold, which hold only what was published
   */
  grantRead(grantee: iam.IGrantable, layers: readonly Layer[] = PUBLISHED_LAYERS): iam.Grant {
    if (typeof layers === 'string' || layers.length === 0) {
      refuse(this, 'grantRead needs a list of at least one layer, such as ["silver"].');
    }
    checkLayers(this, 'grantRead', layers);
    const grants = layers.map((layer) => this.grantReadIn(grantee, this.folders[layer]));
    return grants.reduce((all, grant) => all.combine(grant));
  }

  /** Lets the grantee read the scheduled reports and the findings of quality gates. */
  grantReadReports(grantee: iam.IGrantable): iam.Grant {
    return this.grantReadIn(grantee, this.reports);
  }

  /**
   * Lets the grantee upload files, and neither read nor delete them.
   *
   * @param objectsKeyPattern the names that it may write, such as `orders/*`; by default all
   */
  grantUpload(grantee: iam.IGrantable, objectsKeyPattern = '*'): iam.Grant {
    const { bucket } = this.raw;
    // A multipart upload decrypts its data key to join the parts.
    (bucket.encryptionKey ?? this.encryptionKey)?.grant(grantee, 'kms:GenerateDataKey', 'kms:Decrypt');
    return iam.Grant.addToPrincipalOrResource({
      grantee,
      actions: ['s3:PutObject', 's3:PutObjectTagging', 's3:AbortMultipartUpload'],
      resourceArns: [objectsIn(this.raw, objectsKeyPattern)],
      resource: bucket,
    });
  }

  /** @internal */
  _grantReadTable(grantee: iam.IGrantable, layer: Layer, table: string): iam.Grant {
    return this.grantReadIn(grantee, subfolder(this.folders[layer], table));
  }

  /**
   * Grants what Assay's own code needs to work in some areas.
   *
   * @internal
   */
  _grantAccess(grantee: iam.IGrantable, access: AreaAccess): void {
    grantAreas(grantee, this.folders, access, this.encryptionKey);
  }

  /**
   * Makes the raw bucket tell EventBridge of uploads.
   *
   * @internal
   */
  _enableUploadEvents(): void {
    const { bucket } = this.raw;
    if (this.mayEnableEvents && !(bucket instanceof EventBridgeBucket)) bucket.enableEventBridgeNotification();
  }

  private grantReadIn(grantee: iam.IGrantable, { bucket, prefix }: BucketFolder): iam.Grant {
    if (!bucket.encryptionKey) this.encryptionKey?.grantDecrypt(grantee);
    return bucket.grantRead(grantee, `${prefix}*`);
  }

  private checkApart({ accessLogsBucket }: LayerBucketsProps): void {
    const written = [...Object.values(this.folders), this.reports, ...(this.scratch ? [this.scratch] : [])];
    if (accessLogsBucket)
      written.push(...['raw', 'scratch', ...LAYERS].map((id) => ({ bucket: accessLogsBucket, prefix: `${id}/` })));
    const inRaw = written.find((folder) => overlap(folder, this.raw));
    if (inRaw) {
      const fix = 'Give raw a prefix of its own, such as "incoming/", or another bucket.';
      refuse(
        this,
        `raw overlaps "${inRaw.prefix}", where the lakehouse writes, so it would load its own files. ${fix}`,
      );
    }
    for (const other of this.node.root.node.findAll()) {
      if (other === this || !(other instanceof LayerBuckets)) continue;
      // Equal names of imported buckets are one bucket, even across accounts.
      const shared = AREAS.find((area) => overlap(this.folders[area], other.folders[area]));
      if (shared)
        refuse(this, `${other.node.path} keeps its ${shared} files in the same place. Give each its own prefix.`);
    }
  }
}

export function checkLayers(scope: Construct, label: string, names: readonly string[]): void {
  const unknown = names.find((name) => !LAYERS.some((layer) => layer === name));
  if (unknown !== undefined) refuse(scope, `${label} needs the names of layers. ${suggestion(unknown, LAYERS)}`);
}

/** Commits are safe only while no writer at all, such as Spark with its default log store, can replace a log entry. */
function forbidOverwriteOfLogEntries(folder: BucketFolder): void {
  folder.bucket.addToResourcePolicy(
    new iam.PolicyStatement({
      effect: iam.Effect.DENY,
      principals: [new iam.AnyPrincipal()],
      actions: ['s3:PutObject'],
      resources: [objectsIn(folder, '*/_delta_log/*.json')],
      // The second condition spares the parts of a multipart upload, which cannot carry the header.
      conditions: { Null: { 's3:if-none-match': 'true' }, Bool: { 's3:ObjectCreationOperation': 'true' } },
    }),
  );
}
