import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDbEngine } from '../engines/duckdb/engine';
import { AREAS } from '../lake/store';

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
