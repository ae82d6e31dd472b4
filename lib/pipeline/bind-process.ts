/** A program: reads a spec as JSON on standard input, and writes its binding problems as JSON. */
import { Console } from 'node:console';
import { json } from 'node:stream/consumers';
import { messageOf } from '../common/errors';
import { DuckDbEngine } from '../engines/duckdb/engine';
import type { LakehouseSpec } from '../spec/types';
import { bindingProblems } from './bind';

// The files of custom checks are loaded here, and what they log must not mix with the answer.
globalThis.console = new Console(process.stderr);

async function main(): Promise<void> {
  const [spec, engine] = await Promise.all([json(process.stdin), DuckDbEngine.open()]);
  try {
    process.stdout.write(JSON.stringify(await bindingProblems(spec as LakehouseSpec, engine)));
  } finally {
    await engine.close();
  }
}

main().catch((error: unknown) => {
  process.stderr.write(messageOf(error));
  process.exitCode = 1;
});
