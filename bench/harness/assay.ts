/** The built command line, in a process of its own. */
import { linkSync, mkdirSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { BatchReport } from '../../lib/quality/judgement';
import { publishedBatch } from './findings';
import { measure } from './measure';
import type { Contestant } from './race';

export const ROOT = dirname(require.resolve('cdk-assay/package.json'));
const CLI = [process.execPath, join(ROOT, 'dist/bin/assay.js')];

export interface Lake {
  readonly spec: string;
  readonly folder: string;
}

export interface InputFile {
  readonly path: string;
  readonly rows: number;
}

interface Load {
  /** Each run gets a copy of it. */
  readonly lake: Lake;
  readonly file: InputFile;
  readonly flags?: readonly string[];
  readonly verify?: (batch: BatchReport, lake: Lake) => Promise<void> | void;
}

export function assayRun(name: string, rounds: number, { lake, file, flags = [], verify }: Load): Contestant {
  return {
    name,
    rounds,
    prepare(folder) {
      const copy = copyLake(lake, join(folder, 'lake'));
      return {
        command: [...runCommand(copy, file), ...flags],
        async verify(stdout) {
          const batch = publishedBatch(stdout, file.rows);
          await verify?.(batch, copy);
        },
      };
    },
  };
}

export async function load(lake: Lake, file: InputFile): Promise<BatchReport> {
  return publishedBatch((await measure(runCommand(lake, file))).stdout, file.rows);
}

/** The one value of a query. */
export async function queryNumber({ spec, folder }: Lake, sql: string): Promise<number> {
  const { stdout } = await measure([...CLI, 'query', spec, `SELECT (${sql}) AS value`, '--lake', folder, '--json']);
  return Number((JSON.parse(stdout) as { value: string }[])[0]?.value);
}

export function copyLake(lake: Lake, folder: string): Lake {
  linkTree(lake.folder, folder);
  return { ...lake, folder };
}

/** Hard links are enough, as a lake's files are never changed in place. */
function linkTree(from: string, to: string): void {
  mkdirSync(to);
  for (const entry of readdirSync(from, { withFileTypes: true }))
    (entry.isDirectory() ? linkTree : linkSync)(join(from, entry.name), join(to, entry.name));
}

function runCommand({ spec, folder }: Lake, { path }: InputFile): string[] {
  return [...CLI, 'run', spec, path, '--lake', folder, '--json'];
}
