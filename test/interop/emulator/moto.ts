import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { S3Client } from '@aws-sdk/client-s3';
import { pythonPath } from '../support/python';

/** A request that the emulator received. The caller is the access key that signed it. */
export interface Call {
  readonly caller?: string;
  readonly service?: string;
  readonly method: string;
  readonly url: string;
  readonly conditional: boolean;
}

export const ACCOUNT = '123456789012';
export const REGION = 'us-east-1';

/** S3, SNS, SQS and Step Functions on loopback. */
export class Moto {
  /** Keeps its files in `folder`. Step Functions sends its Lambda tasks to `lambdaPort`. */
  static async start(folder: string, lambdaPort = 9): Promise<Moto> {
    const callsFile = join(folder, 'calls.jsonl');
    const server = spawn(pythonPath, [join(__dirname, 'server.py'), callsFile], {
      env: { ...process.env, MOTO_PORT: String(lambdaPort) },
      stdio: ['pipe', 'pipe', 'inherit'],
    });
    for await (const port of createInterface(server.stdout)) {
      return new Moto(server, `http://127.0.0.1:${port}`, callsFile);
    }
    throw new Error('moto did not start. Run these tests with npm run test:interop, which installs it.');
  }

  readonly s3: S3Client;

  private constructor(
    private readonly server: ChildProcess,
    readonly endpoint: string,
    private readonly callsFile: string,
  ) {
    this.s3 = new S3Client({ endpoint });
  }

  /** Calls an action of a service that speaks AWS's JSON protocol. */
  async call<Result>(service: 'states' | 'sqs', action: string, input: object): Promise<Result> {
    const response = await fetch(this.endpoint, {
      method: 'POST',
      headers: {
        'content-type': 'application/x-amz-json-1.0',
        'x-amz-target': `${service === 'sqs' ? 'AmazonSQS' : 'AWSStepFunctions'}.${action}`,
        authorization: `AWS4-HMAC-SHA256 Credential=test/20260101/${REGION}/${service}/aws4_request, Signature=0`,
      },
      body: JSON.stringify(input),
    });
    const text = await response.text();
    if (!response.ok) throw new Error(`${action} failed: ${text}`);
    return JSON.parse(text || '{}') as Result;
  }

  calls(): Call[] {
    const lines = readFileSync(this.callsFile, 'utf8').split('\n');
    return lines.filter(Boolean).map((line) => JSON.parse(line) as Call);
  }

  async stop(): Promise<void> {
    this.s3.destroy();
    if (this.server.exitCode !== null) return;
    this.server.kill();
    await once(this.server, 'exit');
  }
}
