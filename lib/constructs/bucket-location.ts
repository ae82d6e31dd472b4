import { Stack, Token } from 'aws-cdk-lib';
import type * as s3 from 'aws-cdk-lib/aws-s3';
import type { Construct } from 'constructs';
import { quoted } from '../common/words';
import type { S3Location } from '../lake/s3-store';
import { checkKey } from './keys';
import { refuse } from './refuse';

/** A bucket, or a folder in it. */
export interface BucketLocation {
  readonly bucket: s3.IBucket;
  /**
   * The folder, such as `lake/`.
   *
   * @default - the whole bucket
   */
  readonly prefix?: string;
}

/** A location whose prefix is empty or ends with a slash. */
export type BucketFolder = Required<BucketLocation>;

/** Checks the location that the prop `label` gives. */
export function folderOf(scope: Construct, label: string, { bucket, prefix = '' }: BucketLocation): BucketFolder {
  if (Token.isUnresolved(prefix)) refuse(scope, `${label}.prefix must be known at synth time, and cannot be a token.`);
  // The prefix goes into policies, event patterns and URIs, each with its own wildcards and escapes.
  if (!/^([\w.=-]+\/)*([\w.=-]+)?$/.test(prefix)) {
    const fix = 'Give folders of letters, digits and . _ - =, such as "lake/shop/".';
    refuse(scope, `${label}.prefix is ${quoted(prefix)}. ${fix}`);
  }
  checkKey(scope, `The key of ${label}.bucket`, bucket.encryptionKey);
  return { bucket, prefix: prefix === '' || prefix.endsWith('/') ? prefix : `${prefix}/` };
}

export function subfolder({ bucket, prefix }: BucketFolder, name: string): BucketFolder {
  return { bucket, prefix: `${prefix}${name}/` };
}

export function s3LocationOf({ bucket, prefix }: BucketFolder): S3Location {
  return { bucket: bucket.bucketName, prefix };
}

export function objectsIn({ bucket, prefix }: BucketFolder, pattern = '*'): string {
  return bucket.arnForObjects(prefix + pattern);
}

/** Whether an object could be in both. */
export function overlap(a: BucketFolder, b: BucketFolder): boolean {
  const isNested = a.prefix.startsWith(b.prefix) || b.prefix.startsWith(a.prefix);
  return isNested && (a.bucket === b.bucket || identityOf(a.bucket) === identityOf(b.bucket));
}

/** A name that is a reference means one bucket only within its stack. */
function identityOf(bucket: s3.IBucket): string {
  const { bucketName } = bucket;
  if (!Token.isUnresolved(bucketName)) return bucketName;
  const stack = Stack.of(bucket);
  return JSON.stringify([stack.node.path, stack.resolve(bucketName)]);
}
