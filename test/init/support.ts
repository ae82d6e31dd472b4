import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { SpecDraft } from '../../lib/interop/draft';
import type { BatchReport } from '../../lib/quality/judgement';
import type { LakehouseSpec } from '../../lib/spec';
import { assay, temporaryFolder } from '../support/lake';

/** A CSV text whose rows are made from their numbers, from 1. */
export function csv(header: string, rows: number, row: (n: number) => unknown[]): string {
  return [header, ...Array.from({ length: rows }, (_, at) => row(at + 1).join(',')), ''].join('\n');
}

/** A new folder with these files. */
export function folderOf(files: Record<string, string>): string {
  const folder = temporaryFolder();
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

export interface Initialized extends SpecDraft {
  readonly out: string;
  readonly written: string[];
  readonly kept: string[];
  readonly nextSteps: string[];
  readonly unreadable: { path: string; message: string }[];
}

/** `assay init --json`, into a folder of its own unless `out` is given. */
export async function init(args: string[], out = join(temporaryFolder(), 'shop.yaml')): Promise<Initialized> {
  const { exitCode, stdout, stderr } = await assay('init', ...args, '--out', out, '--json');
  if (exitCode !== 0) throw new Error(`exit ${exitCode}: ${stderr}`);
  return { out, ...JSON.parse(stdout) };
}

export async function run(spec: string, ...paths: string[]): Promise<BatchReport[]> {
  const { exitCode, stdout, stderr } = await assay('run', spec, ...paths, '--lake', temporaryFolder(), '--json');
  if (exitCode > 1) throw new Error(`exit ${exitCode}: ${stderr}`);
  return JSON.parse(stdout).batches;
}

export const keysOf = ({ datasets }: LakehouseSpec) =>
  Object.fromEntries(Object.entries(datasets).map(([name, { key }]) => [name, key?.join('+')]));

/** Each reference as `child.column -> parent.column`, with its action unless that is to quarantine. */
export const referencesOf = ({ datasets }: LakehouseSpec) =>
  Object.entries(datasets)
    .flatMap(([name, { rules = {} }]) =>
      Object.values(rules)
        .filter(({ references }) => references)
        .map(({ column, columns, references, action }) =>
          `${name}.${column ?? columns} -> ${references} ${action ?? ''}`.trim(),
        ),
    )
    .sort();

export const noteAt = ({ notes }: SpecDraft, ...path: string[]) =>
  notes.find((note) => note.path.join('.') === ['datasets', ...path].join('.'))?.text;
