/** As much of S3, SNS and EventBridge as the workflow's handlers ask for, in memory and on loopback. */
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { type IncomingMessage, createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';

export type RequestKind = 'get' | 'put' | 'list' | 'delete';

export interface S3Request {
  /** A HEAD is billed as a get. */
  readonly kind: RequestKind;
  /** `bucket/key`, or for a list the bucket and the prefix. */
  readonly path: string;
  readonly status: number;
  readonly bytesUp: number;
  readonly bytesDown: number;
}

interface Reply {
  readonly status?: number;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: string | Buffer;
}

/** Each object has only this version. */
export const VERSION_ID = 'first';

export class LoopbackAws {
  static async start(): Promise<LoopbackAws> {
    const aws = new LoopbackAws();
    await once(aws.server.listen(0, '127.0.0.1'), 'listening');
    return aws;
  }

  readonly requests: S3Request[] = [];
  private readonly objects = new Map<string, { body: Buffer; writtenAt: Date }>();
  private readonly server = createServer({ keepAliveTimeout: 0 }, (request, response) => {
    this.answer(request).then(
      ({ status = 200, headers, body = '' }) =>
        response.writeHead(status, { 'content-length': Buffer.byteLength(body), ...headers }).end(body),
      (error: unknown) => response.writeHead(400).end(String(error)),
    );
  });

  get endpoint(): string {
    return `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
  }

  put(path: string, body: string | Buffer): void {
    this.objects.set(path, { body: Buffer.from(body), writtenAt: new Date() });
  }

  close(): void {
    this.server.close();
    this.server.closeAllConnections();
  }

  private async answer(request: IncomingMessage): Promise<Reply> {
    const { pathname, searchParams } = new URL(request.url ?? '', this.endpoint);
    const sent = await buffer(request);
    if (pathname === '/') return { body: request.headers['x-amz-target'] ? '{}' : xml('PublishResponse', '') };
    const path = decodeURIComponent(pathname.slice(1));
    const isList = searchParams.has('prefix');
    const reply = isList ? this.list(path, searchParams) : this.answerForObject(request, path, sent);
    this.requests.push({
      kind: isList ? 'list' : request.method === 'PUT' ? 'put' : request.method === 'DELETE' ? 'delete' : 'get',
      path: path + (searchParams.get('prefix') ?? ''),
      status: reply.status ?? 200,
      bytesUp: sent.length,
      bytesDown: request.method === 'HEAD' ? 0 : Buffer.byteLength(reply.body ?? ''),
    });
    return reply;
  }

  private answerForObject({ method, headers }: IncomingMessage, path: string, sent: Buffer): Reply {
    const object = this.objects.get(path);
    if (method === 'PUT') {
      if (object && headers['if-none-match']) return failure(412, 'PreconditionFailed');
      this.put(path, sent);
      return {};
    }
    if (method === 'DELETE') {
      this.objects.delete(path);
      return { status: 204 };
    }
    if (method === 'POST') return failure(400, 'NotImplemented');
    if (!object) return failure(404, 'NoSuchKey');
    const { body, writtenAt } = object;
    const etag = `"${createHash('md5').update(body).digest('hex')}"`;
    const facts = { etag, 'last-modified': writtenAt.toUTCString(), 'x-amz-version-id': VERSION_ID };
    const [first, last] = headers.range?.match(/\d+/g)?.map(Number) ?? [];
    if (last === undefined) return { body, headers: facts };
    return { status: 206, body: body.subarray(first, last + 1), headers: facts };
  }

  private list(bucket: string, query: URLSearchParams): Reply {
    const prefix = query.get('prefix') ?? '';
    const entries = [...this.objects]
      .filter(([path]) => path.startsWith(bucket + prefix))
      .map(([path, object]) => ({ key: path.slice(bucket.length), ...object }))
      .filter(({ key }) => key > (query.get('start-after') ?? ''))
      .filter(({ key }) => !query.has('delimiter') || !key.includes('/', prefix.length))
      .sort((a, b) => (a.key < b.key ? -1 : 1))
      .map(({ key, body, writtenAt }) => {
        const facts = xml('Key', key) + xml('Size', body.length) + xml('LastModified', writtenAt.toISOString());
        return query.has('versions') ? xml('Version', facts + xml('VersionId', VERSION_ID)) : xml('Contents', facts);
      });
    return { body: xml('ListResult', entries.join('')) };
  }
}

function xml(element: string, content: string | number): string {
  return `<${element}>${content}</${element}>`;
}

function failure(status: number, code: string): Reply {
  return { status, body: xml('Error', xml('Code', code)) };
}
