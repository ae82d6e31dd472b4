import { existsSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { UsageError } from '../common/errors';
import type { DuckDbEngine } from '../engines/duckdb/engine';
import { bindingProblems } from '../pipeline/bind';
import { SpecError } from '../spec/problems';
import type { LakehouseSpec } from '../spec/types';

export { withEngine } from '../pipeline/with-engine';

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
