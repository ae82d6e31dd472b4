import { buffer } from 'node:stream/consumers';
import { HeadObjectCommand, ListObjectVersionsCommand, type S3Client } from '@aws-sdk/client-s3';
import { UsageError } from '../../lib/common/errors';
import { printable } from '../../lib/common/words';
import { NOT_VISIBLE_ERROR } from '../../lib/constructs/handler-contract';
import type { RawFile } from '../../lib/engines/engine';
import { type S3Location, download, httpStatusOf, readObject } from '../../lib/lake/s3-store';

/** The part of an "Object Created" event that says which object it is about. */
export interface ObjectEventDetail {
  readonly bucket: { readonly name: string };
  readonly object: { readonly key: string; readonly 'version-id'?: string; readonly etag?: string };
}

/** One version of an object in the raw bucket. */
export interface Upload {
  readonly bucket: string;
  readonly key: string;
  /** The key without the raw prefix. */
  readonly name: string;
  /** `null` where the bucket keeps no versions. */
  readonly versionId: string;
  readonly etag: string;
  readonly size: number;
  /** An ISO instant. */
  readonly arrivedAt: string;
}

/** The version id of every object in a bucket that keeps no versions. */
export const UNVERSIONED = 'null';

/** For this long after versioning is turned on for a bucket, S3 may answer 404 for a new object. */
const VERSIONING_SETTLES_MS = 15 * 60_000;

/**
 * AWS does not say whether EventBridge URL-encodes keys, so both readings are tried. A version id belongs to one key,
 * so the wrong reading cannot find another object. Without versions, the ETag tells them apart.
 */
export async function findUpload(
  s3: S3Client,
  detail: ObjectEventDetail,
  raw: S3Location,
  sentAt?: string,
): Promise<Upload> {
  const { bucket, object } = detail;
  const uri = `s3://${bucket.name}/${printable(object.key)}`;
  const keys = [...readingsOf(object.key)].filter((key) => bucket.name === raw.bucket && key.startsWith(raw.prefix));
  if (keys.length === 0) throw new UsageError(`${uri} is not in s3://${raw.bucket}/${raw.prefix}. Upload it there.`);
  const namesVersion = (object['version-id'] ?? UNVERSIONED) !== UNVERSIONED;
  let wasReplaced = false;
  for (const key of keys) {
    const head = await s3
      .send(new HeadObjectCommand({ Bucket: bucket.name, Key: key, VersionId: object['version-id'] }))
      .catch((error: unknown) => {
        // S3 answers 400 to a version id that cannot be this key's.
        if (httpStatusOf(error) === 404 || httpStatusOf(error) === 400) return undefined;
        throw error;
      });
    if (!head?.LastModified) continue;
    const etag = bareEtag(head.ETag);
    if (!namesVersion && object.etag !== undefined && bareEtag(object.etag) !== etag) {
      wasReplaced = true;
      continue;
    }
    const version = { bucket: bucket.name, key, versionId: head.VersionId ?? UNVERSIONED };
    const second = wholeSecond(head.LastModified);
    const rank = version.versionId === UNVERSIONED ? 0 : await earlierVersionsInSecond(s3, version, second);
    const arrivedAt = new Date(second + Math.min(rank, 999)).toISOString();
    return { ...version, name: key.slice(raw.prefix.length), etag, size: head.ContentLength ?? 0, arrivedAt };
  }
  throw wasReplaced ? replaced(uri) : missing(uri, object['version-id'], sentAt);
}

function missing(uri: string, versionId = UNVERSIONED, since = ''): Error {
  if (versionId !== UNVERSIONED && Date.now() - Date.parse(since) < VERSIONING_SETTLES_MS) {
    return Object.assign(new Error(`S3 does not show ${uri} yet, or it was deleted.`), { name: NOT_VISIBLE_ERROR });
  }
  return new UsageError(`${uri} was deleted before it could be read. Upload it again.`);
}

function replaced(uri: string): UsageError {
  const fix = 'Turn on versioning for the bucket, or give each file a name of its own.';
  return new UsageError(`${uri} was overwritten before it could be read, so that content was not loaded. ${fix}`);
}

/** A header has quotes around it, and an event has none. */
export function bareEtag(etag = ''): string {
  return etag.replaceAll('"', '');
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
export function isFolderMarker({ key, size }: Pick<Upload, 'key' | 'size'>): boolean {
  return size === 0 && (key.endsWith('/') || key.endsWith('_$folder$'));
}

/** Where no versions are kept, an object that takes another's place differs from it in content or in time. */
export function objectVersionOf(upload: Omit<Upload, 'name' | 'size'>): string {
  const { bucket, key, versionId, etag, arrivedAt } = upload;
  return `${bucket}/${key}/${versionId === UNVERSIONED ? `${etag}@${arrivedAt}` : versionId}`;
}

export function rawFileOf(
  s3: S3Client,
  { bucket, key, name, versionId, etag, size, arrivedAt }: Omit<Upload, 'arrivedAt' | 'versionId'> & Partial<Upload>,
): RawFile {
  const isVersioned = (versionId ?? UNVERSIONED) !== UNVERSIONED;
  const exact = { Bucket: bucket, Key: key, VersionId: versionId, ...(!isVersioned && { IfMatch: `"${etag}"` }) };
  const explain = (error: unknown): never => {
    const uri = `s3://${bucket}/${printable(key)}`;
    if (httpStatusOf(error) === 404) throw missing(uri, versionId, arrivedAt);
    throw httpStatusOf(error) === 412 ? replaced(uri) : error;
  };
  return {
    name,
    size,
    location: `s3://${bucket}/${key}`,
    version: isVersioned ? { versionId } : { versionId, etag },
    localPath: (scratchDir) => download(s3, exact, scratchDir).catch(explain),
    bytesAt: (position, length) =>
      readObject(s3, { ...exact, Range: `bytes=${position}-${position + length - 1}` }, buffer).catch(explain),
  };
}
