import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { UsageError, reasonOf } from '../common/errors';
import { printable } from '../common/words';

/** Runs a command on this terminal, and tells whether it succeeded. This process outlives it, to clean up. */
export async function runProgram(command: string, args: readonly string[], env: NodeJS.ProcessEnv): Promise<boolean> {
  const child = spawn(command, args, { env, stdio: 'inherit' });
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
  const passOn = (signal: NodeJS.Signals): void => void child.kill(signal);
  for (const signal of signals) process.on(signal, passOn);
  try {
    const [code] = (await once(child, 'exit')) as [number | null];
    return code === 0;
  } catch (cause) {
    throw new UsageError(`Cannot run ${printable(command)}: ${reasonOf(cause)}`, { cause });
  } finally {
    for (const signal of signals) process.off(signal, passOn);
  }
}
