import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { TreeMemory, childrenCpuSeconds } from './process-usage';

const SAMPLE_EVERY_MS = 40;

export interface Sample {
  readonly seconds: number;
  readonly cpuSeconds: number;
  readonly peakMegabytes: number;
}

/** Runs a process from start to exit, and fails if it does. No other child may end meanwhile, or its CPU time counts. */
export async function measure(
  [program = '', ...args]: readonly string[],
  env: NodeJS.ProcessEnv = {},
): Promise<{ sample: Sample; stdout: string }> {
  const cpuBefore = childrenCpuSeconds();
  const start = performance.now();
  // Node reads such a file of certificates at each start, which no other runtime pays for.
  const ownEnv = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, ...env };
  const child = spawn(program, args, { env: ownEnv, stdio: ['ignore', 'pipe', 'pipe'] });
  const memory = new TreeMemory(child.pid);
  const sampler = setInterval(() => {
    memory.sample();
  }, SAMPLE_EVERY_MS);
  const stop = (): boolean => child.kill('SIGKILL');
  process.prependListener('exit', stop);
  try {
    const [stdout, stderr] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
    const seconds = (performance.now() - start) / 1000;
    if (child.exitCode !== 0) {
      const ending = child.signalCode ?? `exit code ${String(child.exitCode)}`;
      throw new Error(`${[program, ...args].join(' ')} ended with ${ending}:\n${(stdout + stderr).slice(-3000)}`);
    }
    const cpuSeconds = childrenCpuSeconds() - cpuBefore;
    return { sample: { seconds, cpuSeconds, peakMegabytes: memory.peakBytes / 1e6 }, stdout };
  } finally {
    clearInterval(sampler);
    process.off('exit', stop);
  }
}
