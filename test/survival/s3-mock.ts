// As much of S3 as the store uses, on loopback, with faults on demand.
import { type IncomingMessage, type ServerResponse, createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { crc32 } from 'node:zlib';
import { S3Client } from '@aws-sdk/client-s3';
import { CLIENT_SETTINGS } from '../../lib/aws/client-settings';
import { type S3Locations, S3Store } from '../../lib/lake/s3-store';
import { AREAS } from '../../lib/lake/store';

/** `landed` carries the request out and then answers 500. `cut` and `stall` send half of an object. */
export type Fault = 'throttle' | 'landed' | 'cut' | 'stall';

const SOCKET_TIMEOUT_MS = 3000;
export const LOCATIONS = Object.fromEntries(AREAS.map((area) => [area, { bucket: 'lake', prefix: `${area}/` }]));

export class S3Mock {
  readonly objects = new Map<string, Buffer>();
  /** The parts of each multipart upload that is neither completed nor aborted. */
  readonly uploads = new Map<string, Buffer[]>();
  faultOf: (method: string, key: string, query: URLSearchParams) => Fault | undefined = () => undefined;
  /** S3 sends the checksum of an object that has one, and the SDK then wraps the body. */
  sendsChecksums = true;
  client!: S3Client;

  private readonly server = createServer((request, response) => {
    this.answer(request, response).catch(() => response.destroy());
  });

  async start() {
    await new Promise<void>((listening) => this.server.listen(0, '127.0.0.1', listening));
    this.client = new S3Client({
      ...CLIENT_SETTINGS,
      endpoint: this.endpoint,
      requestHandler: { ...CLIENT_SETTINGS.requestHandler, socketTimeout: SOCKET_TIMEOUT_MS },
    });
    return this;
  }

  get endpoint() {
    return `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
  }

  get store() {
    return new S3Store(this.client, LOCATIONS as S3Locations);
  }

  async stop() {
    this.client.destroy();
    this.server.closeAllConnections();
    await new Promise((closed) => this.server.close(closed));
  }

  private async answer(request: IncomingMessage, response: ServerResponse) {
    const { pathname, searchParams: query } = new URL(request.url!, 'http://127.0.0.1');
    const key = decodeURIComponent(pathname).replace(/^\/lake\/?/, '');
    const sent = await buffer(request);
    const fault = this.faultOf(request.method!, key, query);
    let [status, body] = fault === 'throttle' ? failure(503, 'SlowDown') : this.carryOut(request, key, query, sent);
    if (fault === 'landed') [status, body] = failure(500, 'InternalError');
    response.writeHead(status, {
      'content-length': Buffer.byteLength(body),
      etag: '"etag"',
      ...(Buffer.isBuffer(body) && this.sendsChecksums && { 'x-amz-checksum-crc32': checksumOf(body) }),
    });
    if (!Buffer.isBuffer(body) || (fault !== 'cut' && fault !== 'stall')) response.end(body);
    else response.write(body.subarray(0, body.length >> 1), () => fault === 'cut' && response.destroy());
  }

  private carryOut({ method, headers }: IncomingMessage, key: string, query: URLSearchParams, sent: Buffer): Answer {
    if (query.has('list-type')) return [200, this.listing(query)];
    if (query.has('uploads') || query.has('uploadId')) return this.multipart(method!, key, query, sent);
    if (method === 'GET') return this.objects.has(key) ? [200, this.objects.get(key)!] : failure(404, 'NoSuchKey');
    if (headers['if-none-match'] && this.objects.has(key)) return failure(412, 'PreconditionFailed');
    if (method === 'PUT') this.objects.set(key, sent);
    else this.objects.delete(key);
    return [method === 'PUT' ? 200 : 204, ''];
  }

  private multipart(method: string, key: string, query: URLSearchParams, sent: Buffer): Answer {
    if (query.has('uploads')) this.uploads.set(key, []);
    const parts = this.uploads.get(key);
    if (!parts) return failure(404, 'NoSuchUpload');
    if (method === 'PUT') parts[Number(query.get('partNumber')) - 1] = sent;
    if (method === 'POST' && query.has('uploadId')) this.objects.set(key, Buffer.concat(parts));
    if (method !== 'PUT' && query.has('uploadId')) this.uploads.delete(key);
    return [200, '<Result><UploadId>upload</UploadId></Result>'];
  }

  private listing(query: URLSearchParams) {
    const prefix = query.get('prefix') ?? '';
    const contents = [...this.objects.keys()]
      .filter((key) => key.startsWith(prefix) && key > (query.get('start-after') ?? ''))
      .filter((key) => !query.has('delimiter') || !key.includes('/', prefix.length))
      .sort()
      .map((key) => `<Contents><Key>${key}</Key><Size>${this.objects.get(key)!.length}</Size></Contents>`);
    return `<ListBucketResult>${contents.join('')}</ListBucketResult>`;
  }
}

type Answer = [status: number, body: string | Buffer];

const failure = (status: number, code: string): Answer => [status, `<Error><Code>${code}</Code></Error>`];

function checksumOf(body: Buffer) {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(crc32(body));
  return bytes.toString('base64');
}
