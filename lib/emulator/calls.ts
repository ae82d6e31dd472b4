import { randomUUID } from 'node:crypto';
import type { IncomingHttpHeaders, IncomingMessage, OutgoingHttpHeaders } from 'node:http';

/** A request to AWS. */
export interface Call {
  /** The access key that signed it. */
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
}

export interface Reply {
  readonly status: number;
  readonly headers: OutgoingHttpHeaders;
  readonly body: Buffer | string;
  /** How long an emulator took over it. */
  readonly milliseconds?: number;
}

/** Answers a call in place of the emulators, or passes it on with `forward`. */
export type Interceptor = (call: Call, forward: () => Promise<Reply>) => Promise<Reply>;

export function callOf({ method = '', url = '', headers }: IncomingMessage, bytes: Buffer): Call {
  const [, caller = '', service = ''] =
    /Credential=([^/]+)\/\d+\/[^/]+\/([^/]+)\//.exec(headers.authorization ?? '') ?? [];
  const body = service === 's3' && !/[?&]delete\b/.test(url) ? '' : bytes.toString();
  const target = headers['x-amz-target'] as string | undefined;
  const action = target?.split('.').at(-1) ?? /(?:^|&)Action=(\w+)/.exec(body)?.[1];
  return { caller, service, action, method, url, headers, body };
}

export function jsonReply(value: unknown, status = 200, headers: OutgoingHttpHeaders = {}): Reply {
  const usual = { 'content-type': 'application/x-amz-json-1.1', 'x-amzn-requestid': randomUUID() };
  return { status, headers: { ...usual, ...headers }, body: JSON.stringify(value) };
}

/** The name of the function that a call invokes, if it invokes one. */
export function invokedFunction({ service, url }: Call): string | undefined {
  const name = service === 'lambda' ? /\/functions\/([^/]+)\/invocations/.exec(url)?.[1] : undefined;
  return name && decodeURIComponent(name).replace(/.*:function:/, '');
}
