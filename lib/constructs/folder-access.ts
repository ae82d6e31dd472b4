// The permissions of Assay's own functions. They go on the role alone, so that no bucket or key depends on its stack.
import * as iam from 'aws-cdk-lib/aws-iam';
import type * as kms from 'aws-cdk-lib/aws-kms';
import { AREAS, type Area } from '../lake/store';
import { type BucketFolder, objectsIn } from './bucket-location';

/**
 * What a function may do in each area. Each level includes those before it.
 *
 * - `commit`: create log entries, as any step does that finds another's commit decided and not yet made.
 * - `write`: create any file.
 * - `discard`: delete what was only staged. No level can delete a log entry or the record of a batch.
 */
export type AreaAccess = Readonly<Partial<Record<Area, 'read' | 'commit' | 'write' | 'discard'>>>;

/** Grants the calls that the store makes, and none of the many others in a bucket's own grants. */
export function grantAreas(
  grantee: iam.IGrantable,
  folders: Readonly<Record<Area, BucketFolder>>,
  access: AreaAccess,
  fallbackKey?: kms.IKey,
): void {
  const areas = (...levels: string[]): Area[] => AREAS.filter((area) => levels.includes(access[area] ?? ''));
  const folder = (area: Area): BucketFolder => folders[area];
  const all = (area: Area): string => objectsIn(folder(area));
  const logs = (area: Area): string => objectsIn(folder(area), '*/_delta_log/*');
  const staged = (area: Area): string => objectsIn(folder(area), area === 'control' ? 'pending/*' : '*.parquet');
  const readable = areas('read', 'commit', 'write', 'discard');
  const buckets = readable.map((area) => folder(area).bucket.bucketArn);
  // Without ListBucket, S3 answers 403 for a missing key, which cannot be told from a refusal.
  allow(grantee, ['s3:ListBucket'], buckets);
  allow(grantee, ['s3:GetObject'], readable.map(all));
  allow(grantee, ['s3:PutObject'], areas('commit').map(logs));
  allow(grantee, ['s3:PutObject', 's3:AbortMultipartUpload'], areas('write', 'discard').map(all));
  allow(grantee, ['s3:DeleteObject'], areas('discard').map(staged));
  allow(grantee, ['kms:Decrypt'], keysOf(readable.map(folder), fallbackKey));
  allow(grantee, ['kms:GenerateDataKey'], keysOf(areas('commit', 'write', 'discard').map(folder), fallbackKey));
}

export function grantReadVersions(grantee: iam.IGrantable, folder: BucketFolder, fallbackKey?: kms.IKey): void {
  allow(grantee, ['s3:ListBucket', 's3:ListBucketVersions'], [folder.bucket.bucketArn]);
  allow(grantee, ['s3:GetObject', 's3:GetObjectVersion'], [objectsIn(folder)]);
  allow(grantee, ['kms:Decrypt'], keysOf([folder], fallbackKey));
}

/** Reading is included, since a presigned link carries only the permissions of its signer. */
export function grantReadAndPut(grantee: iam.IGrantable, folder: BucketFolder, fallbackKey?: kms.IKey): void {
  allow(grantee, ['s3:GetObject', 's3:PutObject', 's3:AbortMultipartUpload'], [objectsIn(folder)]);
  allow(grantee, ['kms:Decrypt', 'kms:GenerateDataKey'], keysOf([folder], fallbackKey));
}

export function keysOf(folders: readonly BucketFolder[], fallbackKey: kms.IKey | undefined): string[] {
  return folders.flatMap(({ bucket }) => (bucket.encryptionKey ?? fallbackKey)?.keyArn ?? []);
}

export function allow(grantee: iam.IGrantable, actions: string[], resourceArns: readonly string[]): void {
  if (resourceArns.length > 0) iam.Grant.addToPrincipal({ grantee, actions, resourceArns: [...new Set(resourceArns)] });
}
