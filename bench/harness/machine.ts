import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { arch, availableParallelism, cpus, loadavg, release, totalmem, type } from 'node:os';
import { join } from 'node:path';
import { ROOT } from './assay';

/** The hardware and the versions that a run's figures belong to. */
export function describeMachine(): Record<string, string> {
  const commit = spawnSync('git', ['describe', '--always', '--dirty'], { cwd: ROOT, encoding: 'utf8' });
  return {
    Processor: `${availableParallelism()} cores of ${cpus()[0]?.model ?? 'an unknown model'}`,
    Memory: `${Math.round(totalmem() / 2 ** 30)} GiB`,
    System: `${type()} ${release()} ${arch()}`,
    'Load at the start': (loadavg()[0] ?? 0).toFixed(1),
    Assay: `${versionIn('.')}${commit.status === 0 ? ` at ${commit.stdout.trim()}` : ''}`,
    Node: process.versions.node,
    DuckDB: versionIn('node_modules/@duckdb/node-api'),
    CDK: versionIn('node_modules/aws-cdk-lib'),
  };
}

function versionIn(folder: string): string {
  return (JSON.parse(readFileSync(join(ROOT, folder, 'package.json'), 'utf8')) as { version: string }).version;
}
