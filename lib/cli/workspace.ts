import { randomUUID } from 'node:crypto';
import { existsSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { UsageError } from '../common/errors';
import type { DuckDbEngine } from '../engines/duckdb/engine';
import { FolderStore } from '../lake/folder-store';
import { OverlayStore } from '../lake/overlay-store';
import { bindingProblems } from '../pipeline/bind';
import type { PipelineContext } from '../pipeline/context';
import { loadModule } from '../spec/load-module';
import { SpecError } from '../spec/problems';
import type { LakehouseSpec } from '../spec/types';

export { withEngine } from '../pipeline/with-engine';

/** Gives the contexts of one run's steps. In a dry run, what they write stays in the scratch folder. */
export function contextsOf(
  { store: stored, ...parts }: Pick<PipelineContext, 'model' | 'store' | 'spark'> & { readonly engine: DuckDbEngine },
  { dryRun, now }: { readonly dryRun?: boolean; readonly now?: string },
): () => PipelineContext {
  const store = dryRun ? new OverlayStore(stored, new FolderStore(join(parts.engine.scratchDir, 'dry-run'))) : stored;
  const runId = randomUUID();
  return () => ({ ...parts, store, runId, loadModule, now: now ?? new Date().toISOString(), startedAt: Date.now() });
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
