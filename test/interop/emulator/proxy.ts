import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import {
  Agent,
  type IncomingHttpHeaders,
  type IncomingMessage,
  type OutgoingHttpHeaders,
  type ServerResponse,
  createServer,
  request as httpRequest,
} from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';

/** A request to AWS. */
export interface Call {
  /** The access key that signed it, which for a function is its name. */
  readonly caller: string;
  /** The name that the service has in IAM. */
  readonly service: string;
  /** Absent for a service that says it by method and path. */
  readonly action?: string;
  readonly method: string;
  readonly url: string;
  readonly headers: IncomingHttpHeaders;
  /** As text. The objects that go to S3 are not kept. */
  readonly body: string;
  /** How long the emulator took to answer. */
  milliseconds?: number;
  /** The HTTP status of the emulator's answer. */
  status?: number;
  /** The size of that answer. */
  bytes?: number;
}

export interface Reply {
  readonly status: number;
  readonly headers: OutgoingHttpHeaders;
  readonly body: Buffer | string;
}

/** Answers a call in place of the emulators, or passes it on with `forward`. */
export type Interceptor = (call: Call, forward: () => Promise<Reply>) => Promise<Reply>;

/** Each invocation in flight needs a process, with its own copy of DuckDB. */
const INVOCATIONS_AT_ONCE = 4;

export function jsonReply(value: unknown, status = 200, headers: OutgoingHttpHeaders = {}): Reply {
  const usual = { 'content-type': 'application/x-amz-json-1.1', 'x-amzn-requestid': randomUUID() };
  return { status, headers: { ...usual, ...headers }, body: JSON.stringify(value) };
}

/** The name of the function that a call invokes, if it invokes one. */
export function invokedFunction({ service, url }: Call): string | undefined {
  const [, name] = (service === 'lambda' && /\/functions\/([^/]+)\/invocations/.exec(url)) || [];
  return name && decodeURIComponent(name).replace(/.*:function:/, '');
}

/** The one endpoint of every client. It records each call, and sends it to the emulator that serves it. */
export class Proxy {
  readonly calls: Call[] = [];
  readonly ports = { ministack: 0, moto: 0 };
  /** Stands in for the services that neither emulator has. */
  scripted: Interceptor = (_call, forward) => forward();
  /** Makes calls go wrong. */
  interference?: Interceptor;
  private readonly server = createServer({ keepAliveTimeout: 600_000 }, (request, response) => {
    this.serve(request, response).catch((error: unknown) => response.writeHead(502).end(String(error)));
  });
  private readonly agent = new Agent({ keepAlive: true, timeout: 30_000 });
  private readonly invocations = new Agent({ maxSockets: INVOCATIONS_AT_ONCE });

  async listen(): Promise<number> {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    return (this.server.address() as AddressInfo).port;
  }

  close(): void {
    this.server.close().closeAllConnections();
    this.agent.destroy();
    this.invocations.destroy();
  }

  private async serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const bytes = await buffer(request);
    const call = callOf(request, bytes);
    this.calls.push(call);
    const answer = (): Promise<Reply> => this.scripted(call, () => this.forward(call, bytes));
    const { status, headers, body } = await (this.interference?.(call, answer) ?? answer());
    response.writeHead(status, headers).end(body);
  }

  private async forward(call: Call, bytes: Buffer): Promise<Reply> {
    const { service, action = '', method, url: path } = call;
    const isInterpreted = service === 'states' && /Execution|^SendTask/.test(action);
    const outgoing = httpRequest({
      host: '127.0.0.1',
      port: isInterpreted ? this.ports.moto : this.ports.ministack,
      agent: invokedFunction(call) ? this.invocations : this.agent,
      method,
      path,
      headers: { ...endToEnd(call.headers), 'content-length': bytes.length },
    }).end(bytes);
    let started = 0;
    outgoing.once('socket', () => (started = performance.now()));
    const [reply] = (await once(outgoing, 'response')) as [IncomingMessage];
    const whole = { status: reply.statusCode ?? 502, headers: endToEnd(reply.headers), body: await buffer(reply) };
    const answer = withinRange(call, whole);
    const { status, body } = answer;
    Object.assign(call, { milliseconds: performance.now() - started, status, bytes: body.length });
    return answer;
  }
}

/** ministack gives the whole of an object when the request for a range names a version. */
function withinRange({ method, headers }: Call, reply: Reply & { body: Buffer }): Reply {
  const range = /^bytes=(\d+)-(\d*)$/.exec(headers.range ?? '');
  if (!range || method !== 'GET' || reply.status !== 200) return reply;
  const first = Number(range[1]);
  const body = reply.body.subarray(first, range[2] ? Number(range[2]) + 1 : undefined);
  const kept = Object.entries(reply.headers).filter(([name]) => !name.startsWith('x-amz-checksum-'));
  const position = `bytes ${first}-${first + body.length - 1}/${reply.body.length}`;
  const ofPart = { 'content-length': body.length, 'content-range': position };
  return { status: 206, headers: { ...Object.fromEntries(kept), ...ofPart }, body };
}

function callOf({ method = '', url = '', headers }: IncomingMessage, bytes: Buffer): Call {
  const [, caller = '', service = ''] =
    /Credential=([^/]+)\/\d+\/[^/]+\/([^/]+)\//.exec(headers.authorization ?? '') ?? [];
  const body = service === 's3' && !/[?&]delete\b/.test(url) ? '' : bytes.toString();
  const target = headers['x-amz-target'] as string | undefined;
  const action = target?.split('.').at(-1) ?? /(?:^|&)Action=(\w+)/.exec(body)?.[1];
  return { caller, service, action, method, url, headers, body };
}

function endToEnd(headers: IncomingHttpHeaders): OutgoingHttpHeaders {
  const ofOneHop = ['connection', 'keep-alive', 'expect', 'transfer-encoding'];
  return Object.fromEntries(Object.entries(headers).filter(([name]) => !ofOneHop.includes(name)));
}
