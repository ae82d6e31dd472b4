import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { CloudFormationClient } from '@aws-sdk/client-cloudformation';
import { S3Client } from '@aws-sdk/client-s3';
import { SFNClient } from '@aws-sdk/client-sfn';
import { SNSClient } from '@aws-sdk/client-sns';
import { SQSClient } from '@aws-sdk/client-sqs';
import { Emulator } from '../../../lib/emulator/emulator';
import { REGION } from '../../../lib/emulator/offline';
import { pythonPath } from '../support/python';
import { userEnvironment } from '../support/shell';
import { Proxy } from './proxy';

/** The emulator of `assay emulate`, with every call recorded, and a client for each service. */
export class Cloud {
  static async start(): Promise<Cloud> {
    const proxy = new Proxy();
    const emulator = await Emulator.start({
      python: pythonPath,
      env: userEnvironment(),
      intercept: proxy.intercept,
      functionEnv: { NODE_OPTIONS: `--require ${JSON.stringify(join(__dirname, 'sign-as-function.js'))}` },
    });
    return new Cloud(proxy, emulator);
  }

  readonly endpoint: string;
  readonly folder: string;
  /** The environment in which a command reaches this cloud and nothing else. */
  readonly env: NodeJS.ProcessEnv;
  readonly s3: S3Client;
  readonly sfn: SFNClient;
  readonly sns: SNSClient;
  readonly sqs: SQSClient;
  readonly cloudFormation: CloudFormationClient;
  /** Reaches moto itself, so that a test's polling is not among the recorded calls. */
  readonly interpreter: SFNClient;

  private constructor(
    readonly proxy: Proxy,
    private readonly emulator: Emulator,
  ) {
    const { endpoint, folder, env, gateway } = emulator;
    this.endpoint = endpoint;
    this.folder = folder;
    this.env = { ...env, TMPDIR: folder };
    this.interpreter = new SFNClient({ endpoint: `http://127.0.0.1:${gateway.ports.moto}` });
    this.s3 = new S3Client({ endpoint });
    this.sfn = new SFNClient({ endpoint });
    this.sns = new SNSClient({ endpoint });
    this.sqs = new SQSClient({ endpoint });
    this.cloudFormation = new CloudFormationClient({ endpoint });
  }

  /** Calls a service for which no client is installed. */
  async request<Result>(service: string, path: string, input: object, target?: string): Promise<Result> {
    const response = await fetch(this.endpoint + path, {
      method: 'POST',
      headers: {
        authorization: `AWS4-HMAC-SHA256 Credential=offline/20260101/${REGION}/${service}/aws4_request, Signature=0`,
        ...(target && { 'content-type': 'application/x-amz-json-1.1', 'x-amz-target': target }),
      },
      body: JSON.stringify(input),
    });
    const text = await response.text();
    if (!response.ok || response.headers.has('x-amz-function-error')) throw new Error(`${target ?? path}: ${text}`);
    return JSON.parse(text || 'null') as Result;
  }

  stop(): Promise<void> {
    return this.emulator.stop();
  }
}

/** Asks until the answer is truthy. */
export async function until<Value>(ask: () => Promise<Value> | Value, what: string): Promise<NonNullable<Value>> {
  for (const deadline = Date.now() + 600_000; Date.now() < deadline; await sleep(200)) {
    const value = await ask();
    if (value) return value;
  }
  throw new Error(`Gave up waiting for ${what}.`);
}
