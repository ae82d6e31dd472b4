import { spawn } from 'node:child_process';
import { join } from 'node:path';
import fc from 'fast-check';

const CLI = join(__dirname, '../../dist/bin/assay.js');

/** Starts the built command as a process of its own, with its scratch in `scratch`. */
export function startAssay(scratch: string, ...args: string[]) {
  const child = spawn(process.execPath, [CLI, ...args], { env: { ...process.env, TMPDIR: scratch } });
  const output = { stdout: '', stderr: '' };
  child.stdout.on('data', (text) => (output.stdout += text));
  child.stderr.on('data', (text) => (output.stderr += text));
  const ended = new Promise<typeof output & { exitCode: number | null }>((resolve, reject) => {
    child.on('error', reject).on('close', (exitCode) => resolve({ exitCode, ...output }));
  });
  return { child, ended };
}

/** Seeded numbers from 0 up to 1. */
export function fractions(seed: number, count: number) {
  return fc.sample(fc.nat(9999), { seed, numRuns: count, unbiased: true }).map((n) => n / 10_000);
}
