/** The files that describe one InsuranceLake workflow, found by its folders and names. */
import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { UsageError } from '../../../common/errors';
import { closestWord, printable } from '../../../common/words';
import { sameName } from '../../../spec/names';
import { isMap } from '../../draft/notes';
import { type Document, parseDocument, readSourceText } from '../source-file';

export type WorkflowPart = 'rules' | 'mapping' | 'transforms' | 'sql';

export interface Workflow {
  /** `Database-Table`, where the files are named as InsuranceLake wants. */
  readonly name: string;
  /** The folder of the file that was named. */
  readonly folder: string;
  readonly files: Partial<Record<WorkflowPart, string>>;
}

export const STAGES = ['before_transform', 'after_transform', 'after_sparksql'] as const;

const LAYOUT: Readonly<Record<WorkflowPart, readonly [folder: string, prefix: string, extension: string]>> = {
  rules: ['dq-rules', 'dq-', '.json'],
  mapping: ['transformation-spec', '', '.csv'],
  transforms: ['transformation-spec', '', '.json'],
  sql: ['transformation-sql', 'spark-', '.sql'],
};

export function workflowPartOf(document: unknown): WorkflowPart | undefined {
  const keys = isMap(document) ? Object.keys(document) : [];
  if (keys.includes('transform_spec') || keys.includes('input_spec')) return 'transforms';
  return keys.some((key) => key === 'convert_single_quotes' || closestWord(key, STAGES)) ? 'rules' : undefined;
}

export function workflowOf(path: string, part: WorkflowPart, given: Workflow['files']): Workflow {
  const name = basename(path)
    .replace(/\.[^.]*$/, '')
    .replace(part === 'rules' ? /^dq-/i : '', '');
  const found = findWorkflow(name, dirname(path));

  const named = Object.entries<string | undefined>(given).filter(([, file]) => file !== undefined);
  return { ...found, files: { ...found.files, ...Object.fromEntries(named), [part]: path } };
}

export function findWorkflow(name: string, folder: string): Workflow {
  const files = Object.entries(LAYOUT).flatMap(([part, [ownFolder, prefix, extension]]) => {
    const wanted = `${prefix}${name}${extension}`;
    const beside = findFile(folder, wanted);
    // A file of data, or of anything else, may have the name too.
    const path =
      findFile(join(folder, '..', ownFolder), wanted) ?? (beside && looksLike(part, beside) ? beside : undefined);
    return path === undefined ? [] : [[part, path] as const];
  });
  return { name, folder, files: Object.fromEntries(files) };
}

/** Letter case does not count, as SQL names a table in any. */
export function findFile(folder: string, name: string): string | undefined {
  const found = existsSync(folder) ? readdirSync(folder).find((entry) => sameName(entry, name)) : undefined;
  return found === undefined ? undefined : join(folder, found);
}

function looksLike(part: string, path: string): boolean {
  if (part === 'rules' || part === 'sql') return true;
  try {
    return (part === 'mapping' ? /^.*destname/i : /"(?:transform|input)_spec"/).test(readSourceText(path));
  } catch (error) {
    if (error instanceof UsageError) return false;
    throw error;
  }
}

export function readPart(path: string, part: 'rules' | 'transforms'): Document {
  const document = parseDocument(readSourceText(path), path);
  if (document instanceof UsageError) throw document;
  const { value } = document;
  if (workflowPartOf(value) === part || (isMap(value) && Object.keys(value).length === 0)) return document;
  const wanted = part === 'rules' ? 'a stage such as "after_transform"' : '"transform_spec" or "input_spec"';
  throw new UsageError(
    `${printable(path)} does not have ${wanted}, as InsuranceLake's file of that name does. Check the file.`,
  );
}

export function tableOf({ name }: Workflow): string {
  return name.slice(name.indexOf('-') + 1);
}
