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
import { messageOf } from '../common/errors';
import { type Call, type Interceptor, type Reply, callOf, invokedFunction, jsonReply } from './calls';
import { Definitions } from './definitions';

/** Each invocation in flight needs a process, with its own copy of DuckDB. */
const INVOCATIONS_AT_ONCE = 4;

/** The one endpoint of every client. It sends each call to the emulator that serves it. */
export class Gateway {
  readonly ports = { ministack: 0, moto: 0 };
  private readonly server = createServer({ keepAliveTimeout: 600_000 }, (request, response) => {
    this.serve(request, response).catch((error: unknown) => response.writeHead(502).end(messageOf(error)));
  });
  private readonly agent = new Agent({ keepAlive: true, timeout: 30_000 });
  private readonly invocations = new Agent({ maxSockets: INVOCATIONS_AT_ONCE });
  private readonly definitions = new Definitions((emulator, call) =>
    this.send(this.ports[emulator], call, Buffer.from(call.body)),
  );

  constructor(private readonly intercept: Interceptor = (_call, forward) => forward()) {}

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
    const { status, headers, body } = await this.intercept(call, () => this.route(call, bytes));
    response.writeHead(status, headers).end(body);
  }

  private async route(call: Call, bytes: Buffer): Promise<Reply> {
    const { service, action = '' } = call;
    if (service === 'glue' && /JobRun$|DataQuality/.test(action)) {
      // ministack would say that a job succeeded, and run nothing.
      const Message = 'The emulator runs neither Glue jobs nor Glue Data Quality. See docs/emulator.md.';
      return jsonReply({ __type: 'InvalidInputException', Message }, 400);
    }
    if (service !== 'states' || !/Execution|^SendTask/.test(action)) {
      return withinRange(call, await this.send(this.ports.ministack, call, bytes));
    }
    if (action === 'StartExecution' || action === 'ListExecutions') await this.definitions.handOver(call);
    return this.send(this.ports.moto, call, bytes);
  }

  private async send(port: number, call: Call, bytes: Buffer): Promise<Reply & { body: Buffer }> {
    const outgoing = httpRequest({
      host: '127.0.0.1',
      port,
      agent: invokedFunction(call) ? this.invocations : this.agent,
      method: call.method,
      path: call.url,
      headers: { ...endToEnd(call.headers), 'content-length': bytes.length },
    }).end(bytes);
    let started = 0;
    outgoing.once('socket', () => (started = performance.now()));
    const [reply] = (await once(outgoing, 'response')) as [IncomingMessage];
    const body = await buffer(reply);
    const milliseconds = performance.now() - started;
    return { status: reply.statusCode ?? 502, headers: endToEnd(reply.headers), body, milliseconds };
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
  return { ...reply, status: 206, headers: { ...Object.fromEntries(kept), ...ofPart }, body };
}

function endToEnd(headers: IncomingHttpHeaders): OutgoingHttpHeaders {
  const ofOneHop = ['connection', 'keep-alive', 'expect', 'transfer-encoding'];
  return Object.fromEntries(Object.entries(headers).filter(([name]) => !ofOneHop.includes(name)));
}
