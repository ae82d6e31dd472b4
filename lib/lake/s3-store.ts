import { createHash, randomUUID } from 'node:crypto';
import { createReadStream, createWriteStream, existsSync } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { extname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  DeleteObjectCommand,
  GetObjectCommand,
  type GetObjectCommandInput,
  PutObjectCommand,
  type S3Client,
  S3ServiceException,
  Upload,
  paginateListObjectsV2,
} from '../common/aws-sdk';
import { AssayError, codeOf, messageOf } from '../common/errors';
import { printable } from '../common/words';
import { AREAS, type Area, type Store, type StoredFile } from './store';

/** Where an area's files are. The prefix takes the place of the area's name, and ends with `/` unless it is empty. */
export interface S3Location {
  readonly bucket: string;
  readonly prefix: string;
}

export type S3Locations = Readonly<Record<Area, S3Location>>;

type ObjectName = Pick<GetObjectCommandInput, 'Bucket' | 'Key'>;

const PART_BYTES = 16 * 2 ** 20;
const CONFLICT_RETRIES = 8;
const FIRST_BACKOFF_MS = 25;
const DOWNLOAD_TRIES = 3;
const BROKEN_OFF = /^(ECONNRESET|EPIPE|ETIMEDOUT|ERR_STREAM_PREMATURE_CLOSE)$/;

/** A lake in S3. */
export class S3Store implements Store {
  constructor(
    private readonly client: S3Client,
    private readonly locations: S3Locations,
  ) {}

  locate(key: string): string {
    const { Bucket, Key } = this.objectOf(key);
    return `s3://${Bucket}/${Key}`;
  }

  async get(key: string): Promise<string | undefined> {
    const bytes = await this.getBytes(key);
    return bytes && Buffer.from(bytes).toString();
  }

  async getBytes(key: string): Promise<Uint8Array | undefined> {
    try {
      return await readObject(this.client, this.objectOf(key), buffer);
    } catch (error) {
      if (isMissing(error)) return undefined;
      throw error;
    }
  }

  async put(key: string, body: string | Uint8Array): Promise<void> {
    const object = this.objectOf(key);
    await this.client
      .send(new PutObjectCommand({ ...object, Body: Buffer.from(body) }))
      .catch(failing('write', object));
  }

  async putIfAbsent(key: string, body: string): Promise<boolean> {
    const [object, Body] = [this.objectOf(key), Buffer.from(body)];
    for (let retries = 0; ; retries++) {
      try {
        await this.client.send(new PutObjectCommand({ ...object, Body, IfNoneMatch: '*' }));
        return true;
      } catch (error) {
        if (httpStatusOf(error) === 412) return false;
        // A 409 says that another request raced this one, and not which of them won.
        if (httpStatusOf(error) !== 409 || retries === CONFLICT_RETRIES) failing('write', object)(error);
        await sleep(Math.random() * FIRST_BACKOFF_MS * 2 ** retries);
      }
    }
  }

  async list(folder: string, startAfter?: string): Promise<string[]> {
    const StartAfter = startAfter === undefined ? undefined : this.objectOf(startAfter).Key;
    const files = await this.filesIn(folder, { StartAfter, Delimiter: '/' }).catch(
      failing('list', this.objectOf(folder)),
    );
    return files.map(({ key }) => key);
  }

  walk(folder: string): Promise<StoredFile[]> {
    return this.filesIn(folder, {}).catch(failing('list', this.objectOf(folder)));
  }

  async upload(key: string, path: string): Promise<void> {
    const [object, Body] = [this.objectOf(key), createReadStream(path)];
    try {
      const upload = new Upload({ client: this.client, params: { ...object, Body }, partSize: PART_BYTES });
      await upload.done().catch(failing('write', object));
    } finally {
      Body.destroy();
    }
  }

  async localPath(key: string, scratchDir: string): Promise<string> {
    // By its name the engine tells a damaged file of a table from a fault in a rule's SQL.
    const name = /\/(part-[\w.-]{1,100})$/.exec(key)?.[1];
    try {
      return await download(this.client, this.objectOf(key), scratchDir, name && `-${name}`);
    } catch (cause) {
      if (!isMissing(cause)) throw cause;
      const fix =
        'If maintenance has just deleted it, run again. Otherwise restore it from an earlier version or a backup.';
      throw new AssayError(`The file ${this.locate(key)} is missing. ${fix}`, { cause });
    }
  }

  async delete(key: string): Promise<void> {
    const object = this.objectOf(key);
    await this.client.send(new DeleteObjectCommand(object)).catch(failing('delete', object));
  }

  private async filesIn(folder: string, bounds: { StartAfter?: string; Delimiter?: string }): Promise<StoredFile[]> {
    const { Bucket, Key: Prefix } = this.objectOf(folder);
    const files: StoredFile[] = [];
    for await (const { Contents = [] } of paginateListObjectsV2(
      { client: this.client },
      { Bucket, Prefix, ...bounds },
    )) {
      for (const { Key, Size: size = 0, LastModified = new Date() } of Contents) {
        // The console and Hadoop mark a folder with an object of the folder's own name.
        if (Key === undefined || Key.endsWith('/')) continue;
        files.push({ key: folder + Key.slice(Prefix.length), size, writtenAt: LastModified.getTime() });
      }
    }
    return files;
  }

  private objectOf(key: string): { Bucket: string; Key: string } {
    const area = AREAS.find((name) => key.startsWith(`${name}/`));
    if (area === undefined) throw new Error(`The key ${key} does not start with an area of the lake.`);
    const { bucket, prefix } = this.locations[area];
    return { Bucket: bucket, Key: prefix + key.slice(area.length + 1) };
  }
}

/**
 * Streams an object that never changes into `folder`, unless it is already there, and gives its path. By default only a
 * plain extension is kept of the key, which could otherwise be too long for a file name, leave the folder or act as a glob.
 */
export async function download(
  client: S3Client,
  object: Pick<GetObjectCommandInput, 'Bucket' | 'VersionId'> & { Key: string },
  folder: string,
  ending = /^\.\w{1,10}$/.exec(extname(object.Key))?.[0] ?? '',
): Promise<string> {
  const identity = JSON.stringify([object.Bucket, object.Key, object.VersionId]);
  const path = join(folder, createHash('sha256').update(identity).digest('hex').slice(0, 32) + ending);
  if (existsSync(path)) return path;

  const partial = `${path}.${randomUUID()}`;
  try {
    await readObject(client, object, (body) => pipeline(body, createWriteStream(partial)));
    await rename(partial, path);
    return path;
  } finally {
    await rm(partial, { force: true });
  }
}

/** Gives an object's body to `read`. The SDK's retries end with the headers, so a body that breaks off is asked for again. */
export async function readObject<Result>(
  client: S3Client,
  object: GetObjectCommandInput,
  read: (body: Readable) => Promise<Result>,
): Promise<Result> {
  for (let tries = 1; ; tries++) {
    const { Body } = await client.send(new GetObjectCommand(object)).catch(failing('read', object));
    try {
      return await read(Body as Readable);
    } catch (cause) {
      if (!BROKEN_OFF.test(codeOf(cause) ?? '') && (cause as Error).name !== 'TimeoutError') throw cause;
      if (tries < DOWNLOAD_TRIES) continue;
      const why = `the download broke off ${tries} times (${messageOf(cause)}). Check the network and run again.`;
      throw new AssayError(`Cannot read ${uriOf(object)}: ${why}`, { cause });
    }
  }
}

/** Throws an error on, in plain words if S3 was too busy for all of the SDK's retries. */
function failing(verb: string, object: ObjectName): (error: unknown) => never {
  return (cause) => {
    const status = httpStatusOf(cause) ?? 0;
    if (status < 500 || status === 501) throw cause;
    const why = status === 503 ? 'S3 is throttling requests' : 'S3 is failing';
    const fix = `Nothing is lost: run again later${status === 503 ? ', with fewer files at once' : ''}.`;
    throw new AssayError(`Cannot ${verb} ${uriOf(object)}: ${why} (${status} ${(cause as Error).name}). ${fix}`, {
      cause,
    });
  };
}

/** A missing bucket is a 404 too, and must not pass for an empty lake. */
function isMissing(error: unknown): boolean {
  return error instanceof S3ServiceException && error.name === 'NoSuchKey';
}

function uriOf({ Bucket = '', Key = '' }: ObjectName): string {
  return `s3://${Bucket}/${printable(Key)}`;
}

export function httpStatusOf(error: unknown): number | undefined {
  return error instanceof S3ServiceException ? error.$metadata.httpStatusCode : undefined;
}
