import { HeadObjectCommand, ListObjectVersionsCommand, type S3Client } from '@aws-sdk/client-s3';
import { UsageError } from '../../lib/common/errors';
import { printable } from '../../lib/common/words';
import type { RawFile } from '../../lib/engines/engine';
import { download, httpStatusOf } from '../../lib/lake/s3-store';

/** The part of an "Object Created" event that says which object it is about. */
export interface ObjectEventDetail {
  readonly bucket: { readonly name: string };
  readonly object: { readonly key: string; readonly 'version-id'?: string };
}

/** One version of an object in the raw bucket. */
export interface Upload {
  readonly bucket: string;
  readonly key: string;
  readonly versionId: string;
  readonly size: number;
  /** An ISO instant. */
  readonly arrivedAt: string;
}

/**
 * AWS does not say whether EventBridge URL-encodes keys, so both readings are tried. A version id belongs to one key,
 * so the wrong reading cannot find another object.
 */
export async function findUpload(s3: S3Client, { bucket, object }: ObjectEventDetail): Promise<Upload> {
  for (const key of readingsOf(object.key)) {
    const head = await s3
      .send(new HeadObjectCommand({ Bucket: bucket.name, Key: key, VersionId: object['version-id'] }))
      .catch((error: unknown) => {
        // S3 answers 400 to a version id that cannot be this key's.
        if (httpStatusOf(error) === 404 || httpStatusOf(error) === 400) return undefined;
        throw error;
      });
    if (!head?.LastModified) continue;
    const version = { bucket: bucket.name, key, versionId: head.VersionId ?? 'null' };
    const second = wholeSecond(head.LastModified);
    const rank = Math.min(await earlierVersionsInSecond(s3, version, second), 999);
    return { ...version, size: head.ContentLength ?? 0, arrivedAt: new Date(second + rank).toISOString() };
  }
  throw new UsageError(
    `s3://${bucket.name}/${printable(object.key)} was deleted before it could be read. Upload it again.`,
  );
}

function readingsOf(key: string): Set<string> {
  try {
    return new Set([key, decodeURIComponent(key.replaceAll('+', ' '))]);
  } catch {
    // It is not valid URL encoding, so it was not encoded.
    return new Set([key]);
  }
}

/** S3 keeps times to the second, so a version's rank within its second stands in for the milliseconds. */
async function earlierVersionsInSecond(
  s3: S3Client,
  { bucket, key, versionId }: Pick<Upload, 'bucket' | 'key' | 'versionId'>,
  second: number,
): Promise<number> {
  let reached = false;
  let earlier = 0;
  let after = {};
  for (;;) {
    // The key itself sorts before all others that start with it, and its versions come newest first.
    const page = await s3.send(new ListObjectVersionsCommand({ Bucket: bucket, Prefix: key, ...after }));
    for (const { Key, VersionId, LastModified } of page.Versions ?? []) {
      if (Key !== key || !LastModified || wholeSecond(LastModified) < second) return earlier;
      if (reached) earlier++;
      reached ||= VersionId === versionId;
    }
    if (!page.IsTruncated) return earlier;
    after = { KeyMarker: page.NextKeyMarker, VersionIdMarker: page.NextVersionIdMarker };
  }
}

function wholeSecond(time: Date): number {
  return Math.floor(time.getTime() / 1000) * 1000;
}

/** The console and Hadoop make an empty object to stand for a folder. */
export function isFolderMarker({ key, size }: Upload): boolean {
  return size === 0 && (key.endsWith('/') || key.endsWith('_$folder$'));
}

export function objectVersionOf({ bucket, key, versionId }: Upload): string {
  return `${bucket}/${key}/${versionId}`;
}

export function rawFileOf(s3: S3Client, { bucket, key, versionId, size }: Upload): RawFile {
  return {
    name: key,
    size,
    localPath: (scratchDir) => download(s3, { Bucket: bucket, Key: key, VersionId: versionId }, scratchDir),
  };
}
