import { createHash, randomUUID } from 'node:crypto';
import { createReadStream, createWriteStream, existsSync } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { extname, join } from 'node:path';
import type { Readable } from 'node:stream';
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
import { AREAS, type Area, type Store, type StoredFile } from './store';

/** Where an area's files are. The prefix takes the place of the area's name, and ends with `/` unless it is empty. */
export interface S3Location {
  readonly bucket: string;
  readonly prefix: string;
}

export type S3Locations = Readonly<Record<Area, S3Location>>;

const PART_BYTES = 16 * 2 ** 20;
const CONFLICT_RETRIES = 8;
const FIRST_BACKOFF_MS = 25;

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
      const { Body } = await this.client.send(new GetObjectCommand(this.objectOf(key)));
      return await Body?.transformToByteArray();
    } catch (error) {
      // A missing bucket is a 404 too, and must not pass for an empty lake.
      if (error instanceof S3ServiceException && error.name === 'NoSuchKey') return undefined;
      throw error;
    }
  }

  async put(key: string, body: string | Uint8Array): Promise<void> {
    await this.client.send(new PutObjectCommand({ ...this.objectOf(key), Body: Buffer.from(body) }));
  }

  async putIfAbsent(key: string, body: string): Promise<boolean> {
    const Body = Buffer.from(body);
    for (let retries = 0; ; retries++) {
      try {
        await this.client.send(new PutObjectCommand({ ...this.objectOf(key), Body, IfNoneMatch: '*' }));
        return true;
      } catch (error) {
        if (httpStatusOf(error) === 412) return false;
        // A 409 says that another request raced this one, and not which of them won.
        if (httpStatusOf(error) !== 409 || retries === CONFLICT_RETRIES) throw error;
        await sleep(Math.random() * FIRST_BACKOFF_MS * 2 ** retries);
      }
    }
  }

  async list(folder: string, startAfter?: string): Promise<string[]> {
    const StartAfter = startAfter === undefined ? undefined : this.objectOf(startAfter).Key;
    return (await this.filesIn(folder, { StartAfter, Delimiter: '/' })).map(({ key }) => key);
  }

  walk(folder: string): Promise<StoredFile[]> {
    return this.filesIn(folder, {});
  }

  async upload(key: string, path: string): Promise<void> {
    const Body = createReadStream(path);
    try {
      await new Upload({ client: this.client, params: { ...this.objectOf(key), Body }, partSize: PART_BYTES }).done();
    } finally {
      Body.destroy();
    }
  }

  async localPath(key: string, scratchDir: string): Promise<string> {
    return download(this.client, this.objectOf(key), scratchDir);
  }

  async delete(key: string): Promise<void> {
    await this.client.send(new DeleteObjectCommand(this.objectOf(key)));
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
 * Streams an object that never changes into `folder`, unless it is already there, and gives its path. Only a plain
 * extension is kept of the key, which could otherwise be too long for a file name, leave the folder or act as a glob.
 */
export async function download(
  client: S3Client,
  object: Pick<GetObjectCommandInput, 'Bucket' | 'VersionId'> & { Key: string },
  folder: string,
): Promise<string> {
  const identity = JSON.stringify([object.Bucket, object.Key, object.VersionId]);
  const extension = /^\.\w{1,10}$/.exec(extname(object.Key))?.[0] ?? '';
  const path = join(folder, createHash('sha256').update(identity).digest('hex').slice(0, 32) + extension);
  if (existsSync(path)) return path;

  const partial = `${path}.${randomUUID()}`;
  try {
    const { Body } = await client.send(new GetObjectCommand(object));
    await pipeline(Body as Readable, createWriteStream(partial));
    await rename(partial, path);
    return path;
  } finally {
    await rm(partial, { force: true });
  }
}

export function httpStatusOf(error: unknown): number | undefined {
  return error instanceof S3ServiceException ? error.$metadata.httpStatusCode : undefined;
}
