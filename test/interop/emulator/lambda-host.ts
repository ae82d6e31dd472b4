import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync } from 'node:fs';
import { type IncomingMessage, type ServerResponse, createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { json } from 'node:stream/consumers';

export interface DeployedFunction {
  readonly codeFolder: string;
  readonly environment: Readonly<Record<string, string>>;
}

export interface Reply {
  readonly result?: unknown;
  readonly error?: { readonly errorType: string; readonly errorMessage: string };
}

/** Stands between the workflow and a function, to make an invocation go wrong. */
export type Interference = (name: string, event: unknown, invoke: () => Promise<Reply>) => Promise<Reply>;

/** Lambda's Invoke API on loopback. As on AWS, invocations that overlap get processes of their own, which stay warm. */
export class LambdaHost {
  static async start(folder: string): Promise<LambdaHost> {
    const host = new LambdaHost(folder);
    await once(host.server.listen(0, '127.0.0.1'), 'listening');
    return host;
  }

  /** Every line that a function printed. */
  readonly logs: string[] = [];
  interference?: Interference;
  private readonly functions = new Map<string, DeployedFunction & { idle: ChildProcess[] }>();
  private readonly processes: ChildProcess[] = [];
  private readonly server = createServer((request, response) => void this.serve(request, response));

  private constructor(private readonly folder: string) {}

  get port(): number {
    return (this.server.address() as AddressInfo).port;
  }

  /** Creates a function, or replaces it and its warm processes. */
  deploy(name: string, deployed: DeployedFunction): void {
    for (const idle of this.functions.get(name)?.idle ?? []) idle.kill();
    this.functions.set(name, { ...deployed, idle: [] });
  }

  async invoke(name: string, event: unknown): Promise<Reply> {
    const deployed = this.functions.get(name);
    if (!deployed) throw new Error(`There is no function ${name}.`);
    const runtime = deployed.idle.pop() ?? this.coldStart(deployed);
    return new Promise((resolve) => {
      const died = (): void => resolve({ error: { errorType: 'Runtime.ExitError', errorMessage: 'It exited.' } });
      runtime.once('exit', died).once('message', (reply: Reply) => {
        deployed.idle.push(runtime.off('exit', died));
        resolve(reply);
      });
      runtime.send(event as object);
    });
  }

  stop(): void {
    for (const runtime of this.processes) runtime.kill();
    this.server.close().closeAllConnections();
  }

  private coldStart({ codeFolder, environment }: DeployedFunction): ChildProcess {
    const runtime = fork(join(__dirname, 'lambda-runtime.js'), {
      cwd: codeFolder,
      env: { ...environment, TMPDIR: mkdtempSync(join(this.folder, 'tmp-')) },
      execArgv: [],
      silent: true,
    });
    for (const output of [runtime.stdout, runtime.stderr]) {
      if (output) createInterface(output).on('line', (line) => this.logs.push(line));
    }
    this.processes.push(runtime);
    return runtime;
  }

  private async serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    // The path is /2015-03-31/functions/<ARN>/invocations.
    const name = decodeURIComponent(request.url?.split('/')[3] ?? '').replace(/.*:/, '');
    const event = await json(request);
    const invoke = (): Promise<Reply> => this.invoke(name, event);
    const { result, error } = await (this.interference?.(name, event, invoke) ?? invoke());
    response.writeHead(200, error ? { 'x-amz-function-error': 'Unhandled' } : {}).end(JSON.stringify(error ?? result));
  }
}
