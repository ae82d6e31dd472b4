import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { rm } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { AssayError } from '../common/errors';
import { makeScratch } from '../common/scratch';
import type { Interceptor } from './calls';
import { Gateway } from './gateway';
import { ACCOUNT, applyOfflineSettings } from './offline';
import { pythonWithEmulators } from './python';

const SERVERS = join(dirname(createRequire(__filename).resolve('cdk-assay/package.json')), 'lib/emulator/servers');

export interface EmulatorOptions {
  /** An interpreter that has the emulators. */
  readonly python: string;
  /** The environment that `env` starts from. */
  readonly env: NodeJS.ProcessEnv;
  /** Sees each call first. */
  readonly intercept?: Interceptor;
  /** Further settings for the process of each function. */
  readonly functionEnv?: NodeJS.ProcessEnv;
}

/** AWS on loopback: ministack has the services and runs the functions, and moto interprets the state machines. */
export class Emulator {
  static async start({ python: given, env, intercept, functionEnv }: EmulatorOptions): Promise<Emulator> {
    const python = pythonWithEmulators(given);
    const folder = await makeScratch(tmpdir());
    const gateway = new Gateway(intercept);
    const port = await gateway.listen();
    const emulator = new Emulator(gateway, `http://127.0.0.1:${port}`, folder, env);
    try {
      [gateway.ports.ministack, gateway.ports.moto] = await Promise.all([
        emulator.serve(python, 'serve_ministack.py', { ...functionEnv, MINISTACK_ACCOUNT_ID: ACCOUNT }),
        emulator.serve(python, 'serve_moto.py', { MOTO_PORT: String(port) }),
      ]);
      return emulator;
    } catch (error) {
      await emulator.stop();
      throw error;
    }
  }

  /** The environment in which a command's AWS clients reach this emulator and nothing else. */
  readonly env: NodeJS.ProcessEnv;
  private readonly servers: ChildProcess[] = [];

  private constructor(
    readonly gateway: Gateway,
    readonly endpoint: string,
    /** Outside the project, so that no function can resolve a module from its node_modules. */
    readonly folder: string,
    env: NodeJS.ProcessEnv,
  ) {
    this.env = { ...applyOfflineSettings({ ...env }, endpoint), CDK_HOME: join(folder, 'cdk-home') };
  }

  /** Ends the servers, and with them all that was deployed. */
  async stop(): Promise<void> {
    const running = this.servers.filter(isRunning);
    for (const server of running) server.stdin?.end();
    await Promise.all(running.map((server) => once(server, 'exit')));
    this.gateway.close();
    await rm(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }

  private async serve(python: string, script: string, settings: NodeJS.ProcessEnv): Promise<number> {
    const server = spawn(python, [join(SERVERS, script)], {
      cwd: this.folder,
      env: { ...this.env, TMPDIR: this.folder, ...settings },
      stdio: ['pipe', 'pipe', 'inherit'],
      // A Ctrl-C is for the user's command. A server ends when its input closes, even if this process is killed.
      detached: true,
    });
    this.servers.push(server);
    for await (const line of createInterface(server.stdout)) {
      server.stdout.resume();
      const port = Number(line);
      while (isRunning(server)) {
        if (await isListening(port)) return port;
        await sleep(100);
      }
    }
    throw new AssayError(`The emulator's ${script} did not start. Its own message is above.`);
  }
}

function isRunning({ exitCode, signalCode }: ChildProcess): boolean {
  return exitCode === null && signalCode === null;
}

async function isListening(port: number): Promise<boolean> {
  const socket = connect(port, '127.0.0.1');
  try {
    await once(socket, 'connect');
    return true;
  } catch {
    return false;
  } finally {
    socket.destroy();
  }
}
