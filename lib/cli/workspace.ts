import { existsSync, rmSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { UsageError } from '../common/errors';
import { DuckDbEngine } from '../engines/duckdb/engine';
import { AREAS } from '../lake/store';
import { bindingProblems } from '../pipeline/bind';
import { SpecError } from '../spec/problems';
import type { LakehouseSpec } from '../spec/types';

const SIGNAL_EXIT_CODES = { SIGINT: 130, SIGTERM: 143 } as const;

/** Runs `work` with an engine that can read the lake and the files, and leaves no scratch behind, even on Ctrl-C. */
export async function withEngine<Result>(
  { lake, files = [] }: { readonly lake?: string; readonly files?: readonly string[] },
  work: (engine: DuckDbEngine) => Promise<Result>,
): Promise<Result> {
  const folders = lake === undefined ? [] : AREAS.map((area) => join(lake, area));
  const engine = await DuckDbEngine.open({ folders, readable: files });
  const handlers = Object.entries(SIGNAL_EXIT_CODES).map(([signal, exitCode]) => {
    const leave = (): never => {
      rmSync(engine.scratchDir, { recursive: true, force: true, maxRetries: 3 });
      process.exit(exitCode);
    };
    process.once(signal, leave);
    return () => process.off(signal, leave);
  });
  try {
    return await work(engine);
  } finally {
    for (const remove of handlers) remove();
    await engine.close();
  }
}

export function checkLakePath(lake: string): void {
  let existing = resolve(lake);
  while (!existsSync(existing)) existing = dirname(existing);
  if (lake === '' || /^\w{2,}:\/\//.test(lake) || !statSync(existing).isDirectory()) {
    throw new UsageError(`"${lake}" cannot be the lake. Give --lake a folder on this machine; it need not exist yet.`);
  }
}

export async function assertSpecBinds(spec: LakehouseSpec, path: string, engine: DuckDbEngine): Promise<void> {
  const problems = await bindingProblems(spec, engine);
  if (problems.length > 0) throw new SpecError(problems, path);
}
