import { spawnSync } from 'node:child_process';
import { dirname, join } from 'node:path';
import { AssayError } from '../common/errors';
import { SpecError, type SpecProblem } from '../spec/problems';
import type { LakehouseSpec } from '../spec/types';

/** An app often deploys one spec to several environments. */
const alreadyBound = new Set<string>();

/** Binds a valid spec's SQL. Constructs are synchronous and DuckDB is not, so a child process does it. */
export function assertSpecBindsSync(spec: LakehouseSpec): void {
  const input = JSON.stringify(spec);
  if (alreadyBound.has(input)) return;
  const program = join(dirname(require.resolve('cdk-assay/package.json')), 'dist/lib/pipeline/bind-process.js');
  const child = spawnSync(process.execPath, [program], { input, encoding: 'utf8', maxBuffer: Infinity });
  if (child.status !== 0) {
    const reason = child.error?.message ?? child.stderr.trim();
    throw new AssayError(`DuckDB could not check the spec's SQL. Is cdk-assay installed for this platform? ${reason}`);
  }
  const problems = JSON.parse(child.stdout) as SpecProblem[];
  if (problems.length > 0) throw new SpecError(problems);
  alreadyBound.add(input);
}
